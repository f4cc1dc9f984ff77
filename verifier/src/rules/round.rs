//! What an inequality that is taken in one round may assume.

use super::checker::Checker;
use super::report::Report;
use crate::error::Result;
use crate::format::Witness;
use crate::kernel::{Goal, Images, Region};
use crate::poly::Poly;

/// A set of states, at which an inequality must hold.
#[derive(Default)]
pub(super) struct States {
    /// The variables of some coordinates, and what they are equal to.
    pub fixed: Images,
    /// Each is at least 0.
    pub guards: Vec<Poly>,
    /// The start state has no need of the model's facts.
    pub is_start: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    /// The index of its phase.
    pub kind: usize,
    pub states: &'a States,
    /// Whether it is known to be round N.
    pub is_last: bool,
    /// If given, the inequality is to hold for `0 < α ≤ alpha_max`.
    pub alpha_max: Option<&'a Poly>,
}

impl<'a> Checker<'a> {
    pub(super) fn start(&self) -> Result<States> {
        self.budget.spend([self.model.start.len(), 64])?;
        let fixed = Images(self.model.variables.state.clone().zip(self.model.start.iter().cloned()).collect());
        Ok(States { fixed, guards: Vec::new(), is_start: true })
    }

    /// The constraints in the order by which blocks refer to them, with the fixed coordinates substituted.
    pub(super) fn region(&self, round: Round) -> Result<Region<'a>> {
        let (model, budget, phase) = (self.model, self.budget, &self.model.phases[round.kind]);
        let as_it_is = &|p: &Poly| Ok(p.clone());
        let mut region = Region::new(self.names, model.enumerated().collect());

        region.constraints.append(&model.common, as_it_is, budget)?;
        region.constraints.inequalities.extend_from_slice(&self.cuts);
        if !round.states.is_start {
            region.constraints.append(&model.facts, as_it_is, budget)?;
        }
        region.constraints.inequalities.extend_from_slice(&round.states.guards);
        if let Some(alpha_max) = round.alpha_max {
            let alpha = Poly::variable(model.alpha());
            region.strict = Some(region.constraints.inequalities.len());
            region.constraints.inequalities.extend([alpha.clone(), alpha_max.minus(&alpha, budget)?]);
        }
        region.append(&model.once, as_it_is, budget)?;
        region.append(&phase.stage, as_it_is, budget)?;
        if round.is_last {
            region.append(&model.before_last, as_it_is, budget)?;
            region.append(&model.after_last, &|p| self.after(p, &phase.next), budget)?;
        }
        region.map(&|p| round.states.fixed.apply(p, budget), budget)
    }

    /// Shows that the target is at least 0 in such a round.
    pub(super) fn show_in(
        &self,
        round: Round,
        name: String,
        target: &Poly,
        witnesses: &[Witness],
        report: &mut Report,
    ) -> Result<()> {
        let target = round.states.fixed.apply(target, self.budget)?;
        self.show(&[Goal { name, target, witnesses: Some(witnesses) }], &self.region(round)?, report)
    }
}
