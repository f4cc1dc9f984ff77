//! Exact arithmetic on closed intervals of rationals. Only [`Interval::shortened`] and roots round, and only outward.

use crate::constraints::Operation;
use crate::error::Result;
use crate::integer::words;
use crate::limits::Budget;
use crate::memory::Lease;
use crate::monomial::Monomial;
use crate::poly::Poly;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// Its ends, which are constants: one for a point, and otherwise the lower and the upper.
#[derive(Clone)]
pub(crate) struct Interval(Vec<Poly>);

impl Interval {
    pub fn point(constant: Poly) -> Self {
        Self(vec![constant])
    }

    pub fn low(&self) -> &Poly {
        &self.0[0]
    }

    pub fn high(&self) -> &Poly {
        self.0.last().unwrap_or(self.low())
    }

    pub fn is_point(&self) -> bool {
        self.0.len() == 1
    }

    /// The least interval that holds one or more constants.
    fn hull(constants: impl IntoIterator<Item = Result<Poly>>, budget: &Budget) -> Result<Self> {
        let mut constants = constants.into_iter();
        let mut hull = Self::point(constants.next().transpose()?.unwrap_or_default());
        for constant in constants {
            let constant = constant?;
            if less(&constant, hull.low(), budget)? {
                hull = Self(vec![constant, hull.high().clone()]);
            } else if less(hull.high(), &constant, budget)? {
                hull = Self(vec![hull.low().clone(), constant]);
            }
        }
        Ok(hull)
    }

    /// The range of an operation that takes its extremes at the ends of its two arguments.
    fn range(&self, other: &Self, budget: &Budget, operation: impl Fn(&Poly, &Poly) -> Result<Poly>) -> Result<Self> {
        let corners = self.0.iter().flat_map(|x| other.0.iter().map(move |y| (x, y)));
        Self::hull(corners.map(|(x, y)| operation(x, y)), budget)
    }

    pub fn plus(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let mut ends = vec![self.low().plus(other.low(), budget)?];
        if !self.is_point() || !other.is_point() {
            ends.push(self.high().plus(other.high(), budget)?);
        }
        Ok(Self(ends))
    }

    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.range(other, budget, |x, y| x.times(y, budget))
    }

    fn contains_zero(&self) -> bool {
        (self.low().is_negative_constant() || self.low().is_zero()) && !self.high().is_negative_constant()
    }

    /// A power is monotone on each side of 0.
    fn power(&self, exponent: usize, budget: &Budget) -> Result<Self> {
        let zero = self.contains_zero().then(|| Ok(Poly::zero()));
        Self::hull(self.0.iter().map(|end| end.power(exponent, budget)).chain(zero), budget)
    }

    /// An interval that holds `p(x)` for every x within the values.
    pub fn evaluate(p: &Poly, values: &[Self], budget: &Budget) -> Result<Self> {
        let mut sum = Self::point(Poly::zero());
        for (monomial, coefficient) in p.terms() {
            let mut term = Self::point(Poly::constant(&coefficient));
            for (variable, exponent) in monomial {
                term = term.times(&values[variable].power(exponent, budget)?, budget)?;
            }
            sum = sum.plus(&term, budget)?;
        }
        Ok(sum)
    }

    /// An interval that holds the result, unless the operation is undefined somewhere on the arguments. An irrational
    /// root is rounded outward to a multiple of `2^-precision`, so it is never a point.
    pub fn apply(operation: Operation, [a, b]: &[Self; 2], precision: u32, budget: &Budget) -> Result<Option<Self>> {
        let choose = |larger| a.range(b, budget, |x, y| Ok(if less(x, y, budget)? == larger { y } else { x }.clone()));
        match operation {
            Operation::Root if a.low().is_negative_constant() => return Ok(None),
            Operation::Root => {
                let ([low, _], [_, high]) = (root(a.low(), precision, budget)?, root(a.high(), precision, budget)?);
                Self::hull([Ok(low), Ok(high)], budget)
            }
            Operation::Quotient if b.contains_zero() => return Ok(None),
            Operation::Quotient => {
                a.range(b, budget, |x, y| x.times(&Poly::constant(&y.constant_term().recip()), budget))
            }
            Operation::Maximum => choose(true),
            Operation::Minimum => choose(false),
        }
        .map(Some)
    }

    /// A point whose denominator is at most `2^precision` stays. Anything else is rounded outward to multiples of
    /// `2^-precision`. With no precision nothing is rounded.
    pub fn shortened(self, precision: Option<u32>, budget: &Budget) -> Result<Self> {
        let Some(precision) = precision else {
            return self.0.into_iter().map(|end| end.shortened(budget)).collect::<Result<_>>().map(Self);
        };
        let unit = unit(precision, budget)?;
        if self.is_point() {
            let point = self.low().in_lowest_terms(budget)?;
            if *point.constant_term().denom() <= unit {
                return Ok(Self::point(point));
            }
        }
        let floor = |x: &Poly| {
            let (numerator, denominator) = x.constant_term().into_raw();
            let (quotient, remainder) = budget.divide(&budget.product(&numerator, &unit)?, &denominator)?;
            Result::Ok(ratio(quotient - u8::from(remainder.is_negative()), &unit))
        };
        Ok(Self(vec![floor(self.low())?, floor(&self.high().negated(budget)?)?.negated(budget)?]))
    }
}

fn less(x: &Poly, y: &Poly, budget: &Budget) -> Result<bool> {
    Ok(x.minus(y, budget)?.is_negative_constant())
}

fn ratio(numerator: BigInt, denominator: &BigInt) -> Poly {
    Poly::new([(Monomial::ONE, numerator)], denominator.clone())
}

/// `2^precision`.
fn unit(precision: u32, budget: &Budget) -> Result<BigInt> {
    let _lease = Lease::of(precision as usize / 64);
    budget.spend([precision as usize / 8]).map(|()| BigInt::one() << precision)
}

/// `√x` twice if it is rational, and otherwise the multiples of `2^-precision` on either side of it. x is at least 0.
fn root(x: &Poly, precision: u32, budget: &Budget) -> Result<[Poly; 2]> {
    let floor_of_root = |n: &BigInt| budget.spend([words(n).saturating_add(8), words(n), 16]).map(|()| n.sqrt());
    // √(p/q) = √(pq)/q
    let (p, q) = x.constant_term().into_raw();
    let product = budget.product(&p, &q)?;
    let whole = floor_of_root(&product)?;
    if (budget.product(&whole, &whole)? - product).is_zero() {
        return Ok([ratio(whole.clone(), &q), ratio(whole, &q)]);
    }
    // ⌊√⌊t⌋⌋ = ⌊√t⌋
    let unit = unit(precision, budget)?;
    let below = floor_of_root(&budget.divide(&budget.product(&p, &budget.product(&unit, &unit)?)?, &q)?.0)?;
    Ok([ratio(below.clone(), &unit), ratio(below + 1, &unit)])
}
