//! One step of the search: an argument tried on a case. It changes nothing, and can run on any thread.

use super::far_side;
use super::rounding::{Rounding, Unsharp};
use super::target::Target;
use crate::poly::{Poly, Rational, dyadic, int, to_f64};
use crate::proof::Proof;
use crate::proof::Rule;
use crate::prove::arguments::points::{self, Fallback};
use crate::prove::arguments::{Argument, Reach, Relaxed};
use crate::prove::context::Context;
use crate::prove::outcome::Obstacle;
use crate::prove::solving::attempt::{Attempt, finishing_time};
use crate::prove::solving::goal::Goal;
use crate::prove::solving::moments;
use crate::prove::tuning::{ENOUGH_SHARE, STRATEGY_SHARE};
use crate::rounding::Numeric;
use crate::rules::Setting;
use crate::sdp::Precision;
use crate::sos::{Excess, TooLarge};
use crate::strategies::played::{self, Played};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// What a step tries.
#[derive(Clone, Debug)]
pub enum Way {
    Solve(Argument),
    /// Exact dynamic programming.
    Enumerate,
}

impl fmt::Display for Way {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Solve(argument) => argument.fmt(f),
            Self::Enumerate => f.write_str("exact dynamic programming"),
        }
    }
}

/// All that a step depends on.
pub struct Step<'a> {
    pub way: Way,
    /// What the user is told it is.
    pub label: String,
    /// The case: each of these is at least 0.
    pub cuts: &'a [Poly],
    pub reach: &'a Reach,
    /// The most work that it is worth.
    pub work: Option<f64>,
    /// The best proof of this very case.
    pub known: Option<&'a Proof>,
    /// The bound that a proof must beat to be of use.
    pub to_beat: Option<Rational>,
    pub target: &'a Target,
    /// Whether no other case can keep the bounds from being equal.
    pub is_last: bool,
}

/// What a step found out.
pub struct Findings {
    pub proof: Option<Proof>,
    /// About the relaxation's value.
    pub estimate: f64,
    /// What the step took.
    pub work: f64,
    /// The time to allow for verifying the proof.
    pub verifying: Duration,
    /// A good way to divide the case.
    pub cut: Option<Cut>,
    /// The argument that should follow one with pieces.
    pub finer: Option<Argument>,
    /// A strategy that beats the target's.
    pub played: Option<Arc<Played>>,
    /// Why the bounds are not equal, if they might be.
    pub unsharp: Option<Unsharp>,
}

/// A cut on the parameters that a solve suggests.
pub struct Cut {
    /// The halves are where this is at most 0 and at least 0.
    pub poly: Poly,
    /// The argument that was solved.
    pub after: Argument,
}

