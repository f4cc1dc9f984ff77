//! The right-hand side of one identity.
//!
//! A `specification` holds all that decides it. Its `grading` chooses the products of constraints and the degrees,
//! `orbits` and `kronecker` divide those into blocks, and `rows` and `slots` give the linear map from the blocks' entries.
//! `compile` takes these steps in turn.

mod block;
mod cliques;
mod compile;
mod grading;
mod kronecker;
mod orbits;
mod rows;
mod slots;
mod specification;

pub use block::Block;
pub use compile::Cone;
pub(crate) use specification::Specification;
