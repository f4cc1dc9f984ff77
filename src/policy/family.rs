//! What each kind of design supplies.

use super::options::Options;
use crate::budget::{Budget, Interruption};
use crate::poly::Rational;
use crate::problem::{Model, ProblemError};
use crate::{Problem, Sense, prove};
use rand_chacha::ChaCha8Rng;

/// A floating-point value and its gradient in the policy. Neither is proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Slope {
    /// The value.
    pub value: f64,
    /// Its derivative in each coordinate, or a subgradient at a kink.
    pub gradient: Vec<f64>,
}

/// What a kind of design supplies. Every policy that it is given is a member of its space.
pub(super) trait Subject: Send + Sync {
    /// Tells it from every other family, for checkpoints.
    fn identity(&self) -> String;

    /// What the parameters and controls do to the total. The policy does the opposite.
    fn sense(&self) -> Sense {
        Sense::Max
    }

    /// What the author should know about how it was read.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The problem to certify.
    fn problem(&self, policy: &[Rational]) -> Result<Problem, ProblemError>;

    /// That problem, and for each coordinate a model whose polynomials are the derivatives of its own.
    fn linearised(&self, policy: &[Rational]) -> Result<(Problem, Vec<Model>), ProblemError>;

    /// That problem as a file for `seqbound prove`.
    fn to_toml(&self, policy: &[Rational]) -> Result<Option<String>, ProblemError>;

    /// The gradient of a constant in the reward that [`Subject::linearised`] holds fixed.
    fn closed_form_gradient(&self, point: &[f64]) -> Vec<f64> {
        vec![0.0; point.len()]
    }

    /// A cheap stand-in for the bound, if there is one.
    fn estimator(&self) -> Option<&dyn Estimator> {
        None
    }

    /// Its own way down, in place of the steps on an estimator and on the bound.
    fn descender(&self) -> Option<&dyn Descender> {
        None
    }

    /// The defaults of a search.
    fn options(&self) -> Options {
        Options::default()
    }

    /// The defaults of the final proof.
    fn proof_options(&self) -> prove::Options {
        prove::Options::default()
    }
}

/// An estimate of the maximum that is cheap enough to screen many starts with.
pub(super) trait Estimator: Sync {
    /// The estimate, eased so as to guide a descent that has done this share of its steps. At 1 it is
    /// not eased at all.
    fn estimate(&self, point: &[f64], progress: f64) -> Slope;

    /// How much of its momentum each step of that descent should keep.
    fn inertia(&self) -> f64;
}

/// Is shown the estimate before each step of a descent, and may end it.
pub(super) type Watch<'a> = &'a mut dyn FnMut(f64) -> Result<(), Interruption>;

/// A design whose descents keep more from step to step than a point. Each of its answers is an estimate and its point.
pub(super) trait Descender: Sync {
    /// Takes so many steps from the start with this number, or as many as `watch` allows.
    fn screen(
        &self,
        start: usize,
        steps: usize,
        random: &mut ChaCha8Rng,
        watch: Watch,
    ) -> (f64, Vec<f64>);

    /// A finalist's attempt with this number to better its best point.
    fn refine(
        &self,
        point: &[f64],
        number: usize,
        rate: f64,
        random: &mut ChaCha8Rng,
        budget: &Budget,
    ) -> Result<(f64, Vec<f64>), Interruption>;

    /// The policy at a point.
    fn round(&self, point: &[f64]) -> Vec<Rational>;
}
