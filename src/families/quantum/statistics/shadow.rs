//! A seeded simulation of entanglement detection by Pauli shadows. All its results are estimates.

use super::repetition::Repetition;
use crate::problem::ProblemError;
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use std::f64::consts::FRAC_1_SQRT_2;

/// The most single-qubit measurements that one simulation makes on each state.
const MAX_MEASUREMENTS: usize = 2_000_000_000;
/// The most qubits and trials, whatever the other sizes are.
const MAX_QUBITS: usize = 100;
const MAX_TRIALS: usize = 10_000_000;

/// The thresholds are the multiples of 1 over this, from 0 to 1.
const THRESHOLDS: usize = 20;

/// The quantile of the normal distribution for a two-sided 95% interval.
const Z: f64 = 1.959_963_984_540_054;

/// The test that says "entangled" if the shadow estimate of the GHZ fidelity is above a threshold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shadow {
    /// The size of the GHZ state.
    pub qubits: usize,
    /// The copies of the state that one test measures.
    pub runs: usize,
    /// The tests that are simulated on each state.
    pub trials: usize,
    /// The probability with which each qubit of the GHZ state is depolarised.
    pub noise: f64,
    /// The seed of the random numbers.
    pub seed: u64,
}

/// A frequency with its 95% Wilson interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frequency {
    /// The share of the trials.
    pub estimate: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

/// The errors of the test at one threshold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShadowErrors {
    /// The fidelity that the estimate must exceed.
    pub threshold: f64,
    /// The worst of `|0…0⟩`, `|+…+⟩` and `|+i…+i⟩`, so less than the worst separable state may give.
    pub type_i: Frequency,
    /// On the noisy GHZ state.
    pub type_ii: Frequency,
}

/// A state to measure.
#[derive(Clone, Copy)]
enum Source {
    /// Each qubit is the +1 eigenstate of X, Y or Z.
    Product(usize),
    Ghz,
}

impl Default for Shadow {
    fn default() -> Self {
        Self {
            qubits: 5,
            runs: 50,
            trials: 20_000,
            noise: 0.0,
            seed: 1,
        }
    }
}

impl Shadow {
    /// Estimates both errors at thresholds from 0 to 1. The result depends on the fields alone.
    pub fn simulate(&self) -> Result<Vec<ShadowErrors>, ProblemError> {
        self.check()?;
        let products = [0, 1, 2].map(|axis| self.estimates(Source::Product(axis), axis as u64));
        let ghz = self.estimates(Source::Ghz, 3);
        let errors = |step: usize| {
            let threshold = step as f64 / THRESHOLDS as f64;
            let above = |estimates: &Vec<f64>| estimates.iter().filter(|&&f| f > threshold).count();
            let worst = products.iter().map(above).max().unwrap_or(0);
            ShadowErrors {
                threshold,
                type_i: Frequency::new(worst, self.trials),
                type_ii: Frequency::new(self.trials - above(&ghz), self.trials),
            }
        };
        Ok((0..=THRESHOLDS).map(errors).collect())
    }

    fn check(&self) -> Result<(), ProblemError> {
        if self.qubits < 2 || self.runs == 0 || self.trials == 0 {
            let cause = "a simulation needs at least 2 qubits, 1 run and 1 trial";
            return Err(ProblemError::Invalid(cause.into()));
        }
        if !(0.0..=1.0).contains(&self.noise) {
            let cause = format!("the noise is {}: give a probability", self.noise);
            return Err(ProblemError::Invalid(cause));
        }
        ProblemError::check_size("the number of qubits", self.qubits as u128, MAX_QUBITS)?;
        ProblemError::check_size("the number of trials", self.trials as u128, MAX_TRIALS)?;
        ProblemError::check_size(
            "the number of runs",
            self.runs as u128,
            Repetition::MAX_RUNS,
        )?;
        let size = self.qubits as u128 * self.trials as u128 * self.runs as u128;
        ProblemError::check_size("qubits × runs × trials", size, MAX_MEASUREMENTS)
    }

    /// The estimated fidelity in each trial, each of which has its own stream of random numbers.
    fn estimates(&self, source: Source, stream: u64) -> Vec<f64> {
        let trial = |trial: usize| {
            let mut random = ChaCha8Rng::seed_from_u64(self.seed);
            random.set_stream(4 * trial as u64 + stream);
            let sum: f64 = (0..self.runs)
                .map(|_| self.snapshot(source, &mut random))
                .sum();
            sum / self.runs as f64
        };
        (0..self.trials).into_par_iter().map(trial).collect()
    }

    /// `⟨GHZ| ⊗(1 + 3·sign·σ)/2 |GHZ⟩` for the outcomes of one copy in random Pauli bases.
    fn snapshot(&self, source: Source, random: &mut ChaCha8Rng) -> f64 {
        // The unmeasured qubits of the GHZ state are in `a|0…0⟩ + b|1…1⟩`.
        let mut rest = [Complex64::ONE; 2];
        let (mut top, mut bottom, mut corner) = (1.0, 1.0, Complex64::ONE);
        for qubit in 1..=self.qubits {
            let axis = random.random_range(0..3_u32) as usize;
            let sign = match source {
                Source::Product(own) if own == axis => 1.0,
                Source::Product(_) => sign(random.random()),
                Source::Ghz => {
                    let clean = measure(&mut rest, axis, qubit == self.qubits, random);
                    clean * sign(!random.random_bool(self.noise / 2.0))
                }
            };
            let [x, y, z] = [0, 1, 2].map(|n| if n == axis { 1.5 * sign } else { 0.0 });
            top *= 0.5 + z;
            bottom *= 0.5 - z;
            corner *= Complex64::new(x, -y);
        }
        (top + bottom) / 2.0 + corner.re
    }
}

fn sign(positive: bool) -> f64 {
    if positive { 1.0 } else { -1.0 }
}

/// Measures the first qubit of `a|0…0⟩ + b|1…1⟩` along an axis, and leaves the state of the others.
fn measure(state: &mut [Complex64; 2], axis: usize, is_last: bool, random: &mut ChaCha8Rng) -> f64 {
    let [a, b] = *state;
    let after = |sign: f64| match axis {
        0 => [a * FRAC_1_SQRT_2, b * sign * FRAC_1_SQRT_2],
        1 => [
            a * FRAC_1_SQRT_2,
            b * Complex64::new(0.0, -sign * FRAC_1_SQRT_2),
        ],
        _ => [a * (1.0 + sign) / 2.0, b * (1.0 - sign) / 2.0],
    };
    let weight = |[a, b]: [Complex64; 2]| match is_last {
        true => (a + b).norm_sqr(),
        false => a.norm_sqr() + b.norm_sqr(),
    };
    let (plus, minus) = (weight(after(1.0)), weight(after(-1.0)));
    let outcome = sign(random.random::<f64>() * (plus + minus) < plus);
    *state = after(outcome);
    outcome
}

impl Frequency {
    fn new(count: usize, trials: usize) -> Self {
        let (k, n) = (count as f64, trials as f64);
        let centre = (k + Z * Z / 2.0) / (n + Z * Z);
        let radius = Z * (k * (n - k) / n + Z * Z / 4.0).sqrt() / (n + Z * Z);
        Self {
            estimate: k / n,
            low: if count == 0 { 0.0 } else { centre - radius },
            high: if count == trials {
                1.0
            } else {
                centre + radius
            },
        }
    }
}
