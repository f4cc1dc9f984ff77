//! Exact rationals, and the ways from a float to a short one.

use num_traits::{One, ToPrimitive, Zero};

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

/// `a·b`, without the greatest common divisors that most factors here do not need.
pub(super) fn product(a: &Rational, b: &Rational) -> Rational {
    if a.is_one() {
        b.clone()
    } else if b.is_one() {
        a.clone()
    } else if a.is_integer() && b.is_integer() {
        Rational::from_integer(a.numer() * b.numer())
    } else {
        a * b
    }
}

/// `sum += x`, likewise.
pub(super) fn add_to(sum: &mut Rational, x: Rational) {
    if sum.is_integer() && x.is_integer() {
        *sum = Rational::from_integer(sum.numer() + x.numer());
    } else {
        *sum += x;
    }
}

/// A power of two within a factor of two of `|x|`, or 1 if `x` is 0.
pub fn magnitude(x: &Rational) -> Rational {
    if x.is_zero() {
        return Rational::one();
    }
    power_of_two(x.numer().bits() as i32 - x.denom().bits() as i32)
}
