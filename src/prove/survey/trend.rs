//! Reads from the best totals at several N how they go on: their growth, limit, rate and period. All of it is a guess.

use crate::poly::{Rational, int, simplest_near, to_f64};
use seqbound_verifier::format::Formula;
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// The greatest power of N that is tried unasked.
pub const MAX_POWER: usize = 3;
/// The longest period that is looked for in the totals. A cycle's programme grows with its length.
pub const MAX_PERIOD: usize = 4;
/// The greatest denominator of a limit that is read from the totals. Any number is near a longer fraction.
const MAX_LIMIT_DENOMINATOR: i64 = 100;
/// Where the totals show the rate γ, these shares of 1 − γ are given up in turn. A polynomial of low degree seldom
/// contracts as fast as the state does.
const RATE_LOSSES: [f64; 7] = [0.0, 0.03, 0.12, 0.3, 0.55, 0.8, 0.97];
/// The relative accuracy of a local search that has converged.
const NOISE: f64 = 1e-12;
/// A difference below this is taken for that of two searches that ended at one optimum.
const SAME_TOTAL: f64 = 1e-9;
/// Increments that shrink by less than this factor in a step decay slowly.
const SLOW_DECAY: f64 = 0.9;
/// The logarithms of two ratios of increments differ by the factor 1 for γ^N, and by 1.58 for 1/N. This lies between.
const GEOMETRIC_SPREAD: f64 = 1.3;
/// Slowly decaying increments are geometric if their ratio is below the first of these, and changes by less than the
/// second times its distance from 1.
const SLOW_GEOMETRIC: (f64, f64) = (0.999, 0.05);
/// The last ratio of increments is 1/2 for 1/N and 1 for N. This lies between.
const GROWING: f64 = 0.7;
/// A trend is clear if its error is at most this share of the totals.
const CLEAR: f64 = 0.05;
/// An extrapolation's own estimate of its error may be too low by this factor.
const ERROR_MARGIN: f64 = 4.0;

/// The totals seem to be `leading·N^power`, and less.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Trend {
    pub power: usize,
    pub leading: f64,
    /// How far off that may be.
    pub error: f64,
    /// The γ with which they approach a limit as γ^N. There is none if they do so as a power of N.
    pub rate: Option<f64>,
    /// Whether the error is small beside the totals.
    pub is_clear: bool,
}

impl Trend {
    /// From the totals at n, 2n, 3n and 4n rounds. The ratios of their increments tell the cases apart: they are equal
    /// for γ^N, about 1/3 and 1/2 for 1/N, 1 for N, and 5/3 and 7/5 for N². Totals that are known to be bounded are never
    /// taken to grow.
    pub fn of(
        totals: &[Rational; 4],
        n: f64,
        discount: Option<f64>,
        is_bounded: bool,
    ) -> Option<Self> {
        let t = totals.each_ref().map(to_f64);
        let d: [f64; 3] = std::array::from_fn(|i| to_f64(&(&totals[i + 1] - &totals[i])));
        let (early, late) = (d[1] / d[0], d[2] / d[1]);
        let noise = NOISE * t[0].abs().max(t[3].abs());
        let converging = |leading: f64, other: f64, rate: Option<f64>| Self {
            power: 0,
            leading,
            error: (leading - other).abs() + noise,
            rate,
            is_clear: false,
        };
        let per_round = |ratio: f64| Some(ratio.powf(1.0 / n)).filter(|rate| *rate < 1.0);
        let tail = |i: usize, ratio: f64| t[i + 1] + d[i] * ratio / (1.0 - ratio);
        let is_geometric = match late {
            ..SLOW_DECAY => early.ln() / late.ln() < GEOMETRIC_SPREAD,
            _ => late < SLOW_GEOMETRIC.0 && (early - late).abs() < (1.0 - late) * SLOW_GEOMETRIC.1,
        };
        let trend = if d[2].abs() <= noise {
            converging(
                t[3],
                t[3],
                per_round(early)
                    .filter(|_| d[1].abs() > noise)
                    .or(Some(0.5)),
            )
        } else if is_geometric {
            converging(tail(2, late), tail(1, early), per_round(late))
        } else if let Some(discount) = discount.filter(|discount| *discount < 1.0) {
            let ratio = discount.powf(n);
            converging(tail(2, ratio), tail(1, ratio), Some(discount))
        } else if early <= 0.0 || late <= 0.0 {
            // They turn, as on a period that the step is no multiple of.
            let swings = [0, 1].map(|i| d[i].abs().max(d[i + 1].abs()));
            let rate = per_round(swings[1] / swings[0]).or(per_round((d[2] / d[0]).abs().sqrt()));
            converging(t[3], t[3] + swings[1], rate)
        } else if late < GROWING || is_bounded {
            // The polynomials in 1/N through all four, and through the last three, at 0.
            let cubic = (-t[0] + 24.0 * t[1] - 81.0 * t[2] + 64.0 * t[3]) / 6.0;
            converging(cubic, 2.0 * t[1] - 9.0 * t[2] + 8.0 * t[3], None)
        } else {
            let of_power = |g: usize| {
                let [two, three, four] = [2.0, 3.0, 4.0].map(|x: f64| x.powi(g as i32));
                (late * (three - two) / (four - three)).ln().abs()
            };
            let power = (1..=MAX_POWER + 1).min_by(|&a, &b| of_power(a).total_cmp(&of_power(b)))?;
            let (leading, other) = match power {
                1 => (d[2], d[1]),
                2 => ((d[2] - d[1]) / 2.0, (d[1] - d[0]) / 2.0),
                3 => ((d[2] - 2.0 * d[1] + d[0]) / 6.0, (d[2] - d[1]) / 18.0),
                _ => return None,
            };
            // What is left of a transient shrinks as it did before.
            let shrinks = ((d[2] - d[1]) / (d[1] - d[0])).abs();
            let tail = match power == 1 && shrinks < SLOW_DECAY {
                true => shrinks / (1.0 - shrinks),
                false => 0.0,
            };
            let (scale, change) = (n.powi(power as i32), leading - other);
            Self {
                power,
                leading: (leading + tail * change) / scale,
                error: (change.abs() * if tail > 0.0 { tail } else { 1.0 } + noise) / scale,
                rate: None,
                is_clear: false,
            }
        };
        let size = t.iter().fold(0.0, |most: f64, total| most.max(total.abs()));
        let is_clear = trend.error * (4.0 * n).powi(trend.power as i32) <= CLEAR * size;
        (trend.leading + trend.error)
            .is_finite()
            .then_some(Self { is_clear, ..trend })
    }

