//! The errors of tests that are repeated: proved ones, and simulated ones to compare with.

mod binomial;
pub(crate) mod repetition;
pub(crate) mod shadow;
pub(crate) mod significance;
pub(crate) mod trial;
