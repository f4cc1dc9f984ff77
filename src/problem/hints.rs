//! Advice for the search. It can change how tight a bound is, but never whether it is sound.

use crate::poly::{Poly, Rational};
use seqbound_verifier::format::{Body, Clock};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What a family or a file suggests.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Hints {
    /// A whole group of renamings of the variables (each a table over all of them) that map the
    /// dynamics, rewards and constraints to themselves, though not necessarily the start.
    pub symmetries: Vec<Vec<usize>>,
    /// Polynomials in the parameters whose level sets make good cuts.
    pub cuts: Vec<Poly>,
    /// Polynomials in state and parameters that are claimed to stay at least 0, such as declared ranges.
    pub claims: Vec<Poly>,
    /// The file's words for some of the claims, where its names are not those of the coordinates.
    pub wordings: Vec<(Poly, String)>,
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
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct InductionHints {
    /// How α depends on the round.
    pub clock: Clock,
    /// Polynomials in state, parameters and α that are claimed to stay at least 0.
    pub invariants: Vec<Poly>,
    /// Polynomials `p` in parameters and α, at least 0, such that dividing by `α + p` may help to conclude.
    pub divisors: Vec<Poly>,
}

/// Other coordinates for the parameters, with the same ranges, and the model's symmetries in them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chart {
    /// Some parameters, each with the polynomial that takes its place. Doing this twice changes nothing.
    pub exchanges: BTreeMap<usize, Poly>,
    /// A group of renamings of the new coordinates and the state.
    pub symmetries: Vec<Vec<usize>>,
}

impl Chart {
    /// A polynomial in either coordinates, as one in the others.
    pub fn exchanged(&self, poly: &Poly) -> Poly {
        poly.substitute(|v| self.exchanges.get(&v))
    }
}

impl Hints {
    /// Whether anything is claimed of the state.
    pub(crate) fn has_advice(&self) -> bool {
        !self.claims.is_empty() || self.induction.is_some()
    }

    /// Claims that variable `index` stays between `low` and `high`.
    pub fn claim_range(&mut self, index: usize, low: &Rational, high: &Rational) {
        let x = Poly::variable(index);
        self.claims.push(&x - Poly::constant(low.clone()));
        self.claims.push(Poly::constant(high.clone()) - x);
    }
}
