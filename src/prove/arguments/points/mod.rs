//! Exact dynamic programming, for a model whose choices are all finite. No solver is needed.

mod argument;
mod enumerate;
mod moves;

pub use argument::Points;
