//! Induction over the rounds played: invariants of the reachable states, and the bound that follows.

use super::clock::ClockStep;
use crate::poly::Poly;
use crate::proof::clock_at;
use crate::rules::case::{Place, Region, Setting};
use crate::sos::{Affine, Inequality};
use seqbound_verifier::format::Clock;

/// The inequalities that make some polynomials invariants together. They may mention α if there is a clock.
#[derive(Clone, Copy, Debug)]
pub struct Invariance<'a> {
    /// The case.
    pub setting: &'a Setting<'a>,
    /// The invariants, as its guards.
    pub region: &'a Region,
    /// How α depends on the round.
    pub clock: Option<&'a Clock>,
}

impl Invariance<'_> {
    /// That `fact` holds in round 1.
    pub fn base(&self, fact: &Poly) -> Inequality {
        let fact = match self.clock {
            Some(clock) => self.tick(clock).fix(fact, &clock_at(clock, 1)),
            None => fact.clone(),
        };
        self.setting.inequality(fact.into(), Place::Start, None, 0)
    }

    /// That `fact` holds after a round of this phase in which all the invariants held.
    pub fn step(&self, fact: &Poly, phase: usize) -> Inequality {
        let model = self.setting.model;
        let later = self
            .clock
            .map(|clock| self.tick(clock))
            .map(|tick| tick.after(fact, tick.degree(fact)));
        let target = model.at_state(later.as_ref().unwrap_or(fact), &model.phases[phase].next);
        let most = self.clock.map(|clock| clock_at(clock, 1));
        (self.setting.during_phase(phase, false)).inequality(
            target.into(),
            Place::Within(self.region),
            most.as_ref(),
            0,
        )
    }

    fn tick(&self, clock: &Clock) -> ClockStep {
        ClockStep::new(clock, self.setting.model.clock_index())
    }
}

/// `divisor·(limit + slope·α − last)`, which is at least 0 if the formula bounds the last reward.
pub fn conclusion_target(
    setting: &Setting,
    limit: &Affine,
    slope: &Affine,
    divisor: &Poly,
) -> Affine {
    let alpha = Poly::variable(setting.model.clock_index());
    let formula = slope.map(|c| c * &alpha).plus(limit);
    formula
        .minus(&setting.last().clone().into())
        .map(|p| p * divisor)
}
