//! Certificates as input. No command sees more of one than the verifier has accepted.

use super::Failure;
use seqbound::poly::Rational;
use seqbound::verifier::format::Claim;
use seqbound::verifier::text::{difference, escape};
use seqbound::verifier::{Figure, Limits, Theorem, verify};
use std::io::Read;
use std::path::Path;

/// The figures that a theorem may give beside its bounds, each with its key in JSON and its heading.
pub const FIGURES: [(Figure, &str, &str); 4] = [
    (Figure::TypeI, "type_i", "Type-I error"),
    (
        Figure::TypeIiUpper,
        "type_ii_upper",
        "Bound on the type-II error",
    ),
    (Figure::TypeIi, "type_ii", "Type-II error on the target"),
    (
        Figure::TypeIiIfPositive,
        "type_ii_if_positive",
        "Type-II error, if the target is a state",
    ),
];

/// The theorem of a certificate file.
pub fn verified(path: &Path, limits: &Limits) -> Result<Theorem, Failure> {
    let (name, mut bytes) = (escape(&path.to_string_lossy()), Vec::new());
    // One byte past the limit is enough for the verifier to refuse it.
    std::fs::File::open(path)
        .and_then(|file| {
            file.take(limits.bytes.saturating_add(1))
                .read_to_end(&mut bytes)
        })
        .map_err(|error| Failure::input(format!("cannot read {name}: {error}")))?;
    verify(&bytes, limits).map_err(|error| Failure::rejected(&name, &error))
}

/// upper − lower, not in lowest terms, if the theorem has both.
pub fn width(theorem: &Theorem) -> Option<Rational> {
    match theorem.claim() {
        Claim::Interval {
            lower: Some(lower),
            upper,
        } => Some(difference(&upper.0, &lower.0)),
        _ => None,
    }
}
