//! What a theorem proves of the quantity that its policy was to make small.

use seqbound::verifier::Figure;
use seqbound::{Rational, Theorem};

/// The upper bound, to which a protocol adds its type-II error.
pub fn worth(theorem: &Theorem) -> Option<Rational> {
    let misses = [Figure::TypeIi, Figure::TypeIiIfPositive].map(|figure| theorem.figure(figure));
    let upper = theorem.upper_throughout().ok().flatten()?;
    Some(
        misses
            .into_iter()
            .flatten()
            .fold(upper, |sum, miss| sum + miss),
    )
}
