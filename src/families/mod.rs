//! The problem families. Each implements [`Family`](crate::problem::Family), and nothing in the prover names one.

pub(crate) mod automata;
pub(crate) mod command;
mod constructors;
#[cfg(test)]
mod example;
pub(crate) mod model;
pub(crate) mod quantum;
pub(crate) mod registry;
mod serialise;
#[cfg(test)]
mod tests;
