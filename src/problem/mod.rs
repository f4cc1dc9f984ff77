//! A problem as the prover takes it: the sequential model, hints, the interface of a family, and the reading of
//! users' text.

mod error;
mod hints;
pub(crate) mod input;
pub(crate) mod model;
mod stated;
pub(crate) mod validate;

pub use error::ProblemError;
pub(crate) use hints::{Advice, Chart};
pub use hints::{Guess, Hints, InductionHints};
pub use input::keys::{domain::Domain, rounds::Rounds};
pub(crate) use model::conditions::{Conditions, Derived, Operation};
pub use model::sequential::{Model, Phase, Snap, Variable};
pub(crate) use model::{finite, reduction};
pub use stated::Problem;
pub(crate) use stated::{Aim, Family, WholeProofs};
