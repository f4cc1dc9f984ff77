//! Exact polynomials, of which numbers are the constant case. Every operation draws on the budget.

use crate::error::{Result, well_formed};
use crate::format::{Number, Polynomial, Term};
use crate::limits::{Budget, within, words};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::collections::btree_map::{BTreeMap, Entry};

/// `(variable, exponent)` pairs: variables ascending, exponents positive.
pub(crate) type Monomial = Vec<(usize, usize)>;

/// Integer coefficients, none zero, over one positive denominator. They need not be in lowest terms.
#[derive(Clone, Debug)]
pub(crate) struct Poly {
    terms: BTreeMap<Monomial, BigInt>,
    denominator: BigInt,
}

impl Default for Poly {
    fn default() -> Self {
        Self::zero()
    }
}

impl Poly {
    pub fn zero() -> Self {
        Self::zero_over(BigInt::one())
    }

    /// The start of a sum of integer terms over a positive denominator.
    pub fn zero_over(denominator: BigInt) -> Self {
        let terms = BTreeMap::new();
        Self { terms, denominator }
    }

    pub fn one() -> Self {
        Self::constant(&BigRational::one())
    }

    pub fn constant(value: &BigRational) -> Self {
        let mut constant = Self::zero_over(value.denom().clone());
        if !value.is_zero() {
            constant.terms.insert(Vec::new(), value.numer().clone());
        }
        constant
    }

    pub fn variable(index: usize) -> Self {
        let mut variable = Self::zero();
        variable.terms.insert(vec![(index, 1)], BigInt::one());
        variable
    }

    /// Reads a polynomial of the file.
    pub fn read(written: &Polynomial, budget: &Budget) -> Result<Self> {
        let monomials = read_monomials(written, budget)?;
        let coefficients: Vec<_> = written.iter().map(|term| &term.0).collect();
        let (numerators, denominator) = common_denominator(&coefficients, budget)?;
        let terms = monomials.into_iter().zip(numerators).collect();
        Ok(Self { terms, denominator })
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The terms in ascending order, with coefficients that need not be in lowest terms.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, BigRational)> {
        let over = |numerator: &BigInt| BigRational::new_raw(numerator.clone(), self.denominator.clone());
        self.terms.iter().map(move |(monomial, numerator)| (monomial, over(numerator)))
    }

    /// The value at 0, which need not be in lowest terms.
    pub fn constant_term(&self) -> BigRational {
        let numerator = self.terms.get(&Vec::new()).cloned().unwrap_or_default();
        BigRational::new_raw(numerator, self.denominator.clone())
    }

    pub fn is_negative_constant(&self) -> bool {
        self.is_nonzero_constant() && self.terms.values().all(Signed::is_negative)
    }

    pub fn is_nonzero_constant(&self) -> bool {
        !self.is_zero() && self.terms.keys().all(Vec::is_empty)
    }

    /// Every occurrence of a variable, with its exponent.
    pub fn factors(&self) -> impl Iterator<Item = (usize, usize)> {
        self.terms.keys().flatten().copied()
    }

    /// Adds the product of two terms to the numerator. All other arithmetic is made of this.
    pub fn add_product(&mut self, a: (&Monomial, &BigInt), b: (&Monomial, &BigInt), budget: &Budget) -> Result<()> {
        let monomial = multiply(a.0, b.0, budget)?;
        let coefficient = budget.product(a.1, b.1)?;
        match self.terms.entry(monomial) {
            Entry::Occupied(mut term) => {
                *term.get_mut() += coefficient;
                if term.get().is_zero() {
                    term.remove();
                }
            }
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(term) => {
                budget.store(term.key().len().saturating_add(10).saturating_mul(2))?;
                budget.store(words(&coefficient))?;
                term.insert(coefficient);
                within("terms", self.terms.len(), budget.limits.terms)?;
            }
        }
        Ok(())
    }

    pub fn add(&mut self, other: &Self, budget: &Budget) -> Result<()> {
        self.add_signed(other, BigInt::one(), budget)
    }

    pub fn subtract(&mut self, other: &Self, budget: &Budget) -> Result<()> {
        self.add_signed(other, -BigInt::one(), budget)
    }

    fn add_signed(&mut self, other: &Self, sign: BigInt, budget: &Budget) -> Result<()> {
        // a/(g·m) + b/(g·n) = (a·n + b·m)/(g·m·n)
        let (m, n) = budget.cancel(&self.denominator, &other.denominator)?;
        if !n.is_one() {
            for integer in self.terms.values_mut().chain([&mut self.denominator]) {
                *integer = budget.stored_product(integer, &n)?;
            }
        }
        let factor = (&Vec::new(), &(m * sign));
        other.terms.iter().try_for_each(|term| self.add_product(term, factor, budget))
    }

    pub fn minus(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let mut difference = self.times(&Self::one(), budget)?;
        difference.subtract(other, budget)?;
        Ok(difference)
    }

    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self> {
        budget.store(EMPTY_WORDS)?;
        let mut product = Self::zero_over(budget.stored_product(&self.denominator, &other.denominator)?);
        for a in self.terms.iter().take_while(|_| !other.is_zero()) {
            for b in &other.terms {
                product.add_product(a, b, budget)?;
            }
        }
        Ok(product)
    }

    pub fn power(&self, exponent: usize, budget: &Budget) -> Result<Self> {
        if exponent == 0 {
            return Ok(Self::one());
        }
        if exponent % 2 == 1 {
            return self.power(exponent & !1, budget)?.times(self, budget);
        }
        let half = self.power(exponent / 2, budget)?;
        half.times(&half, budget)
    }

