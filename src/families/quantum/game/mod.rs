//! Preparation games: what can the best player score?

mod family;
pub(crate) mod file;
mod moves;
mod ppt;
mod recursion;
pub(crate) mod rules;
