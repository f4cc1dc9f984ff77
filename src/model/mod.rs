//! Sequential models, and the problem families that are stated as one.

#[allow(dead_code, unused_imports)]
pub(crate) mod input;
mod problem;
mod sequential;
mod tick;

pub use problem::{Hints, InductionHints, Problem, ProblemError};
pub use sequential::{Model, Phase, Variable};
pub use tick::tick;
