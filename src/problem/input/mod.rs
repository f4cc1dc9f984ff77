//! The one place that reads users' text: encodings, TOML with places, and expressions.
//!
//! A file becomes a [`Table`] of [`Value`]s, each of which knows its place. A [`Scope`] turns a value
//! into a polynomial, in which each root, quotient or the like is one more variable. Every error reads `file:line:column: cause`.

mod arithmetic;
mod document;
mod encoding;
mod expression;
mod functions;
mod lines;
mod names;
mod operations;
mod quantities;
mod scope;
mod source;
#[cfg(test)]
mod tests;
mod token;
mod tolerance;

pub(crate) use document::{Table, Value};
pub(crate) use encoding::{decode_unlimited, read as read_bytes};
pub(crate) use lines::{Line, Text};
pub(crate) use names::{look_alikes, storable};
pub(crate) use scope::{Constraint, Reading, Scope};
pub(crate) use source::{InputError, quoted};
pub(crate) use token::{is_blank, is_minus};
pub(crate) use tolerance::{Tolerance, above};
