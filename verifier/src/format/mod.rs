//! The data types of a certificate, which are all that prover and verifier share.

mod number;
mod proof;
mod statement;

pub use number::{Number, Polynomial, Term};
pub use proof::*;
pub use statement::*;
