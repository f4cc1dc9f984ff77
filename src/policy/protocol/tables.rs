//! A test in floating point: a table of effects for each kind of round.
//!
//! A Hermitian matrix of side d is a list of d² real *coordinates*, so that `tr(AB)` is a dot product. Coordinate
//! `i·d + j` is entry (i, i) if i = j, √2 times the real part of entry (i, j) if i < j, and else √2 times the
//! imaginary part of entry (j, i).

use num_complex::Complex64;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// A POVM for each of some memory states, or the derivatives of something by their coordinates.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub rows: usize,
    /// The number of outcomes, each of which is what comes next.
    pub ends: usize,
    pub dimension: usize,
    /// By row, end and coordinate.
    pub effects: Vec<f64>,
}

impl Table {
    pub fn zero(rows: usize, ends: usize, dimension: usize) -> Self {
        Self {
            rows,
            ends,
            dimension,
            effects: vec![0.0; rows * ends * dimension * dimension],
        }
    }

    /// The number of coordinates of an effect.
    pub fn width(&self) -> usize {
        self.dimension * self.dimension
    }

    /// Each effect, with the memory state that it leaves and the one that it enters.
    pub fn moves(&self) -> impl Iterator<Item = (usize, usize, &[f64])> {
        let places = places(self.rows, self.ends);
        (places.zip(self.effects.chunks_exact(self.width()))).map(|((t, u), e)| (t, u, e))
    }

    pub fn moves_mut(&mut self) -> impl Iterator<Item = (usize, usize, &mut [f64])> {
        let (places, width) = (places(self.rows, self.ends), self.width());
        (places.zip(self.effects.chunks_exact_mut(width))).map(|((t, u), e)| (t, u, e))
    }

    /// Keeps this share of the traceless part of each effect.
    pub fn depolarise(&mut self, kept: f64) {
        let d = self.dimension;
        if kept < 1.0 {
            (self.effects.chunks_exact_mut(d * d))
                .for_each(|effect| scale_parts(effect, d, 1.0, kept));
        }
    }
}

fn places(rows: usize, ends: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..rows).flat_map(move |t| (0..ends).map(move |u| (t, u)))
}

/// The tables of a test, and the order in which they are played.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Layout {
    pub dimension: usize,
    pub memory: usize,
    /// The number of different steps.
    pub steps: usize,
    /// Whether the steps take turns. Otherwise each is played once, and the first from a single memory state.
    pub repeats: bool,
    /// Whether each POVM is a random choice among projective measurements.
    pub is_projective: bool,
}

impl Layout {
    /// The start, which is a POVM of dimension 1, then each step, and then the decision, whose first end is "entangled".
    pub fn tables(&self) -> Vec<Table> {
        let first = if self.repeats { self.memory } else { 1 };
        let table = |n: usize| {
            let rows = if n == 0 { first } else { self.memory };
            let ends = if n == self.steps { 2 } else { self.memory };
            Table::zero(rows, ends, self.dimension)
        };
        let start = Table::zero(1, first, 1);
        [start]
            .into_iter()
            .chain((0..=self.steps).map(table))
            .collect()
    }

    /// The index of the table of each round.
    pub fn schedule(&self, rounds: usize) -> Vec<usize> {
        let steps = (1..=self.steps).cycle().take(rounds - 1);
        steps.chain([self.steps + 1]).collect()
    }
}

/// Scales the multiple of the identity in a matrix, and the traceless rest.
pub(super) fn scale_parts(matrix: &mut [f64], d: usize, identity: f64, traceless: f64) {
    let mean = matrix.iter().step_by(d + 1).sum::<f64>() / d as f64;
    matrix.iter_mut().for_each(|x| *x *= traceless);
    for x in matrix.iter_mut().step_by(d + 1) {
        *x += (identity - traceless) * mean;
    }
}

/// Entry (i, j) of the matrix with these coordinates.
#[inline(always)]
pub(super) fn entry(matrix: &[f64], d: usize, i: usize, j: usize) -> Complex64 {
    let (here, opposite) = (matrix[i * d + j], matrix[j * d + i]);
    match i.cmp(&j) {
        std::cmp::Ordering::Equal => here.into(),
        std::cmp::Ordering::Less => Complex64::new(here, opposite) * FRAC_1_SQRT_2,
        std::cmp::Ordering::Greater => Complex64::new(opposite, -here) * FRAC_1_SQRT_2,
    }
}

/// Adds the coordinates of `|ket⟩⟨ket|`.
#[inline(always)]
pub(super) fn add_outer(matrix: &mut [f64], d: usize, ket: &[Complex64]) {
    for i in 0..d {
        matrix[i * d + i] += ket[i].norm_sqr();
        for j in i + 1..d {
            let z = ket[i] * ket[j].conj() * SQRT_2;
            matrix[i * d + j] += z.re;
            matrix[j * d + i] += z.im;
        }
    }
}

/// Turns the entries of a matrix, by rows, into its coordinates. They are real if it is Hermitian.
pub(super) fn to_coordinates(d: usize, matrix: &mut [Complex64], stride: usize) {
    for (upper, lower) in pairs(d, stride) {
        let (a, b) = (matrix[upper], matrix[lower]);
        matrix[upper] = (a + b) * FRAC_1_SQRT_2;
        matrix[lower] = (b - a) * Complex64::new(0.0, FRAC_1_SQRT_2);
    }
}

/// Undoes [`to_coordinates`].
pub(super) fn to_entries(d: usize, matrix: &mut [Complex64], stride: usize) {
    for (upper, lower) in pairs(d, stride) {
        let (re, im) = (matrix[upper], matrix[lower] * Complex64::I);
        matrix[upper] = (re + im) * FRAC_1_SQRT_2;
        matrix[lower] = (re - im) * FRAC_1_SQRT_2;
    }
}

/// The places of (i, j) and (j, i) for i < j, in a matrix each of whose entries is a block of `stride` numbers.
fn pairs(d: usize, stride: usize) -> impl Iterator<Item = (usize, usize)> {
    let above = places(d, d).filter(|(i, j)| i < j);
    above.flat_map(move |(i, j)| {
        (0..stride).map(move |n| ((i * d + j) * stride + n, (j * d + i) * stride + n))
    })
}

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Separate sums can be added side by side.
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|n| sums[n] += a[n] * b[n]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// `sum += factor·term`.
#[inline(always)]
pub(super) fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(x, y)| *x += factor * y);
}
