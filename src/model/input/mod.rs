//! The one place that reads users' text: encodings, TOML with places, and polynomial expressions.
//!
//! A file becomes a [`Table`] of [`Value`]s, each of which knows its place. A [`Scope`] turns a value
//! into a polynomial. Every error reads `file:line:column: cause`.

mod arithmetic;
mod document;
mod encoding;
mod expression;
mod lines;
mod names;
mod source;
#[cfg(test)]
mod tests;
mod token;

pub(crate) use document::{Table, Value};
pub(crate) use encoding::decode_unlimited;
pub(crate) use expression::{Constraint, Scope};
pub(crate) use lines::{Line, Text};
pub(crate) use names::{look_alikes, storable};
pub(crate) use source::{InputError, quoted};
pub(crate) use token::{is_blank, is_minus};
