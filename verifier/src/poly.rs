//! Exact polynomials, of which numbers are the constant case. Every operation draws on the budget.

use crate::error::Result;
use crate::format::{Number, Polynomial};
use crate::integer::words;
use crate::limits::{Budget, within};
use crate::memory::Lease;
use crate::monomial::{Factor, Monomial, Scatter};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// A polynomial with rational coefficients. Copies share their terms.
#[derive(Clone, Debug)]
pub(crate) struct Poly(Rc<Terms>);

/// Integer coefficients, none zero, over one positive denominator. They need not be in lowest terms.
#[derive(Clone, Debug)]
struct Terms {
    numerators: HashMap<Monomial, BigInt, Scatter>,
    denominator: BigInt,
    lease: Lease,
}

/// The memory that a polynomial takes before its terms.
const EMPTY_WORDS: usize = 24;

thread_local! {
    /// The polynomial 1, by which every sum multiplies its terms. It outlives each budget, so it holds no lease.
    static ONE: Poly = Poly(Rc::new(Terms {
        numerators: HashMap::from_iter([(Monomial::ONE, BigInt::one())]),
        denominator: BigInt::one(),
        lease: Lease::default(),
    }));
}

impl Default for Poly {
    fn default() -> Self {
        Self::zero()
    }
}

impl Poly {
    pub fn zero() -> Self {
        Self::new([], BigInt::one())
    }

