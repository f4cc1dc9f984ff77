//! A step that builds a relaxation, solves it, reads the dual solution and rounds the primal one.

use super::far_side;
use super::rounding::Rounding;
use crate::poly::{Poly, dyadic, int, to_f64};
use crate::prove::context::Context;
use crate::prove::events::Stage;
use crate::prove::interface::{Case, Cut, Effort, Findings};
use crate::prove::obstacle::Obstacle;
use crate::prove::solving::attempt::{Attempt, finishing_time};
use crate::prove::solving::goal::Goal;
use crate::prove::solving::moments;
use crate::prove::survey;
use crate::rounding::Numeric;
use crate::rules::{Relaxation, Setting};
use crate::sdp::Precision;
use crate::sos::{Excess, TooLarge};
use crate::strategies::played::Played;
use std::sync::Arc;

/// A solve ends as soon as its bound is within this share of the gap of the strategy's total. Only one that stays
/// further off is searched for better strategies.
const ENOUGH_SHARE: f64 = 0.1;
/// Without a strategy, the bound on a case that may be empty is kept above this, in units.
const LEAST_BOUND: f64 = -1024.0;

/// A step of that kind on one case.
pub struct Solve<'a> {
    context: &'a Context<'a>,
    case: &'a Case,
    pub setting: Setting<'a>,
    /// Whether the solver may stop early once the target is out of reach.
    pub may_be_rough: bool,
}

impl<'a> Solve<'a> {
    /// Begins it. The caller builds the relaxation in its setting.
    pub fn new(context: &'a Context<'a>, case: &'a Case) -> Self {
        context.stage(Stage::Building(case.name.clone()));
        Self {
            context,
            case,
            setting: case.setting(context),
            // Whoever names a relaxation wants its value.
            may_be_rough: !context.options.names_relaxation(),
        }
    }

    /// Solves and rounds.
    pub fn finish(&self, built: Result<Relaxation, TooLarge>) -> Result<Findings, Obstacle> {
        self.finish_with(built, |_| None)
    }

    /// Solves, reads the effort that should follow from the solution, and rounds.
    pub fn finish_with(
        &self,
        built: Result<Relaxation, TooLarge>,
        next: impl FnOnce(&Attempt) -> Option<Effort>,
    ) -> Result<Findings, Obstacle> {
        let Self { context, case, .. } = *self;
        let (relaxation, numeric) = (built.and_then(|relaxation| self.programme(relaxation)))
            .map_err(|excess| Obstacle::unbuilt(&case.name, excess))?;
        context.stage(Stage::Solving {
            step: case.name.clone(),
            rows: numeric.programme.groups.iter().map(|g| g.cone.rows).sum(),
        });
        let system = &relaxation.system;
        let mut attempt = Attempt::solve(context, &relaxation, system, numeric, self.goal())
            .map_err(|error| Obstacle::Solver(error.to_string()))?;

        let mut target = case.target.clone();
        let played = self.strategy_from_moments(&attempt);
        let played = played.filter(|played| target.consider(context, Some(played.clone())));
        let cut = far_side::cut(&self.setting, &target)
            .or_else(|| moments::cut(&attempt, &self.setting, &context.problem.hints.cuts));
        let next = next(&attempt);
        let (estimate, is_feasible) = (attempt.estimate().0, attempt.is_feasible());

        let rounding = Rounding {
            context,
            case,
            target: &target,
        };
        let (proof, sharp_rounding) = rounding.best_proof(&mut attempt);
        let rounded = Findings::of(proof);
        Ok(Findings {
            estimate: match &target.floor {
                Some(floor) => estimate.max(to_f64(floor)),
                None if is_feasible => estimate,
                // Without an interior, the solver's value can be far below anything that can be proved.
                None => rounded.estimate,
            },
            work: system.size().work(),
            verifying: finishing_time(system) / 2,
            cut: cut.map(|poly| Cut {
                poly,
                is_preferred: false,
            }),
            next,
            played,
            sharp_rounding,
            interruption: attempt.interruption(),
            ..rounded
        })
    }

    /// The relaxation in floating point, if the solver can afford it.
    fn programme(&self, mut relaxation: Relaxation) -> Result<(Relaxation, Numeric), TooLarge> {
        if !self.case.cuts.is_empty() {
            // A case may be empty, and then nothing else keeps its bound finite.
            let (unit, floor) = (&relaxation.system.unit, self.case.target.floor.as_ref());
            let floor = floor.map_or(LEAST_BOUND, |floor| to_f64(floor) / to_f64(unit) - 1.0);
            let floor = Poly::constant((dyadic(floor, 0) - int(1)) * unit);
            (relaxation.system).require_number(relaxation.bound.clone().minus(&floor.into()))?;
        }
        let numeric = Numeric::new(&relaxation.system);
        (self.context.afford(&numeric.programme, Precision::Double)).map_err(Excess::Memory)?;
        self.context.offer(&numeric.programme);
        Ok((relaxation, numeric))
    }

    /// How far the solver need go, where a strategy shows what is to be had.
    fn goal(&self) -> Goal {
        let Context { options, gap, .. } = *self.context;
        let floor = (self.case.target.played.as_ref())
            .filter(|_| !options.simplify)
            .map(|played| to_f64(&played.strategy.value));
        Goal {
            enough: floor.map(|floor| floor + ENOUGH_SHARE * gap),
            hopeless: (floor.filter(|_| self.may_be_rough)).map(|floor| floor + gap),
        }
    }

    /// Where the relaxation is above the best strategy, its moments may show a better one.
    fn strategy_from_moments(&self, attempt: &Attempt) -> Option<Arc<Played>> {
        let rounds = self.setting.model.rounds?;
        let room = ENOUGH_SHARE * self.context.gap;
        let is_close = (self.case.target).may_be_within((attempt.estimate().0, 0.0), room);
        (!is_close && attempt.has_converged()).then_some(())?;
        let guesses = moments::guesses(attempt, &self.setting, rounds);
        survey::best_near(self.context, &guesses).map(Arc::new)
    }
}
