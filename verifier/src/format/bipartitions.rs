//! The evidence about biseparable states.
//!
//! Bipartitions of N systems are numbered from 1 to `2^(N−1) − 1`. System k is in the first part of number a if bit
//! `k − 1` of a is set, so system N is always in the second.

use super::number::Number;
use super::quantum::Complex;
use serde::{Deserialize, Serialize};

/// A Hermitian matrix Q on all the systems.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Multiplier {
    /// It multiplies each coordinate.
    pub scale: Number,
    /// Over `i ≤ j` by rows, the real part of `Q[i][j]` and, above the diagonal, the imaginary part.
    pub coordinates: Vec<Number>,
}

/// A pure state that is a product across a bipartition. Its vectors need not be normalised.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Product {
    /// The number of the bipartition.
    pub part: u32,
    /// The amplitudes of the first part, whose first system is the slowest digit.
    pub first: Vec<Complex>,
    /// The amplitudes of the second part, in the same order.
    pub second: Vec<Complex>,
}

impl Product {
    /// For display: which of so many systems each part holds, counted from 1, with its amplitudes.
    pub fn factors(&self, systems: usize) -> [(Vec<usize>, &[Complex]); 2] {
        let bits = std::iter::successors(Some(self.part), |bits| Some(bits / 2));
        let part = |bit| (1..=systems).zip(bits.clone()).filter(|(_, bits)| bits % 2 == bit).map(|(k, _)| k).collect();
        [(part(1), &self.first), (part(0), &self.second)]
    }
}
