//! Mends the solver's witness of one Bellman inequality, in floating point.
//!
//! The error of each row goes into the Gram matrix. If that is then too far from positive definite, more is taken of the
//! products that make up for squares. What the first entry still lacks is added to the inequality.

use super::algebra::round_up;
use super::programme::Shape;
use crate::sdp::network::{Edge, EdgeFlow};

/// A Gram matrix is positive definite by this share of its greatest entry, beyond the errors of floating point.
const GRAM_MARGIN: f64 = 1.0 / (1u64 << 46) as f64;
/// And by this share of the step, as the verifier's quick test needs.
const STEP_MARGIN: f64 = 1.0 / 16.0;
/// If it is not, more of the products that make up for squares are taken: this many times as much in each of so many
/// tries.
const REPAIRS: (f64, i32) = (4.0, 32);
/// Those for an element of lower degree need this many times the weight, as the others disturb its square.
const LOWER_DEGREE: f64 = 4.0;

/// Weights and a Gram matrix for a target plus a number.
pub struct Repair {
    pub needed: f64,
    pub weights: Vec<f64>,
    /// In full. All but the first entry of each row are multiples of the step.
    pub gram: Vec<f64>,
}

/// The repair that needs about the least, for a target given by its rows. All that is rounded is a multiple of `step`.
pub fn repair(
    shape: &Shape,
    edge: &Edge,
    flow: &EdgeFlow,
    target: &[f64],
    step: f64,
) -> Option<Repair> {
    let (side, entries) = (shape.basis.len(), entries_by_row(shape));
    let fit = |weights: Vec<f64>| {
        let mut rest = target.to_vec();
        for (column, weight) in edge.columns.iter().zip(&weights) {
            column.iter().for_each(|&(row, c)| rest[row] -= weight * c);
        }
        let gram = nearest_gram(&entries, &flow.gram, side, &rest, step);
        let size =
            (gram.iter().chain(&weights).chain(target)).fold(0.0, |most, x| x.abs().max(most));
        let (margin, mut lowered) = (STEP_MARGIN * step + GRAM_MARGIN * size, gram.clone());
        (lowered.iter_mut().step_by(side + 1)).for_each(|entry| *entry -= margin);
        let needed = round_up(shortfall(lowered, side)?, step);
        needed.is_finite().then_some(Repair {
            needed,
            weights,
            gram,
        })
    };
    let plain = Vec::from_iter(flow.weights.iter().map(|w| (w / step).round() * step));
    let (mut best, top) = (
        fit(plain.clone()),
        shape.basis.iter().map(|m| m.degree()).max()?,
    );
    for number in 0..REPAIRS.1 {
        let (extra, mut weights) = (step * REPAIRS.0.powi(number), plain.clone());
        for (weight, element) in weights.iter_mut().zip(&shape.basis[1..]) {
            *weight += extra * LOWER_DEGREE.powi((top - element.degree()) as i32);
        }
        match (fit(weights), &best) {
            (Some(new), Some(old)) if new.needed >= old.needed => break,
            (None, _) => {}
            (new, _) => best = new,
        }
    }
    best
}

/// The least number that makes a matrix positive semidefinite if it is added to the first entry. There is one if the
/// rest is positive definite.
fn shortfall(mut a: Vec<f64>, side: usize) -> Option<f64> {
    for k in (1..side).rev() {
        let (above, row) = a.split_at_mut(k * side);
        (row[k] > 0.0).then_some(())?;
        for (i, target) in above.chunks_exact_mut(side).enumerate() {
            let factor = row[i] / row[k];
            (target[..=i].iter_mut().zip(&*row)).for_each(|(entry, x)| *entry -= factor * x);
        }
    }
    Some(-a[0])
}

/// The entries on and above the diagonal that each row of a shape adds up, with any on the diagonal first.
pub fn entries_by_row(shape: &Shape) -> Vec<Vec<(usize, usize)>> {
    let mut rows = vec![Vec::new(); shape.rows.len()];
    for distance in 0..shape.basis.len() {
        for (i, j) in (distance..shape.basis.len()).enumerate() {
            let row = shape.rows.binary_search(&(shape.basis[i] + shape.basis[j]));
            rows[row.expect("the rows hold every product")].push((i, j));
        }
    }
    rows
}

/// A Gram matrix with these rows, near the given one.
fn nearest_gram(
    entries: &[Vec<(usize, usize)>],
    near: &[f64],
    side: usize,
    rows: &[f64],
    step: f64,
) -> Vec<f64> {
    let mut gram = near.to_vec();
    for (entries, mut rest) in entries.iter().zip(rows.iter().copied()) {
        for (number, &(i, j)) in entries.iter().enumerate().rev() {
            let count = if i == j { 1.0 } else { 2.0 };
            let value = match number {
                0 => rest / count,
                _ => (near[i * side + j] / step).round() * step,
            };
            rest -= value * count;
            (gram[i * side + j], gram[j * side + i]) = (value, value);
        }
    }
    gram
}
