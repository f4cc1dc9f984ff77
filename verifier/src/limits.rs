//! Limits on a file, and the budget that all arithmetic draws on.

use crate::error::{Error, Result};
use crate::integer::words;
use crate::memory;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use std::cell::Cell;

/// The most that a file may ask of the verifier. No limit affects soundness.
#[derive(Clone, Debug, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Limits", about = None, long_about = None)]
#[non_exhaustive]
pub struct Limits {
    /// Size of a file
    #[arg(long = "max-bytes", value_name = "N", default_value_t = DEFAULT.bytes)]
    pub bytes: u64,
    /// CBOR items in a file
    #[arg(long = "max-items", value_name = "N", default_value_t = DEFAULT.items)]
    pub items: u64,
    /// Depth of CBOR nesting, up to 127; a case split takes two levels
    #[arg(long = "max-nesting", value_name = "N", default_value_t = DEFAULT.nesting)]
    #[arg(value_parser = clap::value_parser!(u64).range(..=DEEPEST))]
    pub nesting: u64,
    /// Length of a number, or of any other text, in a file
    #[arg(long = "max-digits", value_name = "N", default_value_t = DEFAULT.digits)]
    pub digits: u64,
    /// Number of rounds
    #[arg(long = "max-rounds", value_name = "N", default_value_t = DEFAULT.rounds)]
    pub rounds: u64,
    /// Variables of a model or an inequality
    #[arg(long = "max-variables", value_name = "N", default_value_t = DEFAULT.variables)]
    pub variables: u64,
    /// Total degree of a polynomial
    #[arg(long = "max-degree", value_name = "N", default_value_t = DEFAULT.degree)]
    pub degree: u64,
    /// Terms of a polynomial
    #[arg(long = "max-terms", value_name = "N", default_value_t = DEFAULT.terms)]
    pub terms: u64,
    /// Side of a matrix
    #[arg(long = "max-side", value_name = "N", default_value_t = DEFAULT.side)]
    pub side: u64,
    /// Steps of arithmetic for each byte of a file, which counts as at least 40 kB; memory grows with it
    #[arg(long = "max-work", value_name = "N", default_value_t = DEFAULT.work)]
    pub work: u64,
}

const DEFAULT: Limits = Limits {
    bytes: 1 << 28,
    items: 50_000_000,
    nesting: 100,
    digits: 100_000,
    rounds: 1_000_000,
    variables: 10_000,
    degree: 10_000,
    terms: 2_000_000,
    side: 2_000,
    work: 20_000,
};

/// Decoding and the rules recurse, so no limit on nesting counts for more than this.
pub(crate) const DEEPEST: u64 = 127;
/// Names are repeated in every term that is shown, so their length is bounded.
pub(crate) const LONGEST_NAME: usize = 256;
/// A shorter file has the budget of one this long.
const LEAST_BYTES: u64 = 40_000;
/// Each round of a strategy counts as this many bytes more.
const BYTES_PER_ROUND: u64 = 50;
/// All of them count as at most this many.
const MOST_BYTES_FOR_A_RUN: u64 = 200_000;
/// There is a byte of memory for this many of the steps that the file's own bytes earn.
const STEPS_PER_BYTE: u64 = 100;
/// It has at least this many bytes.
const LEAST_MEMORY: u64 = 100_000_000;

impl Default for Limits {
    fn default() -> Self {
        DEFAULT
    }
}

/// Passes on a size that is within its limit.
#[inline]
pub(crate) fn within(name: &'static str, size: impl TryInto<usize>, limit: u64) -> Result<usize> {
    match size.try_into() {
        Ok(size) if size as u64 <= limit => Ok(size),
        _ => Err(Error::Limit { name, limit }),
    }
}

/// The steps that are left, and the memory that may be in use. A step is about one multiplication of machine words.
pub(crate) struct Budget<'a> {
    pub limits: &'a Limits,
    left: Cell<u64>,
    /// The most words that all leases may come to.
    room: Cell<usize>,
}

