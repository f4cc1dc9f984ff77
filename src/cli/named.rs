//! A problem with the name of its certificate, and the file that it is read from.

pub use crate::families::command::{Named, Source, stem};
use crate::problem::input::read_bytes;
use seqbound::ProblemError;
use std::path::Path;

/// What `parse` makes of the name and the bytes of `source`, or else of those of the file.
pub fn parsed<T>(
    file: &Path,
    source: Option<Source>,
    parse: impl FnOnce(&str, &[u8]) -> Result<T, ProblemError>,
) -> Result<T, ProblemError> {
    match source {
        Some(source) => parse(source.name, source.contents),
        None => parse(&file.to_string_lossy(), &read_bytes(file)?),
    }
}
