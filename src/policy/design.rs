//! A problem for each policy, the bound on it, and that bound's derivatives.

use super::chain::{Local, greatest};
use super::set::Space;
use super::{Options, PolicyError, dual, one_sided};
use crate::model::{Model, Problem, ProblemError};
use crate::poly::{Rational, to_f64};
use crate::prove;
use rayon::prelude::*;

/// How far towards a direction a closed form is differentiated, so that its ties break that way.
const NUDGE: f64 = 1e-9;

/// A family of problems, one for each policy, whose maximum is to be made small.
///
/// A policy is a list of coordinates, in the order of [`Design::coordinates`].
pub struct Design {
    pub(super) space: Space,
    pub(super) family: Box<dyn Family>,
}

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
pub(super) trait Family: Send + Sync {
    /// Tells it from every other family, for checkpoints.
    fn identity(&self) -> String;

    /// The problem to certify.
    fn problem(&self, policy: &[Rational]) -> Result<Problem, ProblemError>;

    /// That problem, and for each coordinate a model whose polynomials are the derivatives of its own.
    fn linearised(&self, policy: &[Rational]) -> Result<(Problem, Vec<Model>), ProblemError>;

    /// That problem as a file for `seqbound prove`.
    fn to_toml(&self, policy: &[Rational]) -> Result<Option<String>, ProblemError>;

    /// The gradient of a constant in the reward that [`Family::linearised`] holds fixed.
    fn closed_form_gradient(&self, point: &[f64]) -> Vec<f64> {
        vec![0.0; point.len()]
    }

    /// A cheap stand-in for the bound, if there is one.
    fn estimator(&self) -> Option<&dyn Estimator> {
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

impl Design {
    /// The name of each coordinate of a policy.
    pub fn coordinates(&self) -> Vec<String> {
        self.space.names()
    }

    /// The options of a search that suit this design.
    pub fn options(&self) -> Options {
        self.family.options()
    }

    /// The options of the prover that suit its problems.
    pub fn proof_options(&self) -> prove::Options {
        self.family.proof_options()
    }

    /// An exact policy near the nearest admissible one to a point.
    pub fn round(&self, point: &[f64]) -> Result<Vec<Rational>, ProblemError> {
        self.check_finite("the point", point)?;
        Ok(self.space.round(point))
    }

    /// The problem of a policy, for [`prove::prove`].
    pub fn problem(&self, policy: &[Rational]) -> Result<Problem, ProblemError> {
        self.space.check(policy)?;
        self.family.problem(policy)
    }

    /// The same as a file that `seqbound prove` reads. A design made by [`Design::model`] has none.
    pub fn to_toml(&self, policy: &[Rational]) -> Result<Option<String>, ProblemError> {
        self.space.check(policy)?;
        self.family.to_toml(policy)
    }

    /// The value of the Bellman chain with value functions of this degree, and its gradient, which is
    /// read from the dual solution.
    pub fn bound(&self, policy: &[Rational], degree: usize) -> Result<Slope, PolicyError> {
        let local = self.local(policy, degree)?;
        let cases = local.each_case(dual::slope)?;
        let mut slope = greatest(cases, |slope| slope.value)?;
        let rest = self.family.closed_form_gradient(&floats(policy));
        (slope.gradient.iter_mut().zip(rest)).for_each(|(g, more)| *g += more);
        Ok(slope)
    }

    /// For each direction d, the limit of `(ν(x + εd) − ν(x))/ε` as ε falls to 0, where ν is
    /// [`Design::bound`]. It exists at a kink too.
    ///
    /// Where the optimal value functions are not unique the result may be too great. Each of the
    /// `alternations` looks for optimal value functions that lower it.
    pub fn derivatives(
        &self,
        policy: &[Rational],
        directions: &[Vec<f64>],
        degree: usize,
        alternations: usize,
    ) -> Result<Vec<f64>, PolicyError> {
        (directions.iter()).try_for_each(|d| self.check_finite("a direction", d))?;
        let local = self.local(policy, degree)?;
        let optima = one_sided::worst_cases(&local)?;
        let point = floats(policy);
        let derivative = |direction: &Vec<f64>| {
            let length = direction.iter().fold(0.0, |most, d| d.abs().max(most));
            if length == 0.0 {
                return Ok(0.0);
            }
            let unit: Vec<f64> = direction.iter().map(|d| d / length).collect();
            let variation = local.along(&unit);
            let cases = optima
                .iter()
                .map(|o| o.derivative(&variation, alternations));
            let steepest = greatest(cases.collect::<Result<_, _>>()?, |&slope| slope)?;
            let beside: Vec<f64> = (point.iter().zip(&unit).map(|(x, d)| x + NUDGE * d)).collect();
            let rest = self.family.closed_form_gradient(&beside);
            Ok(length * (steepest + rest.iter().zip(&unit).map(|(g, d)| g * d).sum::<f64>()))
        };
        directions.par_iter().map(derivative).collect()
    }

    fn local(&self, policy: &[Rational], degree: usize) -> Result<Local, PolicyError> {
        Options::check_degree(degree)?;
        self.space.check(policy)?;
        let (problem, variations) = self.family.linearised(policy)?;
        Ok(Local::new(problem, variations, degree))
    }

    fn check_finite(&self, what: &str, numbers: &[f64]) -> Result<(), ProblemError> {
        if !numbers.iter().all(|x| x.is_finite()) {
            return Err(ProblemError::Invalid(format!("{what} is not finite")));
        }
        self.space.check_length(what, numbers.len())
    }
}

fn floats(policy: &[Rational]) -> Vec<f64> {
    policy.iter().map(to_f64).collect()
}
