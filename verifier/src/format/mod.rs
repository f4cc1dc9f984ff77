//! The data types of a certificate, which are all that prover and verifier share.

mod file;
mod number;
mod proof;
mod quantum;
mod statement;

pub use file::{decode, encode};
pub use number::{Number, Polynomial, Term};
pub use proof::*;
pub use quantum::*;
pub use statement::*;
