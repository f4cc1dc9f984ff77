//! From a file's bytes to its text.

use super::source::{InputError, Source};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

/// The size of the largest file, in bytes.
const MAX_BYTES: usize = 1 << 22;

/// The bytes of a file, of which no more are read than it takes to see that there are too many.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>, InputError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| InputError::in_file(&path.to_string_lossy(), error))?;
    Ok(bytes)
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends each line with `\n`.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<String, InputError> {
    if bytes.len() > MAX_BYTES {
        let cause = format!(
            "the file is larger than the limit of {} MiB",
            MAX_BYTES >> 20
        );
        return Err(InputError::in_file(name, cause));
    }
    decode_unlimited(name, bytes)
}

/// [`decode`], of any number of bytes.
pub(crate) fn decode_unlimited(name: &str, bytes: &[u8]) -> Result<String, InputError> {
    let (prefix, complete) = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => {
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            (valid.to_owned(), valid.len() == bytes.len())
        }
    };
    let text = prefix
        .trim_start_matches('\u{FEFF}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    match text.find('\0').or((!complete).then_some(text.len())) {
        None => Ok(text),
        Some(offset) => Err(Arc::new(Source::verbatim(name, &text)).error(
            offset,
            "this is not UTF-8 or UTF-16 text: save the file as UTF-8",
        )),
    }
}

/// The text up to the first invalid unit, and whether that is all of it.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, bool) {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    let text: String = char::decode_utf16(units).map_while(Result::ok).collect();
    let complete = 2 * text.encode_utf16().count() == bytes.len();
    (text, complete)
}
