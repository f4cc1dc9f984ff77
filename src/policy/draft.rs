//! Solves a system that was built on a chain, in floating point.

use super::error::PolicyError;
use crate::poly::Rational;
use crate::rounding::{Numeric, to_rational};
use crate::sdp::{self, Backend, Precision, Solution, Status};
use crate::sos::{Affine, System};
use std::collections::BTreeSet;

/// The most operations in an iteration, and the most bytes, of a programme that is solved in each step.
const MAX_FLOPS: f64 = 5e10;
const MAX_BYTES: f64 = 1e9;
/// A solver that stalls with a greater error than this has failed.
const MAX_ERROR: f64 = 1e-5;

/// A system that is being built on a chain.
pub(super) struct Draft {
    pub system: System,
    /// Unknowns that only lend their monomials to an inequality, and are held at 0.
    pub placeholders: BTreeSet<usize>,
}

/// A system and its floating-point solution.
pub(super) struct Answer {
    pub system: System,
    pub numeric: Numeric,
    pub solution: Solution,
    pub unknowns: Vec<Rational>,
}

impl Draft {
    /// The minimum, or `None` if the cost has no lower bound.
    pub fn solve(
        self,
        precision: Precision,
        tolerance: f64,
    ) -> Result<Option<Answer>, PolicyError> {
        if self.system.identities.is_empty() {
            return Ok(None);
        }
        let budget = self.system.budget().clone();
        let system = self.system.without(&self.placeholders);
        let numeric = Numeric::new(&system);
        let cost = sdp::cost(&numeric.programme, precision);
        if cost.flops > MAX_FLOPS || cost.bytes > MAX_BYTES {
            return Err(PolicyError::TooLarge(format!(
                "an iteration needs about {:.0e} operations and {:.0e} bytes",
                cost.flops, cost.bytes
            )));
        }
        budget.afford(cost.bytes).map_err(PolicyError::TooLarge)?;
        let options = sdp::Options {
            backend: Backend::Chain,
            precision,
            tolerance,
            ..sdp::Options::default()
        };
        let solution = sdp::solve_within(&numeric.programme, &options, &budget, &|_| false)?;
        budget.check()?;
        let cause = match solution.status {
            Status::Unbounded => return Ok(None),
            Status::Infeasible => "the total may be unbounded, or the degree too low".to_owned(),
            _ if solution.last.error() <= MAX_ERROR => {
                let unknowns = solution.point.unknowns.iter().map(|v| match precision {
                    Precision::Double => Rational::from_float(v.0).unwrap_or_default(),
                    Precision::DoubleDouble => to_rational(*v),
                });
                return Ok(Some(Answer {
                    unknowns: unknowns.collect(),
                    system,
                    numeric,
                    solution,
                }));
            }
            _ => format!(
                "the solver stalled at an error of {:.1e}",
                solution.last.error()
            ),
        };
        Err(PolicyError::NoBound(cause))
    }
}

impl Answer {
    /// These functions at the solution.
    pub fn fix(&self, functions: &[Affine]) -> Vec<Affine> {
        let fixed = functions.iter().map(|f| f.at(&self.unknowns).into());
        fixed.collect()
    }
}
