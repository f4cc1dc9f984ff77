//! The families whose unknown is a classical or a quantum automaton.

pub(crate) mod automaton;
pub(crate) mod file;
pub(crate) mod instruments;
pub(crate) mod process;
pub(crate) mod quantum;
pub(crate) mod sequence;
pub(crate) mod sum;
pub(crate) mod tick;
pub(crate) mod words;
