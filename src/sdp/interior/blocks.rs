//! Algebra on the symmetric blocks of a group.

use super::map::Map;
use crate::sdp::dense::{Part, Real, Update};
use crate::sdp::dense::{add_scaled, cholesky, divide, product, square, square_mut, vectorised};

/// How many bisections place the boundary of the cone, once a halving has bracketed it.
const BISECTIONS: usize = 7;
/// A shorter step counts as none.
const SHORTEST_STEP: f64 = 1e-10;

/// Y = Z⁻¹ = U Uᵀ.
pub struct Inverse<T> {
    /// Y.
    pub whole: Vec<T>,
    /// U.
    pub root: Vec<T>,
    /// Uᵀ.
    pub transposed_root: Vec<T>,
}

impl<T: Real> Map<T> {
    /// Z⁻¹, if Z is positive definite.
    pub fn inverse(&self, z: &[T]) -> Option<Inverse<T>> {
        let (mut transposed_root, mut root) = (z.to_vec(), self.identity(1.0));
        for block in &self.blocks {
            let (span, side) = (|| block.span.clone(), block.side);
            let (l, u) = (&mut transposed_root[span()], &mut root[span()]);
            cholesky(square_mut(l, side)).then_some(())?;
            divide(square_mut(u, side), square(l, side));
            for j in 0..side {
                (0..side).for_each(|i| l[i + j * side] = u[j + i * side]);
            }
        }
        let mut whole = vec![T::ZERO; self.len];
        self.multiply(&mut whole, Update::Set, &root, &root);
        self.symmetrise(&mut whole);
        Some(Inverse {
            whole,
            root,
            transposed_root,
        })
    }

    /// Updates C with A Bᵀ.
    pub fn multiply(&self, c: &mut [T], update: Update, a: &[T], b: &[T]) {
        for block in &self.blocks {
            let (span, side) = (|| block.span.clone(), block.side);
            let (a, b) = (square(&a[span()], side), square(&b[span()], side));
            product(square_mut(&mut c[span()], side), Part::All, update, a, b);
        }
    }

    /// Replaces each block by its symmetric part.
    pub fn symmetrise(&self, x: &mut [T]) {
        vectorised!(|_| {
            for block in &self.blocks {
                let (x, side) = (&mut x[block.span.clone()], block.side);
                for j in 0..side {
                    for i in 0..j {
                        let mean = T::of(0.5) * (x[i + j * side] + x[j + i * side]);
                        (x[i + j * side], x[j + i * side]) = (mean, mean);
                    }
                }
            }
        });
    }

    /// Nearly the longest step α ≤ `limit` for which X + α·dX is positive definite.
    ///
    /// Few blocks shorten the step, so trial factorisations cost less than eigenvalues would.
    pub fn longest_step(&self, x: &[T], dx: &[T], mut limit: f64) -> f64 {
        let mut trial = Vec::new();
        for block in &self.blocks {
            let mut inside = |step: f64| {
                trial.clear();
                trial.extend_from_slice(&x[block.span.clone()]);
                vectorised!(|_| add_scaled(&mut trial, T::of(step), &dx[block.span.clone()]));
                cholesky(square_mut(&mut trial, block.side))
            };
            let mut outside = limit;
            while !inside(limit) {
                (outside, limit) = (limit, limit / 2.0);
                if limit < SHORTEST_STEP {
                    return 0.0;
                }
            }
            if limit < outside {
                for _ in 0..BISECTIONS {
                    let middle = (limit + outside) / 2.0;
                    *if inside(middle) {
                        &mut limit
                    } else {
                        &mut outside
                    } = middle;
                }
            }
        }
        limit
    }
}
