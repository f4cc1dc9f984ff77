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
    start: usize,
}

impl Text {
    /// Reads and decodes a file.
    pub(crate) fn read(path: &Path) -> Result<Self, InputError> {
        let name = path.to_string_lossy();
        let text = encoding::decode(&name, &encoding::read(path)?)?;
        Ok(Self(Arc::new(Source::verbatim(&name, &text))))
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
