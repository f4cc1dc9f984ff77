//! The least top eigenvalue of `M + Q^(T_A)` over `Q ⪰ 0`, for one bipartition.
//!
//! Its dual is the greatest `tr(Mρ)` over the states with `ρ^(T_A) ⪰ 0`. That has 4,096 unknowns for six qubits, too many
//! for an interior-point method. The alternating direction method of multipliers takes two eigendecompositions of
//! side 64 a step, and each of its iterates gives a bound.

use crate::families::quantum::algebra::bipartition::Bipartition;
use crate::families::quantum::algebra::spectrum::{Vector, eigenpairs};
use crate::poly::{Rational, int, power_of_two, simplest_near, to_f64};
use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use num_complex::Complex64;
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::Multiplier;
use std::collections::VecDeque;

/// The weight of the penalty on the difference between `ρ^(T_A)` and its semidefinite copy.
const PENALTY: f64 = 1.0;
/// The steps between two evaluations of the bound.
const STRIDE: usize = 10;
/// It is stuck if so many evaluations have closed less than this share of what is left, or after so many in all.
const PATIENCE: (usize, f64) = (60, 0.02);
const MAX_EVALUATIONS: usize = 3000;
/// The number of earlier steps that Anderson's acceleration combines.
const HISTORY: usize = 12;
/// An eigenvalue this near 0 may be exactly 0.
const NOISE: f64 = 1e-13;

pub(super) struct Decomposition<'a> {
    operator: &'a Vector,
    transposition: Vec<usize>,
    /// Its positive part is the copy of `ρ^(T_A)`, and its negative part is `−Q/PENALTY`.
    point: Vector,
    /// For the last few points, the plain step and where that leads.
    history: VecDeque<[Vector; 2]>,
    /// The best Q so far.
    multiplier: Vector,
    /// The best bound after each evaluation.
    bounds: Vec<f64>,
}

impl<'a> Decomposition<'a> {
    /// With Q = 0.
    pub fn new(operator: &'a Vector, part: &Bipartition) -> Self {
        let zero = vec![Complex64::ZERO; operator.len()];
        Self {
            operator,
            transposition: part.transposition(),
            point: zero.clone(),
            history: VecDeque::new(),
            multiplier: zero,
            bounds: vec![extremes(operator)[1]],
        }
    }

    pub fn bound(&self) -> f64 {
        self.bounds[self.bounds.len() - 1]
    }

    /// Whether it is above a goal that it is not going to reach.
    pub fn is_stuck(&self, goal: f64) -> bool {
        let earlier = self.bounds.iter().rev().nth(PATIENCE.0);
        let is_slow =
            earlier.is_some_and(|earlier| earlier - self.bound() < PATIENCE.1 * (earlier - goal));
        self.bound() > goal && (is_slow || self.bounds.len() > MAX_EVALUATIONS)
    }

    pub fn improve(&mut self) {
        let multiplier = (0..STRIDE).fold(Vec::new(), |_, _| self.step());
        let bound = self.bound_of(&multiplier);
        if bound < self.bound() {
            self.multiplier = multiplier;
        }
        self.bounds.push(bound.min(self.bound()));
    }

    fn bound_of(&self, multiplier: &Vector) -> f64 {
        let entries = self.operator.iter().zip(&self.transposition);
        extremes(&entries.map(|(z, &at)| z + multiplier[at]).collect())[1]
    }

    /// Takes a step, and gives the Q from before it.
    fn step(&mut self) -> Vector {
        let negative = mapped(&self.point, |values| {
            values.iter().map(|x| (-x).max(0.0)).collect()
        });
        let entries = self.operator.iter().zip(&self.transposition);
        let aim = entries.map(|(z, &at)| z / PENALTY + self.point[at] + 2.0 * negative[at]);
        let state = mapped(&aim.collect(), nearest_distribution);
        let next: Vector = (self.transposition.iter().zip(&negative))
            .map(|(&at, z)| state[at] - z)
            .collect();
        let change: Vector = next.iter().zip(&self.point).map(|(a, b)| a - b).collect();
        // A plain step never lengthens the next one. So an accelerated step that does is taken back.
        match self.history.back() {
            Some([last, plain])
                if self.history.len() > 1 && dot(&change, &change) > 2.0 * dot(last, last) =>
            {
                self.point = plain.clone();
                self.history.clear();
            }
            _ => {
                self.history.push_back([change, next.clone()]);
                if self.history.len() > HISTORY {
                    self.history.pop_front();
                }
                self.point = self.accelerated().unwrap_or(next);
            }
        }
        negative.iter().map(|z| z * PENALTY).collect()
    }

    /// The affine combination of where the last steps led whose combination of those steps is shortest.
    fn accelerated(&self) -> Option<Vector> {
        const RIDGE: f64 = 1e-9;
        let (history, size) = (&self.history, self.history.len());
        let entry = |i: usize, j: usize| match i.cmp(&j) {
            std::cmp::Ordering::Less => 0.0,
            order => dot(&history[i][0], &history[j][0]) * (1.0 + RIDGE * f64::from(order.is_eq())),
        };
        let weights = (Mat::from_fn(size, size, entry).llt(Side::Lower).ok()?)
            .solve(Mat::<f64>::ones(size, 1));
        let (total, mut point) = (weights.sum(), vec![Complex64::ZERO; self.point.len()]);
        for (weight, [_, next]) in weights.col(0).iter().zip(history) {
            (point.iter_mut().zip(next)).for_each(|(sum, z)| *sum += z * (weight / total));
        }
        point.iter().all(|z| z.is_finite()).then_some(point)
    }

