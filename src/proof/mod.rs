//! Proofs as plain values. Nothing here has been verified.
//!
//! A [`Proof`] holds its own bases and Gram matrices, and its witnesses name each [`Constraint`] by what it is. A file
//! has tables and positions instead. `write` makes those, `read` undoes that, and `listing` alone knows the positions.

mod chain;
mod constraint;
mod formula;
mod listing;
mod read;
mod renumber;
mod rule;
mod serial;
mod tables;
#[cfg(test)]
mod tests;
mod witness;
mod write;

pub use chain::Link;
pub use constraint::{Constraint, Matrix};
pub use formula::{clock_at, formula_at};
pub use rule::{
    BackwardPosition, CycleValue, Evidence, ForwardPosition, Invariant, MatrixLemma, Node,
    PrefixValue, Proof, Rule, Tree,
};
pub use tables::{Bases, Entries};
pub use witness::{Basis, Block, Divisor, Witness, Witnesses};
