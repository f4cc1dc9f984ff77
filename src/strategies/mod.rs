//! The search for a good strategy, whose total is the lower bound of a certificate.
//!
//! Local searches in floating point find an optimum. Its coordinates are pinned to simple fractions where
//! that costs nothing, the rest are rounded to an exactly feasible point, and the model is run on it in exact
//! or in interval arithmetic. Floats only ever propose: a [`Strategy`] is always checked without them.

// The model, arranged for playing and compiled to floating point.
mod axis;
mod evaluator;
mod objective;
mod process;
mod semidefinite;
mod tape;

// Optima in floating point.
mod descent;
mod discrete;
mod local;
mod multistart;

// From an optimum to an exact choice.
mod active;
mod constant;
mod equations;
mod pin;
mod rounding;
mod stationary;
mod steering;

// Runs.
mod enclosed;
mod exact;
mod fractions;
mod interval;

mod meter;
pub(crate) mod played;
mod search;
#[cfg(test)]
mod tests;

use crate::budget::Budget;
use crate::poly::Rational;
pub use crate::problem::Guess;
use crate::problem::Model;
use exact::Length;
use meter::Meter;
use objective::Objective;
use process::Process;
use search::{Run, Totals};
use seqbound_verifier::format;
use serde::{Deserialize, Serialize};

/// An exactly feasible choice of the parameters and of each round's controls.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Strategy {
    /// In the model's order.
    pub parameters: Vec<Rational>,
    /// One list a round, or empty if the model has no controls.
    pub controls: Vec<Vec<Rational>>,
    /// The total reward.
    pub value: Rational,
}

/// The best strategy with an exact total, from these guesses or else from many starts.
pub(crate) fn best_exact(
    model: &Model,
    guesses: Option<&[Guess]>,
    budget: &Budget,
) -> Option<Strategy> {
    let meter = Meter::new(budget);
    let process = Process::new(model, &meter)?;
    let objective = Objective::new(&process, &meter)?;
    let run = search::best_run(&objective, guesses, Totals::Exact, budget)?;
    Some(Strategy::of(&process, run))
}

impl Strategy {
    fn of(process: &Process, run: Run) -> Self {
        let (parameters, controls) = run.choice.split_at(process.parameters);
        let rounds = controls.chunks(process.controls().max(1));
        Self {
            parameters: parameters.to_vec(),
            controls: rounds.map(<[_]>::to_vec).collect(),
            value: run.value,
        }
    }

    /// The states s₁ to s_N that it passes through in the model that it was found for.
    pub(crate) fn states_in(&self, model: &Model) -> Vec<Vec<Rational>> {
        let (meter, mut states) = (Meter::new(&Budget::default()), Vec::new());
        let choice = [self.parameters.clone(), self.controls.concat()].concat();
        let fits = |process: &Process| process.span(process.rounds).end == choice.len();
        if let Some(process) = Process::new(model, &meter).filter(fits) {
            // A run that fails has the states up to there.
            let _ = exact::run(&process, &choice, Length::WRITABLE, &meter, |state| {
                states.push(state.to_rationals());
            });
        }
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
