//! Text with a name, the places in it, and errors that point at them.

use crate::problem::ProblemError;
use crate::problem::input::{is_blank, is_minus};
use std::fmt::Display;
use std::sync::Arc;

/// The most characters of a user's text that a message repeats.
const MAX_QUOTED: usize = 60;

/// What is wrong with some input, and where.
///
/// Its line is counted only when it is shown, since readers try one form of a value after another.
#[derive(Clone, Debug)]
pub(crate) struct InputError {
    /// A text and a byte offset in it, unless the cause names its file.
    place: Option<(Arc<Source>, usize)>,
    cause: String,
}

impl InputError {
    /// An error in a file as a whole.
    pub(crate) fn in_file(name: &str, cause: impl Display) -> Self {
        Self {
            place: None,
            cause: format!("{name}: {cause}"),
        }
    }
}

impl Display for InputError {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let place = self
            .place
            .as_ref()
            .map(|(source, offset)| source.locate(*offset) + ": ");
        f.write_str(&escaped(&(place.unwrap_or_default() + &self.cause)))
    }
}

impl std::error::Error for InputError {}

impl From<InputError> for ProblemError {
    fn from(error: InputError) -> Self {
        Self::Invalid(error.to_string())
    }
}

/// A user's text as a message shows it: in backticks, on one line, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(MAX_QUOTED).collect();
    let rest = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{rest}`", escaped(&shown))
}

/// `text` with control and invisible characters spelt out.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\'' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    text.chars().map(escape).collect()
}

/// A question that offers the name among `known` that is nearest to `name`, if one is near.
pub(crate) fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let typed = name.to_lowercase();
    let length = typed.chars().count();
    let (distance, nearest) = known
        .filter(|other| name.len().max(other.len()) <= MAX_QUOTED)
        .map(|other| (strsim::osa_distance(&typed, &other.to_lowercase()), other))
        .min()?;
    (distance < length && distance <= 1 + length / 4)
        .then(|| format!("did you mean {}?", quoted(nearest)))
}

/// A named text.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// The offsets of the quotes that [`Source::toml`] added, which columns do not count.
    added: Vec<usize>,
}

impl Source {
    /// The text as it is.
    pub(crate) fn verbatim(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: text.to_owned(),
            added: Vec::new(),
        }
    }

    /// The text as strict TOML. Outside strings and comments, people type things that TOML refuses
    /// though their meaning is plain: `α = …`, `1/3`, `−1`, `.5`, curly quotes and no-break spaces.
    pub(crate) fn toml(name: &str, typed: &str) -> Self {
        let mut source = Self::verbatim(name, "");
        let mut rest = typed;
        while let Some(first) = rest.chars().next() {
            let (piece, after) = rest.split_at(piece_length(rest, first));
            match first {
                '#' | '"' | '\'' => source.text.push_str(piece),
                '“' | '„' => source.text.push_str(&piece.replace(['“', '”', '„'], "\"")),
                _ if is_blank(first) && !first.is_ascii() => source.text.push(' '),
                _ => source.push_word(piece),
            }
            rest = after;
        }
        source
    }

    /// Appends a bare key or value, in quotes where TOML needs them.
    fn push_word(&mut self, word: &str) {
        let signless = word.trim_start_matches(|c| c == '+' || is_minus(c));
        let numeric = signless.starts_with(|c: char| c.is_numeric() || c == '.')
            && signless.contains(char::is_numeric);
        if numeric {
            let unusual = !word.is_ascii() || word.contains('/');
            self.push(
                word,
                unusual || signless.starts_with('.') || word.ends_with('.'),
            );
        } else {
            for (index, part) in word.split('.').enumerate() {
                self.text.push_str(if index > 0 { "." } else { "" });
                self.push(part, !part.is_ascii());
            }
        }
    }

    fn push(&mut self, word: &str, in_quotes: bool) {
        if in_quotes {
            self.added.push(self.text.len());
            self.text.push_str(&format!("'{word}'"));
            self.added.push(self.text.len() - 1);
        } else {
            self.text.push_str(word);
        }
    }

    /// An error at a byte offset.
    pub(crate) fn error(self: &Arc<Self>, offset: usize, cause: impl Display) -> InputError {
        InputError {
            place: Some((Arc::clone(self), offset)),
            cause: cause.to_string(),
        }
    }

    /// A byte offset as `name:line:column`.
    fn locate(&self, offset: usize) -> String {
        let (mut line, mut column) = (1, 1);
        for (at, c) in self.text.char_indices().take_while(|&(at, _)| at < offset) {
            if c == '\n' {
                (line, column) = (line + 1, 1);
            } else if self.added.binary_search(&at).is_err() {
                column += 1;
            }
        }
        format!("{}:{line}:{column}", self.name)
    }
}

/// The length of the comment, string, bare word or single character that `text` starts with.
fn piece_length(text: &str, first: char) -> usize {
    let ends_word = |c: char| is_blank(c) || "=,[]{}#\"'“„".contains(c);
    let width = first.len_utf8();
    let length = match first {
        '#' => text.find('\n'),
        '"' | '\'' => string_length(text.as_bytes()),
        '“' | '„' => {
            let close = text[width..].match_indices(['”', '“', '"', '\n']).next();
            close.map(|(at, quote)| width + at + quote.len())
        }
        _ if ends_word(first) => Some(width),
        _ => text.find(ends_word),
    };
    length.unwrap_or(text.len())
}

/// The length of the TOML string that `text` starts with, if it is closed.
fn string_length(text: &[u8]) -> Option<usize> {
    let quote = text[0];
    let width = if text.starts_with(&[quote; 3]) { 3 } else { 1 };
    let mut at = width;
    while !text.get(at..)?.starts_with(&text[..width]) {
        at += if quote == b'"' && *text.get(at)? == b'\\' {
            2
        } else {
            1
        };
    }
    // A multi-line string may end in quotes of its own.
    let run = text[at..].iter().take_while(|&&c| c == quote).count();
    Some(at + if width == 3 { run } else { 1 })
}