impl Step<'_> {
    pub fn take(&self, context: &Context) -> Result<Findings, Obstacle> {
        let mut setting = context.setting(self.cuts.to_vec());
        setting.allowance.work = self.work;
        match &self.way {
            Way::Solve(argument) => self.solve(context, &setting, argument),
            Way::Enumerate => self.enumerate(context, &setting),
        }
    }

    fn enumerate(&self, context: &Context, setting: &Setting) -> Result<Findings, Obstacle> {
        context.stage(&self.label);
        let fallback = match (self.known.map(Proof::rule), &self.target.floor) {
            (Some(Rule::Pieces { layers, .. }), Some(floor)) => Some(Fallback { layers, floor }),
            _ => None,
        };
        let found = points::enumerate(setting, fallback)
            .map_err(|excess| Obstacle::unbuilt(&self.label, excess))?;
        if found.is_empty && self.cuts.is_empty() {
            return Err(Obstacle::NoRun);
        }
        Ok(Findings {
            estimate: to_f64(&found.proof.bound),
            proof: Some(found.proof),
            work: found.work,
            verifying: Duration::ZERO,
            played: found.played.map(Arc::new),
            cut: None,
            finer: None,
            unsharp: None,
        })
    }

    /// Builds, solves and rounds.
    fn solve(
        &self,
        context: &Context,
        setting: &Setting,
        argument: &Argument,
    ) -> Result<Findings, Obstacle> {
        let label = &self.label;
        context.stage(format!("{label}: building"));
        let (relaxed, numeric) = (self.build(context, setting, argument))
            .map_err(|excess| Obstacle::unbuilt(label, excess))?;
        let relaxation = &relaxed.relaxation;

        let rows: usize = numeric.programme.groups.iter().map(|g| g.cone.rows).sum();
        context.stage(format!("{label}: solving {rows} rows"));
        let goal = self.goal(context, argument);
        let mut attempt = Attempt::solve(context, relaxation, &relaxation.system, numeric, goal)
            .map_err(|error| Obstacle::Solver(error.to_string()))?;

        let mut target = self.target.clone();
        let played = self.strategy_from_moments(context, setting, &attempt);
        let played = played.filter(|played| target.consider(context, Some(played.clone())));
        let cut = far_side::cut(setting, &target)
            .or_else(|| moments::cut(&attempt, setting, &context.problem.hints.cuts));
        let cut = cut.map(|poly| Cut {
            poly,
            after: argument.clone(),
        });
        let finer = argument.refined(&relaxed, &attempt, setting, self.reach);
        let (estimate, is_feasible) = (attempt.estimate().0, attempt.is_feasible());

        let rounding = Rounding {
            context,
            label,
            target: &target,
            to_beat: self.to_beat.as_ref(),
            is_last: self.is_last,
        };
        let (proof, unsharp) = rounding.best_proof(&mut attempt);
        let estimate = match (&target.floor, &proof) {
            (Some(floor), _) => estimate.max(to_f64(floor)),
            (None, _) if is_feasible => estimate,
            // Without an interior, the solver's value can be far below anything that can be proved.
            (None, proof) => proof.as_ref().map_or(f64::INFINITY, |p| to_f64(&p.bound)),
        };
        Ok(Findings {
            proof,
            estimate,
            work: relaxation.system.size().work(),
            verifying: finishing_time(&relaxation.system) / 2,
            cut,
            finer,
            played,
            unsharp,
        })
    }

    /// How far the solver need go, where a strategy shows what is to be had.
    fn goal(&self, context: &Context, argument: &Argument) -> Goal {
        let options = context.options;
        let floor = (self.target.played.as_ref())
            .filter(|_| !options.simplify)
            .map(|played| to_f64(&played.strategy.value));
        // Pieces are refined by small masses, and whoever names a relaxation wants its value.
        let may_be_rough = !matches!(argument, Argument::Pieces(..)) && !options.names_relaxation();
        Goal {
            enough: floor.map(|floor| floor + ENOUGH_SHARE * options.gap),
            hopeless: (floor.filter(|_| may_be_rough)).map(|floor| floor + options.gap),
        }
    }

    fn build(
        &self,
        context: &Context,
        setting: &Setting,
        argument: &Argument,
    ) -> Result<(Relaxed, Numeric), TooLarge> {
        let mut relaxed = argument.relax(context, setting, self.reach, &self.target.run)?;
        let relaxation = &mut relaxed.relaxation;
        if !self.cuts.is_empty() {
            // A case may be empty, and then nothing else keeps its bound finite.
            let unit = &relaxation.system.unit;
            let floor = self.target.floor.as_ref();
            let floor = floor.map_or(-1024.0, |floor| to_f64(floor) / to_f64(unit) - 1.0);
            let floor = Poly::constant((dyadic(floor, 0) - int(1)) * unit);
            (relaxation.system).require_number(relaxation.bound.clone().minus(&floor.into()))?;
        }
        let numeric = Numeric::new(&relaxation.system);
        (context.afford(&numeric.programme, Precision::Double)).map_err(Excess::Memory)?;
        context.offer(&numeric.programme);
        Ok((relaxed, numeric))
    }

    /// Where the relaxation is above the best strategy, its moments may show a better one.
    fn strategy_from_moments(
        &self,
        context: &Context,
        setting: &Setting,
        attempt: &Attempt,
    ) -> Option<Arc<Played>> {
        let rounds = setting.model.rounds?;
        let room = 0.1 * context.options.gap;
        if self.target.may_be_within((attempt.estimate().0, 0.0), room) || !attempt.has_converged()
        {
            return None;
        }
        let guesses = moments::guesses(attempt, setting, rounds);
        let budget = context.budget.share(STRATEGY_SHARE);
        played::find_near(setting.model, &guesses, &budget).map(Arc::new)
    }
}
