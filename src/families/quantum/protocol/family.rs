//! The type-I error of a protocol. It is linear in the state, so pure product states attain it.
//!
//! The model is that of fully separable states. Biseparable ones have none, and get whole proofs instead.

use super::null::Null;
use super::rules::Protocol;
use crate::families::quantum::algebra::density::{Density, snap_to_pure};
use crate::families::quantum::referee::{certain, step_to_format};
use crate::problem::{Aim, Family, Guess, Model, Problem, ProblemError, Snap, WholeProofs};
use seqbound_verifier::format::{self, v2::Statement};

/// Rounds the ket, since the equations `ρ² = ρ` are too many to solve for the coordinates.
pub(crate) const PURE_STATE: Snap = Snap {
    name: Some("pure state"),
    apply: snap_to_pure,
};

impl Family for Protocol {
    fn state(&self) -> Result<Problem, ProblemError> {
        self.null
            .check(self.referee.dimension, self.referee.rounds)?;
        let state = Density::extreme(self.referee.dimension, 0);
        let unknowns = Model {
            controls: state.unknowns.clone(),
            inequalities: state.inequalities.clone(),
            equalities: state.equalities.clone(),
            source: Some(state.matrix()),
            ..Model::default()
        };
        let entangled = certain(0, 2);
        let statement = format::Protocol {
            referee: self.referee.to_format(),
            decision: step_to_format(&self.decision),
            target: self.target.clone(),
        };
        let statement = match self.null {
            Null::Separable => Statement::Protocol(statement),
            Null::Biseparable => Statement::Biseparable(statement),
        };
        let model = (self.referee).drive(unknowns, &[state], &self.decision, &entangled)?;
        Ok(Problem {
            names: self.referee.names(),
            warnings: self.referee.warnings.clone(),
            ..Problem::new(statement, model, self.hints.clone())
        })
    }

    fn guesses(&self, is_spent: &dyn Fn() -> bool) -> Vec<Guess> {
        let guess = |controls| Guess {
            controls,
            ..Guess::default()
        };
        Vec::from_iter(self.seesaw(is_spent).map(guess))
    }

    fn whole_proofs(&self, aim: &Aim) -> Option<WholeProofs> {
        let systems = self
            .referee
            .rounds
            .filter(|_| self.null == Null::Biseparable)?;
        Some(self.biseparable_proofs(systems, aim))
    }

    fn snap(&self) -> Option<Snap> {
        Some(PURE_STATE)
    }
}
