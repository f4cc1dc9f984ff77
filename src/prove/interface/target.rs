//! What a search is aiming at, and whether a proof has got there.

use crate::poly::{Rational, compare, to_f64};
use crate::proof::Proof;
use crate::prove::context::Context;
use crate::prove::options::Exactness;
use crate::prove::solving::attempt::Inexact;
use crate::strategies::played::Played;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A step is progress if it closes this share of what was left, and more than this share of the gap.
const PROGRESS: (f64, f64) = (0.02, 0.1);
/// Sharp roundings that may fail before an interval has to do. Later ones have not been seen to succeed.
const MAX_SHARP_FAILURES: usize = 4;

/// What the upper bound is to come close to.
#[derive(Clone, Serialize, Deserialize)]
pub struct Target {
    /// A value below which no bound can lie, or is expected to.
    pub floor: Option<Rational>,
    /// The strategy that attains it, if the number of rounds is fixed.
    pub played: Option<Arc<Played>>,
    /// The states of a good run, as a guide to their size.
    pub run: Arc<Vec<Vec<Rational>>>,
    /// How far above the floor the bound may end.
    pub gap: Rational,
    pub exactness: Exactness,
    /// Why each sharp rounding failed.
    pub failures: Vec<Inexact>,
}

impl Target {
    /// What the options ask for, before any strategy is known.
    pub fn new(context: &Context) -> Self {
        Self {
            floor: None,
            played: None,
            run: Arc::default(),
            gap: Rational::from_float(context.options.gap).unwrap_or_default(),
            exactness: match context.problem.model.rounds {
                Some(_) => context.options.exactness,
                None => Exactness::Never,
            },
            failures: Vec::new(),
        }
    }

    /// Takes a strategy as the one to match if it is the best so far, and says whether it is.
    pub fn consider(&mut self, context: &Context, played: Option<Arc<Played>>) -> bool {
        let is_best = |new: &Arc<Played>| {
            let beats =
                |old: &Arc<Played>| compare(&new.strategy.value, &old.strategy.value).is_gt();
            self.played.as_ref().is_none_or(beats)
        };
        let Some(best) = played.filter(is_best) else {
            return false;
        };
        self.follow(context, &best);
        self.floor = Some(best.strategy.value.clone());
        if context.options.rel_gap.is_some() {
            self.aim_at(
                context
                    .options
                    .width_for(Some(to_f64(&best.strategy.value))),
            );
        }
        self.played = Some(best);
        true
    }

    /// Sets the gap.
    pub fn aim_at(&mut self, width: f64) {
        self.gap = Rational::from_float(width).unwrap_or_default();
    }

    /// Takes the states of a run as the guide.
    pub fn follow(&mut self, context: &Context, played: &Played) {
        let state = context.problem.model.state_indices();
        let states = (played.points.iter()).map(|point| point[state.clone()].to_vec());
        self.run = Arc::new(states.collect());
    }

    /// By how much a bound is above the floor, if there is one.
    fn excess(&self, bound: &Rational) -> Option<Rational> {
        let floor = self.floor.as_ref()?;
        Some(seqbound_verifier::text::difference(bound, floor))
    }

    pub fn is_near(&self, bound: &Rational) -> bool {
        (self.excess(bound)).is_some_and(|x| compare(&x, &self.gap).is_le())
    }

    pub fn is_attained(&self, bound: &Rational) -> bool {
        self.excess(bound).is_some_and(|x| *x.numer() <= 0.into())
    }

    pub fn is_met_by(&self, proof: Option<&Proof>) -> bool {
        let insists = self.exactness == Exactness::Required
            && self.failures.len() < MAX_SHARP_FAILURES
            && !self.failures.last().is_some_and(Inexact::is_final);
        proof.is_some_and(|proof| match insists {
            true => self.is_attained(&proof.bound),
            false => self.is_near(&proof.bound),
        })
    }

    /// About how far an estimate is above the floor, if there is one.
    pub fn width(&self, estimate: f64) -> Option<f64> {
        self.floor.as_ref().map(|floor| estimate - to_f64(floor))
    }

    /// Whether an estimate closes a fair part of what was left.
    pub fn is_progress(&self, before: f64, after: f64) -> bool {
        let left = self.width(before).unwrap_or(0.0);
        before.is_infinite() && after.is_finite()
            || before - after > (PROGRESS.0 * left).max(PROGRESS.1 * to_f64(&self.gap))
    }

    /// Whether a value of about `estimate` may be within `room` of the floor.
    pub fn may_be_within(&self, (estimate, error): (f64, f64), room: f64) -> bool {
        self.width(estimate - error)
            .is_some_and(|width| width <= room)
    }
}
