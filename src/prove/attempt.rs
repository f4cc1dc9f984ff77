//! One relaxation: solve it, and round the solution with slack or sharply.

use super::context::{Context, Run};
use super::nonnegative::{self, SHARP_TOLERANCE};
use crate::poly::{Poly, Rational, dyadic, int, to_f64};
use crate::relax::{Affine, Relaxation, Solved, System};
use crate::round::{self, Numeric};
use crate::sdp::{Precision, SdpError, Solution, Status};
use seqbound_verifier::format::Case;
use std::collections::BTreeMap;

/// The share of the gap that the slack may use.
const SLACK_SHARE: f64 = 0.3;
/// The solver's tolerance, in slacks.
const TOLERANCE: f64 = 4.0;
/// Double precision cannot keep a smaller slack.
const LEAST_DOUBLE_SHIFT: f64 = 1e-12;
/// A relaxation whose value is within this of a strategy's, in units, is tight.
const TIGHT: f64 = 1e-10;

/// A proof for one case.
#[derive(Clone, Debug)]
pub struct Leaf {
    pub bound: Rational,
    pub case: Case,
}

impl Leaf {
    /// The one with the lower bound, and the first if they tie.
    pub fn better(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        first
            .into_iter()
            .chain(second)
            .min_by(|a, b| a.bound.cmp(&b.bound))
    }
}

/// Why sharp rounding gave no exact bound.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Inexact {
    #[error("the relaxation's value is about {0:.1e} above the best strategy's")]
    NotTight(f64),
    #[error(
        "no rational strategy was found that attains the relaxation's value: the best misses it by {0:.1e}, as when the optimum is irrational"
    )]
    NearMiss(f64),
    #[error("the solver stalled at an error of {0:.1e}, too early to read the optimal face")]
    Stalled(f64),
    #[error("sharp rounding failed: {0}")]
    Rounding(#[from] round::RoundError),
    #[error("the high-precision solve failed: {0}")]
    Solver(String),
}

/// A relaxation with a floating-point solution that leaves `shift` to spare in every block.
pub struct Attempt<'a> {
    context: &'a Context<'a>,
    pub relaxation: &'a Relaxation,
    system: &'a System,
    numeric: Numeric,
    solution: Solution,
    shift: f64,
}

impl<'a> Attempt<'a> {
    /// Solves `system`, which is the relaxation's own or a restriction of it.
    pub fn solve(
        context: &'a Context,
        relaxation: &'a Relaxation,
        system: &'a System,
        numeric: Numeric,
    ) -> Result<Self, SdpError> {
        // A slack of ε costs ε times the traces of the moment matrices, which is a few tens an identity.
        let traces = 100.0 + 15.0 * system.identities.len() as f64;
        let shift = (SLACK_SHARE * context.options.gap / to_f64(&system.unit) / traces)
            .clamp(LEAST_DOUBLE_SHIFT, 1e-6);
        let solution = context.solve(&numeric.shifted(shift), Run::double(TOLERANCE * shift))?;
        Ok(Self {
            context,
            relaxation,
            system,
            numeric,
            solution,
            shift,
        })
    }

    fn unit(&self) -> f64 {
        to_f64(&self.system.unit)
    }

    /// What the slack adds to the cost, per unit of slack.
    fn traces(&self) -> f64 {
        let blocks = self.solution.point.dual.iter().flatten();
        blocks
            .map(|z| (0..z.nrows()).map(|i| z[(i, i)].0).sum::<f64>())
            .sum()
    }

    fn bound_at(&self, solution: &Solution) -> Rational {
        let value = |(&j, poly): (&usize, &Poly)| {
            poly.evaluate(&[]) * round::to_rational(solution.point.unknowns[j])
        };
        self.relaxation.bound.terms.iter().map(value).sum()
    }

    /// An estimate of the relaxation's value, and of how far off that may be.
    pub fn estimate(&self) -> (f64, f64) {
        if matches!(self.solution.status, Status::Infeasible | Status::Unbounded) {
            return (f64::INFINITY, 0.0);
        }
        let slack = self.shift * self.traces() * self.unit();
        (
            to_f64(&self.bound_at(&self.solution)) - slack,
            slack + 10.0 * self.solution.last.error() * self.unit(),
        )
    }

    /// Whether the slack seems to fit. Where it does not, the dual solution runs off.
    pub fn is_feasible(&self) -> bool {
        let (estimate, error) = self.estimate();
        estimate.is_finite() && error <= 100.0 * self.context.options.gap.max(1e-6 * self.unit())
    }

