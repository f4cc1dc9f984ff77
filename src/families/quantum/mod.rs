//! Protocols, games and tests for magic states, in each of which a referee measures one system a round.

pub(crate) mod algebra;
pub(crate) mod file;
pub(crate) mod game;
pub(crate) mod kraus;
pub(crate) mod magic;
pub(crate) mod protocol;
mod referee;
pub(crate) mod statistics;
