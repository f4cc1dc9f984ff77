//! Double-double arithmetic that inlines into vectorised loops.
//!
//! [`DoubleDouble`] holds the same pair, but its product is a call into another crate, which keeps a loop scalar.

use super::{LANES, Lanes, Part, Real, Update, product::tiled};
use crate::sdp::DoubleDouble;
use faer::{MatMut, MatRef};
use pulp::{Scalar, Simd};
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

/// The number `high + low`, where `high` is the nearest double; or one such number in each lane of a register.
#[derive(Clone, Copy, Debug)]
pub struct Twofold<V = f64> {
    high: V,
    low: V,
}

type Register<S> = Twofold<<S as Simd>::f64s>;

/// a + b exactly (Knuth).
#[inline(always)]
fn exact_sum<S: Simd>(simd: S, a: S::f64s, b: S::f64s) -> Register<S> {
    let high = simd.add_f64s(a, b);
    let from_b = simd.sub_f64s(high, a);
    let from_a = simd.sub_f64s(high, from_b);
    let low = simd.add_f64s(simd.sub_f64s(a, from_a), simd.sub_f64s(b, from_b));
    Twofold { high, low }
}

/// The product, with `high` perhaps not the nearest double.
#[inline(always)]
fn loose_product<S: Simd>(simd: S, a: Register<S>, b: Register<S>) -> Register<S> {
    let high = simd.mul_f64s(a.high, b.high);
    let error = simd.mul_add_f64s(a.high, b.high, simd.neg_f64s(high));
    let low = simd.mul_add_f64s(a.low, b.high, simd.mul_add_f64s(a.high, b.low, error));
    Twofold { high, low }
}

/// The sum, with `high` perhaps not the nearest double.
#[inline(always)]
fn loose_sum<S: Simd>(simd: S, a: Register<S>, b: Register<S>) -> Register<S> {
    let Twofold { high, low } = exact_sum(simd, a.high, b.high);
    let low = simd.add_f64s(a.low, simd.add_f64s(low, b.low));
    Twofold { high, low }
}

impl Twofold {
    #[inline(always)]
    fn normalised(self) -> Self {
        exact_sum(Scalar, self.high, self.low)
    }
}

impl Add for Twofold {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        loose_sum(Scalar, self, other).normalised()
    }
}

impl Sub for Twofold {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        loose_sum(Scalar, self, other.neg()).normalised()
    }
}

impl Mul for Twofold {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        loose_product(Scalar, self, other).normalised()
    }
}

impl Neg for Twofold {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        let (high, low) = (-self.high, -self.low);
        Self { high, low }
    }
}

impl AddAssign for Twofold {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Twofold {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Real for Twofold {
    type Lanes = TwofoldLanes;
    const ZERO: Self = Self {
        high: 0.0,
        low: 0.0,
    };
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    #[inline(always)]
    fn of(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    fn from_double_double(value: DoubleDouble) -> Self {
        exact_sum(Scalar, value.0, value.1)
    }

    fn double_double(self) -> DoubleDouble {
        let mut wide = DoubleDouble::from_f64(self.high);
        wide.1 = self.low;
        wide
    }

    #[inline(always)]
    fn double(self) -> f64 {
        self.high
    }

    // One Newton step doubles the digits.
    #[inline(always)]
    fn recip(self) -> Self {
        let guess = Self::of(1.0 / self.high);
        guess + guess * (Self::of(1.0) - self * guess)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let guess = Self::of(self.high.sqrt());
        exact_sum(
            Scalar,
            guess.high,
            (self - guess * guess).high / (2.0 * guess.high),
        )
    }

    fn product(c: MatMut<Self>, part: Part, update: Update, a: MatRef<Self>, b: MatRef<Self>) {
        tiled(c, part, update, a, b);
    }
}

/// [`LANES`] double-doubles, with the high parts together and the low parts together.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct TwofoldLanes {
    high: [f64; LANES],
    low: [f64; LANES],
}

impl TwofoldLanes {
    /// The lanes that fill register `k`.
    #[inline(always)]
    fn register<S: Simd>(&self, k: usize) -> Register<S> {
        let (high, low) = (
            S::as_simd_f64s(&self.high).0[k],
            S::as_simd_f64s(&self.low).0[k],
        );
        Twofold { high, low }
    }

    #[inline(always)]
    fn set_register<S: Simd>(&mut self, k: usize, value: Register<S>) {
        S::as_mut_simd_f64s(&mut self.high).0[k] = value.high;
        S::as_mut_simd_f64s(&mut self.low).0[k] = value.low;
    }
}

impl Lanes<Twofold> for TwofoldLanes {
    #[inline(always)]
    fn splat(value: Twofold) -> Self {
        let (high, low) = ([value.high; LANES], [value.low; LANES]);
        Self { high, low }
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Twofold {
        let (high, low) = (self.high[lane], self.low[lane]);
        Twofold { high, low }
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, value: Twofold) {
        (self.high[lane], self.low[lane]) = (value.high, value.low);
    }

    #[inline(always)]
    fn plus_product<S: Simd>(mut self, simd: S, a: Self, b: Self) -> Self {
        for k in 0..LANES / S::F64_LANES {
            let product = loose_product(simd, a.register::<S>(k), b.register::<S>(k));
            self.set_register::<S>(k, loose_sum(simd, self.register::<S>(k), product));
        }
        self
    }

    #[inline(always)]
    fn settle<S: Simd>(mut self, simd: S) -> Self {
        for k in 0..LANES / S::F64_LANES {
            let Twofold { high, low } = self.register::<S>(k);
            self.set_register::<S>(k, exact_sum(simd, high, low));
        }
        self
    }
}
