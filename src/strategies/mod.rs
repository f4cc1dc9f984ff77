//! The search for a good strategy, whose total is the lower bound of a certificate.
//!
//! Local searches in floating point find an optimum. Its coordinates are pinned to simple fractions where
//! that costs nothing, the rest are rounded to an exactly feasible point, and the model is run on it in exact
//! or in interval arithmetic. Floats only ever propose: a [`Strategy`] is always checked without them.

mod floating;
mod meter;
mod optima;
mod playable;
pub(crate) mod played;
mod rounding;
mod runs;
mod search;
mod strategy;
#[cfg(test)]
mod tests;

pub use crate::problem::Guess;
pub use strategy::Strategy;
pub(crate) use strategy::best_exact;
