//! An unknown automaton coupled to a known process, which `docs/guide/automata.md` gives the file for.

pub(crate) mod coupled;
pub(crate) mod file;
