//! Eigenvalues, in floating point.

use faer::{Mat, Side};
use num_complex::Complex64;

/// A vector, or the rows of a matrix in turn.
pub(crate) type Vector = Vec<Complex64>;

/// The eigenvalues of an operator's Hermitian part in ascending order, each with a unit eigenvector.
pub(crate) fn eigenpairs(operator: &Vector) -> Option<Vec<(f64, Vector)>> {
    let d = operator.len().isqrt();
    operator.iter().all(|z| z.is_finite()).then_some(())?;
    let hermitian = Mat::from_fn(d, d, |i, j| {
        operator[i * d + j] / 2.0 + operator[j * d + i].conj() / 2.0
    });
    let eigen = hermitian.self_adjoint_eigen(Side::Lower).ok()?;
    let pair = |k: usize| (eigen.S()[k].re, eigen.U().col(k).iter().copied().collect());
    Some((0..d).map(pair).collect())
}

/// The top eigenvalue of a Hermitian operator, and an eigenvector.
pub(crate) fn top_eigenpair(operator: &Vector) -> Option<(f64, Vector)> {
    eigenpairs(operator)?.pop()
}
