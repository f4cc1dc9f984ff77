//! The ways to divide systems in two, and the states that are a product across one, in floating point.

use super::ascent::{ascend, inner, random_ket};
use num_complex::Complex64;
use rand::Rng;

/// Two parts of the systems. The first system is the slowest digit of a level of the whole, and so in each part.
#[derive(Clone)]
pub(crate) struct Bipartition {
    /// For each part, what each of its levels adds to the level of the whole.
    pub offsets: [Vec<usize>; 2],
}

impl Bipartition {
    /// In the order of a certificate: system k, from 0, is in the first part of the n-th, from 1, if n has bit k.
    pub fn all(dimension: usize, systems: usize) -> Vec<Self> {
        let numbered = |n: usize| {
            let mut offsets = [vec![0], vec![0]];
            for k in 0..systems {
                let stride = dimension.pow((systems - 1 - k) as u32);
                let part = &mut offsets[usize::from(n >> k & 1 == 0)];
                let longer = |&at: &usize| (0..dimension).map(move |level| at + level * stride);
                *part = part.iter().flat_map(longer).collect();
            }
            Self { offsets }
        };
        (1..1 << (systems - 1)).map(numbered).collect()
    }

    /// For each entry of a matrix by rows, the entry that the transpose of the first part puts there.
    pub fn transposition(&self) -> Vec<usize> {
        let [first, second] = &self.offsets;
        let side = first.len() * second.len();
        let levels = || {
            first
                .iter()
                .flat_map(|a| second.iter().map(move |b| (a, b)))
        };
        let mut places = vec![0; side * side];
        for (a, b) in levels() {
            for (c, e) in levels() {
                places[(a + b) * side + c + e] = (c + b) * side + a + e;
            }
        }
        places
    }

    /// The product of a ket for each part.
    pub fn product<T: Clone + num_traits::Num>(&self, [first, second]: &[Vec<T>; 2]) -> Vec<T> {
        let mut ket = vec![T::zero(); first.len() * second.len()];
        for (a, u) in self.offsets[0].iter().zip(first) {
            for (b, v) in self.offsets[1].iter().zip(second) {
                ket[a + b] = u.clone() * v.clone();
            }
        }
        ket
    }
}

/// A unit ket for each part of a bipartition.
#[derive(Clone)]
pub(crate) struct Split(pub [Vec<Complex64>; 2]);

impl Split {
    pub fn random(part: &Bipartition, random: &mut impl Rng) -> Self {
        Self([0, 1].map(|side| random_ket(part.offsets[side].len(), random)))
    }

    pub fn ket(&self, part: &Bipartition) -> Vec<Complex64> {
        part.product(&self.0)
    }

    /// Improves each ket given the other, and gives the new mean of a Hermitian matrix.
    pub fn improve(&mut self, part: &Bipartition, matrix: &[Complex64]) -> f64 {
        let mut mean = 0.0;
        for side in 0..2 {
            let reduced = self.reduced(part, matrix, side);
            for _ in 0..if self.0[side].len() == 2 { 1 } else { 2 } {
                mean = ascend(&reduced, &mut self.0[side]);
            }
        }
        mean
    }

    /// The matrix that one part sees, given the ket of the other.
    pub fn reduced(&self, part: &Bipartition, matrix: &[Complex64], side: usize) -> Vec<Complex64> {
        let (own, others, fixed) = (
            &part.offsets[side],
            &part.offsets[1 - side],
            &self.0[1 - side],
        );
        let (length, levels) = (own.len() * others.len(), own.len());
        let mut reduced = Vec::with_capacity(levels * levels);
        let (mut row, mut gathered) = (vec![Complex64::ZERO; length], fixed.clone());
        for a in own {
            row.fill(Complex64::ZERO);
            for (b, v) in others.iter().zip(fixed) {
                let entries = &matrix[(a + b) * length..][..length];
                (row.iter_mut().zip(entries)).for_each(|(sum, z)| *sum += v.conj() * z);
            }
            for c in own {
                (gathered.iter_mut().zip(others)).for_each(|(z, e)| *z = row[c + e].conj());
                reduced.push(inner(&gathered, fixed));
            }
        }
        reduced
    }
}
