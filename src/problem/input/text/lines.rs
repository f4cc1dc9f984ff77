//! Files that hold one item a line.

use super::encoding;
use super::source::{InputError, Source};
use crate::problem::input::is_blank;
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

/// The decoded text of a file.
pub(crate) struct Text(Arc<Source>);

/// A line without its `#` comment and the blanks at its ends.
pub(crate) struct Line<'a> {
    pub(crate) text: &'a str,
    source: &'a Arc<Source>,
    /// Its offset in the whole text.
    pub(crate) start: usize,
}

impl Text {
    /// Reads and decodes a file.
    pub(crate) fn read(path: &Path) -> Result<Self, InputError> {
        let name = path.to_string_lossy();
        let text = encoding::decode(&name, &encoding::read(path)?)?;
        Ok(Self(Arc::new(Source::verbatim(&name, &text))))
    }

    /// Decodes the bytes of a file. A comment may be in an older encoding than UTF-8, such as Latin-1.
    pub(crate) fn parse_lossy(name: &str, bytes: &[u8]) -> Result<Self, InputError> {
        let text = encoding::decode(name, bytes).or_else(|error| {
            let (mut plain, mut is_comment) = (bytes.to_vec(), false);
            for byte in &mut plain {
                is_comment = *byte == b'#' || (is_comment && !matches!(*byte, b'\n' | b'\r'));
                *byte = if is_comment && !byte.is_ascii() {
                    b'?'
                } else {
                    *byte
                };
            }
            match bytes.contains(&0) {
                true => Err(error),
                false => encoding::decode(name, &plain),
            }
        })?;
        Ok(Self(Arc::new(Source::verbatim(name, &text))))
    }

    /// The lines that hold something.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let lines = self.0.text.split_inclusive('\n').scan(0, |offset, whole| {
            let content = whole.split_once('#').map_or(whole, |parts| parts.0);
            let indented = content.trim_start_matches(is_blank);
            let start = *offset + content.len() - indented.len();
            *offset += whole.len();
            Some(Line {
                text: indented.trim_end_matches(is_blank),
                source: &self.0,
                start,
            })
        });
        lines.filter(|line| !line.text.is_empty())
    }

    /// An error at this offset into the text.
    pub(crate) fn error_at(&self, offset: usize, cause: impl Display) -> InputError {
        self.0.error(offset, cause)
    }

    /// An error in the file as a whole.
    pub(crate) fn error(&self, cause: impl Display) -> InputError {
        InputError::in_file(&self.0.name, cause)
    }
}

impl Line<'_> {
    /// An error at this offset into the line's text.
    pub(crate) fn error(&self, offset: usize, cause: impl Display) -> InputError {
        self.source.error(self.start + offset, cause)
    }
}
