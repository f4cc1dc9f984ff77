//! The page that verifies in a browser, with a certificate inside.

use base64::prelude::{BASE64_STANDARD, Engine};
use std::path::Path;

/// `page/build` makes it.
const PAGE: &str = include_str!("../../../verify.html");
/// How the element with the page's example begins and ends. `page/web/embedded.ts` reads it.
const OPENING: &str = "<script id=\"certificate\"";
const CLOSING: &str = "</script>";

/// The page with this file in place of its example. Name and bytes are in base 64, so neither can become markup.
pub fn page(file: &Path, bytes: &[u8]) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let [name, bytes] = [name.as_bytes(), bytes].map(|bytes| BASE64_STANDARD.encode(bytes));
    let (before, rest) = PAGE.split_once(OPENING).expect("the page has an example");
    let (_, after) = rest.split_once(CLOSING).expect("the example ends");
    let after = after.trim_end();
    format!(
        "{before}{OPENING} data-name=\"{name}\" type=\"text/plain\" data-attached>{bytes}{CLOSING}{after}"
    )
}
