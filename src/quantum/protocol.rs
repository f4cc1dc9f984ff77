//! Entanglement-detection protocols: how often can a separable state pass for entangled?

use super::density::{Density, snap_to_pure};
use super::in_format_1;
use super::referee::{Referee, Step, certain, step_to_format};
use crate::model::stated::{self, Adviser};
use crate::model::{Extension, Hints, Model, Problem, ProblemError};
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
    pub fn problem(&self) -> Result<Problem, ProblemError> {
        in_format_1(self.stated()?)
    }

    /// The same, with the seesaw left to the search.
    pub(crate) fn stated(&self) -> Result<stated::Problem, ProblemError> {
        let dimension = self.referee.dimension;
        let state = Density::extreme(dimension, 0);
        let unknowns = Model {
            controls: state.unknowns.clone(),
            inequalities: state.inequalities.clone(),
            equalities: state.equalities.clone(),
            snap: Some(snap_to_pure),
            ..Model::default()
        };
        let extension = Extension {
            source: Some(state.matrix()),
            ..Extension::default()
        };
        let entangled = certain(0, 2);
        let statement = format::Protocol {
            referee: self.referee.to_format(),
            decision: step_to_format(&self.decision),
            target: self.target.clone(),
        };
        let model = (self.referee).drive(unknowns, &[state], &self.decision, &entangled)?;
        Ok(stated::Problem {
            extension,
            names: self.referee.names(),
            warnings: self.referee.warnings.clone(),
            adviser: Some(Arc::new(self.clone())),
            ..stated::Problem::new(Statement::Protocol(statement), model, self.advice.clone())
        })
    }
}

impl Adviser for Protocol {
    fn advise(
        &self,
        _: &Model,
        hints: &mut Hints,
        is_spent: &dyn Fn() -> bool,
    ) -> Result<(), ProblemError> {
        hints.guess = self.seesaw(is_spent);
        Ok(())
    }
}
