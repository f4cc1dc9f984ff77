//! Sequential models, and the problem families that are stated as one.

mod automaton;
#[allow(dead_code, unused_imports)]
pub(crate) mod input;
mod problem;
#[allow(dead_code)]
mod rounds;
mod sequential;
mod tick;

pub use automaton::sequence;
pub use problem::{Hints, InductionHints, Problem, ProblemError};
pub use rounds::Rounds;
pub use sequential::{Model, Phase, Snap, Variable};
pub use tick::tick;
