//! Kets in floating point, and their ascent towards a top eigenvector.

use num_complex::Complex64;
use rand::Rng;

/// `⟨a|b⟩`.
pub(crate) fn inner(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

/// Scales a vector that is not 0 to length 1.
fn normalise(ket: &mut [Complex64]) {
    let length = inner(ket, ket).re.sqrt();
    ket.iter_mut().for_each(|z| *z /= length);
}

/// A unit vector.
pub(crate) fn random_ket(length: usize, random: &mut impl Rng) -> Vec<Complex64> {
    let mut draw = || random.random_range(-1.0..1.0);
    let mut ket = Vec::from_iter((0..length).map(|_| Complex64::new(draw(), draw())));
    normalise(&mut ket);
    ket
}

/// A matrix, by rows, times a vector.
pub(crate) fn apply(matrix: &[Complex64], ket: &[Complex64]) -> Vec<Complex64> {
    let entry = |row: &[Complex64]| row.iter().zip(ket).map(|(a, b)| a * b).sum();
    matrix.chunks_exact(ket.len()).map(entry).collect()
}

/// Moves a ket to the best unit vector in the plane of it and its image under a Hermitian matrix, and gives the new
/// mean of the matrix. For a qubit that is the top eigenvector.
pub(crate) fn ascend(matrix: &[Complex64], ket: &mut [Complex64]) -> f64 {
    normalise(ket);
    let mut across = apply(matrix, ket);
    let mean = inner(ket, &across).re;
    (across.iter_mut().zip(&*ket)).for_each(|(z, k)| *z -= k * mean);
    let coupling = inner(&across, &across).re.sqrt();
    if coupling <= 1e-13 * mean.abs() {
        return mean;
    }
    normalise(&mut across);
    // The top eigenpair of [[mean, coupling], [coupling, other]].
    let other = inner(&across, &apply(matrix, &across)).re;
    let half = (mean - other) / 2.0;
    let (sine, cosine) = (coupling.atan2(half) / 2.0).sin_cos();
    (ket.iter_mut().zip(across)).for_each(|(k, z)| *k = *k * cosine + z * sine);
    mean - half + half.hypot(coupling)
}
