//! Semidefinite programmes in floating point. Nothing here is a proof.

mod programme;

pub use programme::*;
