//! Products of variables.

use crate::error::{Result, well_formed};
use crate::format::{Polynomial, Term};
use crate::limits::{Budget, within};
use num_traits::Zero;
use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher, RandomState};

/// `(variable, exponent)` pairs: variables ascending, exponents positive.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Monomial(pub Vec<(usize, usize)>);

impl Hash for Monomial {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|&(variable, exponent)| state.write_u64((variable as u64) << 32 | exponent as u64));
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

    fn finish(&self) -> u64 {
        self.0
    }
}

impl Monomial {
    pub const ONE: Self = Self(Vec::new());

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
            let monomial = Self(factors.iter().map(|&(v, exponent)| (v as usize, exponent as usize)).collect());
            monomial.pay(budget).map(|()| monomial)
        };
        written.iter().map(read).collect()
    }

    /// Becomes `a·b`.
    #[inline]
    pub fn set_product(&mut self, a: &Self, b: &Self, budget: &Budget) -> Result<()> {
        self.0.clear();
        let (mut a, mut b) = (a.0.as_slice(), b.0.as_slice());
        while let ([x, after_x @ ..], [y, after_y @ ..]) = (a, b) {
            let (factor, rest) = match x.0.cmp(&y.0) {
                Ordering::Less => (*x, (after_x, b)),
                Ordering::Greater => (*y, (a, after_y)),
                Ordering::Equal => ((x.0, x.1.saturating_add(y.1)), (after_x, after_y)),
            };
            self.0.push(factor);
            (a, b) = rest;
        }
        self.0.extend_from_slice(if a.is_empty() { b } else { a });
        self.pay(budget)
    }

    /// Pays for making it and looking it up. A degree that has saturated is past the limit, however high that is set.
    fn pay(&self, budget: &Budget) -> Result<()> {
        budget.spend([self.0.len().saturating_add(8), 16])?;
        let degree = self.0.iter().fold(0, |sum, factor| factor.1.saturating_add(sum));
        within("degree", degree, budget.limits.degree.min(u64::from(u32::MAX >> 1))).map(drop)
    }

    /// The memory that it takes as the key of a term, with its share of a table that has just doubled.
    pub fn words(&self) -> usize {
        self.0.len().saturating_add(12).saturating_mul(2)
    }
}
