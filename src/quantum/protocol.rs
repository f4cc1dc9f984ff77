//! Entanglement-detection protocols: how often can a separable state pass for entangled?

use super::density::{Density, snap_to_pure};
use super::referee::{Referee, Step, certain, step_to_format};
use crate::model::{Hints, InductionHints, Model, Problem, ProblemError};
use seqbound_verifier::format::{self, Statement, Target};

/// A referee that measures N systems in turn and then says "entangled" or "separable".
#[derive(Clone, Debug)]
pub struct Protocol {
    pub(super) referee: Referee,
    pub(super) decision: Step,
    pub(super) target: Option<Target>,
    pub(super) induction: Option<InductionHints>,
}

impl Protocol {
    /// The type-I error. It is linear in the state, so pure product states attain it.
    pub fn problem(&self) -> Result<Problem, ProblemError> {
        let dimension = self.referee.dimension;
        let state = Density::extreme(dimension, 0);
        let unknowns = Model {
            controls: state.unknowns.clone(),
            inequalities: state.inequalities.clone(),
            equalities: state.equalities.clone(),
            snap: Some(snap_to_pure),
            ..Model::default()
        };
        let entangled = certain(0, 2);
        let statement = format::Protocol {
            referee: self.referee.to_format(),
            decision: step_to_format(&self.decision),
            target: self.target.clone(),
        };
        Ok(Problem {
            statement: Statement::Protocol(statement),
            model: self
                .referee
                .drive(unknowns, &[state], &self.decision, &entangled)?,
            hints: Hints {
                induction: self.induction.clone(),
                guess: self.seesaw(),
                ..Hints::default()
            },
        })
    }
}
