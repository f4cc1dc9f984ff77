//! Bounds on the part of the totals that dies away.
//!
//! Write `Y_j = Tʲ·Y_0`, and let a record t start at 1 and be multiplied by ρ/δ in each round. The invariants are
//! `low·ρʲ·t ≤ Y_j ≤ high·ρʲ·t` for j < M. A round turns those for j + 1 into those for j, and those for M follow from
//! writing `Y_M` as a small combination of the earlier ones.

use super::krylov::{Coordinates, Recurrence, minus};
use crate::poly::{Rational, bits, int, magnitude, power_of_two, ratio, simplest_near, to_f64};
use crate::proof::{Constraint, Witness};
use num_traits::{Signed, Zero};

/// The most functions `Y_j`.
const MAX_LENGTH: usize = 64;
/// The most bits of a number among their coordinates.
const MAX_BITS: u64 = 4096;
/// The shares of its distance from 1 by which ρ may exceed the true rate, in turn.
const RATE_LOSSES: [f64; 3] = [0.15, 0.5, 0.85];
/// A slower decay than this counts as none.
const SLOWEST_DECAY: f64 = 1e-5;

pub struct Remainder {
    /// ρ.
    pub rate: Rational,
    pub low: Rational,
    pub high: Rational,
    /// The b of `Y_M = Σ_j b_j·Y_j`.
    closing: Coordinates,
}

impl Remainder {
    /// From the recurrence of the `Y_j`, and the values at the start of the first m.
    pub fn new(recurrence: &Recurrence, values: &[Rational]) -> Option<Self> {
        let value = |y: &Coordinates| y.iter().zip(values).map(|(a, b)| a * b).sum::<Rational>();
        let mut images = vec![recurrence.unit(0)];
        let is_short = |images: &Vec<Coordinates>| {
            images[images.len() - 1].iter().all(|x| bits(x) <= MAX_BITS)
        };
        let mut extend = |length: usize| {
            while images.len() <= length && is_short(&images) {
                images.push(recurrence.shifted(&images[images.len() - 1]));
            }
            images.clone()
        };
        let m = recurrence.len();
        let first = extend(m);
        let closing = first.get(m)?.clone();
        if let Some((rate, size)) = geometric(&Vec::from_iter(first.iter().map(value))) {
            return Some(Self {
                rate,
                low: size.clone(),
                high: size,
                closing,
            });
        }

        let [growth, leading] = recurrence.growth();
        (growth < 1.0 - SLOWEST_DECAY).then_some(())?;
        let (images, leading) = (extend(MAX_LENGTH), simplest_near(leading, 1e-9)?);
        let closings = |length: usize| {
            let padded = |y: Coordinates| {
                Vec::from_iter(y.into_iter().chain(std::iter::repeat(int(0))).take(length))
            };
            let mut along = padded(minus(
                &images[length],
                &images[length - 1].iter().map(|x| x * &leading).collect(),
            ));
            along[length - 1] += &leading;
            [padded(images[length].clone()), along]
        };
        RATE_LOSSES.into_iter().find_map(|loss| {
            let rate = simplest_near(
                growth + loss * (1.0 - growth),
                (1.0 - growth) * RATE_LOSSES[0] / 2.0,
            )?;
            let float = to_f64(&rate);
            let is_small = |b: &Coordinates| {
                let size: f64 = b
                    .iter()
                    .rev()
                    .zip(1..)
                    .map(|(b, j)| to_f64(b).abs() / float.powi(j))
                    .sum();
                size < 1.0 - 1e-12
            };
            let closing = (m..images.len()).flat_map(closings).find(is_small)?;
            let sizes = images[..closing.len()]
                .iter()
                .zip(0..)
                .map(|(y, j)| value(y).abs() / rate.pow(j));
            let size = sizes.max()?;
            let step = magnitude(&size) * power_of_two(-8);
            let high = (size / &step).ceil() * step;
            Some(Self {
                rate,
                low: -&high,
                high,
                closing,
            })
        })
    }

    /// M.
    pub fn len(&self) -> usize {
        self.closing.len()
    }

    /// Whether the remainder is exactly `high·ρʲ`.
    pub fn is_exact(&self) -> bool {
        self.low == self.high
    }

    /// The factor of t in a bound on `Y_j`.
    pub fn end(&self, j: usize, is_upper: bool) -> Rational {
        (if is_upper { &self.high } else { &self.low }) * self.rate.pow(j as i32)
    }

    /// The invariant `t ≥ 0`, which comes first.
    pub const SIGN: Constraint = Constraint::Guard(0);

    /// One of the invariants on `Y_j`.
    pub fn guard(j: usize, is_upper: bool) -> Constraint {
        Constraint::Guard(1 + 2 * j + usize::from(is_upper))
    }

    /// The witness that a round with this discount keeps that invariant.
    pub fn step(&self, j: usize, is_upper: bool, discount: &Rational) -> Witness {
        let mut witness = Witness::default();
        if j + 1 < self.len() {
            witness.add_product(vec![Self::guard(j + 1, is_upper)], discount.recip());
            return witness;
        }
        let mut room = self.end(self.len(), is_upper);
        for (i, b) in self.closing.iter().enumerate() {
            let side = b.is_positive() == is_upper;
            witness.add_product(vec![Self::guard(i, side)], b.abs() / discount);
            room -= b * self.end(i, side);
        }
        witness.add_product(
            vec![Self::SIGN],
            if is_upper { room } else { -room } / discount,
        );
        witness
    }
}

/// The ρ and the c of values that are `c·ρʲ` with `0 < ρ < 1`.
fn geometric(values: &[Rational]) -> Option<(Rational, Rational)> {
    let rate = match values {
        [first, second, ..] if !first.is_zero() => second / first,
        _ => ratio(1, 2),
    };
    let holds = values.windows(2).all(|pair| pair[1] == &pair[0] * &rate);
    (holds && rate.is_positive() && rate < int(1)).then(|| (rate, values[0].clone()))
}
