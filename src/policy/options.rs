//! What a user may ask of a search for a policy.

use super::error::PolicyError;
use std::ops::RangeInclusive;

/// The greatest values of the options. Anything beyond is more likely a slip than meant.
const MAX_STARTS: usize = 10_000;
const MAX_STEPS: usize = 1_000_000;
const MAX_DEGREE: usize = 16;
const MAX_RATE: f64 = 1e6;
/// The first rate from a random policy, and that from one that screening has already brought near an optimum.
const RATE: f64 = 0.1;
const RATE_AFTER_SCREENING: f64 = 0.001;

/// How a gradient becomes a step. Every step is followed by a projection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Adam, with one second moment for each policy variable.
    #[default]
    Adam,
    /// The gradient times the rate.
    Plain,
}

/// Where the gradient of the bound comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gradient {
    /// The dual solution: every coordinate from one solve.
    #[default]
    Dual,
    /// The one-sided derivatives on both sides of each coordinate: several solves for each.
    OneSided,
}

/// Start from [`Design::options`](super::Design::options) and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The seed of the random starts.
    pub seed: u64,
    /// The number of random starts.
    pub starts: usize,
    /// The steps that each start first takes on a cheap estimate. Magic-state tests and protocols have one.
    pub screening: usize,
    /// How many of the screened starts go on to the bound. Without screening all of them do.
    pub finalists: usize,
    /// The steps on the bound. For a protocol each is a whole polish.
    pub steps: usize,
    /// The rule of those steps.
    pub rule: Rule,
    /// Their gradient.
    pub gradient: Gradient,
    /// Their first rate, from which it falls. The default is 0.1, or 0.001 after screening.
    pub rate: Option<f64>,
    /// The degree of the value functions in the bound.
    pub degree: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            starts: 4,
            screening: 0,
            finalists: 2,
            steps: 60,
            rule: Rule::default(),
            gradient: Gradient::default(),
            rate: None,
            degree: 2,
        }
    }
}

impl Options {
    pub(super) fn first_rate(&self) -> f64 {
        self.rate.unwrap_or(if self.screening > 0 {
            RATE_AFTER_SCREENING
        } else {
            RATE
        })
    }

    pub(super) fn check(&self) -> Result<(), PolicyError> {
        let rate = self.first_rate();
        if !(rate > 0.0 && rate <= MAX_RATE) {
            return Err(PolicyError::Options(format!(
                "the rate is {rate:e}: give a positive number up to {MAX_RATE:e}"
            )));
        }
        let least_steps = usize::from(self.screening == 0);
        within("the number of starts", self.starts, 1..=MAX_STARTS)?;
        within(
            "the number of screening steps",
            self.screening,
            0..=MAX_STEPS,
        )?;
        within("the number of finalists", self.finalists, 1..=MAX_STARTS)?;
        within("the number of steps", self.steps, least_steps..=MAX_STEPS)?;
        Self::check_degree(self.degree)
    }

    pub(super) fn check_degree(degree: usize) -> Result<(), PolicyError> {
        within("the degree", degree, 1..=MAX_DEGREE)
    }
}

fn within(name: &str, value: usize, range: RangeInclusive<usize>) -> Result<(), PolicyError> {
    if range.contains(&value) {
        return Ok(());
    }
    let (least, most) = range.into_inner();
    Err(PolicyError::Options(format!(
        "{name} is {value}: give {least} to {most}"
    )))
}
