//! An automaton that is coupled to a known process.

pub(crate) mod controller;
pub(crate) mod coupled;
pub(crate) mod file;
pub(crate) mod flags;
pub(crate) mod pomdp;
