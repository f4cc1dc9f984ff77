//! Arguments for models whose unknowns are rows of probabilities, as those of a classical automaton are.
//!
//! Their witnesses are products of constraints, which are written down with no solver.

mod observed;
mod simplices;
mod vertices;

pub use observed::Observed;
pub use vertices::Vertices;
