//! Certificates as input. No command sees more of one than the verifier has accepted.

use super::failure::Failure;
use super::output::shown;
use num_traits::Zero;
use seqbound::verifier::Figure;
use seqbound::verifier::format::{Claim, Formula};
use seqbound::verifier::text::difference;
use seqbound::{Limits, Rational, Sense, Statement, Theorem, verify};
use serde::Deserialize;
use std::cmp::Ordering;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

/// The figures that a theorem may give beside its bounds, each with its heading.
pub const FIGURES: [(Figure, &str); Figure::ALL.len()] = [
    (Figure::TypeI, "Type-I error"),
    (Figure::TypeIiUpper, "Bound on the type-II error"),
    (Figure::TypeIi, "Type-II error on the target"),
    (
        Figure::TypeIiIfPositive,
        "Type-II error, if the target is a state",
    ),
];

/// The theorem of a certificate file.
pub fn verified(path: &Path, limits: &Limits) -> Result<Theorem, Failure> {
    verify(&read(path, limits)?, limits).map_err(|error| Failure::rejected(&shown(path), &error))
}

/// The bytes of a file, up to one past the limit, which is enough for the verifier to refuse it.
pub fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>, Failure> {
    let (most, mut bytes) = (limits.bytes.saturating_add(1), Vec::new());
    File::open(path)
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(|error| Failure::input(format!("cannot read {}: {error}", shown(path))))?;
    Ok(bytes)
}

/// The version that a file gives itself, if it is a certificate of any format, past or future. Nothing is verified.
pub fn format_version(path: &Path) -> Option<u64> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        version: u64,
    }
    // Opening a pipe would wait for a writer.
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    let header: Header = serde_cbor::from_reader(BufReader::new(file)).ok()?;
    (header.format == "seqbound").then_some(header.version)
}

/// Whether a theorem has this statement, whatever its format and its names.
pub fn is_about(theorem: &Theorem, statement: &Statement) -> bool {
    theorem.lifted().statement.same_problem(statement)
}

/// Whether a theorem is about a least cost, and not a greatest reward.
pub fn is_cost(theorem: &Theorem) -> bool {
    theorem.sense() == Sense::Min
}

/// What a theorem says of the optimum. The file's own claim is about the reward, which is minus a cost.
pub enum Bounds {
    /// The end that a strategy gives may be missing.
    Interval {
        lower: Option<Rational>,
        upper: Option<Rational>,
    },
    /// At least a maximum, or at most a minimum.
    AllRounds {
        formula: Formula,
        limit: Option<Rational>,
    },
}

impl Bounds {
    pub fn of(theorem: &Theorem) -> Self {
        let signed = |value: &Rational| theorem.in_own_sense(value);
        match theorem.claim() {
            Claim::Interval { .. } => Self::Interval {
                lower: theorem.lower(),
                upper: theorem.upper(),
            },
            Claim::AllRounds(formula) => {
                let mut formula = formula.clone();
                (formula.coefficients.iter_mut()).for_each(|term| term.0 = signed(&term.0));
                let limit = theorem.limit().as_ref().map(signed);
                Self::AllRounds { formula, limit }
            }
        }
    }
}

/// The order of two numbers from a file, for which that of [`Rational`] could overflow the stack.
pub fn compare(a: &Rational, b: &Rational) -> Ordering {
    difference(a, b).numer().cmp(&Zero::zero())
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

/// Whether the theorem's two bounds are equal.
pub fn is_exact(theorem: &Theorem) -> bool {
    width(theorem).is_some_and(|width| width.is_zero())
}
