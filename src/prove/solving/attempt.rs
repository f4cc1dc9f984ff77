//! One relaxation: solve it, and round the solution with slack or sharply.

use super::goal::Goal;
use super::nonnegative::{self, SHARP_TOLERANCE};
use crate::budget::Interruption;
use crate::poly::{Poly, Rational, dyadic, int, to_f64};
use crate::proof::Proof;
use crate::prove::context::{Accuracy, Context};
use crate::prove::events::Stage;
use crate::rounding::{self, Numeric, RoundError};
use crate::rules::Relaxation;
use crate::sdp::{self, Precision, Programme, SdpError, Solution, Status};
use crate::sos::{Affine, System};
use crate::strategies::played::Played;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::time::Duration;

/// The seconds kept back from the solver for each Gram entry and each term, to round and verify its
/// solution. It is about twice what a quiet machine takes.
const FINISHING_SECONDS: f64 = 1.5e-5;
/// The share of the gap that the slack may use. The rest is for the solver's error and the strategy's.
pub const SLACK_SHARE: f64 = 0.3;
/// The solver's tolerance, in slacks. Its infeasibility falls far faster than its gap.
const SLACK_TOLERANCE: f64 = 4.0;
/// Double precision cannot keep a smaller slack.
const LEAST_DOUBLE_SLACK: f64 = 1e-12;
/// A relaxation whose value is within this of a strategy's, in units, is tight.
const TIGHT: f64 = 1e-10;
/// Up to this many operations an iteration, and this many blocks, double-double precision takes a few seconds.
const CHEAP: (f64, usize) = (1e8, 10_000);

/// Why rounding with slack gave no bound.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
pub enum Unrounded {
    #[error(
        "the solver stalled with an infeasibility of {0:.1e}, more than the slack covers. Try a wider gap"
    )]
    Stalled(f64),
    #[error(
        "the programme has no interior, and no exact point was found on its boundary. Try giving every variable a range"
    )]
    NoInterior,
    #[error("{0}. Try a wider gap")]
    Rounding(RoundError),
    #[error("the solver failed: {0}")]
    Solver(String),
    #[error("the search was stopped before it was rounded")]
    Interrupted,
}

impl From<RoundError> for Unrounded {
    fn from(error: RoundError) -> Self {
        match error {
            RoundError::Interrupted(_) => Self::Interrupted,
            error => Self::Rounding(error),
        }
    }
}

impl From<SdpError> for Unrounded {
    fn from(error: SdpError) -> Self {
        Self::Solver(error.to_string())
    }
}

/// Why sharp rounding gave no exact bound.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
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
    Rounding(#[from] RoundError),
    #[error("the best strategy's total is only enclosed, as it is irrational or too long to write")]
    Enclosed,
    #[error("the high-precision solve failed: {0}")]
    Solver(String),
}

impl Inexact {
    /// Whether no stronger relaxation could help.
    pub fn is_final(&self) -> bool {
        matches!(self, Self::NearMiss(_) | Self::Enclosed)
    }
}

/// The time to allow for rounding a system's solution and for verifying it, about half for each.
pub fn finishing_time(system: &System) -> Duration {
    let size = system.size();
    Duration::from_secs_f64(FINISHING_SECONDS * (size.entries + size.terms))
}

/// The sum of the blocks' sides.
fn order(programme: &Programme) -> f64 {
    programme.blocks().map(|block| block.side as f64).sum()
}

/// A relaxation with a floating-point solution that leaves `shift` to spare in every block.
pub struct Attempt<'a> {
    /// With a budget that keeps back the time to round and to verify.
    context: Context<'a>,
    pub relaxation: &'a Relaxation,
    system: &'a System,
    numeric: Numeric,
    solution: Solution,
    shift: f64,
    goal: Goal,
    /// That of the first solution, if it cannot meet the target: see [`Goal::error_bound`].
    error_bound: Option<f64>,
}