    /// The floating-point value of each unknown.
    pub fn unknowns(&self) -> impl Iterator<Item = f64> + '_ {
        self.solution.point.unknowns.iter().map(|v| v.0)
    }

    /// The dual solution's value of a polynomial at an identity.
    pub fn moment(&self, identity: usize, poly: &Poly) -> Option<f64> {
        self.numeric
            .moment(self.system, &self.solution.point, identity, poly)
    }

    fn leaf(&self, solved: &Solved) -> Leaf {
        Leaf {
            bound: self.relaxation.bound.number_at(&solved.unknowns),
            case: self.relaxation.case(solved),
        }
    }

    /// Rounds the present solution with its slack.
    pub fn round(&self) -> Option<Leaf> {
        if self.solution.last.primal_infeasibility > 100.0 * self.shift {
            return None;
        }
        let solved = round::with_slack(
            self.system,
            &self.numeric,
            &self.solution.point,
            self.shift,
            &self.context.tables,
        );
        solved.ok().map(|solved| self.leaf(&solved))
    }

    /// Solves again with the slack that the gap allows, and as accurately as `precision` can, and rounds.
    pub fn refine(&mut self, precision: Precision) -> Option<Leaf> {
        self.context.cost(&self.numeric.programme, precision).ok()?;
        let allowed = SLACK_SHARE * self.context.options.gap / self.unit() / self.traces().max(1.0);
        let (least, tolerance) = if precision == Precision::Double {
            (LEAST_DOUBLE_SHIFT, 0.05)
        } else {
            (1e-24, 1e-3)
        };
        let shift = allowed.clamp(least, 1e-6);
        let run = Run {
            precision,
            tolerance: shift * tolerance,
            start: self.solution.checkpoint.as_ref(),
        };
        let mut solution = self.context.solve(&self.numeric.shifted(shift), run).ok()?;
        solution.checkpoint = solution.checkpoint.or(self.solution.checkpoint.take());
        (self.solution, self.shift) = (solution, shift);
        self.round()
    }

    /// A looser bound for when the solver stalls: the slack is raised until it covers the solver's error.
    pub fn round_loosely(&mut self) -> Option<Leaf> {
        (0..3).find_map(|_| {
            self.shift = (30.0 * self.shift)
                .max(10.0 * self.solution.last.primal_infeasibility)
                .min(1e-3);
            self.solution = self
                .context
                .solve(&self.numeric.shifted(self.shift), Run::double(self.shift))
                .ok()?;
            self.round()
        })
    }

    /// A bound for a programme with no interior, which no slack fits into: the cost is capped a little
    /// above its optimum, and a point is rounded on the face that holds all feasible ones.
    pub fn round_without_interior(&self) -> Option<Leaf> {
        let plain = self
            .context
            .solve(&self.numeric.programme, Run::double(1e-10))
            .ok()
            .filter(|s| s.last.error() < 1e-5)?;
        let room =
            (SLACK_SHARE * self.context.options.gap / self.unit()).max(10.0 * plain.last.error());
        [room, 300.0 * room].into_iter().find_map(|room| {
            let mut capped = self.system.clone();
            let cost = capped
                .cost
                .iter_mut()
                .enumerate()
                .map(|(j, cost)| (j, Poly::constant(std::mem::take(cost))));
            let cost = Affine {
                constant: Poly::default(),
                terms: cost.filter(|(_, c)| !c.is_zero()).collect(),
            };
            let cap = Poly::constant(dyadic(
                plain.last.primal_objective + room,
                4 - room.log2() as i32,
            ));
            capped
                .require_number(
                    Affine::from(cap)
                        .minus(&cost)
                        .map(|c| c.scaled(&self.system.unit)),
                )
                .ok()?;
            Some(self.leaf(&nonnegative::feasible_point(self.context, &capped)?))
        })
    }

    /// A proof of exactly `value`, which the run through `optimum[k]` in round k + 1 attains.
    pub fn round_sharply(
        &self,
        value: &Rational,
        optimum: &[Vec<Rational>],
    ) -> Result<Leaf, Inexact> {
        let programme = &self.numeric.programme;
        self.context
            .cost(programme, Precision::DoubleDouble)
            .map_err(Inexact::Solver)?;
        let solution = self
            .context
            .solve(programme, Run::continuing(&self.solution, SHARP_TOLERANCE));
        let solution = solution.map_err(|error| Inexact::Solver(error.to_string()))?;
        let excess = to_f64(&(self.bound_at(&solution) - value));
        if excess > (TIGHT + 10.0 * solution.last.error()) * self.unit() {
            return Err(Inexact::NotTight(excess));
        }
        if solution.last.error() > TIGHT {
            return Err(Inexact::Stalled(solution.last.error()));
        }
        if excess > 1e3 * solution.last.error().max(SHARP_TOLERANCE) * self.unit() {
            return Err(Inexact::NearMiss(excess));
        }
        self.context.stage("rounding on the optimal face");
        let rounds = self
            .relaxation
            .rounds
            .iter()
            .zip(optimum)
            .filter(|_| !self.relaxation.values.is_empty());
        let optima: BTreeMap<usize, _> = rounds
            .flat_map(|(round, point)| {
                round
                    .identities()
                    .map(|i| (i, vec![[point.as_slice(), &[int(0)]].concat()]))
            })
            .collect();
        let solved = round::on_face(
            self.system,
            &self.numeric,
            &solution.point,
            solution.last.error(),
            &optima,
            &self.context.tables,
        )?;
        let leaf = self.leaf(&solved);
        if leaf.bound > *value {
            Err(Inexact::NotTight(to_f64(&(leaf.bound - value))))
        } else {
            Ok(leaf)
        }
    }
}
