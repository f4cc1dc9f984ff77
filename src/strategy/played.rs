//! A strategy together with the run that it makes, as the prover takes it.
#![allow(dead_code)]

use super::{Guess, Strategy};
use crate::budget::Budget;
use crate::model::{Extension, Model};
use crate::poly::Rational;
use std::time::Instant;

/// A strategy that is known to be a run.
#[derive(Clone, Debug)]
pub(crate) struct Played {
    /// The choices, without the derived quantities. Its value is the exact total, or a short number just
    /// below an enclosed one.
    pub strategy: Strategy,
    /// The bits with which the verifier is to enclose the run, unless it is to be run exactly.
    pub precision: Option<u32>,
    /// For each round, the value of every variable: parameters, controls and state.
    pub points: Vec<Vec<Rational>>,
    /// Whether those values are exact, and not just short numbers nearby.
    pub is_exact: bool,
}

impl Played {
    fn of(model: &Model, strategy: Strategy) -> Self {
        let controls = |k: usize| strategy.controls.get(k).map_or(&[][..], Vec::as_slice);
        let states = strategy.states(model).into_iter().enumerate();
        let points = states.map(|(k, state)| [&strategy.parameters, controls(k), &state].concat());
        Self {
            points: points.collect(),
            strategy,
            precision: None,
            is_exact: true,
        }
    }
}

/// The best strategy that many local searches find within the budget.
pub(crate) fn find(model: &Model, _extension: &Extension, budget: &Budget) -> Option<Played> {
    let deadline = Instant::now().checked_add(budget.time_left());
    Some(Played::of(model, super::search(model, deadline)?))
}

/// The best strategy that local searches from these guesses find within the budget. A guess has a value
/// for each derived quantity too, which is ignored.
pub(crate) fn find_near(
    model: &Model,
    _extension: &Extension,
    guesses: &[Guess],
    budget: &Budget,
) -> Option<Played> {
    let deadline = Instant::now().checked_add(budget.time_left());
    Some(Played::of(model, super::polish(model, guesses, deadline)?))
}
