//! POVMs as vectors: the nearest one in floating point, and an exact one near that.
//!
//! A qubit's effect has the coordinates (w, x, y, z) of `w + xX + yY + zZ`. In a greater dimension d,
//! coordinate `i·d + j` is the real part of entry (i, j) if i ≤ j, and else the imaginary part of (j, i).

use super::grid::{GRID, on_grid};
use crate::poly::{Rational, int, ratio};
use crate::quantum::{Amplitude, Operator};
use faer::{Mat, Side};
use num_complex::Complex64;
use num_traits::Signed;

/// A projection ends when the effects sum to the identity this closely, or after so many sweeps.
const TOLERANCE: f64 = 1e-10;
const MAX_SWEEPS: usize = 300;
/// The dual ascent converges for any factor below 2.
const OVERRELAXATION: f64 = 1.8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Povm {
    pub outcomes: usize,
    pub dimension: usize,
}

impl Povm {
    /// The number of coordinates of one effect.
    pub fn width(self) -> usize {
        self.dimension * self.dimension
    }

    /// The name of a coordinate, after that of the variable.
    pub fn name(self, coordinate: usize) -> String {
        let (outcome, c) = (coordinate / self.width(), coordinate % self.width());
        match (c / self.dimension, c % self.dimension) {
            _ if self.dimension == 2 => format!("{outcome}_{}", ["w", "x", "y", "z"][c]),
            (i, j) if i <= j => format!("{outcome}_re_{i}_{j}"),
            (j, i) => format!("{outcome}_im_{i}_{j}"),
        }
    }

    /// Whether a coordinate of the identity is 1 rather than 0.
    fn is_diagonal(self, c: usize) -> bool {
        c == 0 || (self.dimension > 2 && c.is_multiple_of(self.dimension + 1))
    }

    /// The sum over the effects of each coordinate.
    fn sums(self, point: &[f64]) -> impl Iterator<Item = f64> {
        (0..self.width()).map(move |c| point[c..].iter().step_by(self.width()).sum())
    }

    /// Steepest in the Frobenius norm, in which an entry off the diagonal counts twice.
    pub fn steepest(self, gradient: &mut [f64]) {
        let sums: Vec<f64> = self.sums(gradient).collect();
        for effect in gradient.chunks_mut(self.width()) {
            for (c, g) in effect.iter_mut().enumerate() {
                let twice = self.dimension > 2 && !self.is_diagonal(c);
                *g = (*g - sums[c] / self.outcomes as f64) * if twice { 0.5 } else { 1.0 };
            }
        }
    }

    /// The nearest POVM to the operators Y is `M_b = (Y_b − Λ)₊`, for the Λ that makes `Σ M_b = 1`.
    pub fn project(self, point: &mut [f64]) {
        let mut shifted = point.to_vec();
        let mut excess = vec![0.0; self.width()];
        for sweep in 0..MAX_SWEEPS {
            for (c, sum) in self.sums(point).enumerate() {
                excess[c] = sum - f64::from(self.is_diagonal(c));
            }
            if sweep > 0 && excess.iter().all(|e| e.abs() < TOLERANCE) {
                return;
            }
            let factor = if sweep == 0 { 1.0 } else { OVERRELAXATION } / self.outcomes as f64;
            for (y, e) in shifted.iter_mut().zip(excess.iter().cycle()) {
                *y -= factor * e;
            }
            point.copy_from_slice(&shifted);
            for effect in point.chunks_mut(self.width()) {
                self.keep_positive_part(effect);
            }
        }
    }

    fn keep_positive_part(self, effect: &mut [f64]) {
        if let [w, x, y, z] = effect {
            // The eigenvalues are w ± r.
            let r = (*x * *x + *y * *y + *z * *z).sqrt();
            if r > *w {
                *w = ((*w + r) / 2.0).max(0.0);
                let shrink = *w / r.max(f64::MIN_POSITIVE);
                [x, y, z].into_iter().for_each(|c| *c *= shrink);
            }
            return;
        }
        // A + iB has the spectrum of [[A, −B], [B, A]].
        let d = self.dimension;
        let real = Mat::from_fn(2 * d, 2 * d, |row, column| {
            let (i, j) = (row % d, column % d);
            let sign = |a: usize, b: usize| f64::from(a > b) - f64::from(a < b);
            match sign(row / d, column / d) {
                0.0 => effect[i.min(j) * d + i.max(j)],
                side => side * sign(j, i) * effect[i.max(j) * d + i.min(j)],
            }
        });
        // Only an operator that is not finite has no spectrum, and rounding repairs any.
        let Ok(eigen) = real.self_adjoint_eigen(Side::Lower) else {
            return;
        };
        let (vectors, values) = (eigen.U(), eigen.S());
        for (c, entry) in effect.iter_mut().enumerate() {
            let (i, j) = (c / d, c % d);
            let (row, column) = if i <= j { (i, j) } else { (d + j, i) };
            let term = |k: usize| values[k].max(0.0) * vectors[(row, k)] * vectors[(column, k)];
            *entry = (0..2 * d).map(term).sum();
        }
    }