    pub fn one() -> Self {
        Self::integer(1)
    }

    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self::new([(Monomial::ONE, value.into())], BigInt::one())
    }

    pub fn constant(value: &BigRational) -> Self {
        Self::new([(Monomial::ONE, value.numer().clone())], value.denom().clone())
    }

    pub fn variable(index: usize) -> Self {
        Self::new([(Monomial::of(vec![(index, 1)]), BigInt::one())], BigInt::one())
    }

    /// Terms with distinct monomials, over a positive denominator.
    pub fn new(terms: impl IntoIterator<Item = (Monomial, BigInt)>, denominator: BigInt) -> Self {
        let mut lease = Lease::of(words(&denominator).saturating_add(EMPTY_WORDS));
        let terms = terms.into_iter().filter(|term| !term.1.is_zero());
        let numerators = terms.inspect(|term| lease.grow(term.0.words().saturating_add(words(&term.1)))).collect();
        Self(Rc::new(Terms { numerators, denominator, lease }))
    }

    /// Reads a polynomial of the file.
    pub fn read(written: &Polynomial, budget: &Budget) -> Result<Self> {
        let monomials = Monomial::read_all(written, budget)?;
        let coefficients: Vec<_> = written.iter().map(|term| &term.0).collect();
        let (numerators, denominator, _lease) = common_denominator(&coefficients, budget)?;
        Ok(Self::new(monomials.into_iter().zip(numerators), denominator))
    }

    pub fn is_zero(&self) -> bool {
        self.0.numerators.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.0.numerators.keys().all(|monomial| *monomial == Monomial::ONE)
    }

    pub fn is_nonzero_constant(&self) -> bool {
        !self.is_zero() && self.is_constant()
    }

    pub fn is_negative_constant(&self) -> bool {
        self.is_nonzero_constant() && self.0.numerators.values().all(Signed::is_negative)
    }

    /// The terms in ascending order, with coefficients that need not be in lowest terms.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Vec<Factor>, BigRational)> {
        let over = |numerator: &BigInt| BigRational::new_raw(numerator.clone(), self.0.denominator.clone());
        self.ordered().into_iter().map(move |(monomial, numerator)| (monomial.factors().collect(), over(numerator)))
    }

    fn ordered(&self) -> Vec<(&Monomial, &BigInt)> {
        let mut terms = Vec::from_iter(&self.0.numerators);
        terms.sort_unstable_by_key(|term| term.0);
        terms
    }

    /// The value at 0, which need not be in lowest terms.
    pub fn constant_term(&self) -> BigRational {
        let numerator = self.0.numerators.get(&Monomial::ONE).cloned().unwrap_or_default();
        BigRational::new_raw(numerator, self.0.denominator.clone())
    }

    /// The value of a constant, in lowest terms.
    pub fn reduced_constant(&self, budget: &Budget) -> Result<BigRational> {
        Ok(self.in_lowest_terms(budget)?.constant_term())
    }

    /// Every occurrence of a variable, with its exponent, in no particular order.
    pub fn factors(&self) -> impl Iterator<Item = Factor> {
        self.0.numerators.keys().flat_map(Monomial::factors)
    }

    /// The first variable that it mentions and may not.
    pub fn stray(&self, allowed: impl Fn(usize) -> bool) -> Option<usize> {
        self.factors().map(|factor| factor.0).filter(|&variable| !allowed(variable)).min()
    }

    /// Adds to the numerator the product of one term with each of several. All other arithmetic is made of this.
    pub fn add_terms<'a>(
        &mut self,
        factor: (&Monomial, &BigInt),
        terms: impl IntoIterator<Item = (&'a Monomial, &'a BigInt)>,
        budget: &Budget,
    ) -> Result<()> {
        let Terms { numerators, lease, .. } = Rc::make_mut(&mut self.0);
        let mut size = numerators.len();
        for term in terms.into_iter().filter(|term| !term.1.is_zero() && !factor.1.is_zero()) {
            let monomial = factor.0.times(term.0, budget)?;
            let product = budget.product(factor.1, term.1)?;
            let Some(sum) = numerators.get_mut(&monomial) else {
                lease.grow(monomial.words().saturating_add(words(&product)));
                numerators.insert(monomial, product);
                // Terms that cancel still count, so that the order in which they come does not matter.
                size = within("terms", size.saturating_add(1), budget.limits.terms)?;
                continue;
            };
            lease.grow(words(&product).saturating_sub(words(sum)));
            budget.add(sum, product)?;
            if sum.is_zero() {
                numerators.remove(&monomial);
                lease.shrink(monomial.words());
            }
        }
        // A table that has lost most of its terms would be slow to walk, and larger than its lease.
        if numerators.capacity() / 8 > numerators.len() {
            numerators.shrink_to_fit();
        }
        Ok(())
    }

    /// Adds `sign·a·b`.
    pub fn add_product(&mut self, sign: i8, a: &Self, b: &Self, budget: &Budget) -> Result<()> {
        budget.spend([128])?;
        if a.is_zero() || b.is_zero() {
            return Ok(());
        }
        // x/(g·m) + y/(g·n) = (x·n + y·m)/(g·m·n)
        let (m, n) = budget.cancel(&self.0.denominator, &budget.product(&a.0.denominator, &b.0.denominator)?)?;
        if !n.is_one() {
            let Terms { numerators, denominator, lease } = Rc::make_mut(&mut self.0);
            for integer in numerators.values_mut().chain([denominator]) {
                let scaled = budget.product(integer, &n)?;
                lease.grow(words(&scaled).saturating_sub(words(integer)));
                *integer = scaled;
            }
        }
        let (few, many) = if a.0.numerators.len() < b.0.numerators.len() { (a, b) } else { (b, a) };
        let m = m * sign;
        few.ordered().into_iter().try_for_each(|(monomial, numerator)| {
            self.add_terms((monomial, &budget.product(numerator, &m)?), &many.0.numerators, budget)
        })
    }

    pub fn add(&mut self, other: &Self, budget: &Budget) -> Result<()> {
        ONE.with(|one| self.add_product(1, other, one, budget))
    }

    pub fn subtract(&mut self, other: &Self, budget: &Budget) -> Result<()> {
        ONE.with(|one| self.add_product(-1, other, one, budget))
    }

    pub fn plus(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let mut sum = self.copy(budget)?;
        sum.add(other, budget).map(|()| sum)
    }

    pub fn minus(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let mut difference = self.copy(budget)?;
        difference.subtract(other, budget).map(|()| difference)
    }

    pub fn negated(&self, budget: &Budget) -> Result<Self> {
        let mut negated = Self::zero();
        negated.subtract(self, budget).map(|()| negated)
    }

    /// A copy that is about to be changed, so that its terms are paid for.
    fn copy(&self, budget: &Budget) -> Result<Self> {
        budget.spend([self.0.lease.words(), 4]).map(|()| self.clone())
    }

    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self> {
        Self::dot([(self, other)], budget)
    }

    /// `Σ a·b`.
    pub fn dot<'a>(pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>, budget: &Budget) -> Result<Self> {
        let mut sum = Self::zero();
        pairs.into_iter().try_for_each(|(a, b)| sum.add_product(1, a, b, budget)).map(|()| sum)
    }

    pub fn sum<'a>(terms: impl IntoIterator<Item = &'a Self>, budget: &Budget) -> Result<Self> {
        let mut sum = Self::zero();
        terms.into_iter().try_for_each(|term| sum.add(term, budget)).map(|()| sum)
    }

    pub fn power(&self, exponent: usize, budget: &Budget) -> Result<Self> {
        match exponent {
            0 => Ok(Self::one()),
            1 => Ok(self.clone()),
            _ if exponent % 2 == 1 => self.power(exponent & !1, budget)?.times(self, budget),
            _ => self.power(exponent / 2, budget).and_then(|half| half.times(&half, budget)),
        }
    }

    /// The coefficient, a polynomial in the other variables, of each monomial in the chosen ones.
    pub fn collect(&self, chosen: impl Fn(usize) -> bool, budget: &Budget) -> Result<BTreeMap<Monomial, Self>> {
        let mut groups = BTreeMap::new();
        for (monomial, numerator) in &self.0.numerators {
            budget.spend([monomial.words().saturating_add(words(&self.0.denominator)), 8])?;
            let (key, rest) = monomial.factors().partition(|factor| chosen(factor.0));
            let group = groups.entry(Monomial::of(key)).or_insert_with(|| Self::new([], self.0.denominator.clone()));
            ONE.with(|one| group.add_terms((&Monomial::of(rest), numerator), &one.0.numerators, budget))?;
        }
        Ok(groups)
    }

    /// Replaces, all at once, each variable that has an image.
    pub fn substitute<'a>(&self, image: impl Fn(usize) -> Option<&'a Self>, budget: &Budget) -> Result<Self> {
        budget.spend([self.0.lease.words()])?;
        if self.factors().all(|factor| image(factor.0).is_none()) {
            return Ok(self.clone());
        }
        // Horner's scheme: c·m·xᵉ becomes (c·image(x)ᵉ)·m, which joins the group of m. That comes earlier in the order.
        let mut groups = self.collect(|variable| image(variable).is_some(), budget)?;
        while let Some((monomial, coefficient)) = groups.pop_last() {
            let mut factors = Vec::from_iter(monomial.factors());
            let Some((base, exponent)) = factors.pop().and_then(|(x, exponent)| Some((image(x)?, exponent))) else {
                return Ok(coefficient);
            };
            let group = groups.entry(Monomial::of(factors)).or_default();
            group.add_product(1, &coefficient, &base.power(exponent, budget)?, budget)?;
        }
        Ok(Self::zero())
    }

    /// Cancels common factors while that is cheap, so that a run whose values are short stays short.
    pub fn shortened(self, budget: &Budget) -> Result<Self> {
        if words(&self.0.denominator) <= 32 { self.in_lowest_terms(budget) } else { Ok(self) }
    }

    pub fn in_lowest_terms(&self, budget: &Budget) -> Result<Self> {
        let Terms { numerators, denominator, lease } = &*self.0;
        // The terms are sorted so that the divisions cost the same on every run.
        budget.spend([lease.words(), numerators.len().max(1).ilog2() as usize])?;
        let common =
            self.ordered().into_iter().try_fold(denominator.clone(), |common, term| budget.gcd(&common, term.1))?;
        let divided = |integer| Result::Ok(budget.divide(integer, &common)?.0);
        let terms = numerators.iter().map(|(monomial, numerator)| Ok((monomial.clone(), divided(numerator)?)));
        Ok(Self::new(terms.collect::<Result<Vec<_>>>()?, divided(denominator)?))
    }
}

/// The numerators of the numbers over their least common denominator, that denominator, and a lease for them.
pub(crate) fn common_denominator(numbers: &[&Number], budget: &Budget) -> Result<(Vec<BigInt>, BigInt, Lease)> {
    let mut cofactors: BTreeMap<_, _> = numbers.iter().map(|n| (n.0.denom(), BigInt::zero())).collect();
    let (mut common, mut lease) = (BigInt::one(), Lease::default());
    for denominator in cofactors.keys() {
        common = budget.product(&common, &budget.cancel(&common, denominator)?.1)?;
    }
    for (denominator, cofactor) in &mut cofactors {
        *cofactor = lease.cover(budget.divide(&common, denominator)?.0);
    }
    let numerator = |n: &&Number| Ok(lease.cover(budget.product(n.0.numer(), &cofactors[n.0.denom()])?));
    let numerators = numbers.iter().map(numerator).collect::<Result<_>>()?;
    Ok((numerators, common, lease))
}
