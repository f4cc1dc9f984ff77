//! Symmetries that are read from the polynomials themselves: changes of sign, and phases on complex variables.

mod phases;
mod signs;

pub(crate) use phases::{Charge, ComplexVariables, NEUTRAL_SHARE, Phases};
pub(crate) use signs::{Generators, Signs};
