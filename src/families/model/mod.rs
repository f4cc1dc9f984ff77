//! A model that a user spells out, in a file or with a [`Builder`](builder::Builder).

mod assemble;
pub(crate) mod builder;
mod draft;
mod extents;
mod family;
pub(crate) mod file;
mod numbering;
#[cfg(test)]
mod tests;
