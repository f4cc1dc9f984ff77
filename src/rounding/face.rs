//! The face of the semidefinite cone on which a Gram block lies: `Q = P Z Pᵀ` with Z positive definite.

use super::double_double::{Elimination, to_rational};
use crate::poly::linear::{Echelon, Pivot, Vector, add_entry};
use crate::poly::{Poly, Rational, int};
use crate::sdp::DoubleDouble;
use crate::sos::{Block, Cone, Identity};
use faer::Mat;
use num_traits::Zero;

/// A fraction is not believed if it is further than this from the number that was computed.
const MAX_ERROR: f64 = 1e-4;
/// An entry of a kernel vector below this is the solver's noise.
const NOISE: f64 = 1e-9;

/// A block restricted to a face.
pub struct Face {
    /// The columns of P. Each is one basis element, less multiples of lesser ones that were dropped.
    pub basis: Vec<Vector<usize>>,
    /// Z, in floating point.
    pub gram: Mat<DoubleDouble>,
    /// About its least eigenvalue.
    pub margin: f64,
}

impl Face {
    /// The whole cone, for `gram + shift·I`.
    pub fn whole(gram: &Mat<DoubleDouble>, shift: f64) -> Self {
        let mut gram = gram.clone();
        let side = gram.nrows();
        (0..side).for_each(|i| gram[(i, i)] += DoubleDouble::from_f64(shift));
        Self {
            basis: (0..side).map(|i| [(i, int(1))].into()).collect(),
            gram,
            margin: shift,
        }
    }

    /// The face that is left when pivots up to `threshold` count as 0, if its kernel is rational.
    ///
    /// The kernel is taken from the points at which the identity is tight if they span it, and else
    /// from continued fractions of its reduced echelon form.
    pub fn of(
        block: &Block,
        gram: &Mat<DoubleDouble>,
        threshold: f64,
        tight: &[Vec<Rational>],
    ) -> Option<Self> {
        let elimination = Elimination::new(gram.clone(), threshold);
        let (kept, dropped): (Vec<usize>, Vec<usize>) =
            (0..gram.nrows()).partition(|&i| elimination.kept[i]);
        let mut basis: Vec<Vector<usize>> = kept.iter().map(|&i| [(i, int(1))].into()).collect();
        let known = known_kernel(block, tight);
        if known.pivots().len() == dropped.len() && known.pivots().all(|k| dropped.contains(k)) {
            basis = basis
                .into_iter()
                .map(|element| known.solve(element))
                .collect();
        } else {
            for &k in &dropped {
                let vector = elimination.kernel_vector(k);
                for (element, &i) in basis.iter_mut().zip(&kept) {
                    add_entry(element, k, -recognise(vector[i])?);
                }
            }
        }
        let gram = Mat::from_fn(kept.len(), kept.len(), |i, j| gram[(kept[i], kept[j])]);
        Some(Self {
            basis,
            gram,
            margin: elimination.least_pivot(),
        })
    }
}

/// Those of `points` that belong to an identity, in the solver's variables.
pub fn tight_points(identity: &Identity, points: &[Vec<Rational>]) -> Vec<Vec<Rational>> {
    let belongs = |point: &&Vec<Rational>| {
        let assigned = identity
            .assignment
            .iter()
            .all(|(&v, value)| value.evaluate(&[]) == point[v]);
        // Of a block with matrices, the kernel is not read from points.
        assigned && identity.domain.matrices.is_empty() && identity.domain.contains(point)
    };
    points
        .iter()
        .filter(belongs)
        .map(|point| identity.frame.locate(point))
        .collect()
}

/// The points at which a block must vanish, if all its copies do at these.
pub fn zeros_of(cone: &Cone, block: &Block, tight: &[Vec<Rational>]) -> Vec<Vec<Rational>> {
    let images = cone.images(block);
    let preimages = |point| images.iter().map(move |image| image.preimage(point));
    tight
        .iter()
        .map(Vec::as_slice)
        .flat_map(preimages)
        .collect()
}

/// The span of z at each tight point where the multiplier is not 0, as `zᵀQz` must vanish there.
fn known_kernel(block: &Block, tight: &[Vec<Rational>]) -> Echelon<usize> {
    let mut kernel = Echelon::new(Pivot::First);
    for point in tight
        .iter()
        .filter(|point| !block.multiplier.evaluate(point).is_zero())
    {
        let values = block
            .basis
            .iter()
            .map(|z| Poly::from(z.clone()).evaluate(point));
        kernel.insert(
            values.enumerate().filter(|(_, x)| !x.is_zero()).collect(),
            Vector::new(),
        );
    }
    kernel
}

/// The fraction that `x` evidently stands for.
fn recognise(x: DoubleDouble) -> Option<Rational> {
    if x.0.abs() < NOISE {
        return Some(Rational::zero());
    }
    crate::poly::recognise(&to_rational(x), 0.0, MAX_ERROR)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::ratio;

    #[test]
    fn recognises_a_noisy_fraction_and_not_a_square_root() {
        assert_eq!(
            recognise(DoubleDouble::from_f64(-576.0 / 625.0 + 3e-13)),
            Some(ratio(-576, 625))
        );
        assert_eq!(recognise(DoubleDouble::from_f64(2.0).sqrt()), None);
    }
}
