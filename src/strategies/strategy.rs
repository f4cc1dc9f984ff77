//! A strategy, and the search for one whose total is exact.

use super::floating::objective::Objective;
use super::meter::Meter;
use super::playable::Playable;
use super::runs::exact::{self, Length};
use super::search::{self, Run, Totals};
use crate::budget::Budget;
use crate::poly::Rational;
use crate::problem::{Guess, Model};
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
    let playable = Playable::new(model, &meter)?;
    let objective = Objective::new(&playable, &meter)?;
    let run = search::best_run(&objective, guesses, Totals::Exact, budget)?;
    Some(Strategy::of(&playable, run))
}

impl Strategy {
    pub(super) fn of(playable: &Playable, run: Run) -> Self {
        let (parameters, controls) = run.choice.split_at(playable.parameters);
        let rounds = controls.chunks(playable.controls().max(1));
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
        let fits = |playable: &Playable| playable.span(playable.rounds).end == choice.len();
        if let Some(playable) = Playable::new(model, &meter).filter(fits) {
            // A run that fails has the states up to there.
            let _ = exact::run(&playable, &choice, Length::WRITABLE, &meter, |state| {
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