    /// The effect with these coordinates.
    pub fn operator(self, effect: &[Rational]) -> Operator {
        if let [w, x, y, z] = effect {
            return Operator::pauli(w, &[x, y, z].map(Clone::clone));
        }
        let d = self.dimension;
        Operator::from_fn(d, |i, j| {
            let (low, high) = (i.min(j), i.max(j));
            let sign = int(j as i64 - i as i64).signum();
            Amplitude::new(
                effect[low * d + high].clone(),
                sign * &effect[high * d + low],
            )
        })
    }

    /// The coordinates of the effect with these entries.
    pub fn coordinates(self, entry: impl Fn(usize, usize) -> Complex64) -> Vec<f64> {
        let d = self.dimension;
        if d == 2 {
            let (up, corner, down) = (entry(0, 0).re, entry(1, 0), entry(1, 1).re);
            return vec![(up + down) / 2.0, corner.re, corner.im, (up - down) / 2.0];
        }
        let coordinate = |(i, j)| {
            if i <= j {
                entry(i, j).re
            } else {
                entry(j, i).im
            }
        };
        (0..d * d).map(|c| coordinate((c / d, c % d))).collect()
    }

    /// The identity less these effects.
    fn remainder(self, effects: &[Rational]) -> Vec<Rational> {
        let coordinate = |c: usize| {
            let taken: Rational = effects.iter().skip(c).step_by(self.width()).sum();
            int(self.is_diagonal(c).into()) - taken
        };
        (0..self.width()).map(coordinate).collect()
    }

    pub fn contains(self, policy: &[Rational]) -> bool {
        let mut effects = policy.chunks(self.width());
        self.remainder(policy).iter().all(|c| *c == int(0))
            && effects.all(|effect| self.operator(effect).is_positive())
    }

    /// Rounds all effects but the heaviest, and shrinks them until what they leave for it is positive.
    pub fn round(self, point: &[f64]) -> Vec<Rational> {
        let effects: Vec<&[f64]> = point.chunks(self.width()).collect();
        let weight = |b: usize| -> f64 {
            let diagonal = (0..self.width()).filter(|&c| self.is_diagonal(c));
            diagonal.map(|c| effects[b][c]).sum()
        };
        let heaviest = (0..self.outcomes).max_by(|&a, &b| weight(a).total_cmp(&weight(b)));
        let heaviest = heaviest.unwrap_or(0);
        let mut shrink: f64 = 0.0;
        loop {
            let others = (0..self.outcomes).filter(|&b| b != heaviest);
            let rounded = others.flat_map(|b| self.round_effect(effects[b], 1.0 - shrink));
            let mut policy: Vec<Rational> = rounded.collect();
            let remainder = self.remainder(&policy);
            // At the latest this holds when the others have shrunk to 0.
            if self.operator(&remainder).is_positive() {
                let at = heaviest * self.width();
                policy.splice(at..at, remainder);
                return policy;
            }
            shrink = (2.0 * shrink).clamp(2.0 / GRID as f64, 1.0);
        }
    }

    /// `factor·effect` on the grid, plus a multiple of the identity if that is needed to make it positive.
    fn round_effect(self, effect: &[f64], factor: f64) -> Vec<Rational> {
        let mut rounded: Vec<Rational> = effect.iter().map(|x| on_grid(factor * x)).collect();
        let mut lift = ratio(1, GRID);
        while !self.operator(&rounded).is_positive() {
            for c in (0..self.width()).filter(|&c| self.is_diagonal(c)) {
                rounded[c] += &lift;
            }
            lift *= int(2);
        }
        rounded
    }
}
