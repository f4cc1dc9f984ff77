//! One step of the search: a function from an effort and a case to what was found.

use crate::poly::to_f64;
use crate::prove::context::Context;
use crate::prove::interface::{Case, Effort, Findings, Registration};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use serde::{Deserialize, Serialize};

/// All that a step depends on, beside the problem, the options and the budget.
#[derive(Serialize, Deserialize)]
pub struct Step {
    pub effort: Effort,
    pub case: Case,
    /// What is known of the states that the case can reach.
    pub reach: Reach,
}

/// All that comes of a step.
#[derive(Serialize, Deserialize)]
pub struct Report {
    pub outcome: Result<Findings, Obstacle>,
    /// What is known of the reachable states now.
    pub reach: Reach,
}

impl Step {
    /// Takes it. Nothing is shared with other steps, so it can run on any thread or in another process.
    pub fn take(&self, context: &Context, arguments: &[Registration]) -> Report {
        let (name, mut reach) = (&self.effort.argument, self.reach.clone());
        let context = &context.aiming_at(to_f64(&self.case.target.gap));
        let outcome = match arguments.iter().find(|argument| argument.name == name) {
            Some(argument) => (argument.take)(&self.effort, context, &self.case, &mut reach),
            None => Err(Obstacle::Unknown(name.clone())),
        };
        Report { outcome, reach }
    }
}
