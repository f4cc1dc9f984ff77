//! Rechecks seqbound certificates in exact arithmetic.

pub mod format;
