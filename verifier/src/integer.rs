//! Functions of integers that draw on no budget.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// The length of an integer in 64-bit words.
pub(crate) fn words(integer: &BigInt) -> usize {
    integer.iter_u64_digits().len()
}

/// The greatest common divisor. One division comes first, as the library's binary algorithm is slow when the lengths
/// differ.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (short, long) = if a.bits() < b.bits() { (a, b) } else { (b, a) };
    if short.is_zero() { long.abs() } else { short.gcd(&(long % short)) }
}
