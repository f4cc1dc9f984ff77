//! A POVM as a list of kets, on which a descent needs no projection.
//!
//! Each ket k adds `|k⟩⟨k|` to the effect of its outcome. The kets fall into *settings* of equal size. Those of a
//! setting add up to its probability times the identity, and the probabilities to 1. Any POVM is one setting with d
//! kets for each outcome. A setting of d kets is a projective measurement.

use super::tables::{Table, add_outer, entry};
use crate::policy::set::MAX_DIMENSION;
use num_complex::Complex64;
use rand::Rng;

/// How much of Adam's first and second moment a step keeps.
const INERTIA: f64 = 0.8;
const MEMORY: f64 = 0.99;
/// A setting that has not been pruned gets no less probability, so that its basis stays defined.
const LEAST: f64 = 1e-30;

/// The outcome of each ket of a POVM.
#[derive(Clone, Debug)]
pub(super) struct Outcomes {
    pub dimension: usize,
    /// The number of kets in a setting.
    pub size: usize,
    pub of_kets: Vec<usize>,
}

impl Outcomes {
    /// Those of each POVM of a table.
    pub fn of(table: &Table, is_projective: bool) -> Self {
        match is_projective || table.dimension == 1 {
            true => Self::projective(table.dimension, table.ends),
            false => Self::general(table.dimension, table.ends),
        }
    }

    fn general(dimension: usize, ends: usize) -> Self {
        Self {
            dimension,
            size: ends * dimension,
            of_kets: (0..ends * dimension).map(|n| n / dimension).collect(),
        }
    }

    /// A basis for each way to give outcomes to d kets, apart from their order.
    fn projective(dimension: usize, ends: usize) -> Self {
        let mut settings = vec![Vec::new()];
        for _ in 0..dimension {
            let longer = |setting: &Vec<usize>| {
                let least = setting.last().copied().unwrap_or(0);
                Vec::from_iter((least..ends).map(|end| [&setting[..], &[end]].concat()))
            };
            settings = settings.iter().flat_map(longer).collect();
        }
        Self {
            dimension,
            size: dimension,
            of_kets: settings.concat(),
        }
    }

    /// The outcomes of each setting.
    pub fn settings(&self) -> std::slice::Chunks<'_, usize> {
        self.of_kets.chunks(self.size)
    }

    /// The number of amplitudes.
    pub fn length(&self) -> usize {
        self.of_kets.len() * self.dimension
    }
}

/// The kets of a POVM, and what Adam remembers of the way to them.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub kets: Vec<Complex64>,
    momentum: Vec<Complex64>,
    mean_square: f64,
    /// What the mean square would be if every square had been 1.
    weight: f64,
}

impl Frame {
    /// The POVM nearby.
    pub fn new(outcomes: &Outcomes, kets: Vec<Complex64>) -> Self {
        let mut frame = Self {
            momentum: vec![Complex64::ZERO; kets.len()],
            kets,
            mean_square: 0.0,
            weight: 0.0,
        };
        frame.retract(outcomes, outcomes.dimension);
        frame
    }

    /// Adds noise of about this length, where the kets together have the length √d, and forgets the way so far.
    pub fn shake(&mut self, outcomes: &Outcomes, length: f64, random: &mut impl Rng) {
        let size = length / (self.kets.len() as f64).sqrt();
        let mut draw = || random.random_range(-size..size);
        let kets = (self.kets.iter()).map(|z| z + Complex64::new(draw(), draw()));
        *self = Self::new(outcomes, kets.collect());
    }

    /// Drops each effect of a general POVM, or each projective setting, whose mean eigenvalue is less than `least`.
    pub fn prune(&mut self, outcomes: &Outcomes, least: f64) {
        let d = outcomes.dimension;
        for kets in self.kets.chunks_exact_mut(d * d) {
            if norm_sqr(kets) < least * d as f64 {
                kets.fill(Complex64::ZERO);
            }
        }
        *self = Self::new(outcomes, std::mem::take(&mut self.kets));
    }

    /// Writes the coordinates of each effect.
    pub fn write(&self, outcomes: &Outcomes, effects: &mut [f64]) {
        effects.fill(0.0);
        let mut add = |d: usize| {
            for (ket, end) in self.kets.chunks_exact(d).zip(&outcomes.of_kets) {
                add_outer(&mut effects[end * d * d..][..d * d], d, ket);
            }
        };
        match outcomes.dimension {
            2 => add(2),
            d => add(d),
        }
    }

    /// A step of about this length against a gradient in the effects' coordinates. A qubit's kets are also
    /// pulled towards the Pauli axes, so that of tests that are equally good a simple one is found.
    pub fn step(&mut self, outcomes: &Outcomes, gradient: &[f64], rate: f64, alignment: f64) {
        // With the dimension known, the loops for qubits are unrolled.
        match outcomes.dimension {
            2 => self.step_in(outcomes, 2, gradient, rate, alignment),
            d => self.step_in(outcomes, d, gradient, rate, 0.0),
        }
    }

