//! Operations on vectors. They inline, so call them inside [`vectorised`](super::vectorised).

use super::{LANES, Lanes, Real};
use pulp::Simd;

/// `target += scale·source`.
#[inline(always)]
pub fn add_scaled<T: Real>(target: &mut [T], scale: T, source: &[T]) {
    for (target, &source) in target.iter_mut().zip(source) {
        *target += scale * source;
    }
}

/// The inner product.
#[inline(always)]
pub fn dot<T: Real>(simd: impl Simd, a: &[T], b: &[T]) -> T {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut total = T::ZERO;
    if !a.is_empty() {
        let mut sum = T::Lanes::zero();
        for (a, b) in a.iter().zip(b) {
            sum = sum.plus_product(simd, Lanes::load(a), Lanes::load(b));
        }
        sum = sum.settle(simd);
        for lane in 0..LANES {
            total += sum.get(lane);
        }
    }
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        total += a * b;
    }
    total
}

/// The largest absolute value. An entry that is not a number counts as infinite.
#[inline(always)]
pub fn largest<T: Real>(values: &[T]) -> f64 {
    // Without the sign, the bits of doubles are ordered as their values, with NaN above infinity.
    let bits = values.iter().map(|value| value.double().abs().to_bits());
    f64::from_bits(bits.max().unwrap_or(0).min(f64::INFINITY.to_bits()))
}
