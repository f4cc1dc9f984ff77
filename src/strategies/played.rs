//! A strategy together with the run that it makes, as the prover takes it.

use super::floating::evaluator::Evaluator;
use super::floating::objective::Objective;
use super::meter::Meter;
use super::playable::Playable;
use super::runs::exact::{self, Length};
use super::search::{Run, Totals, best_run};
use super::strategy::Strategy;
use crate::budget::Budget;
use crate::poly::Rational;
use crate::problem::{Guess, Model};
use serde::{Deserialize, Serialize};

/// The most bits of all the exact states of a run together, beyond which they are given as floats.
const MAX_POINT_BITS: u64 = 50_000_000;
/// The work of reducing a fraction: a fixed part, and the square of its bits over this.
const REDUCTION_WORK: (usize, usize) = (500, 16);

/// A strategy that is known to be a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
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

/// The best strategy that many local searches find within the budget.
pub(crate) fn find(model: &Model, budget: &Budget) -> Option<Played> {
    play(model, None, budget)
}

/// The best strategy that local searches from these guesses find within the budget. A guess has a value
/// for each derived quantity too, which is ignored.
pub(crate) fn find_near(model: &Model, guesses: &[Guess], budget: &Budget) -> Option<Played> {
    play(model, Some(guesses), budget)
}

fn play(model: &Model, guesses: Option<&[Guess]>, budget: &Budget) -> Option<Played> {
    let meter = Meter::new(budget);
    let playable = Playable::new(model, &meter)?;
    let objective = Objective::new(&playable, &meter)?;
    let run = best_run(&objective, guesses, Totals::Any, budget)?;
    let exact = exact_values(&playable, &run, &meter);
    let is_exact = exact.is_some();
    let values = exact.unwrap_or_else(|| approximate_values(&objective, &run));
    let point = |(values, round): (Vec<Rational>, usize)| {
        let mut own = playable.point(&run.choice, round);
        own.extend(values);
        let take = |&number: &usize| std::mem::take(&mut own[number]);
        playable.numbers.iter().map(take).collect()
    };
    Some(Played {
        points: values.into_iter().zip(1..).map(point).collect(),
        is_exact,
        precision: run.precision,
        strategy: Strategy::of(&playable, run),
    })
}

/// The state and the derived quantities of each round, if they are exact and short.
fn exact_values(playable: &Playable, run: &Run, meter: &Meter) -> Option<Vec<Vec<Rational>>> {
    if run.precision.is_some() {
        return None;
    }
    let (mut values, mut bits) = (Vec::new(), 0);
    let total = exact::run(playable, &run.choice, Length::QUICK, meter, |fractions| {
        let count = fractions.numerators.len();
        bits += fractions.bits() * count as u64;
        if bits <= MAX_POINT_BITS {
            meter.add(
                count * (REDUCTION_WORK.0 + (fractions.bits() as usize / REDUCTION_WORK.1).pow(2)),
            );
            values.push(fractions.to_rationals());
        }
    });
    (total.is_ok() && bits <= MAX_POINT_BITS).then_some(values)
}

/// The state and the derived quantities of each round, from a run in floating point.
fn approximate_values(objective: &Objective, run: &Run) -> Vec<Vec<Rational>> {
    let playable = objective.playable;
    let mut evaluator = Evaluator::new(objective);
    evaluator.total(&objective.coordinates(&run.choice));
    let values = |round: usize| {
        let floats = &evaluator.frame(round)[playable.unknowns.len()..playable.numbers.len()];
        floats.iter().map(|&x| from_float(x)).collect()
    };
    (1..=playable.rounds).map(values).collect()
}

/// A float as a fraction, or 0, without the greatest common divisor that the library would compute.
fn from_float(x: f64) -> Rational {
    use num_bigint::BigInt;
    if !x.is_normal() {
        return Rational::default();
    }
    let (mantissa, exponent, sign) = num_traits::Float::integer_decode(x);
    let zeros = mantissa.trailing_zeros();
    let (odd, exponent) = (
        BigInt::from(mantissa >> zeros) * sign,
        i32::from(exponent) + zeros as i32,
    );
    Rational::new_raw(
        odd << exponent.max(0),
        BigInt::from(1) << (-exponent).max(0),
    )
}
