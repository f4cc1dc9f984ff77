//! What a step is asked to prove.

use super::target::Target;
use crate::poly::{Poly, Rational};
use crate::proof::Proof;
use crate::prove::context::Context;
use crate::prove::events::StepName;
use crate::rules::Setting;
use serde::{Deserialize, Serialize};

/// The parameters on one side of each of some cuts, and what a bound on them should reach.
#[derive(Clone, Serialize, Deserialize)]
pub struct Case {
    /// What the user is told of the step.
    pub name: StepName,
    /// Polynomials in the parameters that are at least 0 here.
    pub cuts: Vec<Poly>,
    pub target: Target,
    /// The most work that the step is worth.
    pub work: Option<f64>,
    /// The best proof of this very case.
    pub known: Option<Proof>,
    /// The bound that a proof must beat to be of use.
    pub to_beat: Option<Rational>,
    /// The estimate of the case that this one was cut from.
    pub enclosing_estimate: Option<f64>,
    /// Whether no other case can keep the bounds from being equal.
    pub is_last: bool,
}

impl Case {
    /// The whole problem, of which nothing is known yet.
    pub fn whole(name: StepName, target: Target) -> Self {
        Self {
            name,
            cuts: Vec::new(),
            target,
            work: None,
            known: None,
            to_beat: None,
            enclosing_estimate: None,
            is_last: true,
        }
    }

    /// What its inequalities may assume, and how much work they may take.
    pub fn setting<'a>(&self, context: &Context<'a>) -> Setting<'a> {
        let mut setting = context.setting(self.cuts.clone());
        setting.allowance.work = self.work;
        setting
    }
}
