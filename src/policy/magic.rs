//! The design of a test for magic states. Its policy is a POVM for each configuration.

use super::design::Design;
use super::family::{Estimator, Subject};
use super::options::Options;
use super::povm::Povm;
use super::sampled::Sampled;
use super::set::{Set, Space};
use super::variation::mapped;
use crate::Problem;
use crate::poly::{Poly, Rational, to_f64};
use crate::problem::{Model, ProblemError};
use crate::prove::{self, Exactness, Method};
use crate::quantum::{Facets, Magic};

/// The type-II error is a polynomial of degree N in three variables. Up to this N, one sum of squares
/// for it is cheaper than a chain.
const MAX_DIRECT_ROUNDS: usize = 14;
/// With more configurations, a step on the bound costs more than a whole screening, and gains little.
const MAX_DESCENT_CONFIGURATIONS: usize = 8;

struct Test {
    configurations: usize,
    rounds: usize,
    delta: Rational,
    facets: Facets,
    sampled: Sampled,
}

impl Design {
    /// The tests of [`Magic`] with this many configurations and rounds, whose sum of errors is to be
    /// least. The policy's variable `Mt` is the POVM of configuration t.
    pub fn magic(
        configurations: usize,
        rounds: usize,
        delta: Rational,
        facets: Facets,
    ) -> Result<Self, ProblemError> {
        Magic::check_configurations(configurations)?;
        let povm = Set::povm(configurations, 2)?;
        let variables = (0..configurations).map(|t| (format!("M{t}"), povm.clone()));
        let space = Space(variables.collect());
        let test = Test {
            sampled: Sampled::new(configurations, rounds, to_f64(&delta), facets),
            configurations,
            rounds,
            delta,
            facets,
        };
        // What is refused for one policy is refused for all.
        test.at(&space.round(&vec![0.0; space.size()]))?;
        Ok(Self {
            space,
            family: std::sync::Arc::new(test),
        })
    }
}

impl Test {
    fn at(&self, policy: &[Rational]) -> Result<Magic, ProblemError> {
        let shape = Povm {
            outcomes: self.configurations,
            dimension: 2,
        };
        let povm = |effects: &[Rational]| effects.chunks(4).map(|e| shape.operator(e)).collect();
        let povms = policy.chunks(4 * self.configurations).map(povm).collect();
        Magic::new(self.rounds, self.delta.clone(), self.facets, povms)
    }
}

impl Subject for Test {
    fn identity(&self) -> String {
        let all = self.facets == Facets::All;
        format!("magic {} {} {all}", self.rounds, self.delta)
    }

    fn problem(&self, policy: &[Rational]) -> Result<Problem, ProblemError> {
        Problem::magic(&self.at(policy)?)
    }

    /// The effect `w + xX + yY + zZ` from t to t' moves the probability `s_t·(w + n·(x, y, z))`. The
    /// model's facts are the s_t, and its first parameters the Bloch vector n.
    fn linearised(&self, policy: &[Rational]) -> Result<(Problem, Vec<Model>), ProblemError> {
        let problem = self.problem(policy)?;
        let zero = mapped(&problem.model, |_| Poly::default());
        let size = self.configurations;
        let variation = |c: usize| {
            let (from, to) = (c / (4 * size), c / 4 % size);
            let axis = (c % 4)
                .checked_sub(1)
                .map_or(Poly::integer(1), Poly::variable);
            let flow = &problem.model.facts[from] * axis;
            let mut variation = Model {
                rounds: zero.rounds,
                start: zero.start.clone(),
                phases: zero.phases.clone(),
                schedule: zero.schedule.clone(),
                ..Model::default()
            };
            if to < size.div_ceil(2) {
                variation.last = flow.clone();
            }
            if let Some(next) = variation.phases[0].next.get_mut(to) {
                *next = flow;
            }
            variation
        };
        let variations = (0..policy.len()).map(variation).collect();
        Ok((problem, variations))
    }

    fn to_toml(&self, policy: &[Rational]) -> Result<Option<String>, ProblemError> {
        Ok(Some(self.at(policy)?.to_toml()))
    }

    fn closed_form_gradient(&self, point: &[f64]) -> Vec<f64> {
        self.sampled.type_i(point, 1.0).gradient
    }

    fn estimator(&self) -> Option<&dyn Estimator> {
        Some(&self.sampled)
    }

    fn options(&self) -> Options {
        Options {
            starts: 32,
            screening: 1500,
            steps: if self.configurations <= MAX_DESCENT_CONFIGURATIONS {
                30
            } else {
                0
            },
            degree: 3,
            ..Options::default()
        }
    }

    fn proof_options(&self) -> prove::Options {
        let is_short = self.rounds <= MAX_DIRECT_ROUNDS;
        prove::Options {
            exactness: Exactness::Never,
            method: if is_short {
                Method::Direct
            } else {
                Method::Auto
            },
            ..prove::Options::default()
        }
    }
}
