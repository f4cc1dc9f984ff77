//! Arithmetic on what a user wrote, within limits that are checked before the work is done.

use crate::poly::{Monomial, Poly, Rational, bits};
use num_traits::Signed;
use std::cell::Cell;

/// The most decimal digits of a numerator or a denominator.
pub(super) const MAX_DIGITS: usize = 2000;
const MAX_BITS: u64 = MAX_DIGITS as u64 * 10 / 3;
/// The greatest degree in one variable, in two, and in more.
const MAX_DEGREES: [usize; 3] = [128, 64, 32];
/// The most terms of a polynomial.
const MAX_TERMS: usize = 20_000;
/// The most work on one file, in operations on terms with short coefficients.
const MAX_WORK: u64 = 2_000_000;

/// A polynomial over a denominator that is known to be positive, and is 1 if absent.
#[derive(Clone, Debug)]
pub(super) struct Quotient {
    pub(super) numerator: Poly,
    pub(super) denominator: Option<Poly>,
}

impl From<Poly> for Quotient {
    fn from(numerator: Poly) -> Self {
        Self {
            numerator,
            denominator: None,
        }
    }
}

impl Quotient {
    pub(super) fn as_constant(&self) -> Option<Rational> {
        self.numerator
            .as_constant()
            .filter(|_| self.denominator.is_none())
    }
}

/// Does the arithmetic, and counts the work.
#[derive(Clone, Debug, Default)]
pub(super) struct Arithmetic {
    work: Cell<u64>,
    /// A variable that is known to be positive.
    pub(super) positive: Option<usize>,
}

impl Arithmetic {
    /// Counts operations on numbers of this many bits, whose common divisors take quadratic time.
    pub(super) fn charge(&self, operations: usize, bits: u64) -> Result<(), String> {
        let cost = (operations as u64).saturating_mul(1 + bits / 32 + (bits / 256).pow(2));
        self.work.set(self.work.get().saturating_add(cost));
        if self.work.get() > MAX_WORK {
            return Err(format!(
                "multiplying out the expressions is past the limit of {MAX_WORK} operations"
            ));
        }
        Ok(())
    }

    /// A copy of `poly`.
    pub(super) fn copy(&self, poly: &Poly) -> Result<Quotient, String> {
        self.charge(1 + poly.terms().len(), 0)?;
        Ok(poly.clone().into())
    }

    pub(super) fn negate(&self, mut a: Quotient) -> Result<Quotient, String> {
        self.charge(a.numerator.terms().len(), 0)?;
        a.numerator = -a.numerator;
        Ok(a)
    }

    pub(super) fn add(&self, mut a: Quotient, mut b: Quotient) -> Result<Quotient, String> {
        if a.denominator != b.denominator {
            b.numerator = self.times(b.numerator, a.denominator.as_ref())?;
            a.numerator = self.times(a.numerator, b.denominator.as_ref())?;
            a.denominator = self.denominator(a.denominator, b.denominator.as_ref())?;
        }
        for (monomial, coefficient) in b.numerator.terms() {
            a.numerator.add_term(monomial.clone(), coefficient.clone());
            let size = bits(&a.numerator.coefficient(monomial));
            self.charge(1, size.max(bits(coefficient)))?;
            check_size(a.numerator.terms().len(), size)?;
        }
        Ok(a)
    }

    pub(super) fn multiply(&self, a: Quotient, b: &Quotient) -> Result<Quotient, String> {
        Ok(Quotient {
            numerator: self.times(a.numerator, Some(&b.numerator))?,
            denominator: self.denominator(a.denominator, b.denominator.as_ref())?,
        })
    }

    pub(super) fn invert(&self, a: Quotient) -> Result<Quotient, String> {
        let top = a.denominator.unwrap_or_else(|| Poly::integer(1));
        let bottom = a.numerator;
        if bottom.is_zero() {
            return Err("this divides by 0".into());
        }
        if let Some(constant) = bottom.as_constant() {
            return Ok(self
                .times(top, Some(&Poly::constant(constant.recip())))?
                .into());
        }
        let is_positive = bottom.terms().all(|(monomial, coefficient)| {
            coefficient.is_positive() && monomial.factors().all(|v| Some(v) == self.positive)
        });
        if !is_positive {
            return Err(
                "this divides by a variable, and an expression must be a polynomial here".into(),
            );
        }
        Ok(Quotient {
            numerator: top,
            denominator: Some(bottom),
        })
    }

    pub(super) fn power(&self, base: Quotient, exponent: u32) -> Result<Quotient, String> {
        let (mut left, mut square) = (exponent, base);
        let mut result = Quotient::from(Poly::integer(1));
        while left > 0 {
            if left % 2 == 1 {
                result = self.multiply(result, &square)?;
            }
            left /= 2;
            if left > 0 {
                square = self.multiply(square.clone(), &square)?;
            }
        }
        Ok(result)
    }

    /// `poly` with each variable v that has an `image(v)` replaced by it.
    pub(super) fn substitute<'a>(
        &self,
        poly: &Poly,
        image: impl Fn(usize) -> Option<&'a Poly>,
    ) -> Result<Poly, String> {
        let mut sum = Quotient::from(Poly::default());
        for (monomial, coefficient) in poly.terms() {
            let kept = Monomial::of(monomial.factors().filter(|&v| image(v).is_none()));
            let mut term = Poly::term(kept, coefficient.clone());
            for factor in monomial.factors().filter_map(&image) {
                term = self.times(term, Some(factor))?;
            }
            sum = self.add(sum, term.into())?;
        }
        Ok(sum.numerator)
    }

    fn denominator(&self, a: Option<Poly>, b: Option<&Poly>) -> Result<Option<Poly>, String> {
        a.map_or_else(|| Ok(b.cloned()), |a| self.times(a, b).map(Some))
    }

    /// `a·b`, where an absent `b` is 1.
    fn times(&self, a: Poly, b: Option<&Poly>) -> Result<Poly, String> {
        let Some(b) = b else { return Ok(a) };
        check_degree(&a, b)?;
        self.charge(a.terms().len() * b.terms().len(), 0)?;
        let mut product = Quotient::from(Poly::default());
        // Row by row, so that a result that is too large is seen early.
        for (monomial, coefficient) in a.terms() {
            let row = b * Poly::term(monomial.clone(), coefficient.clone());
            product = self.add(product, row.into())?;
        }
        Ok(product.numerator)
    }
}

/// Refuses a product whose degree is too high for the number of its variables.
fn check_degree(a: &Poly, b: &Poly) -> Result<(), String> {
    let ([one, two, more], degree) = (MAX_DEGREES, a.degree() + b.degree());
    let variables = || a.variables().union(&b.variables()).count();
    if degree > more && degree > MAX_DEGREES[variables().min(3) - 1] {
        return Err(format!(
            "the degree is past the limit of {one} in one variable, {two} in two and {more} in more"
        ));
    }
    Ok(())
}

fn check_size(terms: usize, bits: u64) -> Result<(), String> {
    if terms > MAX_TERMS {
        Err(format!(
            "the number of terms is past the limit of {MAX_TERMS}"
        ))
    } else if bits > MAX_BITS {
        Err(format!(
            "a coefficient is past the limit of {MAX_DIGITS} digits"
        ))
    } else {
        Ok(())
    }
}
