//! Upper bounds on binomial tails, in a floating point whose every operation rounds up.

use crate::poly::{Rational, int};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

/// No tail that is not 0 is given as less than 2 to this power, as its fraction would run to megabytes.
const LEAST_EXPONENT: i64 = -(1 << 21);
/// A sum ends when a bound on all its remaining terms is this many bits below it.
const NEGLIGIBLE_BITS: i64 = 60;

/// `mantissa·2^exponent`, whose mantissa has exactly 63 bits. So the order of the fields is that of the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Above {
    exponent: i64,
    mantissa: u64,
}

impl Above {
    /// At least `value·2^exponent`, for a value that is not 0.
    fn new(value: u128, exponent: i64) -> Self {
        let excess = i64::from(value.ilog2()) - 62;
        let mantissa = match excess {
            ..=0 => value << -excess,
            _ => ((value - 1) >> excess) + 1,
        };
        // Rounding up can carry into a new bit, and then the rest is 0.
        let carry = mantissa >> 63;
        Self {
            exponent: exponent + excess + carry as i64,
            mantissa: (mantissa >> carry) as u64,
        }
    }

    /// At least a positive fraction.
    fn of(x: &Rational) -> Self {
        let shift = 100 + x.denom().bits() as i64 - x.numer().bits() as i64;
        let (top, bottom) = (x.numer() << shift.max(0), x.denom() << (-shift).max(0));
        let value = (top + &bottom - 1u8) / bottom;
        Self::new(value.to_u128().unwrap_or(u128::MAX), -shift)
    }

    fn times(self, other: Self) -> Self {
        let product = u128::from(self.mantissa) * u128::from(other.mantissa);
        Self::new(product, self.exponent + other.exponent)
    }

    /// Times `top/bottom`, which are from 1 to 2³².
    fn scaled(self, top: usize, bottom: usize) -> Self {
        let product = (u128::from(self.mantissa) * top as u128) << 32;
        Self::new(product.div_ceil(bottom as u128), self.exponent - 32)
    }

    fn plus(self, other: Self) -> Self {
        let (large, small) = (self.max(other), self.min(other));
        // A term that is smaller still is taken to be this near.
        let apart = (large.exponent - small.exponent).min(64);
        let sum = (u128::from(large.mantissa) << apart) + u128::from(small.mantissa);
        Self::new(sum, large.exponent - apart)
    }

    fn power(self, exponent: usize) -> Self {
        match exponent {
            0 => Self::new(1, 0),
            _ if exponent % 2 == 1 => self.power(exponent - 1).times(self),
            _ => self.times(self).power(exponent / 2),
        }
    }

    /// As a fraction in lowest terms, and at most 1.
    fn probability(self) -> Rational {
        let bound = self.max(Self::new(1, LEAST_EXPONENT));
        if bound >= Self::new(1, 0) {
            return int(1);
        }
        let zeros = bound.mantissa.trailing_zeros();
        let places = -bound.exponent - i64::from(zeros);
        Rational::new_raw((bound.mantissa >> zeros).into(), BigInt::one() << places)
    }
}

/// The factorials that tails have needed so far, each with its reciprocal.
pub(super) struct Binomials(Vec<[Above; 2]>);

impl Binomials {
    pub(super) fn new() -> Self {
        Self(vec![[Above::new(1, 0); 2]])
    }

    /// At least the probability of `least` or more successes in `runs` trials of this chance. It is too large by a
    /// share of less than 1e-11.
    pub(super) fn tail(&mut self, chance: &Rational, runs: usize, least: usize) -> Rational {
        if least == 0 || (chance.is_one() && least <= runs) {
            return int(1);
        } else if least > runs || chance.is_zero() {
            return int(0);
        }
        for n in self.0.len()..=runs {
            let [factorial, reciprocal] = self.0[n - 1];
            self.0
                .push([factorial.scaled(n, 1), reciprocal.scaled(1, n)]);
        }
        let (top, bottom) = (chance.numer(), chance.denom());
        let over = |a: &BigInt, b: &BigInt| Above::of(&Rational::new_raw(a.clone(), b.clone()));
        let rest = bottom - top;
        let (success, failure, odds) = (over(top, bottom), over(&rest, bottom), over(top, &rest));
        let ways = (self.0[runs][0].times(self.0[least][1])).times(self.0[runs - least][1]);
        let mut term = (ways.times(success.power(least))).times(failure.power(runs - least));
        let mut sum = term;
        for k in least..runs {
            let ratio = odds.scaled(runs - k, k + 1);
            term = term.times(ratio);
            // The ratios fall with k. So once one is below 1, none of the terms that are left is above this one.
            let left = term.scaled(runs - k, 1);
            if left.exponent + NEGLIGIBLE_BITS < sum.exponent && ratio < Above::new(1, 0) {
                return sum.plus(left).probability();
            }
            sum = sum.plus(term);
        }
        sum.probability()
    }
}
