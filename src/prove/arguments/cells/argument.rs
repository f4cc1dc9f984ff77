//! The ladder of boxes. Each step refines for some times the work of the last, and then writes its proof.

use super::cases::Parts;
use super::goal::Goal;
use super::graph::{Guide, Rounds};
use super::rollout::roll_out;
use crate::budget::{Budget, Interruption};
use crate::prove::context::Context;
use crate::prove::events::Stage;
use crate::prove::interface::{Argument, Case, Findings, Ladder, Outlook, Target};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::{FEW_ROUNDS, Reach};
use crate::prove::survey;
use crate::strategies::played::Played;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The work of the first step, and how many times as much each later one has.
const STEP_WORK: (f64, f64) = (5e8, 4.0);
/// The time to allow for each inequality, to make its witness exact and to verify it.
const FINISHING: [Duration; 2] = [Duration::from_micros(30), Duration::from_micros(70)];
/// A graph is expected to be this many times as large as the last.
const GROWTH: f64 = 1.5;
/// A run is made exact if it promises to beat the strategy by this share of the gap.
const LEAST_GAIN: f64 = 0.02;
/// The most rounds. The first graph of a longer run would have too many inequalities.
const MAX_ROUNDS: usize = 5000;

/// How far the refinement has got, and the work of the next step.
#[derive(Serialize, Deserialize)]
pub struct Cells {
    parts: Parts,
    /// The number of the cuts of the case that they cover. Its halves begin afresh.
    cuts: usize,
    work: f64,
}

/// A step under way.
struct Step<'a> {
    context: &'a Context<'a>,
    guide: &'a Guide<'a>,
    parts: Parts,
    target: Target,
    goal: Goal,
    /// A better strategy than the case's.
    played: Option<Arc<Played>>,
    /// The greatest total that a run has promised.
    promised: f64,
    work: f64,
}

impl Argument for Cells {
    const NAME: &'static str = "cells";

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        let (context, model) = (outlook.context, &outlook.context.problem.model);
        let is_offered = outlook.admits_rivals()
            && context.may_use_format_2()
            && model.rounds.is_some_and(|n| (2..=MAX_ROUNDS).contains(&n))
            && !model.state_is_confined()
            && Goal::of(outlook.target).is_some();
        let rounds = is_offered.then(|| Rounds::new(model, &[])).flatten();
        let has_ranges =
            |rounds: &Rounds| (rounds.axes.ranges.iter().flatten()).all(|end| end.is_finite());
        let played = outlook.target.played.as_ref();
        let is_enclosed = played.is_some_and(|played| played.precision.is_some());
        let first = Self {
            parts: Parts::default(),
            cuts: 0,
            work: STEP_WORK.0,
        };
        let ladder = |rounds: Rounds| Ladder {
            is_open_ended: true,
            // The chain goes first where it may give equal bounds, which a long and curved run all but rules out.
            goes_first: rounds.forks.len() > FEW_ROUNDS
                && (is_enclosed || rounds.axes.may_explode.contains(&true)),
            keeps_lead: rounds.forks.len() > FEW_ROUNDS,
            ..Ladder::rival([first.effort()])
        };
        Vec::from_iter(rounds.filter(has_ranges).map(ladder))
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        context.stage(Stage::Taking(case.name.clone()));
        let stuck = || Obstacle::Stuck(case.name.to_string());
        let rounds = Rounds::new(&context.problem.model, &case.cuts).ok_or_else(stuck)?;
        let guide = &Guide::new(
            &rounds,
            &case.target.played.as_ref().ok_or_else(stuck)?.points,
        );
        let mut step = Step {
            context,
            guide,
            parts: match self.parts.is_empty() || self.cuts != case.cuts.len() {
                true => Parts::whole(guide, &context.budget),
                false => self.parts.clone(),
            },
            target: case.target.clone(),
            goal: Goal::of(&case.target).ok_or_else(stuck)?,
            played: None,
            promised: f64::NEG_INFINITY,
            work: 0.0,
        };
        step.parts.reconcile(guide, step.goal, case.known.as_ref());
        let interruption = step.refine(self.work).err();
        if step.work == 0.0 {
            return Err(interruption.map_or_else(stuck, Obstacle::Interrupted));
        }
        step.improve_strategy(true);
        let Step { parts, goal, .. } = step;
        let proof = parts.prove(guide, goal, case.known.as_ref(), &context.budget);
        let (estimate, verifying) = (
            parts.worst().estimate,
            FINISHING[1] * parts.inequalities() as u32,
        );
        let next = (interruption.is_none() && !parts.open(goal).is_empty()).then(|| Self {
            parts,
            cuts: case.cuts.len(),
            work: STEP_WORK.1 * self.work,
        });
        Ok(Findings {
            estimate: estimate.max(goal.floor),
            work: step.work,
            verifying,
            next: next.map(|next| next.effort()),
            played: step.played,
            interruption,
            ..Findings::of(proof)
        })
    }
}

impl Step<'_> {
    /// Solves ever finer graphs until the goal is met, nothing is left to try, or this much work is done.
    fn refine(&mut self, most_work: f64) -> Result<(), Interruption> {
        let began = Instant::now();
        loop {
            let open = self.parts.open(self.goal);
            if open.is_empty() || self.work >= most_work {
                return Ok(());
            }
            let budget = self.solving_budget();
            budget.check()?;
            let pace = began.elapsed().as_secs_f64() / self.work;
            if self.work > 0.0
                && GROWTH * self.parts.last_work(&open) * pace > budget.time_left().as_secs_f64()
            {
                return Err(Interruption::Time);
            }
            let (work, interruption) = self.parts.advance(&open, self.guide, self.goal, &budget);
            self.work += work;
            interruption.map_or(Ok(()), Err)?;
            self.improve_strategy(false);
        }
    }

    /// What is left once the time to write and to verify the next graphs is kept back.
    fn solving_budget(&self) -> Budget {
        let inequalities = (GROWTH * self.parts.inequalities() as f64) as u32;
        (self.context.budget).keeping_back((FINISHING[0] + FINISHING[1]) * inequalities)
    }

    /// Rolls out the graph of the worst part, and searches near that run if it promises to beat the strategy. Continuous
    /// unknowns are rolled out only roughly, so the last run of a step is searched from in any case.
    fn improve_strategy(&mut self, is_last: bool) -> Option<()> {
        let worst = Some(self.parts.worst()).filter(|part| !self.goal.is_met_by(part.estimate))?;
        let (guess, total) = roll_out(
            &self.context.problem.model,
            self.guide,
            worst.solved.as_ref()?,
        )?;
        let is_better = total > self.goal.floor.max(self.promised) + LEAST_GAIN * self.goal.gap;
        (is_better || (is_last && !self.guide.rounds.axes.ranges.is_empty())).then_some(())?;
        self.promised = self.promised.max(total);
        let found = survey::best_near(self.context, &[guess]).map(Arc::new);
        if self.target.consider(self.context, found.clone()) {
            (self.played, self.goal) = (found, Goal::of(&self.target)?);
        }
        Some(())
    }
}

impl fmt::Display for Cells {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.parts.inequalities() {
            0 => f.write_str("quadratics on boxes"),
            count => write!(f, "quadratics on boxes, from {count} inequalities"),
        }
    }
}
