//! The design of a test for entanglement. Its policy is a measurement for each kind of round and each memory state.
//!
//! `search` descends on the sum of the errors. The type-II error is a contraction with the target's `chain`, and the
//! type-I error a soft maximum over `cheats`. `coding` makes each measurement exact, and `file` writes the protocol.

mod beam;
mod chain;
mod cheats;
mod coding;
mod design;
mod draft;
mod file;
mod frame;
mod options;
mod products;
mod search;
mod site;
mod splits;
mod state;
mod tables;

pub use options::ProtocolOptions;
