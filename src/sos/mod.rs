//! The compiler of sums of squares. It turns polynomial inequalities on sets that constraints describe into exact linear
//! identities between unknown coefficients and unknown positive semidefinite Gram matrices.
//!
//! An [`Inequality`] is a target, a [`Domain`] and a [`Truncation`]. A [`System`] collects them, and builds for each a
//! [`Cone`]: the blocks that its right-hand side may have. Nothing here knows what the inequalities are for.

mod affine;
mod cone;
mod domain;
mod frame;
mod inequality;
mod size;
pub mod symmetry;
mod system;
mod truncation;

pub use affine::Affine;
pub use cone::{Block, Cone};
pub(crate) use domain::{Assignment, Definition, Function};
pub use domain::{Domain, MAX_ASSIGNMENTS};
pub use frame::{Extent, Frame};
pub use inequality::Inequality;
pub use size::TooLarge;
pub(crate) use size::{Allowance, Excess, Size, monomial_count};
pub use system::{Identity, Obligation, Solved, System};
pub use truncation::Form;
pub(crate) use truncation::{Classes, Truncation};
