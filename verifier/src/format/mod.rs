//! The data types of a certificate, which are all that prover and verifier share. Those here are version 1's.

mod bipartitions;
mod cbor;
mod file;
mod number;
mod proof;
mod quantum;
mod statement;
pub mod v2;
pub mod v3;
mod variable;

pub use file::{NEWEST_VERSION, decode, encode, version};
pub use number::{Number, Polynomial, Term};
pub use proof::*;
pub use quantum::*;
pub use statement::*;
pub use variable::{Domain, Variable};
