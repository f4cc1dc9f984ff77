//! Names that a user chose, and that may be slips for one another.

use crate::problem::input::{Value, is_blank, quoted};
use std::collections::HashMap;

/// The most warnings about one kind of name.
const MAX_WARNINGS: usize = 5;
/// The longest name that a certificate can hold.
const MAX_STORED_BYTES: usize = 256;

/// A warning for each of these names of some `kind`, such as "signal", that differs from an earlier one only
/// by case, spaces or the like.
pub(crate) fn look_alikes<'a>(
    kind: &str,
    names: impl IntoIterator<Item = &'a Value>,
) -> Vec<String> {
    let mut spellings: HashMap<String, Vec<&str>> = HashMap::new();
    let warning = |place: &'a Value| {
        let name = place.expression().ok()?;
        let alike = spellings.entry(skeleton(name)).or_default();
        if alike.contains(&name) {
            return None;
        }
        alike.push(name);
        (alike.len() > 1).then(|| {
            let likeness = match bare(alike[0]) == bare(name) {
                true => "differ only by case or spaces",
                false => "look alike",
            };
            place.warning(format!(
                "{} and {} {likeness}, and are read as two {kind}s: \
                 if they are one, spell them alike",
                quoted(alike[0]),
                quoted(name)
            ))
        })
    };
    let warnings = names.into_iter().filter_map(warning);
    warnings.take(MAX_WARNINGS).collect()
}

/// A name in lower case, with no spaces.
fn bare(name: &str) -> String {
    name.replace(is_blank, "").to_lowercase()
}

/// A [`bare`] name with full-width letters made plain, no underscores, and no `.` or `.0` at its end.
fn skeleton(name: &str) -> String {
    let plain = |c: char| match c {
        '！'..='～' => char::from_u32(c as u32 - '！' as u32 + '!' as u32).unwrap_or(c),
        _ => c,
    };
    let name: String = bare(name)
        .chars()
        .map(plain)
        .filter(|&c| c != '_')
        .collect();
    let stem = name.trim_end_matches('0').strip_suffix('.');
    stem.unwrap_or(&name).to_owned()
}

/// Distinct names as a certificate can hold them: all of them, or none if one is too long.
pub(crate) fn storable(names: &[String]) -> Vec<String> {
    match names.iter().all(|name| name.len() <= MAX_STORED_BYTES) {
        true => names.to_vec(),
        false => Vec::new(),
    }
}
