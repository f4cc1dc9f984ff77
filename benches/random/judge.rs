//! Compares a theorem with the best run of the local search.

use super::generate::Sample;
use num_traits::{Signed, ToPrimitive, Zero};
use seqbound::Rational;

/// An interval is closed if its width is at most this share of its strategy's total.
pub const CLOSED: f64 = 1e-4;
/// The simulator's rounding errors stay below this share of the sizes of the terms that it adds up.
const ROUNDING: f64 = 1e-9;

#[derive(Default)]
pub struct Score {
    /// The width as a share of the strategy's total, if the interval has two ends.
    pub width: Option<f64>,
    /// The search has a run that is better than the proved bound allows.
    pub is_contradicted: bool,
    /// The search's total less the strategy's, as a share of the latter, with the sign that makes more better.
    pub lead: Option<f64>,
}

impl Score {
    pub fn is_closed(&self) -> bool {
        !self.is_contradicted && self.width.is_some_and(|width| width <= CLOSED)
    }
}

/// The total of the search's best run, in the file's sense and unit.
pub fn estimate(sample: &Sample) -> f64 {
    sample.found.best.total * scale(sample)
}

/// What the file's total is of the model's.
fn scale(Sample { model, .. }: &Sample) -> f64 {
    10_f64.powi(model.unit) * if model.is_cost { -1.0 } else { 1.0 }
}

/// Judges the line of `verify --json`.
pub fn score(sample: &Sample, line: &serde_json::Value) -> Score {
    let end = |key: &str| {
        let exact = line[key].as_str()?.parse::<Rational>();
        Some(exact.expect("the verifier prints a bound as a fraction"))
    };
    let (strategy, bound) = match sample.model.is_cost {
        true => (end("upper"), end("lower")),
        false => (end("lower"), end("upper")),
    };
    let float = |exact: &Rational| exact.to_f64().expect("a fraction is a number");
    let best = sample.found.best;
    let excess = |end: &Rational| best.total - float(end) / scale(sample);
    let width = |(strategy, bound): (&Rational, &Rational)| match (bound - strategy).abs() {
        width if width.is_zero() => 0.0,
        _ if strategy.is_zero() => f64::INFINITY,
        width => float(&(width / strategy.abs())),
    };
    // A reward near 0 may be the difference of numbers near 1, whose errors it inherits.
    let noise = ROUNDING * (1.0 + best.magnitude);
    Score {
        width: strategy.as_ref().zip(bound.as_ref()).map(width),
        is_contradicted: bound.is_some_and(|bound| excess(&bound) > noise),
        lead: strategy.map(|end| excess(&end) / (float(&end) / scale(sample)).abs().max(noise)),
    }
}
