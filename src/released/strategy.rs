//! The search for a good strategy, whose total is the lower bound of a certificate.

use super::model::Model;
use crate::budget::Budget;
use crate::poly::Rational;
use crate::strategies::best_exact;
pub use crate::strategies::{Guess, Strategy};
use std::time::Instant;

/// The best strategy that many local searches find.
///
/// The result is the same on every run that ends well before the deadline. There is none if the model is
/// malformed or has no number of rounds, if no feasible rational point is found, or if its exact value is too
/// long.
pub fn search(model: &Model, deadline: Option<Instant>) -> Option<Strategy> {
    best_exact(&model.checked().ok()?, None, &Budget::until(deadline))
}

/// The best strategy that local searches from these guesses find.
pub fn polish(model: &Model, guesses: &[Guess], deadline: Option<Instant>) -> Option<Strategy> {
    best_exact(
        &model.checked().ok()?,
        Some(guesses),
        &Budget::until(deadline),
    )
}

impl Strategy {
    /// The states s₁ to s_N that it passes through in the model that it was found for.
    pub fn states(&self, model: &Model) -> Vec<Vec<Rational>> {
        (model.checked()).map_or_else(|_| Vec::new(), |model| self.states_in(&model))
    }
}
