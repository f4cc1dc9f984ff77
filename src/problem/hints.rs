//! Advice for the search, and why a problem cannot be stated.

use super::Chart;
use crate::poly::{Poly, Rational};
use seqbound_verifier::format::{Body, Clock};
use serde::{Deserialize, Serialize};

/// What a family or a file suggests.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// A whole group of renamings of the variables (each a table over all of them) that map the
    /// dynamics, rewards and constraints to themselves, though not necessarily the start.
    pub symmetries: Vec<Vec<usize>>,
    /// Polynomials in the parameters whose level sets make good cuts.
    pub cuts: Vec<Poly>,
    /// Polynomials in state and parameters that are claimed to stay at least 0, such as declared ranges.
    pub claims: Vec<Poly>,
    /// The shape of a forward induction.
    pub induction: Option<InductionHints>,
    /// Coordinates in which the model has more symmetries than in its own.
    pub chart: Option<Chart>,
}

/// What a family works out by itself, within the time limit of the search.
#[derive(Clone, Debug, Default)]
pub(crate) struct Advice {
    /// Points from which to search for a strategy.
    pub guesses: Vec<Guess>,
    /// A whole proof, from a family that can write one down. It is verified like any other.
    pub proof: Option<Body>,
}

/// A point to search from, which need not be feasible.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Guess {
    /// In the model's order.
    pub parameters: Vec<f64>,
    /// One list a round, or empty if the model has no controls.
    pub controls: Vec<Vec<f64>>,
}

/// The shape of a forward induction, in which α is the clock at the current round.
#[derive(Clone, Debug)]
pub struct InductionHints {
    /// How α depends on the round.
    pub clock: Clock,
    /// Polynomials in state, parameters and α that are claimed to stay at least 0.
    pub invariants: Vec<Poly>,
    /// Polynomials `p` in parameters and α, at least 0, such that dividing by `α + p` may help to conclude.
    pub divisors: Vec<Poly>,
}

/// Why a problem cannot be stated.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ProblemError {
    /// A value makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// A size is past a limit.
    #[error("{what} is {size}, and the limit is {limit}: try a smaller problem")]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// Its count.
        size: u128,
        /// The greatest count allowed.
        limit: usize,
    },
}

impl ProblemError {
    /// The most rounds that a problem may have.
    pub const MAX_ROUNDS: usize = 100_000;

    /// Refuses a number of rounds that is 0 or past [`Self::MAX_ROUNDS`].
    pub fn check_rounds(rounds: Option<usize>) -> Result<(), Self> {
        match rounds {
            Some(0) => Err(Self::Invalid(
                "the length or number of rounds is 0: give at least 1".into(),
            )),
            _ => Self::check_size(
                "the number of rounds",
                rounds.unwrap_or(1) as u128,
                Self::MAX_ROUNDS,
            ),
        }
    }

    /// Refuses more variables than a polynomial can hold beside the clock.
    pub fn check_variables(count: u128) -> Result<(), Self> {
        Self::check_size(
            "the number of variables",
            count,
            crate::poly::MAX_VARIABLES - 1,
        )
    }

    /// Refuses a `size` above `limit`.
    pub fn check_size(what: &'static str, size: u128, limit: usize) -> Result<(), Self> {
        if size > limit as u128 {
            Err(Self::TooLarge { what, size, limit })
        } else {
            Ok(())
        }
    }
}

impl Hints {
    /// Claims that variable `index` stays between `low` and `high`.
    pub fn claim_range(&mut self, index: usize, low: &Rational, high: &Rational) {
        let x = Poly::variable(index);
        self.claims.push(&x - Poly::constant(low.clone()));
        self.claims.push(Poly::constant(high.clone()) - x);
    }
}
