//! The rules of `docs/referee/format.md`, each as the inequalities that it asks for. How those are met is left to [`crate::sos`].
//!
//! - `case` says what an inequality may assume in one case, and what value functions are drawn from.
//! - `finite` has the rules for one number of rounds, and `induction` those for all.

mod case;
mod finite;
mod induction;
mod relaxation;

pub use case::{Equilibrium, Level, Place, Region, Setting, Structure};
pub use finite::{Graph, Path, Piece, chain, direct, kronecker, on_piece, pieces, unrolled};
pub use induction::{
    BackwardSystem, Decay, Invariance, Potential, Scheme, Slope, Template, backward,
    conclusion_target, ellipsoid,
};
pub use relaxation::Relaxation;
