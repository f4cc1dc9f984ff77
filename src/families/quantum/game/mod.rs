//! Preparation games: what can the best player score?

pub(crate) mod family;
mod file;
mod recursion;
pub(crate) mod rules;
