//! Runs a model in exact arithmetic.
//!
//! Long fractions spend nearly all their time on greatest common divisors. So the state is kept over
//! one denominator, reduced only when that has doubled in length, and by Lehmer's method.

use crate::model::Model;
use crate::poly::{Monomial, Poly, Rational};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The most bits of a numerator or a denominator: about 100,000 digits.
const MAX_BITS: u64 = 332_000;

/// The polynomials that have only variables below `count`.
pub(super) fn within(polys: &[Poly], count: usize) -> impl Iterator<Item = &Poly> {
    polys
        .iter()
        .filter(move |poly| poly.terms().all(|(m, _)| m.factors().all(|v| v < count)))
}

/// Whether the parameters, or the parameters and one round's controls, meet every constraint on them.
pub(super) fn is_feasible(model: &Model, point: &[Rational]) -> bool {
    let mut listed = model.unknowns().zip(point);
    listed.all(|(variable, x)| {
        variable
            .values
            .as_ref()
            .is_none_or(|values| values.contains(x))
    }) && within(&model.equalities, point.len()).all(|h| h.evaluate(point).is_zero())
        && within(&model.inequalities, point.len()).all(|g| !g.evaluate(point).is_negative())
}

/// The total reward, unless the choice is infeasible or the numbers grow too long. It shows `visit`
/// the state of each round.
pub(super) fn run(
    model: &Model,
    parameters: &[Rational],
    controls: &[Vec<Rational>],
    mut visit: impl FnMut(&Fractions),
) -> Option<Rational> {
    let rounds = model.rounds?;
    let mut state = Map::new(&model.start, parameters).apply(&Fractions::zeros(0))?;
    let mut total = Fractions::zeros(1);
    let mut compiled = None;
    for round in 1..=rounds {
        visit(&state);
        let controls = controls.get(round - 1).map_or(&[][..], Vec::as_slice);
        let kind = (model.phase(round), controls, round == rounds);
        let (next, reward) = match compiled.take() {
            Some((earlier, maps)) if earlier == kind => maps,
            _ => {
                let point = [parameters, controls].concat();
                if point.len() != model.state_indices().start || !is_feasible(model, &point) {
                    return None;
                }
                (
                    Map::new(&kind.0.next, &point),
                    Map::new(&[model.reward(round)], &point),
                )
            }
        };
        total.add(&reward.apply(&state)?);
        if total.bits() > MAX_BITS {
            return None;
        }
        if round < rounds {
            state = next.apply(&state)?;
            state.tidy();
        }
        compiled = Some((kind, (next, reward)));
    }
    total.to_rationals().pop()
}

/// Fractions over one positive denominator.
pub(super) struct Fractions {
    numerators: Vec<BigInt>,
    denominator: BigInt,
    /// The length that they had when they were last reduced.
    reduced_bits: u64,
}

impl Fractions {
    fn zeros(count: usize) -> Self {
        Self {
            numerators: vec![BigInt::zero(); count],
            denominator: BigInt::one(),
            reduced_bits: 0,
        }
    }

    fn bits(&self) -> u64 {
        self.numerators
            .iter()
            .map(BigInt::bits)
            .fold(self.denominator.bits(), u64::max)
    }

    fn add(&mut self, other: &Self) {
        if other.numerators.iter().all(Zero::is_zero) {
            return;
        }
        let common = gcd(&self.denominator, &other.denominator);
        let (own_factor, other_factor) =
            (&other.denominator / &common, &self.denominator / &common);
        for (own, other) in self.numerators.iter_mut().zip(&other.numerators) {
            *own = &*own * &own_factor + other * &other_factor;
        }
        self.denominator *= own_factor;
    }

    /// Cancels common factors, if the length has nearly doubled since that was last done.
    fn tidy(&mut self) {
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
    pub(super) fn to_rationals(&self) -> Vec<Rational> {
        let lowest = |numerator: &BigInt| {
            let common = gcd(numerator, &self.denominator);
            Rational::new_raw(numerator / &common, &self.denominator / common)
        };
        self.numerators.iter().map(lowest).collect()
    }
}

/// Polynomials in the state alone, with integer coefficients over one denominator.
struct Map {
    polys: Vec<Poly>,
    denominator: BigInt,
    degree: usize,
}

impl Map {
    /// `polys` with their first variables at `point`, and the rest numbered from 0.
    fn new(polys: &[Poly], point: &[Rational]) -> Self {
        let term = |(monomial, coefficient): (&Monomial, &Rational)| {
            let known = monomial.factors().filter_map(|v| point.get(v));
            let rest = monomial
                .factors()
                .filter_map(|v| v.checked_sub(point.len()));
            (
                Monomial::of(rest),
                known.fold(coefficient.clone(), |c, x| c * x),
            )
        };
        let polys: Vec<Poly> = polys
            .iter()
            .map(|p| p.terms().map(term).collect())
            .collect();
        let coefficients = polys.iter().flat_map(Poly::terms);
        Self {
            denominator: coefficients.fold(BigInt::one(), |lcm, (_, c)| lcm.lcm(c.denom())),
            degree: polys.iter().map(Poly::degree).max().unwrap_or(0),
            polys,
        }
    }

    fn apply(&self, state: &Fractions) -> Option<Fractions> {
        if state.bits() * self.degree as u64 > MAX_BITS {
            return None;
        }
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
        Some(Fractions {
            numerators: self
                .polys
                .iter()
                .map(|p| p.terms().map(term).sum())
                .collect(),
            denominator: &self.denominator * &powers[self.degree],
            reduced_bits: state.reduced_bits,
        })
    }
}

/// The greatest common divisor, by Lehmer's method: Euclid's steps are found from the leading bits,
/// and applied to the whole numbers many at a time.
fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (a.abs().max(b.abs()), a.abs().min(b.abs()));
    while !b.is_zero() {
        let shift = a.bits().saturating_sub(120);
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
