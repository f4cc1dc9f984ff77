//! A matrix constraint in floating point: its distance from the cone takes the place of a constraint's value.

use crate::poly::hermitian::places;
use faer::{Mat, Side, c64};
use std::f64::consts::SQRT_2;

/// What the matrix constraints are compared with.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    /// This multiple of the identity. Each coordinate of what a matrix lacks of it is an equality.
    Margin(f64),
    /// The multipliers of all constraints, and the weight of the penalty. As equalities, the coordinates then
    /// ask for the multipliers of the augmented Lagrangian: the positive part of `multipliers − weight·matrix`.
    Multipliers(&'a [f64], f64),
}

/// The factor of each coordinate of a matrix under which their dot product is `tr(AB)`.
pub(crate) fn scales(side: usize) -> impl Iterator<Item = f64> {
    places(side).map(|(i, j, _)| if i == j { 1.0 } else { SQRT_2 })
}

impl Aim<'_> {
    /// Replaces the coordinates of a matrix, whose first is constraint number `first`, by the values of their
    /// equalities. Those are multiplied by [`scales`].
    pub fn residual(self, side: usize, first: usize, values: &mut [f64]) {
        let aimed = |at: usize, is_diagonal: bool| match self {
            Self::Margin(margin) => {
                if is_diagonal {
                    margin
                } else {
                    0.0
                }
            }
            Self::Multipliers(all, weight) => all[first + at] / weight,
        };
        let coordinates = || places(side).zip(scales(side)).enumerate();
        let mut lack = Mat::<c64>::zeros(side, side);
        for (at, ((i, j, part), scale)) in coordinates() {
            let amount = aimed(at, i == j) / scale - values[at];
            lack[(j, i)] += if part == 0 {
                c64::new(amount, 0.0)
            } else {
                c64::new(0.0, -amount)
            };
        }
        let is_finite = values.iter().all(|x| x.is_finite());
        let Some(eigen) = is_finite
            .then(|| lack.self_adjoint_eigen(Side::Lower).ok())
            .flatten()
        else {
            return values.fill(f64::NAN);
        };
        let (vectors, eigenvalues) = (eigen.U(), eigen.S());
        for (at, ((i, j, part), scale)) in coordinates() {
            let term =
                |k: usize| vectors[(i, k)] * vectors[(j, k)].conj() * eigenvalues[k].re.max(0.0);
            let entry: c64 = (0..side).map(term).sum();
            values[at] = -scale * if part == 0 { entry.re } else { entry.im };
            if let Self::Multipliers(..) = self {
                values[at] += aimed(at, i == j);
            }
        }
    }
}
