//! Reads the text of an SDPA sparse file.

use super::comment::{self, PUNCTUATION};
use super::decimal;
use super::groups::{Entries, Position, programme};
use crate::problem::input::{decode_unlimited, quoted};
use crate::sdp::{DoubleDouble, Programme, SdpError};
use seqbound_verifier::text::escape;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

/// Reads a programme in SDPA sparse format. Its optimum is minus the file's.
///
/// Two diagonal entries that are opposite in every matrix become one free unknown, constraints that no block
/// ties together go to separate groups, and rows and columns that no matrix uses are left out.
pub fn read_sdpa(text: &str) -> Result<Programme, SdpError> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let mut reader = Reader::new(&text)?;
    let constraints = reader.list(1, "the number of constraints", count)?[0];
    let blocks = reader.list(1, "the number of blocks", count)?[0];
    let sides = reader.list(blocks, "the side of a block", |word| {
        integer(word).filter(|&side| side != 0)
    })?;
    let rhs = reader.list(
        constraints,
        "a number of the objective vector",
        decimal::parse,
    )?;

    let mut found = BTreeMap::new();
    while let Some(words) = reader.next() {
        let (position, matrix, value, mirrored) = reader.entry(&words, constraints, &sides)?;
        match found.entry((position, matrix)) {
            Entry::Vacant(place) => drop(place.insert((value, mirrored, reader.line))),
            Entry::Occupied(earlier) => {
                // Both halves of a symmetric matrix say the same thing. Other repeats may mean a sum or a correction.
                let &(other, other_half, line) = earlier.get();
                if other != value || other_half == mirrored {
                    return Err(
                        reader.error(format!("line {line} gave this entry already: give it once"))
                    );
                }
            }
        }
    }
    let mut entries = Entries::new();
    for ((position, matrix), (value, ..)) in
        found.into_iter().filter(|(_, (value, ..))| value.0 != 0.0)
    {
        entries.entry(position).or_default().push((matrix, value));
    }
    Ok(programme(&rhs, entries))
}

/// [`read_sdpa`] of a file.
pub fn read_sdpa_file(path: &Path) -> Result<Programme, SdpError> {
    let name = escape(&path.to_string_lossy());
    let named = |cause: &dyn Display| SdpError::File(format!("{name}: {cause}"));
    let bytes = std::fs::read(path).map_err(|error| named(&error))?;
    // Anything beyond ASCII belongs in comments, so a legacy code page does no harm.
    let text =
        decode_unlimited(&name, &bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into());
    read_sdpa(&text).map_err(|error| named(&error))
}

/// A whole number, which programs that print only floats write as `3.0`.
fn integer(word: &str) -> Option<i64> {
    let from_float = || {
        decimal::parse(word)
            .filter(|x| x.1 == 0.0 && x.0.fract() == 0.0 && x.0.abs() < decimal::WHOLE_BELOW)
    };
    word.parse()
        .ok()
        .or_else(|| from_float().map(|x| x.0 as i64))
}

fn count(word: &str) -> Option<usize> {
    integer(word)?.try_into().ok()
}

/// The lines that hold more than a comment.
struct Reader<'a> {
    lines: VecDeque<(usize, &'a str)>,
    /// The number of the last line that was read.
    line: usize,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Result<Self, SdpError> {
        let mut reader = Self {
            lines: VecDeque::new(),
            line: 1,
        };
        for (line, text) in (1..).zip(text.split(['\n', '\r'])) {
            if ["*INTEGER", "*RANK1"].contains(&text.trim().trim_end_matches('*')) {
                let reason = format!(
                    "{} starts constraints that are not semidefinite",
                    quoted(text.trim())
                );
                return Err(SdpError::Sdpa { line, reason });
            }
            reader.lines.push_back((line, comment::data(text)));
        }
        Ok(reader)
    }

    fn error(&self, reason: String) -> SdpError {
        SdpError::Sdpa {
            line: self.line,
            reason,
        }
    }

    /// The words of the next line that has any.
    fn next(&mut self) -> Option<Vec<&'a str>> {
        loop {
            let (line, text) = self.lines.pop_front()?;
            let words = text.split(|c: char| c.is_whitespace() || PUNCTUATION.contains(c));
            let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
            if !words.is_empty() {
                self.line = line;
                return Some(words);
            }
        }
    }

    /// `length` values that start on a new line and may run over several. A remark may follow the last.
    fn list<T>(
        &mut self,
        length: usize,
        what: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<T>, SdpError> {
        let (mut values, mut first) = (Vec::new(), None);
        while values.len() < length {
            let Some(words) = self.next() else {
                return Err(self.error(format!("the file ends where {what} should follow")));
            };
            let first = *first.get_or_insert(self.line);
            for (at, word) in words.iter().enumerate() {
                match (parse(word), values.len() < length) {
                    (Some(value), true) => values.push(value),
                    (None, true) => {
                        return Err(self.error(format!("expected {what}, found {}", quoted(word))));
                    }
                    (_, false) if decimal::parse(word).is_none() => {
                        self.remark(&words[at..])?;
                        break;
                    }
                    (_, false) => {
                        let list =
                            format!("the list that starts on line {first} should have {length}");
                        return Err(
                            self.error(format!("{} is a value too many: {list}", quoted(word)))
                        );
                    }
                }
            }
        }
        Ok(values)
    }

    /// Refuses words after a number that would change its value.
    fn remark(&self, words: &[&str]) -> Result<(), SdpError> {
        let rest = words.join(" ");
        if comment::is_arithmetic(&rest) {
            return Err(self.error(format!(
                "{} seems to go on with the number before it: write one decimal, such as 1.5e-3, or start a comment with `\"`",
                quoted(&rest)
            )));
        }
        Ok(())
    }

    /// The position in the upper triangle, the matrix, the value, and whether the line gave the lower triangle.
    fn entry(
        &self,
        words: &[&str],
        constraints: usize,
        sides: &[i64],
    ) -> Result<(Position, usize, DoubleDouble, bool), SdpError> {
        let &[matrix, block, i, j, value] = words else {
            self.remark(
                words
                    .get(5..)
                    .filter(|rest| decimal::parse(rest[0]).is_none())
                    .unwrap_or_default(),
            )?;
            let form = "an entry is five numbers (matrix, block, row, column, value), with a decimal point";
            return Err(self.error(format!("{form}, but this line has {}", words.len())));
        };
        let index = |word: &str, what: &str, range: RangeInclusive<usize>| {
            count(word)
                .filter(|index| range.contains(index))
                .ok_or_else(|| {
                    let (first, last) = range.into_inner();
                    self.error(format!(
                        "the {what} must be from {first} to {last}, not {}",
                        quoted(word)
                    ))
                })
        };
        let matrix = index(matrix, "matrix", 0..=constraints)?;
        let block = index(block, "block", 1..=sides.len())?;
        let (side, diagonal) = (
            sides[block - 1].unsigned_abs() as usize,
            sides[block - 1] < 0,
        );
        let (i, j) = (index(i, "row", 1..=side)?, index(j, "column", 1..=side)?);
        if diagonal && i != j {
            return Err(self.error(format!(
                "block {block} is diagonal, so it has no entry ({i}, {j})"
            )));
        }
        let number = decimal::parse(value);
        let value = number.ok_or_else(|| {
            self.error(format!("expected a finite number, found {}", quoted(value)))
        })?;
        let position = Position {
            block,
            row: i.min(j),
            column: i.max(j),
        };
        Ok((position, matrix, value, i > j))
    }
}
