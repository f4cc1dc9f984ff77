//! Runs of a choice, in exact or in interval arithmetic.

pub(crate) mod enclosed;
pub(crate) mod exact;
pub(crate) mod fractions;
mod interval;
