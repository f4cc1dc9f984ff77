//! Double precision as the solver's scalar.

#[cfg(target_arch = "x86_64")]
use super::packed;
use super::{LANES, Lanes, Part, Real, Update};
use crate::sdp::DoubleDouble;
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, MatMut, MatRef, Par};
use pulp::Simd;

impl Real for f64 {
    type Lanes = DoubleLanes;
    const ZERO: Self = 0.0;
    const EPSILON: f64 = f64::EPSILON;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    fn from_double_double(value: DoubleDouble) -> Self {
        value.0 + value.1
    }

    fn double_double(self) -> DoubleDouble {
        DoubleDouble::from_f64(self)
    }

    #[inline(always)]
    fn double(self) -> f64 {
        self
    }

    #[inline(always)]
    fn recip(self) -> Self {
        1.0 / self
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    fn product(c: MatMut<f64>, part: Part, update: Update, a: MatRef<f64>, b: MatRef<f64>) {
        #[cfg(target_arch = "x86_64")]
        match pulp::Arch::new() {
            _ if a.ncols() == 0 => {}
            pulp::Arch::V4(simd) => return packed::wide(simd, c, part, update, a, b),
            pulp::Arch::V3(simd) => return packed::narrow(simd, c, part, update, a, b),
            _ => {}
        }
        let (accumulate, sign) = match update {
            Update::Set => (Accum::Replace, 1.0),
            Update::Add => (Accum::Add, 1.0),
            Update::Subtract => (Accum::Add, -1.0),
        };
        let b = b.transpose();
        match part {
            Part::All => faer::linalg::matmul::matmul(c, accumulate, a, b, sign, Par::Seq),
            Part::Lower => {
                let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
                matmul(c, lower, accumulate, a, full, b, full, sign, Par::Seq);
            }
        }
    }
}

/// [`LANES`] doubles.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct DoubleLanes([f64; LANES]);

impl Lanes<f64> for DoubleLanes {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> f64 {
        self.0[lane]
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, value: f64) {
        self.0[lane] = value;
    }

    #[inline(always)]
    fn plus_product<S: Simd>(mut self, simd: S, a: Self, b: Self) -> Self {
        let (a, b) = (S::as_simd_f64s(&a.0).0, S::as_simd_f64s(&b.0).0);
        for (k, sum) in S::as_mut_simd_f64s(&mut self.0).0.iter_mut().enumerate() {
            *sum = simd.mul_add_e_f64s(a[k], b[k], *sum);
        }
        self
    }

    #[inline(always)]
    fn settle<S: Simd>(self, _: S) -> Self {
        self
    }
}
