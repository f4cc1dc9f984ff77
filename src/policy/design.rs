//! A problem for each policy, the bound on it, and that bound's derivatives.

use super::error::PolicyError;
use super::family::{Slope, Subject};
use super::local::Local;
use super::options::Options;
use super::set::Space;
use super::{chain, dual, one_sided};
use crate::budget::Budget;
use crate::poly::{Rational, to_f64};
use crate::problem::ProblemError;
use crate::{Problem, Sense, prove};
use rayon::prelude::*;
use std::sync::Arc;

/// How far towards a direction a closed form is differentiated, so that its ties break that way.
const NUDGE: f64 = 1e-9;

/// A family of problems, one for each policy, whose maximum is to be made small.
///
/// A policy is a list of coordinates, in the order of [`Design::coordinates`].
#[derive(Clone)]
pub struct Design {
    pub(super) space: Space,
    pub(super) family: Arc<dyn Subject>,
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
        Ok(self.policy_at(point))
    }

    pub(super) fn policy_at(&self, point: &[f64]) -> Vec<Rational> {
        match self.family.descender() {
            Some(descender) => descender.round(point),
            None => self.space.round(point),
        }
    }

    /// Whether the parameters and controls maximise a reward, or minimise a cost. The policy works against
    /// them. Every value of a search is a reward, and so minus the cost.
    pub fn sense(&self) -> Sense {
        self.family.sense()
    }

    /// What its author should know about how it was read.
    pub fn warnings(&self) -> Vec<String> {
        self.family.warnings()
    }

    /// The problem of a policy.
    pub fn stated(&self, policy: &[Rational]) -> Result<Problem, ProblemError> {
        self.space.check(policy)?;
        self.family.problem(policy)
    }

    /// The problem of a policy as a file that `seqbound prove` reads. A design made by [`Design::model`] has none.
    pub fn to_toml(&self, policy: &[Rational]) -> Result<Option<String>, ProblemError> {
        self.space.check(policy)?;
        self.family.to_toml(policy)
    }

    /// The value of the Bellman chain with value functions of this degree, and its gradient, which is
    /// read from the dual solution.
    pub fn bound(&self, policy: &[Rational], degree: usize) -> Result<Slope, PolicyError> {
        self.bound_within(policy, degree, &Budget::default())
    }

    pub(super) fn bound_within(
        &self,
        policy: &[Rational],
        degree: usize,
        budget: &Budget,
    ) -> Result<Slope, PolicyError> {
        let local = self.local(policy, degree, budget)?;
        let cases = chain::each_case(&local, dual::slope)?;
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
        self.derivatives_within(policy, directions, degree, alternations, &Budget::default())
    }

    pub(super) fn derivatives_within(
        &self,
        policy: &[Rational],
        directions: &[Vec<f64>],
        degree: usize,
        alternations: usize,
        budget: &Budget,
    ) -> Result<Vec<f64>, PolicyError> {
        (directions.iter()).try_for_each(|d| self.check_finite("a direction", d))?;
        let local = self.local(policy, degree, budget)?;
        let optima = one_sided::worst_cases(&local)?;
        let point = floats(policy);
        let derivative = |direction: &Vec<f64>| {
            budget.check()?;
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

    fn local(
        &self,
        policy: &[Rational],
        degree: usize,
        budget: &Budget,
    ) -> Result<Local, PolicyError> {
        Options::check_degree(degree)?;
        self.space.check(policy)?;
        let (problem, variations) = self.family.linearised(policy)?;
        Local::new(problem, variations, degree, budget)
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

/// The case with the greatest value.
fn greatest<T>(cases: Vec<T>, value: impl Fn(&T) -> f64) -> Result<T, PolicyError> {
    let worst = (cases.into_iter()).max_by(|a, b| value(a).total_cmp(&value(b)));
    worst.ok_or_else(|| {
        PolicyError::NoBound("no parameters and controls meet the constraints".into())
    })
}
