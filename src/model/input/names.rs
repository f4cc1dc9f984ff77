//! Names that a user chose, and that may be slips for one another.

use super::{Value, is_blank, quoted};
use std::collections::HashMap;

/// The most warnings about one kind of name.
const MAX_WARNINGS: usize = 5;
/// The longest name that a certificate can hold.
const MAX_STORED_BYTES: usize = 256;

/// A warning for each of these names of some `kind`, such as "signal", that differs from an earlier one only
/// by case or spaces.
pub(crate) fn look_alikes<'a>(
    kind: &str,
    names: impl IntoIterator<Item = &'a Value>,
) -> Vec<String> {
    let mut spellings: HashMap<String, Vec<&str>> = HashMap::new();
    let warning = |place: &'a Value| {
        let name = place.expression().ok()?;
        let bare = name.replace(is_blank, "").to_lowercase();
        let alike = spellings.entry(bare).or_default();
        if alike.contains(&name) {
            return None;
        }
        alike.push(name);
        (alike.len() > 1).then(|| {
            place.warning(format!(
                "{} and {} differ only by case or spaces, and are read as two {kind}s: \
                 if they are one, spell them alike",
                quoted(alike[0]),
                quoted(name)
            ))
        })
    };
    let warnings = names.into_iter().filter_map(warning);
    warnings.take(MAX_WARNINGS).collect()
}

/// Distinct names as a certificate can hold them: all of them, or none if one is too long.
pub(crate) fn storable(names: &[String]) -> Vec<String> {
    match names.iter().all(|name| name.len() <= MAX_STORED_BYTES) {
        true => names.to_vec(),
        false => Vec::new(),
    }
}
