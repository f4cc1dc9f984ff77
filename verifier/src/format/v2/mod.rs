//! Version 2 of the format. It shares with version 1 the types that are the same in both.
//!
//! Every body of version 1 is also one of version 2, by `From`, and that is the form in which it is checked.

mod file;
mod lift;
mod lower;
mod proof;
mod statement;

pub use super::bipartitions::{Multiplier, Product};
pub use super::{
    Block, Claim, Clock, CycleValue, Divisor, Domain, Formula, Gram, Invariant, Magic, Multiple, Number, Player,
    Polynomial, PrefixValue, Protocol, Referee, Region, StateVariable, Term, Variable, Witness, Witnesses,
};
pub use file::{decode, encode};
pub use proof::*;
pub use statement::*;
