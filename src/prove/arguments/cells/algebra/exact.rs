//! Exact polynomials over one denominator. Unlike [`Poly`] they reduce no fraction until a number is written down,
//! which makes a witness some ten times as quick.

use super::sparse::{Algebra, Float, Powers, Sparse};
use crate::poly::{Monomial, Poly, Rational, to_f64};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

#[derive(Clone, Debug)]
pub struct Exact {
    pub numerators: Sparse<BigInt>,
    /// It is positive.
    pub denominator: BigInt,
}

/// A positive number as an odd one and a power of two.
fn odd_part(x: &BigInt) -> (BigInt, u64) {
    let zeros = x.trailing_zeros().unwrap_or(0);
    (x >> zeros, zeros)
}

/// The greatest common divisor of a number and a denominator, whose odd part is short.
fn common(x: &BigInt, denominator: &BigInt) -> BigInt {
    let (odd, zeros) = odd_part(denominator);
    let zeros = x.trailing_zeros().map_or(zeros, |own| own.min(zeros));
    let rest = x.abs() % &odd;
    match (u64::try_from(&rest), u64::try_from(&odd)) {
        (Ok(rest), Ok(odd)) => BigInt::from(rest.gcd(&odd)) << zeros,
        _ => rest.gcd(&odd) << zeros,
    }
}

fn reduced(numerator: BigInt, denominator: &BigInt) -> Rational {
    let common = common(&numerator, denominator);
    Rational::new_raw(numerator / &common, denominator / common)
}

/// A finite float as an odd integer, or 0, times a power of two.
fn decoded(x: f64) -> (BigInt, i32) {
    let (mantissa, exponent, sign) = num_traits::Float::integer_decode(x);
    if mantissa == 0 {
        return (BigInt::zero(), 0);
    }
    let zeros = mantissa.trailing_zeros();
    let odd = BigInt::from((mantissa >> zeros) as i64 * i64::from(sign));
    (odd, i32::from(exponent) + zeros as i32)
}

/// A finite float as a fraction.
pub fn rational(x: f64) -> Rational {
    let (odd, exponent) = decoded(x);
    Rational::new_raw(odd << exponent.max(0), BigInt::one() << (-exponent).max(0))
}

impl Exact {
    pub fn constant(value: &Rational) -> Self {
        Self {
            numerators: Sparse::from_terms(vec![(Powers::ONE, value.numer().clone())]),
            denominator: value.denom().clone(),
        }
    }

    /// A polynomial of the model, if all its variables are among these axes.
    pub fn from_poly(poly: &Poly, variables: &[usize]) -> Option<Self> {
        let mut sum = Self::number(0.0);
        for (monomial, coefficient) in poly.terms() {
            let mut powers = Powers::ONE;
            for variable in monomial.factors() {
                powers = powers + Powers::of(variables.iter().position(|&v| v == variable)?);
            }
            sum = sum.plus(Self::constant(coefficient).times(&Self::term(powers, 1.0)));
        }
        Some(sum)
    }

    /// In the model's variables.
    pub fn to_poly(&self, variables: &[usize]) -> Poly {
        let monomial = |m: Powers| Monomial::of(m.factors().map(|axis| variables[axis]));
        self.terms().map(|(m, c)| (monomial(m), c)).collect()
    }

    pub fn to_float(&self) -> Float {
        let float = |(m, c): &(Powers, BigInt)| {
            let quotient = Rational::new_raw(c.clone(), self.denominator.clone());
            (*m, to_f64(&quotient))
        };
        Sparse(self.numerators.0.iter().map(float).collect())
    }

    pub fn terms(&self) -> impl Iterator<Item = (Powers, Rational)> {
        let term = |(m, c): &(Powers, BigInt)| (*m, reduced(c.clone(), &self.denominator));
        self.numerators.0.iter().map(term)
    }

    pub fn coefficient(&self, monomial: Powers) -> Rational {
        reduced(self.numerators.coefficient(monomial), &self.denominator)
    }

    /// The terms whose monomials pass a test.
    pub fn part(&self, keeps: impl Fn(Powers) -> bool) -> Self {
        Self {
            numerators: self.numerators.part(keeps),
            denominator: self.denominator.clone(),
        }
    }

    fn expand(&mut self, factor: &BigInt) {
        if !factor.is_one() {
            (self.numerators.0.iter_mut()).for_each(|term| term.1 *= factor);
            self.denominator *= factor;
        }
    }

    /// Gives two polynomials one denominator.
    pub fn align(&mut self, other: &mut Self) {
        if self.denominator != other.denominator {
            let common = common(&self.denominator, &other.denominator);
            let factor = &self.denominator / &common;
            self.expand(&(&other.denominator / common));
            other.expand(&factor);
        }
    }
}

impl Algebra for Exact {
    fn from_float(poly: &Float) -> Self {
        let terms = Vec::from_iter(poly.0.iter().map(|&(m, c)| (m, decoded(c))));
        let places = terms.iter().map(|(_, (_, e))| -e).fold(0, i32::max);
        let numerator =
            |(m, (odd, exponent)): (Powers, (BigInt, i32))| (m, odd << (exponent + places));
        Self {
            numerators: Sparse(terms.into_iter().map(numerator).collect()),
            denominator: BigInt::one() << places,
        }
    }

    fn plus(mut self, mut other: Self) -> Self {
        self.align(&mut other);
        self.numerators = self.numerators.sum(other.numerators);
        self
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            numerators: self.numerators.product(&other.numerators),
            denominator: &self.denominator * &other.denominator,
        }
    }

    fn summands(&self) -> impl Iterator<Item = (Powers, Self)> {
        self.numerators.0.iter().map(|(monomial, c)| {
            let constant = Self {
                numerators: Sparse(vec![(Powers::ONE, c.clone())]),
                denominator: self.denominator.clone(),
            };
            (*monomial, constant)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::ratio;

    proptest::proptest! {
        #[test]
        fn composition_agrees_with_the_general_polynomials(
            parts: [[(i16, u8); 3]; 3],
            scale in -1e9..1e9_f64,
        ) {
            let variables = [2, 5];
            let [x, y] = variables.map(Poly::variable);
            let [p, f, g] = parts.map(|part| {
                let [a, b, c] = part.map(|(p, q)| ratio(p.into(), 1 + i64::from(q)));
                (&x * &y).scaled(&a) + x.pow(2).scaled(&b) + Poly::constant(c)
            });
            let [exact, images @ ..] = [&p, &f, &g].map(|p| Exact::from_poly(p, &variables).unwrap());
            let expected = p.substitute(|v| Some(if v == 2 { &f } else { &g }));
            let expected = expected.scaled(&Rational::from_float(scale).unwrap());
            let found = exact.compose(&images).scaled(scale).to_poly(&variables);
            proptest::prop_assert_eq!(found.to_format(), expected.to_format());
            proptest::prop_assert!(found.terms().all(|(_, c)| c.numer().gcd(c.denom()).is_one()));
        }
    }
}