    /// An exact Q that raises the bound by at most `loss`, and about its bound.
    pub fn rounded(&self, loss: f64) -> (Multiplier, f64) {
        let side = self.operator.len().isqrt();
        // Rounding moves no eigenvalue by as much as `side` units, and so many are added to each.
        let bits = (2.0 * side as f64 / loss).log2().ceil().max(0.0) as i32;
        let lift = if self.multiplier.iter().all(|z| *z == Complex64::ZERO) {
            0.0
        } else {
            side as f64
        };
        let unit = 0.5f64.powi(bits);
        let count =
            |x: f64, is_diagonal: bool| (x / unit).round() + if is_diagonal { lift } else { 0.0 };
        let (coordinates, matrix) =
            self.written(|x, is_diagonal| int(count(x, is_diagonal) as i64));
        let bound = self.bound_of(&matrix.iter().map(|z| z * unit).collect());
        (
            Multiplier {
                scale: Number(power_of_two(-bits)),
                coordinates,
            },
            bound,
        )
    }

    /// A Q of short fractions whose bound seems to be at most `value` exactly, if one is near the optimum.
    pub fn sharp(&mut self, value: f64, is_spent: &dyn Fn() -> bool) -> Option<Multiplier> {
        /// The evaluations that may go into bringing the optimum near enough to be recognised.
        const EFFORT: usize = 20;
        for _ in 0..EFFORT {
            if self.bound() <= value + NOISE || is_spent() {
                break;
            }
            self.improve();
        }
        (self.bound() <= value + 1e-9).then_some(())?;
        [3e-2, 3e-3, 3e-4, 1e-5, 1e-7]
            .into_iter()
            .find_map(|tolerance| {
                let (coordinates, matrix) =
                    self.written(|x, _| simplest_near(x, tolerance).unwrap_or_default());
                let holds =
                    extremes(&matrix)[0] >= -NOISE && self.bound_of(&matrix) <= value + NOISE;
                holds.then(|| Multiplier {
                    scale: Number(int(1)),
                    coordinates,
                })
            })
    }

    /// The coordinates that `exact` gives for Q's, which it is told to be on the diagonal or not, and their matrix.
    fn written(&self, exact: impl Fn(f64, bool) -> Rational) -> (Vec<Number>, Vector) {
        let side = self.operator.len().isqrt();
        let (mut coordinates, mut matrix) = (Vec::new(), self.multiplier.clone());
        for (i, j) in (0..side).flat_map(|i| (i..side).map(move |j| (i, j))) {
            let z = self.multiplier[i * side + j];
            let (re, im) = (exact(z.re, i == j), (i < j).then(|| exact(z.im, false)));
            let z = Complex64::new(to_f64(&re), im.as_ref().map_or(0.0, to_f64));
            (matrix[i * side + j], matrix[j * side + i]) = (z, z.conj());
            coordinates.extend([re].into_iter().chain(im).map(Number));
        }
        (coordinates, matrix)
    }
}

/// `Re tr(A†B)`.
fn dot(a: &Vector, b: &Vector) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| a.re * b.re + a.im * b.im)
        .sum()
}

/// The least and the greatest eigenvalue, or infinities if they cannot be found.
fn extremes(matrix: &Vector) -> [f64; 2] {
    let side = matrix.len().isqrt();
    let values =
        Mat::from_fn(side, side, |i, j| matrix[i * side + j]).self_adjoint_eigenvalues(Side::Lower);
    values.map_or([f64::NEG_INFINITY, f64::INFINITY], |values| {
        [values[0], values[side - 1]]
    })
}

/// The matrix with the same eigenvectors, and other eigenvalues in place of its ascending ones.
fn mapped(matrix: &Vector, map: impl Fn(&[f64]) -> Vec<f64>) -> Vector {
    let (values, vectors): (Vec<_>, Vec<_>) =
        eigenpairs(matrix).unwrap_or_default().into_iter().unzip();
    let mut sum = vec![Complex64::ZERO; matrix.len()];
    for (value, vector) in map(&values)
        .into_iter()
        .zip(vectors)
        .filter(|(value, _)| *value != 0.0)
    {
        for (row, z) in sum.chunks_exact_mut(vector.len()).zip(&vector) {
            let z = z * value;
            (row.iter_mut().zip(&vector)).for_each(|(sum, w)| *sum += z * w.conj());
        }
    }
    sum
}

/// The projection of ascending numbers on the simplex is `max(x − θ, 0)`, and θ is the greatest `(sum of the top k − 1)/k`.
fn nearest_distribution(values: &[f64]) -> Vec<f64> {
    let (mut excess, mut threshold) = (-1.0, f64::NEG_INFINITY);
    for (k, x) in (1u32..).zip(values.iter().rev()) {
        excess += x;
        threshold = threshold.max(excess / f64::from(k));
    }
    values.iter().map(|x| (x - threshold).max(0.0)).collect()
}
