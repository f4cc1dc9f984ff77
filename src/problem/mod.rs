//! Sequential models, and the problem families that are stated as one.

mod assemble;
mod automaton;
mod automaton_file;
mod builder;
mod conditions;
mod discount;
pub(crate) mod domain;
mod draft;
mod extent;
pub(crate) mod file;
pub(crate) mod finite;
mod hints;
pub(crate) mod induction;
pub(crate) mod input;
mod instruments;
mod numbering;
pub(crate) mod process;
pub(crate) mod quantum;
pub(crate) mod reduction;
pub(crate) mod rounds;
mod sequential;
pub(crate) mod stated;
pub(crate) mod sum;
mod survey;
#[cfg(test)]
mod tests;
mod tick;
mod timeline;
pub(crate) mod validate;
mod words;

pub(crate) use automaton::word_problem;
pub use builder::Builder;
pub(crate) use conditions::{Chart, Conditions, Derived, Operation};
pub use domain::Domain;
pub(crate) use hints::Advice;
pub use hints::{Guess, Hints, InductionHints, ProblemError};
pub use rounds::Rounds;
pub use sequential::{Model, Phase, Snap, Variable};
pub use stated::Problem;
pub use tick::tick;
pub use words::{binary_words, is_deterministic, read_words};
