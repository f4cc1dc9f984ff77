//! Products of variables.

use crate::error::{Result, well_formed};
use crate::format::{Polynomial, Term};
use crate::limits::{Budget, within};
use num_traits::Zero;
use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher, RandomState};

/// A variable and its positive exponent.
pub(crate) type Factor = (usize, usize);

/// A monomial has one form: it is packed if and only if it fits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Monomial {
    /// In base 16, digit v is the exponent of variable v. The top byte is the degree, which is at most 15, so no digit
    /// carries in a product that fits.
    Packed(u128),
    /// By ascending variable. It has no spare capacity, which its lease would miss.
    Listed(Box<[Factor]>),
}

const PACKED_VARIABLES: usize = 30;
const PACKED_DEGREE: usize = 15;
/// Where the degree stands, above the digits of the variables.
const DEGREE_BIT: u32 = 120;
/// The bits below it.
const DIGITS: u128 = !(u128::MAX << DEGREE_BIT);

/// As their lists of factors are ordered.
impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Packed(a), Self::Packed(b)) => compare_digits(a & DIGITS, b & DIGITS),
            (Self::Listed(a), Self::Listed(b)) => a.cmp(b),
            _ => self.factors().cmp(other.factors()),
        }
    }
}

/// The first variable whose exponents differ decides. A list that lacks it has either ended, and comes first, or goes on
/// with a later variable, and comes last.
fn compare_digits(a: u128, b: u128) -> Ordering {
    if a == b {
        return Ordering::Equal;
    }
    let bit = (a ^ b).trailing_zeros() & !3;
    let rank = |rest: u128| if rest != 0 && rest.trailing_zeros() >= 4 { 16 } else { rest & 15 };
    rank(a >> bit).cmp(&rank(b >> bit))
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Monomial {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Packed(digits) => state.write_u128(*digits),
            Self::Listed(factors) => factors.iter().for_each(|&(v, e)| state.write_u64((v as u64) << 32 | e as u64)),
        }
    }
}

/// A hash that is quicker than the standard one. Its random seed keeps a file from choosing monomials that collide, and
/// no verdict depends on it.
#[derive(Clone, Debug)]
pub(crate) struct Scatter(u64);

impl Default for Scatter {
    fn default() -> Self {
        Self(RandomState::new().hash_one(()))
    }
}

impl BuildHasher for Scatter {
    type Hasher = Self;

    fn build_hasher(&self) -> Self {
        self.clone()
    }
}

impl Hasher for Scatter {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[expect(clippy::cast_possible_truncation, reason = "the two halves of the product are folded together")]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 = (product >> 64) as u64 ^ product as u64;
    }

    #[expect(clippy::cast_possible_truncation, reason = "both halves are written")]
    fn write_u128(&mut self, words: u128) {
        self.write_u64(words as u64);
        self.write_u64((words >> 64) as u64);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl Monomial {
    pub const ONE: Self = Self::Packed(0);

    /// From its factors, by ascending variable.
    pub fn of(factors: Vec<Factor>) -> Self {
        let degree = degree(&factors);
        if degree > PACKED_DEGREE || factors.iter().any(|factor| factor.0 >= PACKED_VARIABLES) {
            return Self::Listed(factors.into());
        }
        let digit = |&(variable, exponent): &Factor| (exponent as u128) << variable.saturating_mul(4);
        Self::Packed(factors.iter().map(digit).fold((degree as u128) << DEGREE_BIT, |all, digit| all | digit))
    }

    /// By ascending variable.
    pub fn factors(&self) -> impl Iterator<Item = Factor> + Clone {
        let (mut digits, listed) = match self {
            Self::Packed(packed) => (packed & DIGITS, &[][..]),
            Self::Listed(factors) => (0, &factors[..]),
        };
        let unpacked = std::iter::from_fn(move || {
            let bit = Some(digits.trailing_zeros() & !3).filter(|_| digits != 0)?;
            let exponent = digits >> bit & 15;
            digits ^= exponent << bit;
            Some((bit as usize / 4, exponent as usize))
        });
        unpacked.chain(listed.iter().copied())
    }

    /// The monomials of a polynomial of the file, which must be in its one normal form.
    pub fn read_all(written: &Polynomial, budget: &Budget) -> Result<Vec<Self>> {
        within("terms", written.len(), budget.limits.terms)?;
        let ascending = written.is_sorted_by(|a, b| a.1 < b.1);
        well_formed(ascending, "a polynomial's monomials are repeated or out of order")?;
        let read = |Term(coefficient, factors): &Term| {
            well_formed(!coefficient.0.is_zero(), "a polynomial has a zero coefficient")?;
            let ascending = factors.is_sorted_by(|a, b| a.0 < b.0);
            well_formed(ascending, "a monomial's variables are repeated or out of order")?;
            well_formed(factors.iter().all(|factor| factor.1 > 0), "a monomial has a zero exponent")?;
            let monomial = Self::of(factors.iter().map(|&(v, exponent)| (v as usize, exponent as usize)).collect());
            monomial.pay(budget).map(|()| monomial)
        };
        written.iter().map(read).collect()
    }

    #[inline]
    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let product = match (self, other) {
            (Self::Packed(a), Self::Packed(b)) if a.saturating_add(*b) >> DEGREE_BIT <= PACKED_DEGREE as u128 => {
                Self::Packed(a.saturating_add(*b))
            }
            _ => self.merged(other),
        };
        product.pay(budget).map(|()| product)
    }

    fn merged(&self, other: &Self) -> Self {
        let mut factors = Vec::from_iter(self.factors().chain(other.factors()));
        factors.sort_unstable();
        factors.dedup_by(|later, earlier| {
            let is_repeated = later.0 == earlier.0;
            earlier.1 = earlier.1.saturating_add(if is_repeated { later.1 } else { 0 });
            is_repeated
        });
        Self::of(factors)
    }

    /// Pays for making it and looking it up. A degree that has saturated is past the limit, however high that is set.
    #[inline]
    fn pay(&self, budget: &Budget) -> Result<()> {
        let (listed, degree) = match self {
            Self::Packed(packed) => (0, (packed >> DEGREE_BIT) as usize),
            Self::Listed(factors) => (factors.len(), degree(factors)),
        };
        budget.spend([listed.saturating_add(8), 16])?;
        within("degree", degree, budget.limits.degree.min(u64::from(u32::MAX >> 1))).map(drop)
    }

    /// The memory that it takes as the key of a term, with its share of a table that has just doubled.
    pub fn words(&self) -> usize {
        let listed = if let Self::Listed(factors) = self { factors.len() } else { 0 };
        listed.saturating_add(12).saturating_mul(2)
    }
}

fn degree(factors: &[Factor]) -> usize {
    factors.iter().fold(0, |sum, factor| factor.1.saturating_add(sum))
}
