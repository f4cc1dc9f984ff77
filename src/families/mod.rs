//! The problem families. Each implements [`Family`](crate::problem::Family), and nothing in the prover names one.

pub(crate) mod automata;
pub(crate) mod model;
pub(crate) mod quantum;
mod serialise;