impl<'a> Budget<'a> {
    /// The budget of a file with this many bytes.
    pub fn new(limits: &'a Limits, bytes: usize) -> Self {
        Self::with_run(limits, bytes, 0)
    }

    /// The budget of the largest file.
    pub fn generous(limits: &'a Limits) -> Self {
        Self::new(limits, usize::try_from(limits.bytes).unwrap_or(usize::MAX))
    }

    /// The budget of a file whose strategy plays this many rounds, which can take far more work than bytes.
    pub fn with_run(limits: &'a Limits, bytes: usize, rounds: u64) -> Self {
        let bytes = bytes as u64;
        let run = rounds.saturating_mul(BYTES_PER_ROUND).min(MOST_BYTES_FOR_A_RUN);
        let steps = limits.work.saturating_mul(bytes.saturating_add(run).max(LEAST_BYTES));
        let memory = (limits.work.saturating_mul(bytes) / STEPS_PER_BYTE).max(LEAST_MEMORY);
        let room = usize::try_from(memory / 8).unwrap_or(usize::MAX);
        let room = Cell::new(room.saturating_add(memory::live()));
        Self { limits, left: Cell::new(steps), room }
    }

    /// Pays, in advance, for as many steps as the product of the factors, and checks the memory in use.
    #[inline]
    pub fn spend<const N: usize>(&self, factors: [usize; N]) -> Result<()> {
        let steps = factors.iter().fold(1, |steps, &factor| u64::saturating_mul(steps, factor as u64));
        match self.left.get().checked_sub(steps) {
            Some(left) if memory::live() <= self.room.get() => {
                self.left.set(left);
                Ok(())
            }
            _ => Err(Error::Limit { name: "work", limit: self.limits.work }),
        }
    }

    /// Pays for words of memory that stay in use to the end.
    pub fn keep(&self, words: usize) -> Result<()> {
        self.room.set(self.room.get().saturating_sub(words));
        self.spend([words, 32])
    }

    /// Charges for the memory of names that are about to be printed, in the few copies that a message passes through.
    pub fn show<'n>(&self, mut names: impl Iterator<Item = &'n String>) -> Result<()> {
        names.try_for_each(|name| self.keep(name.len() / 2))
    }

    #[inline]
    pub fn product(&self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        self.spend([words(a).saturating_add(1).saturating_mul(words(b).saturating_add(1)).saturating_add(45)])?;
        Ok(a * b)
    }

    /// `sum += term`, for a term that has been paid for. A carry can run on through the rest of the sum.
    #[inline]
    pub fn add(&self, sum: &mut BigInt, term: BigInt) -> Result<()> {
        if let rest @ 1.. = words(sum).saturating_sub(words(&term)) {
            self.spend([rest])?;
        }
        *sum += term;
        Ok(())
    }

    /// The quotient, rounded towards zero, and the remainder. The divisor must not be zero.
    pub fn divide(&self, a: &BigInt, b: &BigInt) -> Result<(BigInt, BigInt)> {
        let quotient = words(a).saturating_sub(words(b));
        self.spend([quotient.saturating_add(4), words(b).saturating_add(16), 2])?;
        Ok(num_integer::Integer::div_rem(a, b))
    }

    /// Euclid's algorithm, which ends at once on denominators that share nearly all their factors.
    pub fn gcd(&self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        let (mut a, mut b) = (a.abs(), b.abs());
        while !b.is_zero() && !a.is_one() {
            let (_, remainder) = self.divide(&a, &b)?;
            (a, b) = (b, remainder);
        }
        Ok(a)
    }

    /// `a` and `b`, each divided by their greatest common divisor. They must not both be zero.
    pub fn cancel(&self, a: &BigInt, b: &BigInt) -> Result<(BigInt, BigInt)> {
        if a.is_one() || b.is_one() {
            return self.spend([words(a).saturating_add(words(b))]).map(|()| (a.clone(), b.clone()));
        }
        let common = self.gcd(a, b)?;
        Ok((self.divide(a, &common)?.0, self.divide(b, &common)?.0))
    }
}
