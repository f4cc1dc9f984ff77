//! The search for a good strategy, whose exact value is the lower bound of a certificate.
//!
//! Local searches in floating point find a summit. Its coordinates are pinned to simple fractions
//! where that costs nothing, the rest are rounded to an exactly feasible point, and the model is run
//! on it in exact arithmetic. Floats only ever propose: a [`Strategy`] is always checked exactly.

mod axis;
mod climb;
mod descent;
mod equations;
mod exact;
mod explore;
mod landscape;
mod pin;
pub(crate) mod played;
mod quadratic;
mod rounding;
mod simple;
mod tape;

use crate::model::Model;
use crate::poly::Rational;
use climb::{Climber, Summit};
use landscape::Landscape;
use seqbound_verifier::format;
use std::time::Instant;

/// How many of the best summits may be rounded.
const FINALISTS: usize = 4;

/// A point to search from, which need not be feasible.
#[derive(Clone, Debug, Default)]
pub struct Guess {
    /// In the model's order.
    pub parameters: Vec<f64>,
    /// One list a round, or empty if the model has no controls.
    pub controls: Vec<Vec<f64>>,
}

/// An exactly feasible choice of the parameters and of each round's controls.
#[derive(Clone, Debug, PartialEq)]
pub struct Strategy {
    /// In the model's order.
    pub parameters: Vec<Rational>,
    /// One list a round, or empty if the model has no controls.
    pub controls: Vec<Vec<Rational>>,
    /// The total reward.
    pub value: Rational,
}

/// The best strategy that many local searches find.
///
/// The result is the same on every run that ends before the deadline. There is none if the model has
/// no number of rounds, if no feasible rational point is found, or if its exact value is too long.
pub fn search(model: &Model, deadline: Option<Instant>) -> Option<Strategy> {
    let landscape = Landscape::new(model, deadline)?;
    let summits = explore::explore(&landscape);
    let found = finish(&landscape, summits);
    simple::improve(&landscape, found)
}

/// The best strategy that local searches from these guesses find.
pub fn polish(model: &Model, guesses: &[Guess], deadline: Option<Instant>) -> Option<Strategy> {
    let landscape = Landscape::new(model, deadline)?;
    let mut climber = Climber::new(&landscape);
    let summits = guesses
        .iter()
        .map(|guess| climber.climb(landscape.locate(guess), false));
    finish(&landscape, summits.collect())
}

/// Refines the best summits, and makes the best of those exact.
fn finish(landscape: &Landscape, mut summits: Vec<Summit>) -> Option<Strategy> {
    summits.sort_by(Summit::best_first);
    summits.truncate(FINALISTS);
    let mut climber = Climber::new(landscape);
    let mut finalists: Vec<_> = summits.into_iter().map(|s| climber.refine(s)).collect();
    finalists.sort_by(Summit::best_first);
    let mut best: Option<Strategy> = None;
    let mut floor = f64::NEG_INFINITY;
    for summit in finalists {
        // An equal summit may have a rational point where the first had none.
        if summit.value < floor || (best.is_some() && landscape.is_late()) {
            break;
        }
        let pinned = pin::pin(&mut climber, summit);
        let choices = rounding::choices(landscape, &pinned);
        if choices.is_empty() {
            continue;
        }
        let Some(strategy) = rounding::run(landscape, choices) else {
            break;
        };
        let is_final = pinned.is_whole() || !landscape.is_small() || strategy.is_long();
        best = Strategy::better(best, strategy);
        if is_final {
            break;
        }
        floor = floor.max(pinned.floor);
    }
    let stationary = quadratic::solve(landscape, best.as_ref()?);
    stationary.into_iter().fold(best, Strategy::better)
}

impl Strategy {
    /// Runs the model, unless the choice is infeasible or the numbers grow too long.
    fn run(model: &Model, parameters: Vec<Rational>, controls: Vec<Vec<Rational>>) -> Option<Self> {
        let value = exact::run(model, &parameters, &controls, |_| {})?;
        Some(Self {
            parameters,
            controls,
            value,
        })
    }

    /// Whether its value has so many digits that further exact runs would be slow.
    fn is_long(&self) -> bool {
        self.value.denom().bits() > 5000
    }

    /// The one with the greater value, and the first if they tie.
    fn better(first: Option<Self>, second: Self) -> Option<Self> {
        // The comparison of `Rational` is slow for long fractions that nearly agree.
        let (p, q) = (second.value.numer(), second.value.denom());
        first
            .filter(|first| first.value.numer() * q >= p * first.value.denom())
            .or(Some(second))
    }

    /// The states s₁ to s_N that it passes through in the model that it was found for.
    pub fn states(&self, model: &Model) -> Vec<Vec<Rational>> {
        let mut states = Vec::new();
        exact::run(model, &self.parameters, &self.controls, |state| {
            states.push(state.to_rationals());
        });
        states
    }

    /// As a certificate holds it.
    pub fn to_format(&self) -> format::Strategy {
        let numbers = |values: &Vec<Rational>| values.iter().cloned().map(format::Number).collect();
        format::Strategy {
            parameters: numbers(&self.parameters),
            controls: self.controls.iter().map(numbers).collect(),
        }
    }
}
