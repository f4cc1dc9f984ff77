//! The same number of several edges at once, and dense algebra on such numbers.
//!
//! An edge's matrices have a dozen rows, too few for a vector unit. So each lane has another edge of the same shape, and
//! the algebra is written as if for one. All of it inlines, to be compiled within `vectorised`.

use crate::sdp::dense::LANES;
use std::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};

/// A step is shortened by this factor until it stays in the cone.
const BACKTRACK: f64 = 0.9;
/// A shorter step counts as none.
const SHORTEST_STEP: f64 = 1e-6;
/// A pivot is at least this share of its diagonal entry. Anything less is rounding error.
const LEAST_PIVOT: f64 = 1e-15;

/// A pivot or, if it is lost in the rounding errors of its diagonal entry, that entry. Its unknown then hardly moves,
/// where a tiny pivot would send it anywhere.
#[inline(always)]
pub fn usable(pivot: f64, entry: f64) -> f64 {
    if pivot > LEAST_PIVOT * entry {
        pivot
    } else {
        entry
    }
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

pub const ZERO: Lanes = Lanes([0.0; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn all(x: f64) -> Self {
        Self([x; LANES])
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = join(self.0[lane], other.0[lane]);
        }
        self
    }

    /// The greater in each lane, or the other's if this is not a number.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    fn is_positive(self) -> bool {
        self.0.iter().fold(true, |all, &x| all & (x > 0.0))
    }
}

macro_rules! by_lane {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $operator::$method)
            }
        }
    )*};
}
by_lane!(Add add, Sub sub, Mul mul, Div div);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

#[inline(always)]
pub fn dot(a: &[Lanes], b: &[Lanes]) -> Lanes {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<2>(), b[..length].as_chunks::<2>());
    // Two sums, so that an addition need not wait for the one before.
    let mut sums = [ZERO; 2];
    for i in 0..a.len().min(b.len()) {
        sums[0] += a[i][0] * b[i][0];
        sums[1] += a[i][1] * b[i][1];
    }
    if let ([a], [b]) = (a_rest, b_rest) {
        sums[0] += *a * *b;
    }
    sums[0] + sums[1]
}

/// `target += scale·source`.
#[inline(always)]
pub fn add_scaled(target: &mut [Lanes], scale: Lanes, source: &[Lanes]) {
    for i in 0..target.len().min(source.len()) {
        target[i] += scale * source[i];
    }
}

/// Where row i of a lower triangle begins, if the rows follow one another.
#[inline(always)]
pub fn triangle(i: usize) -> usize {
    i * (i + 1) / 2
}

/// Overwrites the first entries of x with L⁻¹x, where those before `first` are 0. L has the reciprocals on its diagonal.
#[inline(always)]
pub fn forward(l: &[Lanes], x: &mut [Lanes], first: usize) {
    for i in first..x.len() {
        let row = &l[triangle(i)..][..=i];
        x[i] = (x[i] - dot(&row[first..i], &x[first..i])) * row[i];
    }
}

/// Overwrites x with L⁻ᵀx.
#[inline(always)]
pub fn backward(l: &[Lanes], x: &mut [Lanes]) {
    for i in (0..x.len()).rev() {
        let row = &l[triangle(i)..][..=i];
        let solved = x[i] * row[i];
        x[i] = solved;
        add_scaled(&mut x[..i], ZERO - solved, row);
    }
}

/// Overwrites the lower triangle of A with L, where A = L Lᵀ. It says whether every pivot was positive as it came.
#[inline(always)]
pub fn cholesky(a: &mut [Lanes], side: usize) -> bool {
    let mut is_definite = true;
    for i in 0..side {
        let (above, rest) = a.split_at_mut(triangle(i));
        let (row, diagonal) = rest.split_at_mut(i);
        forward(above, row, 0);
        let pivot = diagonal[0] - dot(row, row);
        is_definite &= pivot.is_positive();
        diagonal[0] = pivot.zip(diagonal[0], |pivot, entry| {
            usable(pivot, entry).sqrt().recip()
        });
    }
    is_definite
}

/// Writes the lower triangle of `x + step·dx`, for two matrices in full.
#[inline(always)]
fn lower(into: &mut [Lanes], x: &[Lanes], (step, dx): (f64, &[Lanes]), side: usize) {
    for i in 0..side {
        for j in 0..=i {
            into[triangle(i) + j] = x[i * side + j] + Lanes::all(step) * dx[i * side + j];
        }
    }
}

/// Writes the inverse of a matrix in full, and says whether it is positive definite.
#[inline(always)]
pub fn invert(a: &[Lanes], side: usize, inverse: &mut [Lanes], scratch: &mut [Lanes]) -> bool {
    lower(scratch, a, (0.0, a), side);
    let is_definite = cholesky(scratch, side);
    inverse.fill(ZERO);
    for i in 0..side {
        let row = &mut inverse[i * side..][..side];
        row[i] = Lanes::all(1.0);
        forward(scratch, row, i);
        backward(scratch, row);
    }
    symmetrise(inverse, side);
    is_definite
}

/// `c += sign·a·b`, for square matrices in full of which b is symmetric.
#[inline(always)]
pub fn add_product(c: &mut [Lanes], sign: f64, a: &[Lanes], b: &[Lanes], side: usize) {
    for i in 0..side {
        for j in 0..side {
            c[i * side + j] +=
                Lanes::all(sign) * dot(&a[i * side..][..side], &b[j * side..][..side]);
        }
    }
}

/// Replaces a matrix by its symmetric part.
#[inline(always)]
pub fn symmetrise(a: &mut [Lanes], side: usize) {
    for i in 0..side {
        for j in 0..i {
            let mean = Lanes::all(0.5) * (a[i * side + j] + a[j * side + i]);
            (a[i * side + j], a[j * side + i]) = (mean, mean);
        }
    }
}

/// Nearly the longest step up to `limit` for which `x + step·dx` is positive definite in every lane.
#[inline(always)]
pub fn longest_step(
    x: &[Lanes],
    dx: &[Lanes],
    side: usize,
    mut limit: f64,
    scratch: &mut [Lanes],
) -> f64 {
    while limit >= SHORTEST_STEP {
        lower(scratch, x, (limit, dx), side);
        if cholesky(scratch, side) {
            return limit;
        }
        limit *= BACKTRACK;
    }
    0.0
}
