//! Double-double numbers: to and from rationals, and a factorisation that reveals rank.

use crate::poly::{Rational, to_f64};
use crate::sdp::DoubleDouble;
use faer::Mat;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

/// The bits of a quotient that are worked out, with some to spare beyond the 106 that are kept.
const QUOTIENT_BITS: u64 = 128;
/// With a greater shift, the low part of a double-double would come near to underflow.
const MAX_SHIFT: i32 = 800;

/// The exact value, or 0 for one that is not finite.
pub fn to_rational(x: DoubleDouble) -> Rational {
    [x.0, x.1]
        .into_iter()
        .filter_map(Rational::from_float)
        .sum()
}

/// The nearest double-double, to about 106 bits.
pub fn to_double_double(x: &Rational) -> DoubleDouble {
    if x.is_integer() {
        return integer(x.numer());
    }
    let shift = QUOTIENT_BITS + x.denom().bits().saturating_sub(x.numer().bits());
    match i32::try_from(shift) {
        Ok(bits) if bits < MAX_SHIFT => {
            integer(&((x.numer() << shift) / x.denom())) * DoubleDouble::from_f64(2f64.powi(-bits))
        }
        _ => DoubleDouble::from_f64(to_f64(x)),
    }
}

fn integer(n: &BigInt) -> DoubleDouble {
    let high = n.to_f64().unwrap_or(f64::NAN);
    let low = BigInt::from_f64(high).and_then(|high| (n - high).to_f64());
    DoubleDouble::from_f64(high) + DoubleDouble::from_f64(low.unwrap_or(0.0))
}

/// An integer within 1 of `2^bits·x`.
pub fn scaled(x: DoubleDouble, bits: i32) -> Rational {
    let part = |part: f64| BigInt::from_f64((part * 2f64.powi(bits)).round()).unwrap_or_default();
    Rational::from_integer(part(x.0) + part(x.1))
}

/// `X ≈ Σ d_i·l_i·l_iᵀ`, eliminating from the last index down and skipping each pivot up to a threshold.
pub struct Elimination {
    /// Column i holds `l_i` above the diagonal and `d_i` on it.
    factor: Mat<DoubleDouble>,
    /// Whether each index was a pivot.
    pub kept: Vec<bool>,
}

impl Elimination {
    /// Reads only the upper triangle.
    pub fn new(mut matrix: Mat<DoubleDouble>, threshold: f64) -> Self {
        let side = matrix.nrows();
        let mut kept = vec![false; side];
        for i in (0..side).rev() {
            kept[i] = matrix[(i, i)].0 > threshold;
            if !kept[i] {
                continue;
            }
            let column = matrix.col_as_slice(i)[..i].to_vec();
            let inverse = matrix[(i, i)].recip();
            for (k, &entry) in column.iter().enumerate() {
                let ratio = entry * inverse;
                for (target, &source) in matrix.col_as_slice_mut(k)[..=k].iter_mut().zip(&column) {
                    *target -= source * ratio;
                }
                matrix[(k, i)] = ratio;
            }
        }
        Self {
            factor: matrix,
            kept,
        }
    }

    /// The least pivot, or 1.
    pub fn least_pivot(&self) -> f64 {
        (0..self.kept.len())
            .filter(|&i| self.kept[i])
            .map(|i| self.factor[(i, i)].0)
            .fold(1.0, f64::min)
    }

    /// The vector of the kernel that is 1 at the skipped index `k` and 0 at the other skipped ones.
    pub fn kernel_vector(&self, k: usize) -> Vec<DoubleDouble> {
        let mut vector = vec![DoubleDouble::ZERO; self.kept.len()];
        vector[k] = DoubleDouble::from_f64(1.0);
        for i in (k + 1..self.kept.len()).filter(|&i| self.kept[i]) {
            vector[i] = (k..i).fold(DoubleDouble::ZERO, |sum, j| {
                sum - self.factor[(j, i)] * vector[j]
            });
        }
        vector
    }
}
