//! Proves where the state stays: invariants that hold in every round, and a box for each round.

mod balls;
mod boxes;
mod classes;
mod conserved;
mod invariants;
mod reach;
mod regions;

pub use boxes::{Care, MAX_BOX_BITS};
pub use invariants::{Invariants, candidates};
pub use reach::{Reach, has_no_run};
pub use regions::{
    FEW_ROUNDS, by_round, for_all_rounds, guessed_extents, roughly_by_round, stationary,
};
