//! One step of the search: a rung tried on a cell, with as much effort as its estimate deserves.

use super::attempt::{Attempt, Leaf};
use super::context::Context;
use super::ladder::Rung;
use super::target::Target;
use super::{Exactness, ProveError, moments, regions, simplify};
use crate::poly::{Poly, dyadic, int, to_f64};
use crate::relax::{self, Decay, Relaxation, Scheme, Setting, TooLarge};
use crate::round::Numeric;
use crate::sdp::Precision;
use crate::strategy;

/// Up to this many operations an iteration, double-double precision takes about a second.
const CHEAP_FLOPS: f64 = 1e8;
/// A hopeful guess at a solve, by which one that cannot end in time is not begun.
const ITERATIONS: f64 = 20.0;
const FLOPS_A_SECOND: f64 = 1e11;

/// How a cell's bound is argued.
#[derive(Clone, Debug)]
pub enum Argument {
    /// For this many rounds.
    Finite(usize),
    /// For all.
    Backward(Scheme),
}

/// A rung to try.
pub struct Step {
    pub rung: Rung,
    /// What the user is told it is.
    pub label: String,
    /// The most operations that an iteration may take.
    pub max_flops: f64,
}

/// What a step found out besides a proof.
pub struct Report {
    pub estimate: f64,
    pub cut: Option<Poly>,
}

impl Argument {
    pub fn rounds(&self) -> Option<usize> {
        match self {
            Self::Finite(rounds) => Some(*rounds),
            Self::Backward(_) => None,
        }
    }

    /// Whether the target's floor is the best bound of this kind, and not just a guess at a limit.
    pub fn can_reach_floor(&self) -> bool {
        !matches!(
            self,
            Self::Backward(Scheme {
                decay: Decay::Exponential(_) | Decay::Growth(_),
                ..
            })
        )
    }

    /// Builds, solves and rounds a rung, and keeps the proof if it is the case's best.
    pub fn step(
        &self,
        context: &Context,
        setting: &Setting,
        best: &mut Option<Leaf>,
        step: &Step,
        target: &mut Target,
    ) -> Result<Report, ProveError> {
        let Step {
            rung,
            ref label,
            max_flops,
        } = *step;
        context.stage(&format!("{label}: building"));
        let relaxation = self
            .relax(context, setting, rung, target)
            .map_err(|e| ProveError::TooLarge(e.to_string()))?;
        let numeric = Numeric::new(&relaxation.system);
        let flops = context
            .cost(&numeric.programme, Precision::Double)
            .map_err(ProveError::TooLarge)?;
        if flops > max_flops {
            return Err(ProveError::TooLarge(format!(
                "an iteration needs about {flops:.0e} operations"
            )));
        }
        if best.is_some() && flops * ITERATIONS / FLOPS_A_SECOND > context.time_left().as_secs_f64()
        {
            return Err(ProveError::TooLarge(
                "it would not finish within the time limit".into(),
            ));
        }
        context.offer(&numeric.programme);
        let rows: usize = numeric
            .programme
            .groups
            .iter()
            .map(|group| group.cone.rows)
            .sum();
        context.stage(&format!("{label}: solving {rows} rows"));
        let mut attempt = Attempt::solve(context, &relaxation, &relaxation.system, numeric)?;

        if let Self::Finite(rounds) = *self
            && !target.may_be_within((attempt.estimate().0, 0.0), 0.1 * context.options.gap)
        {
            let guesses = moments::guesses(&attempt, setting, rounds);
            let before = target.floor.clone();
            target.consider(
                context,
                strategy::polish(setting.model, &guesses, context.search_deadline()),
            );
            if target.floor != before {
                context.stage("the moments led to a better strategy");
            }
        }
        let cut = moments::cut(&attempt, setting, &context.problem.hints.cuts);
        let (estimate, trusted) = (
            attempt.estimate().0,
            attempt.is_feasible() || target.floor.is_some(),
        );
        context.stage(&format!(
            "{label}: rounding an estimated bound of {estimate:.9}"
        ));
        let proof = best_proof(context, &mut attempt, flops, best.is_none(), target);
        // Without an interior, the solver's value can be far below anything that can be proved.
        let proved = proof
            .as_ref()
            .map_or(f64::INFINITY, |leaf| to_f64(&leaf.bound));
        let floor = target.floor.as_ref().map_or(f64::NEG_INFINITY, to_f64);
        let estimate = if trusted { estimate.max(floor) } else { proved };
        *best = Leaf::better(best.take(), proof);
        Ok(Report { estimate, cut })
    }

