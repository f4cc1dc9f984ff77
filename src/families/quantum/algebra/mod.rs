//! Operators on one system: exact, unknown, or in floating point.

pub(crate) mod ascent;
pub(crate) mod bipartition;
pub(crate) mod density;
pub(crate) mod nearby;
pub(crate) mod operator;
pub(crate) mod spectrum;
