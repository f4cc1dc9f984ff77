//! Exact arithmetic on the long fractions of a run.
//!
//! Long fractions spend nearly all their time on greatest common divisors. So the state is kept over
//! one denominator, reduced only when that has doubled in length, and by Lehmer's method.

use crate::poly::{Monomial, Poly, Rational};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The leading bits on which Lehmer's method works. They leave room in an `i128` for the cofactors' signs and sums.
const LEADING_BITS: u64 = 120;

/// Fractions over one positive denominator.
pub(crate) struct Fractions {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
    /// The length that they had when they were last reduced.
    reduced_bits: u64,
}

impl Fractions {
    pub fn zeros(count: usize) -> Self {
        Self {
            numerators: vec![BigInt::zero(); count],
            denominator: BigInt::one(),
            reduced_bits: 0,
        }
    }

    pub fn bits(&self) -> u64 {
        self.numerators
            .iter()
            .map(BigInt::bits)
            .fold(self.denominator.bits(), u64::max)
    }

    pub fn add(&mut self, other: &Self) {
        let common = gcd(&self.denominator, &other.denominator);
        let (own_factor, other_factor) =
            (&other.denominator / &common, &self.denominator / &common);
        for (own, other) in self.numerators.iter_mut().zip(&other.numerators) {
            *own = &*own * &own_factor + other * &other_factor;
        }
        self.denominator *= own_factor;
    }

    pub fn set(&mut self, index: usize, value: &Rational) {
        let factor = value.denom() / gcd(&self.denominator, value.denom());
        self.numerators.iter_mut().for_each(|n| *n *= &factor);
        self.denominator *= factor;
        self.numerators[index] = value.numer() * (&self.denominator / value.denom());
    }

    /// Cancels common factors, if the length has nearly doubled since that was last done.
    pub fn tidy(&mut self) {
        if 2 * self.bits() >= 3 * self.reduced_bits {
            let common = self
                .numerators
                .iter()
                .fold(self.denominator.clone(), |g, n| gcd(&g, n));
            self.numerators.iter_mut().for_each(|n| *n /= &common);
            self.denominator /= common;
            self.reduced_bits = self.bits();
        }
    }

    /// Each in lowest terms.
    pub fn to_rationals(&self) -> Vec<Rational> {
        let lowest = |numerator: &BigInt| {
            let common = gcd(numerator, &self.denominator);
            Rational::new_raw(numerator / &common, &self.denominator / common)
        };
        self.numerators.iter().map(lowest).collect()
    }
}

/// Polynomials in the state and the derived quantities alone, with integer coefficients over one denominator.
pub(crate) struct Map {
    polys: Vec<Poly>,
    denominator: BigInt,
    pub degree: usize,
}

impl Map {
    /// `polys` with their first variables at `point`, and those from `first` on numbered from 0.
    pub fn new<'a>(
        polys: impl IntoIterator<Item = &'a Poly>,
        point: &[Rational],
        first: usize,
    ) -> Self {
        let term = |(monomial, coefficient): (&Monomial, &Rational)| {
            let known = monomial.factors().filter_map(|v| point.get(v));
            let rest = monomial.factors().filter_map(|v| v.checked_sub(first));
            (
                Monomial::of(rest),
                known.fold(coefficient.clone(), |c, x| c * x),
            )
        };
        let polys: Vec<Poly> = polys
            .into_iter()
            .map(|p| p.terms().map(term).collect())
            .collect();
        let coefficients = polys.iter().flat_map(Poly::terms);
        Self {
            denominator: coefficients.fold(BigInt::one(), |lcm, (_, c)| lcm.lcm(c.denom())),
            degree: polys.iter().map(Poly::degree).max().unwrap_or(0),
            polys,
        }
    }

    pub fn terms(&self) -> usize {
        self.polys.iter().map(|poly| poly.terms().len()).sum()
    }

    pub fn apply(&self, state: &Fractions) -> Fractions {
        let mut powers = vec![BigInt::one()];
        for degree in 0..self.degree {
            powers.push(&powers[degree] * &state.denominator);
        }
        let term = |(monomial, c): (&Monomial, &Rational)| {
            let scaled = c.numer()
                * (&self.denominator / c.denom())
                * &powers[self.degree - monomial.degree()];
            monomial
                .factors()
                .fold(scaled, |product, v| product * &state.numerators[v])
        };
        Fractions {
            numerators: self
                .polys
                .iter()
                .map(|p| p.terms().map(term).sum())
                .collect(),
            denominator: &self.denominator * &powers[self.degree],
            reduced_bits: state.reduced_bits,
        }
    }
}

/// The greatest common divisor, by Lehmer's method: Euclid's steps are found from the leading bits,
/// and applied to the whole numbers many at a time.
fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (a.abs().max(b.abs()), a.abs().min(b.abs()));
    while !b.is_zero() {
        let shift = a.bits().saturating_sub(LEADING_BITS);
        let [mut x, mut y] = [&a, &b].map(|n| (n >> shift).to_i128().unwrap_or_default());
        let (mut p, mut q, mut r, mut s) = (1, 0, 0, 1);
        while y + r != 0 && y + s != 0 {
            let quotient = (x + p) / (y + r);
            if quotient != (x + q) / (y + s) {
                break;
            }
            (p, q, x, r, s, y) = (
                r,
                s,
                y,
                p - quotient * r,
                q - quotient * s,
                x - quotient * y,
            );
        }
        (a, b) = if q == 0 {
            let remainder = &a % &b;
            (b, remainder)
        } else {
            (&a * p + &b * q, &a * r + &b * s)
        };
    }
    a
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn lehmer_agrees_with_the_library(bytes in any::<[Vec<u8>; 3]>()) {
            let [a, b, common] = bytes.map(|bytes| BigInt::from_signed_bytes_le(&bytes));
            let (a, b) = (a * &common, b * &common);
            prop_assert_eq!(gcd(&a, &b), a.gcd(&b));
        }
    }
}
