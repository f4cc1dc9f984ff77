//! A problem with the name of its certificate, and the parts that such names are made of.

use super::failure::Failure;
use crate::problem::input::read_bytes;
use seqbound::{Problem, ProblemError, Rounds};
use sha2::{Digest, Sha256};
use std::path::Path;

/// A longer word is abbreviated in a file name.
const MAX_SPELLING: usize = 64;

/// A problem, and the name of its certificate without the extension.
pub struct Named {
    pub problem: Problem,
    pub name: String,
}

/// A problem's file that is held in memory.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// What errors call it.
    pub name: &'a str,
    /// Its bytes.
    pub contents: &'a [u8],
}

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

/// The number of rounds, which must be given unless all are meant.
pub fn count(flag: &str, given: Option<usize>, all_rounds: bool) -> Result<Option<usize>, Failure> {
    match (given, all_rounds) {
        (Some(_), true) => Err(Failure::input(format!(
            "give either {flag} or --all-rounds, not both"
        ))),
        (None, false) => Err(Failure::input(format!("give {flag} or --all-rounds"))),
        _ => Ok(given),
    }
}

/// The number of rounds for a file, which has its own.
pub fn file_rounds(given: Option<usize>, all_rounds: bool) -> Result<Rounds, Failure> {
    if given.is_none() && !all_rounds {
        return Ok(Rounds::AsInFile);
    }
    Ok(count("--rounds", given, all_rounds)?.map_or(Rounds::All, Rounds::Exactly))
}

/// A file's name without its folder and extension.
pub fn stem(file: &Path) -> String {
    file.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// `L10`, or `all`.
pub fn suffix(letter: char, rounds: Option<usize>) -> String {
    rounds.map_or("all".into(), |rounds| format!("{letter}{rounds}"))
}

/// A word as part of a file name on any system. Different words are spelt differently.
pub fn spelt(word: &str) -> String {
    let plain = |c: char| c.is_ascii_digit() || c.is_ascii_lowercase();
    let spelt: String = word
        .chars()
        .map(|c| {
            if plain(c) {
                c.to_string()
            } else {
                format!("-{:x}-", u32::from(c))
            }
        })
        .collect();
    if spelt.len() <= MAX_SPELLING {
        return spelt;
    }
    format!("{}_{}", &spelt[..MAX_SPELLING / 2], digest(word))
}

/// Sixteen hexadecimal digits that tell a text from others.
pub fn digest(text: &str) -> String {
    let hash = Sha256::digest(text);
    hash[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