impl<'a> Attempt<'a> {
    /// Solves `system`, which is the relaxation's own or a restriction of it.
    pub fn solve(
        context: &'a Context,
        relaxation: &'a Relaxation,
        system: &'a System,
        numeric: Numeric,
        goal: Goal,
    ) -> Result<Self, SdpError> {
        let finishing = finishing_time(system);
        let context = context
            .within((context.budget).keeping_back(finishing.min(context.budget.time_left() / 2)));
        // A slack of ε costs ε times the traces of the moment matrices, which is a few tens an identity.
        // The pieces of a round share its mass.
        let is_divided = relaxation.by_piece.iter().any(|pieces| pieces.len() > 1);
        let count = if is_divided {
            4 * relaxation.rounds.len()
        } else {
            system.identities.len()
        };
        let traces = 100.0 + 15.0 * count as f64;
        let shift = (SLACK_SHARE * context.gap / to_f64(&system.unit) / traces)
            .clamp(LEAST_DOUBLE_SLACK, 1e-6);
        let unit = to_f64(&system.unit);
        let order = order(&numeric.programme);
        let accuracy = Accuracy {
            is_enough: &|last| goal.is_reached(last, unit, shift, order),
            ..Accuracy::double(SLACK_TOLERANCE * shift)
        };
        let solution = context.solve(&numeric.shifted(shift), accuracy)?;
        Ok(Self {
            context,
            relaxation,
            system,
            numeric,
            error_bound: goal.error_bound(&solution.last, unit),
            solution,
            shift,
            goal,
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
            poly.evaluate(&[]) * rounding::to_rational(solution.point.unknowns[j])
        };
        self.relaxation.bound.terms.iter().map(value).sum()
    }

    /// About the bound that rounding the present solution would prove.
    pub fn bound(&self) -> Rational {
        self.bound_at(&self.solution)
    }

    /// Whether the solver went as far as it could, and was not stopped.
    pub fn has_converged(&self) -> bool {
        self.solution.status != Status::OutOfTime
    }

    /// What has ended the time or the memory that the solver was given, if anything has.
    pub fn interruption(&self) -> Option<Interruption> {
        self.context.budget.check().err()
    }

    /// Whether the solver's iterates stopped improving before they were accurate enough.
    pub fn has_stalled(&self) -> bool {
        self.solution.status == Status::Stalled
    }

    /// Whether a solve in high precision is soon done.
    pub fn is_cheap(&self) -> bool {
        let programme = &self.numeric.programme;
        sdp::cost(programme, Precision::Double).flops <= CHEAP.0
            && programme.blocks().count() <= CHEAP.1
    }

    /// An estimate of the relaxation's value, and of how far off that may be.
    pub fn estimate(&self) -> (f64, f64) {
        if matches!(self.solution.status, Status::Infeasible | Status::Unbounded) {
            return (f64::INFINITY, 0.0);
        }
        let slack = self.shift * self.traces() * self.unit();
        let error = 10.0 * self.solution.last.error() * self.unit();
        (
            to_f64(&self.bound_at(&self.solution)) - slack,
            slack + error.min(self.error_bound.unwrap_or(error)),
        )
    }

    /// Whether the slack seems to fit. Where it does not, the dual solution runs off.
    pub fn is_feasible(&self) -> bool {
        let (estimate, error) = self.estimate();
        estimate.is_finite() && error <= 100.0 * self.context.gap.max(1e-6 * self.unit())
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

    /// Rounds the present solution. Its blocks have the slack to give and, far from the optimum, more.
    pub fn round(&self) -> Result<Proof, Unrounded> {
        let last = &self.solution.last;
        if last.primal_infeasibility > (100.0 * self.shift).max(1e-3 * last.gap) {
            return Err(match self.has_converged() {
                true => Unrounded::Stalled(last.primal_infeasibility),
                false => Unrounded::Interrupted,
            });
        }
        let point = &self.solution.point;
        Ok(self.relaxation.proof(&rounding::with_slack(
            self.system,
            &self.numeric,
            point,
            self.shift,
        )?))
    }

    /// Solves again with this slack. A solve that is stopped short leaves the solution as it was. The goal counts only
    /// after a stall: a solution that reached its goal and did not serve would be found again.
    fn solve_again(
        &mut self,
        shift: f64,
        precision: Precision,
        tolerance: f64,
        resume: bool,
        goal: Goal,
    ) -> Result<(), Unrounded> {
        (self.context.afford(&self.numeric.programme, precision)).map_err(Unrounded::Solver)?;
        let (unit, order) = (self.unit(), order(&self.numeric.programme));
        let may_end_early = self.has_stalled();
        let accuracy = Accuracy {
            precision,
            is_enough: &|last| may_end_early && goal.is_reached(last, unit, shift, order),
            start: self.solution.checkpoint.as_ref().filter(|_| resume),
            ..Accuracy::double(tolerance)
        };
        let mut solution = self.context.solve(&self.numeric.shifted(shift), accuracy)?;
        if solution.status == Status::OutOfTime
            && solution.last.error() > self.solution.last.error()
        {
            return Err(Unrounded::Interrupted);
        }
        solution.checkpoint = solution.checkpoint.or(self.solution.checkpoint.take());
        (self.solution, self.shift) = (solution, shift);
        Ok(())
    }

    /// Solves again with the slack that the gap allows, until the goal or the limit of `precision`, and rounds.
    pub fn refine(&mut self, precision: Precision, goal: Goal) -> Result<Proof, Unrounded> {
        let allowed = SLACK_SHARE * self.context.gap / self.unit() / self.traces().max(1.0);
        let (least, tolerance) = if precision == Precision::Double {
            (LEAST_DOUBLE_SLACK, 0.05)
        } else {
            (1e-24, 1e-3)
        };
        let shift = allowed.clamp(least, 1e-6);
        self.solve_again(shift, precision, shift * tolerance, true, goal)?;
        self.round()
    }

    /// A looser bound for when the solver stalls: the slack is raised until it covers the solver's error.
    pub fn round_loosely(&mut self) -> Result<Proof, Unrounded> {
        let mut outcome = Err(Unrounded::Interrupted);
        for _ in 0..3 {
            let shift = (30.0 * self.shift)
                .max(10.0 * self.solution.last.primal_infeasibility)
                .min(1e-3);
            self.solve_again(shift, Precision::Double, shift, false, self.goal)?;
            outcome = self.round();
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }

    /// A bound for a programme with no interior, which no slack fits into: the cost is capped a little
    /// above its optimum, and a point is rounded on the face that holds all feasible ones.
    pub fn round_without_interior(&self) -> Result<Proof, Unrounded> {
        let plain = self
            .context
            .solve(&self.numeric.programme, Accuracy::double(1e-10))?;
        if plain.last.error() > 1e-5 {
            return Err(Unrounded::NoInterior);
        }
        let room = (SLACK_SHARE * self.context.gap / self.unit()).max(10.0 * plain.last.error());
        let proof = [room, 300.0 * room].into_iter().find_map(|room| {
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
            Some(
                self.relaxation
                    .proof(&nonnegative::feasible_point(&self.context, &capped, true)?),
            )
        });
        proof.ok_or(Unrounded::NoInterior)
    }

    /// A proof of exactly a strategy's total.
    pub fn round_sharply(&self, played: &Played) -> Result<Proof, Inexact> {
        if played.precision.is_some() {
            return Err(Inexact::Enclosed);
        }
        let (value, programme) = (&played.strategy.value, &self.numeric.programme);
        let optimum = if played.is_exact {
            played.points.as_slice()
        } else {
            &[]
        };
        (self.context.afford(programme, Precision::DoubleDouble)).map_err(Inexact::Solver)?;
        let solution = self.context.solve(
            programme,
            Accuracy::continuing(&self.solution, SHARP_TOLERANCE),
        );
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
        self.context.stage(Stage::RoundingSharply);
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
        let solved = rounding::on_face(
            self.system,
            &self.numeric,
            &solution.point,
            solution.last.error(),
            &optima,
        )?;
        let proof = self.relaxation.proof(&solved);
        if proof.bound > *value {
            Err(Inexact::NotTight(to_f64(&(proof.bound - value))))
        } else {
            Ok(proof)
        }
    }
}
