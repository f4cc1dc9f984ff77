//! The rules for one number of rounds.

mod chain;
mod direct;
mod graph;
mod pieces;

pub use chain::chain;
pub use direct::{direct, kronecker, unrolled};
pub use graph::{Graph, Path, Piece, on_piece};
pub use pieces::pieces;
