//! The one place that reads users' text: encodings, TOML with places, and expressions.
//!
//! A file becomes a [`Table`] of [`Value`]s, each of which knows its place. A [`Scope`] turns a value
//! into a polynomial, in which each root, quotient or the like is one more variable. Every error reads `file:line:column: cause`.

mod expression;
pub(crate) mod keys;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use expression::scope::{Constraint, Reading, Scope};
pub(crate) use keys::tolerance::{Tolerance, above};
pub(crate) use text::characters::{is_blank, is_minus};
pub(crate) use text::document::{Table, Value};
pub(crate) use text::encoding::{decode_unlimited, read as read_bytes};
pub(crate) use text::lines::{Line, Text};
pub(crate) use text::names::{look_alikes, storable};
pub(crate) use text::source::{InputError, quoted, suggestion};