    /// `Σ a·b`.
    pub fn dot<'a>(pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>, budget: &Budget) -> Result<Self> {
        let mut sum = Self::zero();
        for (a, b) in pairs {
            sum.add(&a.times(b, budget)?, budget)?;
        }
        Ok(sum)
    }

    /// The coefficient, a polynomial in the other variables, of each monomial in the chosen ones.
    pub fn collect(&self, chosen: impl Fn(usize) -> bool, budget: &Budget) -> Result<BTreeMap<Monomial, Self>> {
        let mut groups = BTreeMap::new();
        for (monomial, numerator) in &self.terms {
            budget.store(monomial.len().saturating_mul(2))?;
            let (key, rest) = monomial.iter().partition(|factor| chosen(factor.0));
            let group = match groups.entry(key) {
                Entry::Occupied(group) => group.into_mut(),
                Entry::Vacant(group) => {
                    budget.store(words(&self.denominator).saturating_add(EMPTY_WORDS))?;
                    group.insert(Self::zero_over(self.denominator.clone()))
                }
            };
            group.add_product((&rest, numerator), (&Vec::new(), &BigInt::one()), budget)?;
        }
        Ok(groups)
    }

    /// Replaces, all at once, each variable that has an image.
    pub fn substitute<'a>(&self, image: impl Fn(usize) -> Option<&'a Self>, budget: &Budget) -> Result<Self> {
        budget.store(8)?;
        let mut result = Self::zero();
        for (monomial, mut product) in self.collect(|variable| image(variable).is_some(), budget)? {
            for (base, exponent) in monomial.iter().filter_map(|&(v, exponent)| Some((image(v)?, exponent))) {
                product = match exponent {
                    1 => product.times(base, budget)?,
                    _ => product.times(&base.power(exponent, budget)?, budget)?,
                };
            }
            result.add(&product, budget)?;
        }
        Ok(result)
    }

    /// Cancels common factors while that is cheap, so that a run whose values are short stays short.
    pub fn shortened(mut self, budget: &Budget) -> Result<Self> {
        if words(&self.denominator) <= 32 {
            let mut numerators = self.terms.values();
            let common = numerators.try_fold(self.denominator.clone(), |common, n| budget.gcd(&common, n))?;
            for integer in self.terms.values_mut().chain([&mut self.denominator]) {
                *integer = budget.divide(integer, &common)?.0;
            }
        }
        Ok(self)
    }
}

/// The memory that a polynomial takes before its terms.
const EMPTY_WORDS: usize = 64;

fn multiply(a: &Monomial, b: &Monomial, budget: &Budget) -> Result<Monomial> {
    let length = a.len().saturating_add(b.len());
    // This pays for looking the product up as well.
    budget.spend([length.saturating_add(6), 32])?;
    let mut product = Vec::with_capacity(length);
    let mut b = b.iter().copied().peekable();
    for &(variable, exponent) in a {
        product.extend(std::iter::from_fn(|| b.next_if(|factor| factor.0 < variable)));
        let more = b.next_if(|factor| factor.0 == variable).map_or(0, |factor| factor.1);
        product.push((variable, exponent.saturating_add(more)));
    }
    product.extend(b);
    check_degree(&product, budget)?;
    Ok(product)
}

/// A sum that has saturated is past the limit, however high that is set.
fn check_degree(monomial: &Monomial, budget: &Budget) -> Result<()> {
    let degree = monomial.iter().fold(0, |sum, factor| factor.1.saturating_add(sum));
    within("degree", degree, budget.limits.degree.min(u64::from(u32::MAX >> 1))).map(drop)
}

/// The monomials of a polynomial of the file, which must be in its one normal form.
pub(crate) fn read_monomials(written: &Polynomial, budget: &Budget) -> Result<Vec<Monomial>> {
    within("terms", written.len(), budget.limits.terms)?;
    let ascending = written.is_sorted_by(|a, b| a.1 < b.1);
    well_formed(ascending, "a polynomial's monomials are repeated or out of order")?;
    let read = |Term(coefficient, factors): &Term| {
        well_formed(!coefficient.0.is_zero(), "a polynomial has a zero coefficient")?;
        let ascending = factors.is_sorted_by(|a, b| a.0 < b.0);
        well_formed(ascending, "a monomial's variables are repeated or out of order")?;
        well_formed(factors.iter().all(|factor| factor.1 > 0), "a monomial has a zero exponent")?;
        let monomial = factors.iter().map(|&(v, exponent)| (v as usize, exponent as usize)).collect();
        check_degree(&monomial, budget)?;
        Ok(monomial)
    };
    written.iter().map(read).collect()
}

/// The numerators of the numbers over their least common denominator, and that denominator.
pub(crate) fn common_denominator(numbers: &[&Number], budget: &Budget) -> Result<(Vec<BigInt>, BigInt)> {
    let mut cofactors: BTreeMap<_, _> = numbers.iter().map(|n| (n.0.denom(), BigInt::zero())).collect();
    let mut common = BigInt::one();
    for denominator in cofactors.keys() {
        common = budget.product(&common, &budget.cancel(&common, denominator)?.1)?;
    }
    for (denominator, cofactor) in &mut cofactors {
        budget.store(words(&common))?;
        *cofactor = budget.divide(&common, denominator)?.0;
    }
    let numerator = |n: &&Number| budget.stored_product(n.0.numer(), &cofactors[n.0.denom()]);
    Ok((numbers.iter().map(numerator).collect::<Result<_>>()?, common))
}
