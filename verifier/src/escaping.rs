//! A file's text, made safe to print.

/// The text with every control, formatting or unprintable character written out, such as `\n` or `\u{1b}`.
pub fn escape(text: &str) -> String {
    let shown = |c: char| match c {
        '"' | '\'' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    text.chars().map(shown).collect()
}

/// The text in quotes and in ASCII, so that no character can hide or pass for another.
pub(crate) fn quote(text: &str) -> String {
    format!("\"{}\"", text.escape_default())
}

/// A value as one line of JSON in ASCII, so that no string in it can act on a terminal.
pub fn json(value: &serde_json::Value) -> String {
    let shown = |unit: u16| match u8::try_from(unit) {
        Ok(ascii @ ..127) => char::from(ascii).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    value.to_string().encode_utf16().map(shown).collect()
}
