//! Models that are linear in a state that is never negative, with coefficients that are affine in rows of probabilities.
//! A process under a classical automaton is one.
//!
//! Their value functions are `V = Σ s_i·u_i`, so a round becomes one inequality in the parameters for each coordinate:
//! `u_i − r_i − δ·Σ_j A_ji·u_j ≥ 0`. With constant u_i that is dynamic programming. With affine ones it is quadratic, and
//! showing it by products of two facets is a linear programme, which becomes tight as the cell of parameters shrinks.
//!
//! `network` has the inequalities, and `tail` how they end. `programme` and `interior` find the u_i in floating point,
//! `form` gives the exact witness of one inequality, and `proof` joins those. `stationary` seeks the best parameters.

mod branching;
mod cell;
mod form;
mod interior;
mod network;
mod programme;
mod proof;
mod rows;
mod stationary;
mod tail;

pub use cell::{Cell, Split};
pub use network::Network;
pub use programme::{Programme, Solution};
pub use proof::Prover;
pub use stationary::best_parameters;
pub use tail::Tail;
