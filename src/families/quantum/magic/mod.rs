//! Tests for magic states of a qubit, and the sum of their two errors.

pub(crate) mod file;
pub(crate) mod rules;
