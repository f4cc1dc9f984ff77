//! The errors of tests that are repeated: exact ones, and simulated ones to compare with.

pub(crate) mod repetition;
pub(crate) mod shadow;
