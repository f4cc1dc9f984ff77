//! From the bytes of a file to values that know their places.

pub(crate) mod characters;
pub(crate) mod document;
pub(crate) mod encoding;
pub(crate) mod lines;
pub(crate) mod names;
pub(crate) mod source;
