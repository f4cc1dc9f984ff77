//! From an approximate number to the fraction that it may stand for, by continued fractions.

use super::{Rational, to_f64};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// A convergent p/q of x is believed only if `q²·|x − p/q|` is below this: by chance it is near 1.
const SIGNIFICANCE: f64 = 1e-3;
/// Denominators beyond this many bits would use up even double-double precision.
/// A fraction with a longer denominator is never taken for evident.
const MAX_DENOMINATOR_BITS: u64 = 36;

/// The last two convergents of a continued fraction.
struct Convergents {
    p: [BigInt; 2],
    q: [BigInt; 2],
}

impl Convergents {
    fn new() -> Self {
        Self {
            p: [BigInt::one(), BigInt::zero()],
            q: [BigInt::zero(), BigInt::one()],
        }
    }

    /// Appends a partial quotient.
    fn push(&mut self, quotient: &BigInt) {
        for pair in [&mut self.p, &mut self.q] {
            pair[1] += quotient * &pair[0];
            pair.swap(0, 1);
        }
    }

    /// The latest, which is in lowest terms.
    fn value(&self) -> Rational {
        Rational::new_raw(self.p[0].clone(), self.q[0].clone())
    }
}

/// The fraction with the least denominator in `[low, high]`.
pub fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    if !low.is_positive() && !high.is_negative() {
        return Rational::zero();
    }
    if high.is_negative() {
        return -simplest_between(&-high, &-low);
    }
    // What is left of the continued fraction lies in [a/b, c/d].
    let (mut a, mut b) = (low.numer().clone(), low.denom().clone());
    let (mut c, mut d) = (high.numer().clone(), high.denom().clone());
    let mut convergents = Convergents::new();
    loop {
        let floor = &a / &b;
        let ceiling = (&a + &b - 1) / &b;
        if &ceiling * &d <= c || &floor * &b == a {
            convergents.push(&ceiling);
            return convergents.value();
        }
        (a, b, c, d) = (d.clone(), c - &floor * d, b.clone(), a - &floor * b);
        convergents.push(&floor);
    }
}

/// The simplest fraction within `tolerance` of a finite `x`.
pub(crate) fn simplest_near(x: f64, tolerance: f64) -> Option<Rational> {
    let end = Rational::from_float;
    Some(simplest_between(&end(x - tolerance)?, &end(x + tolerance)?))
}

/// The fraction within `max_error` of `x` that is least likely to be so close by chance, if it is
/// convincing. Being closer than `noise` counts for no more.
pub(crate) fn recognise(x: &Rational, noise: f64, max_error: f64) -> Option<Rational> {
    let (mut numerator, mut denominator) = (x.numer().abs(), x.denom().clone());
    let mut convergents = Convergents::new();
    let (mut least, mut best) = (SIGNIFICANCE, None);
    while !denominator.is_zero() && convergents.q[0].bits() <= MAX_DENOMINATOR_BITS {
        let quotient = &numerator / &denominator;
        (numerator, denominator) = (denominator.clone(), numerator - &quotient * denominator);
        convergents.push(&quotient);
        let q = &convergents.q[0];
        let square = to_f64(&(q * q).into());
        if square * noise >= least {
            break;
        }
        // What is left of the numerator is |q·x − p| in units of x's denominator.
        let error = to_f64(&Rational::new_raw(denominator.clone(), x.denom() * q));
        let chance = square * error.max(noise);
        if error < max_error && chance < least {
            (least, best) = (chance, Some(convergents.value()));
        }
    }
    best.map(|size| if x.is_negative() { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::ratio;

    #[test]
    fn a_fraction_is_recognised_only_above_the_noise() {
        let near = |x: f64, noise| recognise(&Rational::from_float(x).unwrap(), noise, 1e-6);
        assert_eq!(near(-18.0 / 35.0 + 1e-9, 1e-14), Some(ratio(-18, 35)));
        assert_eq!(near(1234.0 / 56789.0, 1e-14), Some(ratio(1234, 56789)));
        assert_eq!(near(1234.0 / 56789.0, 1e-9), None);
        assert_eq!(near(2f64.sqrt(), 1e-14), None);
    }
}
