//! Rechecks seqbound certificates in exact arithmetic.
//!
//! [`verify`] decodes a file, derives the model from its statement, rebuilds every inequality of the proof and
//! checks it against its witness. It is the only source of a [`Theorem`].
//!
//! ```
//! use seqbound_verifier::{Error, Limits, verify};
//!
//! let verdict = verify(b"not a certificate", &Limits::default());
//! assert!(matches!(verdict, Err(Error::Malformed(_))));
//! ```

// No machine integer can wrap, whichever profile the crate is built with.
#![cfg_attr(not(test), deny(clippy::arithmetic_side_effects))]
#![deny(
    clippy::cast_possible_truncation,
    clippy::cast_possible_wrap,
    clippy::cast_sign_loss,
    clippy::expect_used,
    clippy::float_arithmetic,
    clippy::panic,
    clippy::unwrap_used
)]

pub mod command;
mod constraints;
mod description;
mod error;
mod escaping;
mod figure;
pub mod format;
mod formula;
mod hermitian;
mod integer;
mod interval;
mod kernel;
mod limits;
mod matrix;
mod memory;
mod model;
mod monomial;
mod poly;
#[cfg(test)]
mod poly_tests;
mod rules;
mod statement;
pub mod text;
mod theorem;

pub use error::{Error, Flaw};
pub use figure::Figure;
pub use limits::Limits;
pub use statement::describe;
pub use theorem::{LongRun, Theorem, explain, verify};
