//! Pieces of the state space, each with a value function of its own, for value functions that have kinks.
//!
//! A `Partition` names the cells. `layout` follows the rounds through them, and keeps of each cell the box
//! that is reached. `refinement` reads from the dual solution where to cut next.

mod argument;
mod dependence;
mod destination;
mod image;
mod layout;
mod partition;
mod refinement;

pub use argument::Pieces;
