//! Entanglement-detection protocols: how often can a separable state pass for entangled?

use super::density::{Density, snap_to_pure};
use super::referee::{Referee, Step, certain, step_to_format};
use crate::problem::stated::Adviser;
use crate::problem::{Advice, Guess, Hints, Model, Problem, ProblemError};
use seqbound_verifier::format::{self, Statement, Target};
use std::sync::Arc;

/// A referee that measures N systems in turn and then says "entangled" or "separable".
#[derive(Clone, Debug)]
pub struct Protocol {
    pub(super) referee: Referee,
    pub(super) decision: Step,
    pub(super) target: Option<Target>,
    pub(super) advice: Hints,
}

impl Protocol {
    /// The type-I error. It is linear in the state, so pure product states attain it.
    pub(crate) fn stated(&self) -> Result<Problem, ProblemError> {
        let dimension = self.referee.dimension;
        let state = Density::extreme(dimension, 0);
        let unknowns = Model {
            controls: state.unknowns.clone(),
            inequalities: state.inequalities.clone(),
            equalities: state.equalities.clone(),
            snap: Some(snap_to_pure),
            source: Some(state.matrix()),
            ..Model::default()
        };
        let entangled = certain(0, 2);
        let statement = format::Protocol {
            referee: self.referee.to_format(),
            decision: step_to_format(&self.decision),
            target: self.target.clone(),
        };
        let model = (self.referee).drive(unknowns, &[state], &self.decision, &entangled)?;
        Ok(Problem {
            names: self.referee.names(),
            warnings: self.referee.warnings.clone(),
            adviser: Some(Arc::new(self.clone())),
            ..Problem::new(Statement::Protocol(statement), model, self.advice.clone())
        })
    }
}

impl Adviser for Protocol {
    fn advise(&self, _: &Model, is_spent: &dyn Fn() -> bool) -> Result<Advice, ProblemError> {
        let guess = |controls| Guess {
            controls,
            ..Guess::default()
        };
        Ok(Advice {
            guesses: Vec::from_iter(self.seesaw(is_spent).map(guess)),
            proof: None,
        })
    }
}
