//! Arguments for models whose unknowns are rows of probabilities, as those of a classical automaton are.
//!
//! Their witnesses are products of constraints, which are written down or found by linear programmes.

mod linear;
mod observed;
mod simplices;
mod vertices;

pub use linear::{Linear, ObservedForAll};
pub use observed::Observed;
pub use vertices::Vertices;