    /// That of a formula, unless it grows exponentially.
    pub fn of_formula(formula: &Formula) -> Option<Self> {
        let power = formula.power()?;
        let leading = to_f64(&formula.limit_over(power)?);
        Some(Self {
            power: power as usize,
            leading,
            error: NOISE * leading.abs(),
            rate: None,
            is_clear: true,
        })
    }

    /// Its coefficient of this power of N, which is infinite if it grows or falls faster.
    pub fn over(&self, power: usize) -> f64 {
        match self.power.cmp(&power) {
            Ordering::Less => 0.0,
            Ordering::Equal => self.leading,
            Ordering::Greater => f64::INFINITY.copysign(self.leading),
        }
    }

    /// By how much it is above another, in the greater of their powers of N.
    pub fn excess_over(&self, other: Self) -> f64 {
        let power = self.power.max(other.power);
        self.over(power) - other.over(power)
    }

    /// How far the leading coefficient may lie from the truth.
    pub fn margin(&self) -> f64 {
        ERROR_MARGIN * self.error + SAME_TOTAL
    }

    /// The short fraction that the limit may be.
    pub fn exact_limit(&self) -> Option<Rational> {
        let limit = simplest_near(self.leading, self.margin())?;
        (self.power == 0 && *limit.denom() <= MAX_LIMIT_DENOMINATOR.into()).then_some(limit)
    }
}

/// Short fractions from about this rate up towards 1.
pub fn rates_from(rate: f64) -> Vec<Rational> {
    let room = 1.0 - rate;
    let short = |loss: f64| match loss {
        0.0 => simplest_near(rate, 1e-6 * room)
            .filter(|exact| *exact.denom() <= MAX_LIMIT_DENOMINATOR.into()),
        _ => simplest_near(rate + loss * room, loss.min(1.0 - loss) * room / 4.0),
    };
    let rates = RATE_LOSSES.into_iter().filter_map(short);
    rates
        .filter(|rate| int(0) < *rate && *rate < int(1))
        .collect()
}

/// The period of the increments of totals at successive N, which is 1 if they change smoothly.
pub fn period_of(totals: &[f64]) -> usize {
    let increments = Vec::from_iter(totals.windows(2).map(|pair| pair[1] - pair[0]));
    let mismatch = |shift: usize| {
        let pairs = increments.iter().zip(&increments[shift..]);
        pairs.map(|(a, b)| (a - b).abs()).sum::<f64>() / (increments.len() - shift) as f64
    };
    let noise = SAME_TOTAL * totals[0].abs();
    ((2..=MAX_PERIOD).find(|&shift| 2.0 * mismatch(shift) + noise < mismatch(1))).unwrap_or(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::ratio;

    fn trend(total: impl Fn(f64) -> f64) -> Option<Trend> {
        let totals = [12.0, 24.0, 36.0, 48.0].map(|n| Rational::from_float(total(n)).unwrap());
        Trend::of(&totals, 12.0, None, false)
    }

    #[test]
    fn tells_rates_from_powers() {
        for rate in [0.5, 0.9, 0.995] {
            let found = trend(|n| 0.25 + 3.0 * f64::powf(rate, n)).unwrap();
            assert!((found.rate.unwrap() - rate).abs() < 1e-3, "{rate}");
            assert_eq!(found.exact_limit(), Some(ratio(1, 4)));
        }
        let harmonic = trend(|n| 1.0 / 3.0 + 1.0 / (n + 2.0)).unwrap();
        assert_eq!(
            (harmonic.rate, harmonic.exact_limit()),
            (None, Some(ratio(1, 3)))
        );
        for power in 1..=3 {
            let found = trend(|n| -0.7 * n.powi(power) + 2.0 + f64::powf(0.8, n)).unwrap();
            assert_eq!(found.power, power as usize);
            assert!((found.leading + 0.7).abs() < 1e-4);
        }
        assert!(trend(f64::exp2).is_none());
    }

    #[test]
    fn finds_the_length_of_a_plateau() {
        for period in 1..=4 {
            let totals = Vec::from_iter((12..=20_usize).map(|n| 1.0 / n.div_ceil(period) as f64));
            assert_eq!(period_of(&totals), period);
        }
    }
}