    #[inline(always)]
    fn step_in(
        &mut self,
        outcomes: &Outcomes,
        d: usize,
        gradient: &[f64],
        rate: f64,
        alignment: f64,
    ) {
        let mut slope = vec![Complex64::ZERO; self.kets.len()];
        let kets = self.kets.chunks_exact(d).zip(&outcomes.of_kets);
        for (slope, (ket, end)) in slope.chunks_exact_mut(d).zip(kets) {
            let matrix = &gradient[end * d * d..][..d * d];
            for (i, z) in slope.iter_mut().enumerate() {
                *z = (0..d).map(|j| entry(matrix, d, i, j) * ket[j]).sum();
            }
            if alignment > 0.0 {
                (slope.iter_mut().zip(misalignment(ket[0], ket[1])))
                    .for_each(|(z, w)| *z += w * alignment);
            }
        }
        self.make_tangent(outcomes, d, &mut slope);
        self.mean_square = MEMORY * self.mean_square + (1.0 - MEMORY) * norm_sqr(&slope);
        self.weight = MEMORY * self.weight + (1.0 - MEMORY);
        let factor = rate / ((self.mean_square / self.weight).sqrt() + 1e-12);
        for ((z, momentum), slope) in self.kets.iter_mut().zip(&mut self.momentum).zip(slope) {
            *momentum = *momentum * INERTIA + slope * (1.0 - INERTIA);
            *z -= *momentum * factor;
        }
        self.retract(outcomes, d);
    }

    /// Takes from a direction what would change a sum that is fixed: `Λ·k` with a traceless Hermitian Λ for each
    /// setting, and a multiple of all the kets.
    #[inline(always)]
    fn make_tangent(&self, outcomes: &Outcomes, d: usize, direction: &mut [Complex64]) {
        let along = (direction.iter().zip(&self.kets)).map(|(v, k)| (v * k.conj()).re);
        let (outward, length) = (along.sum::<f64>() / d as f64, outcomes.size * d);
        let mut all = [Complex64::ZERO; MAX_DIMENSION * MAX_DIMENSION];
        let sum = &mut all[..d * d];
        for (direction, kets) in
            (direction.chunks_exact_mut(length)).zip(self.kets.chunks_exact(length))
        {
            sum.fill(Complex64::ZERO);
            for (v, k) in direction.chunks_exact(d).zip(kets.chunks_exact(d)) {
                for (at, z) in sum.iter_mut().enumerate() {
                    *z += v[at / d] * k[at % d].conj();
                }
            }
            let share = d as f64 / (norm_sqr(kets) + LEAST);
            let mean = (0..d).map(|i| sum[i * d + i].re).sum::<f64>() / d as f64;
            for (v, k) in direction.chunks_exact_mut(d).zip(kets.chunks_exact(d)) {
                for i in 0..d {
                    let term = |j: usize| (sum[i * d + j] + sum[j * d + i].conj()) * k[j];
                    let normal = (0..d).map(term).sum::<Complex64>() * (share / 2.0);
                    v[i] -= normal + k[i] * (outward - mean * share);
                }
            }
        }
    }

    /// Restores the sums, by Gram–Schmidt on the columns of the matrix whose rows are the kets of a setting.
    #[inline(always)]
    fn retract(&mut self, outcomes: &Outcomes, d: usize) {
        let total = norm_sqr(&self.kets);
        for kets in self.kets.chunks_exact_mut(outcomes.size * d) {
            let probability = (norm_sqr(kets) / total).max(LEAST);
            for j in 0..d {
                for i in 0..j {
                    let overlap: Complex64 = kets.chunks_exact(d).map(|k| k[i].conj() * k[j]).sum();
                    let overlap = overlap / probability;
                    (kets.chunks_exact_mut(d)).for_each(|k| k[j] -= k[i] * overlap);
                }
                let square: f64 = kets.chunks_exact(d).map(|k| k[j].norm_sqr()).sum();
                let factor = (probability / square.max(LEAST * LEAST)).sqrt();
                kets.chunks_exact_mut(d).for_each(|k| k[j] *= factor);
            }
        }
    }
}

/// The gradient of a ket's weight times `1 − x⁴ − y⁴ − z⁴`, for its Bloch vector (x, y, z).
fn misalignment(up: Complex64, down: Complex64) -> [Complex64; 2] {
    let (weight, across) = (
        up.norm_sqr() + down.norm_sqr() + LEAST,
        2.0 * up.conj() * down,
    );
    let axis = [across.re, across.im, up.norm_sqr() - down.norm_sqr()].map(|x| x / weight);
    let along = 1.0 + 3.0 * axis.iter().map(|x| x.powi(4)).sum::<f64>();
    let [x, y, z] = axis.map(|x| 4.0 * x.powi(3));
    let corner = Complex64::new(x, y);
    [
        (along - z) * up - corner.conj() * down,
        (along + z) * down - corner * up,
    ]
}

fn norm_sqr(vector: &[Complex64]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum()
}
