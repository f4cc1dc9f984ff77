//! From an optimum in floating point to a choice that is exactly feasible.

pub(crate) mod active;
pub(crate) mod constant;
mod equations;
pub(crate) mod pin;
pub(crate) mod rounder;
pub(crate) mod stationary;
pub(crate) mod steering;
