//! The scalar that the solver is generic in.

use super::{Part, Update};
use crate::sdp::DoubleDouble;
use faer::{MatMut, MatRef};
use pulp::Simd;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

/// How many numbers the vectorised loops handle at once.
pub const LANES: usize = 8;

/// A floating-point number.
pub trait Real:
    Copy
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + 'static
{
    /// [`LANES`] of them.
    type Lanes: Lanes<Self>;
    /// Zero.
    const ZERO: Self;
    /// The relative error of one operation.
    const EPSILON: f64;

    /// A double, exactly.
    fn of(value: f64) -> Self;
    /// The nearest number.
    fn from_double_double(value: DoubleDouble) -> Self;
    /// This number as a double-double, exactly.
    fn double_double(self) -> DoubleDouble;
    /// The nearest double.
    fn double(self) -> f64;
    /// 1/x.
    fn recip(self) -> Self;
    /// √x, for positive x.
    fn sqrt(self) -> Self;
    /// [`product`](super::product) on one thread.
    fn product(c: MatMut<Self>, part: Part, update: Update, a: MatRef<Self>, b: MatRef<Self>);
}

/// [`LANES`] numbers, laid out for the vector units.
pub trait Lanes<T: Real>: Copy + Send + Sync {
    /// `value` in every lane.
    fn splat(value: T) -> Self;
    /// One lane.
    fn get(&self, lane: usize) -> T;
    /// Writes one lane.
    fn set(&mut self, lane: usize, value: T);
    /// `self + a·b`, as a running sum: it must be settled before it is read or multiplied.
    fn plus_product<S: Simd>(self, simd: S, a: Self, b: Self) -> Self;
    /// The value of a running sum.
    fn settle<S: Simd>(self, simd: S) -> Self;

    /// Zero in every lane.
    #[inline(always)]
    fn zero() -> Self {
        Self::splat(T::ZERO)
    }

    /// The product, lane by lane.
    #[inline(always)]
    fn times(self, simd: impl Simd, other: Self) -> Self {
        Self::zero().plus_product(simd, self, other).settle(simd)
    }

    /// The first values, padded with zeros.
    #[inline(always)]
    fn load(values: &[T]) -> Self {
        let mut lanes = Self::zero();
        match values.first_chunk::<LANES>() {
            Some(full) => (0..LANES).for_each(|lane| lanes.set(lane, full[lane])),
            None => (0..values.len()).for_each(|lane| lanes.set(lane, values[lane])),
        }
        lanes
    }

    /// Writes as many lanes as fit.
    #[inline(always)]
    fn store(self, values: &mut [T]) {
        match values.first_chunk_mut::<LANES>() {
            Some(full) => (0..LANES).for_each(|lane| full[lane] = self.get(lane)),
            None => (0..values.len()).for_each(|lane| values[lane] = self.get(lane)),
        }
    }
}
