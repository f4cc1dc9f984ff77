//! Sequential models, and the problem families that are stated as one.

mod problem;
mod sequential;
mod tick;

pub use problem::{Hints, InductionHints, Problem, ProblemError};
pub use sequential::{Model, Phase, Variable};
pub use tick::tick;
