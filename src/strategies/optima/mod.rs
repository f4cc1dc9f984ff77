//! Local optima in floating point.

pub(crate) mod discrete;
pub(crate) mod local;
pub(crate) mod multistart;
