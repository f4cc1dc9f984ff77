//! What a search is aiming at, and whether a proof has got there.

use super::Exactness;
use super::attempt::{Inexact, Leaf};
use super::context::Context;
use crate::poly::{Rational, to_f64};
use crate::strategy::Strategy;

/// Sharp roundings that may fail before an interval has to do.
const MAX_SHARP_FAILURES: usize = 4;

/// What the upper bound is to come close to.
pub struct Target {
    /// A value below which no bound can lie, or is expected to.
    pub floor: Option<Rational>,
    /// The strategy that attains it, if the number of rounds is fixed.
    pub strategy: Option<Strategy>,
    /// The states of a good run, as a guide to their size.
    pub run: Vec<Vec<Rational>>,
    pub gap: Rational,
    pub exactness: Exactness,
    /// Why each sharp rounding failed.
    pub failures: Vec<Inexact>,
}

impl Target {
    /// A target with no strategy, to be met within the context's gap.
    pub fn near(context: &Context, floor: Option<Rational>, run: Vec<Vec<Rational>>) -> Self {
        let gap = Rational::from_float(context.options.gap).unwrap_or_default();
        Self {
            floor,
            strategy: None,
            run,
            gap,
            exactness: Exactness::Never,
            failures: Vec::new(),
        }
    }

    /// Takes a strategy as the one to match, if it is the best so far.
    pub fn consider(&mut self, context: &Context, strategy: Option<Strategy>) {
        if let Some(better) = strategy.filter(|new| {
            self.strategy
                .as_ref()
                .is_none_or(|old| new.value > old.value)
        }) {
            self.run = better.states(&context.problem.model);
            self.floor = Some(better.value.clone());
            self.strategy = Some(better);
        }
    }

    pub fn is_near(&self, bound: &Rational) -> bool {
        self.floor
            .as_ref()
            .is_some_and(|floor| bound - floor <= self.gap)
    }

    pub fn is_attained(&self, bound: &Rational) -> bool {
        self.floor.as_ref().is_some_and(|floor| bound <= floor)
    }

    pub fn is_met_by(&self, proof: Option<&Leaf>) -> bool {
        let insists = self.exactness == Exactness::Required
            && self.failures.len() < MAX_SHARP_FAILURES
            && !matches!(self.failures.last(), Some(Inexact::NearMiss(_)));
        proof.is_some_and(|leaf| {
            if insists {
                self.is_attained(&leaf.bound)
            } else {
                self.is_near(&leaf.bound)
            }
        })
    }

    /// Whether an estimate closes a fair part of what was left.
    pub fn is_progress(&self, before: f64, after: f64) -> bool {
        let left = self
            .floor
            .as_ref()
            .map_or(0.0, |floor| before - to_f64(floor));
        before.is_infinite() && after.is_finite()
            || before - after > (0.02 * left).max(0.1 * to_f64(&self.gap))
    }

    /// Whether a value of about `estimate` may be within `room` of the floor.
    pub fn may_be_within(&self, (estimate, error): (f64, f64), room: f64) -> bool {
        self.floor
            .as_ref()
            .is_some_and(|floor| estimate - error <= to_f64(floor) + room)
    }

    /// The strategy's point in each round: parameters, controls and state.
    pub fn points(&self) -> Vec<Vec<Rational>> {
        let Some(strategy) = &self.strategy else {
            return Vec::new();
        };
        let controls = |k: usize| strategy.controls.get(k).map_or(&[][..], Vec::as_slice);
        self.run
            .iter()
            .enumerate()
            .map(|(k, state)| [&strategy.parameters, controls(k), state].concat())
            .collect()
    }
}
