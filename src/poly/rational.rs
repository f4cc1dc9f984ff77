//! Exact rationals, and the ways from a float to a short one.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;

/// An exact rational number.
pub type Rational = num_rational::BigRational;

/// The integer `n`.
pub fn int(n: i64) -> Rational {
    Rational::from_integer(n.into())
}

/// The fraction `p/q`, for `q ≠ 0`.
pub fn ratio(p: i64, q: i64) -> Rational {
    Rational::new(p.into(), q.into())
}

/// `2^exponent`.
pub fn power_of_two(exponent: i32) -> Rational {
    int(2).pow(exponent)
}

/// The nearest float.
pub fn to_f64(x: &Rational) -> f64 {
    x.to_f64().unwrap_or(f64::NAN)
}

/// The multiple of `2^-bits` nearest to `x`, or 0 if `x` is not finite.
pub fn dyadic(x: f64, bits: i32) -> Rational {
    Rational::from_float((x * 2f64.powi(bits)).round()).unwrap_or_default() * power_of_two(-bits)
}

/// `a·b`, without the library's greatest common divisors, which are slow and seldom needed here.
pub(crate) fn product(a: &Rational, b: &Rational) -> Rational {
    if a.is_one() {
        b.clone()
    } else if b.is_one() {
        a.clone()
    } else if let (Some([p, q]), Some([r, s])) = (small(a), small(b)) {
        reduced(p * r, q * s)
    } else if let (Some(i), Some(j)) = (binary_places(a), binary_places(b)) {
        over_power_of_two(a.numer() * b.numer(), i + j)
    } else {
        a * b
    }
}

/// `sum += x`, likewise.
pub(crate) fn add_to(sum: &mut Rational, x: Rational) {
    if let (Some([p, q]), Some([r, s])) = (small(sum), small(&x)) {
        *sum = if q == s {
            reduced(p + r, q)
        } else {
            reduced(p * s + r * q, q * s)
        };
    } else if let (Some(i), Some(j)) = (binary_places(sum), binary_places(&x)) {
        let places = i.max(j);
        *sum = over_power_of_two(
            (sum.numer() << (places - i)) + (x.into_raw().0 << (places - j)),
            places,
        );
    } else {
        *sum += x;
    }
}

/// The numerator and the denominator, if a sum of two products of such numbers fits the type.
fn small(x: &Rational) -> Option<[i128; 2]> {
    Some([x.numer().to_i64()?.into(), x.denom().to_i64()?.into()])
}

fn reduced(numerator: i128, denominator: i128) -> Rational {
    let common = match (i64::try_from(numerator), i64::try_from(denominator)) {
        _ if denominator & (denominator - 1) == 0 => {
            1 << (numerator | denominator).trailing_zeros()
        }
        (Ok(p), Ok(q)) => p.unsigned_abs().gcd(&q.unsigned_abs()).into(),
        _ => numerator.gcd(&denominator),
    };
    Rational::new_raw((numerator / common).into(), (denominator / common).into())
}

/// The k of a denominator `2^k`.
fn binary_places(x: &Rational) -> Option<u64> {
    let places = x.denom().bits() - 1;
    (x.denom().trailing_zeros() == Some(places)).then_some(places)
}

fn over_power_of_two(numerator: BigInt, places: u64) -> Rational {
    let common = numerator
        .trailing_zeros()
        .map_or(places, |zeros| zeros.min(places));
    Rational::new_raw(numerator >> common, BigInt::one() << (places - common))
}

/// A power of two within a factor of two of `|x|`, or 1 if `x` is 0.
pub fn magnitude(x: &Rational) -> Rational {
    if x.is_zero() {
        return Rational::one();
    }
    power_of_two(x.numer().bits() as i32 - x.denom().bits() as i32)
}

/// The length of a fraction: that of its numerator or its denominator, whichever is longer.
pub(crate) fn bits(x: &Rational) -> u64 {
    x.numer().bits().max(x.denom().bits())
}

/// The order of two fractions. The library's comparison is slow for long ones that nearly agree.
pub(crate) fn compare(a: &Rational, b: &Rational) -> Ordering {
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// `x`, or the next multiple of `2^-places` above it if its denominator has more bits than that.
pub(crate) fn short_above(x: Rational, places: i32) -> Rational {
    if x.denom().bits() <= places as u64 {
        return x;
    }
    (x * power_of_two(places)).ceil() * power_of_two(-places)
}

/// The nth root of x, if x is at least 0 and the root is rational.
pub(crate) fn exact_root(x: &Rational, n: u32) -> Option<Rational> {
    if x.is_negative() {
        return None;
    }
    let root = |whole: &BigInt| Some(whole.nth_root(n)).filter(|root| root.pow(n) == *whole);
    Some(Rational::new_raw(root(x.numer())?, root(x.denom())?))
}

/// `√x`, if that is rational.
pub(crate) fn square_root(x: &Rational) -> Option<Rational> {
    exact_root(x, 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn the_short_cuts_agree_with_the_library(parts: [(i64, u64, u8, bool); 2]) {
            let [a, b] = parts.map(|(p, q, shift, is_dyadic)| {
                let denominator = if is_dyadic { 1 } else { (q >> (shift % 64)).max(1) };
                Rational::new((p >> (shift / 4)).into(), BigInt::from(denominator) << (shift % 3 * 40))
            });
            let mut sum = a.clone();
            add_to(&mut sum, b.clone());
            proptest::prop_assert_eq!(sum.into_raw(), (&a + &b).into_raw());
            proptest::prop_assert_eq!(product(&a, &b).into_raw(), (&a * &b).into_raw());
        }
    }
}
