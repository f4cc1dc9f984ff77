//! Sequential models, and the problem families that are stated as one.

mod assemble;
mod automaton;
mod automaton_file;
mod builder;
mod discount;
pub(crate) mod domain;
mod draft;
pub(crate) mod extension;
mod extent;
pub(crate) mod file;
pub(crate) mod finite;
pub(crate) mod induction;
pub(crate) mod input;
mod instruments;
mod numbering;
mod problem;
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

pub use automaton::sequence;
pub(crate) use automaton::word_problem;
pub use builder::Builder;
pub use domain::Domain;
pub(crate) use extension::{Chart, Conditions, Derived, Extension, Operation};
pub use file::{parse_model, read_model};
pub use problem::{Hints, InductionHints, Problem, ProblemError};
pub use process::{parse_process, read_process};
pub use rounds::Rounds;
pub use sequential::{Model, Phase, Snap, Variable};
pub use tick::tick;
pub use words::{binary_words, is_deterministic, read_words};