    fn relax(
        &self,
        context: &Context,
        setting: &Setting,
        rung: Rung,
        target: &Target,
    ) -> Result<Relaxation, TooLarge> {
        let mut relaxation = match (self, rung) {
            (_, Rung::Direct(raise)) => relax::direct(setting, self.rounds().unwrap_or(1), raise)?,
            (Self::Finite(rounds), Rung::Values(level)) => {
                let prove = || {
                    (
                        regions::by_round(context, setting, *rounds, &target.run),
                        Vec::new(),
                    )
                };
                relax::chain(setting, &context.reach(&setting.cuts, prove).0, level)?
            }
            (Self::Backward(scheme), Rung::Values(level)) => {
                let reach = context.reach(&setting.cuts, || {
                    let invariants = regions::for_all_rounds(context, setting, &target.run);
                    (vec![invariants.region.clone()], invariants.to_format())
                });
                relax::backward(setting, &reach.0[0], &reach.1, scheme, level)?
            }
        };
        if !setting.cuts.is_empty() {
            // A case may be empty, and then nothing else keeps its bound finite.
            let unit = &relaxation.system.unit;
            let floor = target
                .floor
                .as_ref()
                .map_or(-1024.0, |floor| to_f64(&(floor / unit)) - 1.0);
            let floor = Poly::constant(dyadic(floor, 0) * unit - unit * int(1));
            relaxation
                .system
                .require_number(relaxation.bound.clone().minus(&floor.into()))?;
        }
        Ok(relaxation)
    }
}

/// Rounds with slack, more carefully if the bound could meet the target, and then sharply if it may be tight.
fn best_proof(
    context: &Context,
    attempt: &mut Attempt,
    flops: f64,
    first: bool,
    target: &mut Target,
) -> Option<Leaf> {
    let cheap = flops <= CHEAP_FLOPS;
    let gap = context.options.gap;
    let mut proof = attempt.round();
    for precision in [Precision::Double, Precision::DoubleDouble] {
        let near = proof
            .as_ref()
            .is_some_and(|leaf| target.is_near(&leaf.bound));
        if !near && target.may_be_within(attempt.estimate(), 0.7 * gap) && !context.out_of_time() {
            context.stage(if precision == Precision::Double {
                "solving more accurately"
            } else {
                "solving in high precision"
            });
            proof = Leaf::better(proof, attempt.refine(precision));
        }
    }
    // If even high precision misses a bound that seems within reach, it is the slack that does not fit.
    let missed = target.may_be_within(attempt.estimate(), gap)
        && !proof
            .as_ref()
            .is_some_and(|leaf| target.is_near(&leaf.bound));
    if cheap && (missed || (proof.is_none() && !attempt.is_feasible())) {
        proof = Leaf::better(proof, attempt.round_without_interior());
    }
    if proof.is_none() && (first || cheap) && attempt.estimate().0.is_finite() {
        proof = attempt.round_loosely();
    }
    let leaf = proof.as_ref();
    if let Some(floor) = target.floor.as_ref().filter(|_| {
        context.options.simplify && leaf.is_some_and(|leaf| target.is_near(&leaf.bound))
    }) {
        context.stage("pruning the value functions");
        proof = simplify::prune(context, attempt, &(floor + &target.gap)).or(proof);
        if target.exactness != Exactness::Required {
            return proof;
        }
    }
    let wanted = target.exactness == Exactness::Required
        || (target.exactness == Exactness::IfCheap && cheap);
    let attained = proof
        .as_ref()
        .is_some_and(|leaf| target.is_attained(&leaf.bound));
    if let Some(value) = target
        .floor
        .clone()
        .filter(|_| wanted && !attained && target.may_be_within(attempt.estimate(), 0.0))
    {
        context.stage("solving in high precision for an exact bound");
        match attempt.round_sharply(&value, &target.points()) {
            Ok(exact) => return Some(exact),
            Err(failure) => {
                context.stage(&failure.to_string());
                target.failures.push(failure);
            }
        }
    }
    proof
}
