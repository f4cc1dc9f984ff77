//! What all the arguments share whose unknowns one semidefinite programme finds.

pub mod degrees;
pub mod far_side;
mod rounding;
mod solve;
#[cfg(test)]
mod tests;

pub use solve::Solve;
