//! The values of clocks, and of the formulas that inductions prove.

use crate::poly::{Rational, int};
use seqbound_verifier::format::{Clock, Formula};

/// α at the count `j ≥ 1`.
pub fn clock_at(clock: &Clock, j: usize) -> Rational {
    match clock {
        Clock::Harmonic => int(j as i64).recip(),
        Clock::Geometric(rate) => rate.0.pow(j as i32),
    }
}

/// The bound that a formula gives for this many rounds.
pub fn formula_at(formula: &Formula, rounds: usize) -> Rational {
    let alpha = clock_at(&formula.clock, rounds);
    let terms = formula.coefficients.iter().zip(-(formula.growth as i32)..);
    terms.map(|(c, power)| &c.0 * alpha.pow(power)).sum()
}
