//! The way from one start, and its learning curve.

use super::floats;
use super::walker::Walker;
use serde::{Deserialize, Serialize};

/// The way from one start.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Descent {
    pub start: usize,
    pub walker: Walker,
    /// The point with the least bound so far, or the first.
    #[serde(with = "floats")]
    pub best: Vec<f64>,
    /// The estimates at regular steps of the screening, and at its end.
    #[serde(with = "floats")]
    pub estimates: Vec<f64>,
    /// The bound before each step, or infinity where there was none.
    #[serde(with = "floats")]
    pub bounds: Vec<f64>,
}

/// What a search descends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// A cheap estimate of the maximum, which is no bound.
    Screening,
    /// The value of the relaxation. For a protocol it is a finer estimate, after each whole polish.
    Bound,
}

/// A point of the learning curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The random start, counted from 1.
    pub start: usize,
    /// What `value` is.
    pub stage: Stage,
    /// The steps that the start had taken in that stage.
    pub step: usize,
    /// In floating point, and not proved.
    pub value: f64,
}

impl Descent {
    pub fn sample(&self, stage: Stage, step: usize, value: f64) -> Sample {
        Sample {
            start: self.start + 1,
            stage,
            step,
            value,
        }
    }

    /// The estimate at the end of its screening.
    pub fn estimate(&self) -> f64 {
        self.estimates.last().copied().unwrap_or(f64::INFINITY)
    }

    pub fn least(&self) -> f64 {
        self.bounds.iter().copied().fold(f64::INFINITY, f64::min)
    }
}
