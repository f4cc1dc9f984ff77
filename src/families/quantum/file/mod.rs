//! What the files of protocols, games and tests for magic states share.

mod entries;
pub(crate) mod keys;
mod moves;
pub(crate) mod operators;
pub(crate) mod referee;
