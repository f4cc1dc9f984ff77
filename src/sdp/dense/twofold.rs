//! Double-double arithmetic that inlines into vectorised loops.
//!
//! [`Wide`] holds the same pair, but its product is a call into another crate, which keeps a loop scalar.

use super::{LANES, Lanes, Part, Real, Update, product::tiled};
use crate::sdp::Wide;
use faer::{MatMut, MatRef};
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

/// The number `high + low`, where `high` is the nearest double.
#[derive(Clone, Copy, Debug)]
pub struct Twofold {
    high: f64,
    low: f64,
}

impl Twofold {
    /// a + b exactly (Knuth).
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        let low = (a - (high - from_b)) + (b - from_b);
        Self { high, low }
    }

    /// The product, with `high` perhaps not the nearest double.
    #[inline(always)]
    fn loose_product(self, other: Self) -> Self {
        let high = self.high * other.high;
        let error = self.high.mul_add(other.high, -high);
        let low = (self.low).mul_add(other.high, self.high.mul_add(other.low, error));
        Self { high, low }
    }

    /// The sum, with `high` perhaps not the nearest double.
    #[inline(always)]
    fn loose_sum(self, other: Self) -> Self {
        let Self { high, low } = Self::sum(self.high, other.high);
        let low = self.low + (low + other.low);
        Self { high, low }
    }

    #[inline(always)]
    fn normalised(self) -> Self {
        Self::sum(self.high, self.low)
    }
}

impl Add for Twofold {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.loose_sum(other).normalised()
    }
}

impl Sub for Twofold {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.loose_sum(other.neg()).normalised()
    }
}

impl Mul for Twofold {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.loose_product(other).normalised()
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

    fn from_wide(value: Wide) -> Self {
        Self::sum(value.0, value.1)
    }

    fn wide(self) -> Wide {
        let mut wide = Wide::from_f64(self.high);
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
        Self::sum(guess.high, (self - guess * guess).high / (2.0 * guess.high))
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
    fn plus_product(mut self, a: Self, b: Self) -> Self {
        for lane in 0..LANES {
            let product = a.get(lane).loose_product(b.get(lane));
            self.set(lane, self.get(lane).loose_sum(product));
        }
        self
    }

    #[inline(always)]
    fn settle(mut self) -> Self {
        for lane in 0..LANES {
            self.set(lane, self.get(lane).normalised());
        }
        self
    }
}
