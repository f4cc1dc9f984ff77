//! The whole search: find local optima, refine the best, and turn them into runs.

use super::floating::objective::Objective;
use super::meter::Meter;
use super::optima::local::{Candidate, LocalSearch};
use super::optima::{discrete, multistart};
use super::rounding::active::{self, ActiveSet};
use super::rounding::pin::{Pinned, pin};
use super::rounding::rounder::{MARGINS, Rounder};
use super::rounding::{constant, stationary, steering};
use super::runs::enclosed;
use super::runs::exact::{self, Failure, Length};
use crate::budget::Budget;
use crate::poly::{Rational, compare, to_f64};
use crate::problem::Guess;

/// How many of the best local optima may be rounded.
const FINALISTS: usize = 4;
/// The share of the time that is left which may go to finding optima, and then to refining them. The rest is
/// kept for rounding and running, which take far longer for a large model.
const SHARE: f64 = 0.6;
const SHARE_IF_LARGE: f64 = 0.3;
/// The distances within which a constraint or a kink is taken to be active, in the order of trying.
const ACTIVE: [f64; 2] = [1e-9, 1e-5];
/// The share of the total that an exact run may lose against an enclosed one.
const STEERING_LOSS: f64 = 1e-10;
/// The margins from its bounds by which a choice makes room to meet equalities on the path, in the order of trying.
const ROOMS: [f64; 4] = [1e-10, 1e-8, 1e-6, 1e-3];
/// A run that is within this share of the total's size of its optimum has nothing to gain from that.
const ROOM_LOSS: f64 = 1e-9;
/// A total with a longer denominator is slow to run again.
const LONG_BITS: u64 = 5000;

/// A choice that is known to meet every constraint.
pub(super) struct Run {
    pub choice: Vec<Rational>,
    /// The exact total, or a short number just below it if there is a `precision`.
    pub value: Rational,
    /// The bits with which the verifier is to enclose the run.
    pub precision: Option<u32>,
}

/// Which totals are of use.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Totals {
    /// Exact ones, however slow.
    Exact,
    /// Exact ones where they are quick, and enclosed ones otherwise.
    Any,
}

/// The best run from these guesses, or from many starts if there are none.
pub(super) fn best_run(
    objective: &Objective,
    guesses: Option<&[Guess]>,
    totals: Totals,
    budget: &Budget,
) -> Option<Run> {
    let searches = rayon::current_num_threads().min(multistart::BATCH as usize) + 1;
    budget.afford(searches as f64 * objective.bytes()).ok()?;
    let meter = Meter::new(budget);
    let mut finisher = Finisher {
        rounder: Rounder::new(objective, &meter),
        search: LocalSearch::new(objective, budget),
        totals,
    };
    // A large model cannot be run once the budget has ended, so some run comes first.
    let plainest =
        (guesses.is_none() && objective.is_large()).then(|| constant::plainest(objective));
    let early = plainest
        .flatten()
        .and_then(|choice| finisher.run(choice).ok());
    let share = if objective.is_large() {
        SHARE_IF_LARGE
    } else {
        SHARE
    };
    let exploring = budget.share(share);
    let optima = match guesses {
        None => multistart::explore(objective, &exploring),
        Some(guesses) => {
            let mut search = LocalSearch::new(objective, &exploring);
            let in_time = |&(i, _): &(usize, _)| i == 0 || !exploring.is_spent();
            let starts = guesses.iter().enumerate().take_while(in_time);
            let starts = starts.map(|(_, guess)| objective.locate(guess));
            starts
                .map(|z| discrete::optimise(&mut search, z, false))
                .collect()
        }
    };
    let mut best = finisher.finish(optima, &budget.share(share));
    if guesses.is_none() && !meter.is_late() {
        let found = best.as_ref().map(|run| &run.choice[..]);
        for choice in constant::rivals(&mut finisher.search, found) {
            if !meter.is_late() {
                best = better(best, finisher.run(choice).ok());
            }
        }
    }
    better(best, early)
}

/// The one with the greater value, and the first if they tie.
fn better(first: Option<Run>, second: Option<Run>) -> Option<Run> {
    match (first, second) {
        (Some(first), Some(second)) if compare(&first.value, &second.value).is_lt() => Some(second),
        (first, second) => first.or(second),
    }
}

/// Turns local optima into runs.
struct Finisher<'a> {
    rounder: Rounder<'a>,
    search: LocalSearch<'a>,
    totals: Totals,
}

impl Finisher<'_> {
    fn finish(&mut self, mut optima: Vec<Candidate>, refining: &Budget) -> Option<Run> {
        let (objective, meter) = (self.rounder.objective, self.rounder.meter);
        optima.sort_by(Candidate::best_first);
        optima.truncate(multistart::affordable(objective, FINALISTS));
        let mut refiner = LocalSearch::new(objective, refining);
        let mut finalists: Vec<_> = optima.into_iter().map(|c| refiner.refine(c)).collect();
        finalists.sort_by(Candidate::best_first);
        let (mut best, mut floor) = (None, f64::NEG_INFINITY);
        for optimum in finalists {
            // An equal optimum may have a rational point where the first had none.
            if optimum.value < floor || (best.is_some() && meter.is_late()) {
                break;
            }
            let pinned = pin(&mut refiner, optimum);
            let Some(run) = self.realise(&pinned) else {
                continue;
            };
            let is_long = run.precision.is_some() || run.value.denom().bits() > LONG_BITS;
            best = better(best, Some(run));
            if is_long || pinned.is_whole() || !objective.is_small() {
                break;
            }
            floor = floor.max(pinned.floor);
        }
        best
    }

    /// The best run near one optimum.
    fn realise(&mut self, pinned: &Pinned) -> Option<Run> {
        let (objective, meter) = (self.rounder.objective, self.rounder.meter);
        let has_path_conditions = objective.playable.has_path_conditions();
        let has_equalities = (objective.playable.stages.iter()).any(|s| !s.equalities.is_empty());
        let choices = self.rounder.choices(&mut self.search, pinned);
        let nearest = choices.first()?;
        let mut best = self.play(nearest, None);
        if self.totals == Totals::Exact {
            // If its total is too long, that of a coarser choice may not be.
            let coarser = [choices.len() / 2, choices.len() - 1].into_iter();
            for i in coarser.filter(|&i| i > 0) {
                best = best.or_else(|| self.play(&choices[i], None));
            }
        }
        let mut tried = None;
        for tolerance in ACTIVE {
            let active = ActiveSet::new(&mut self.search, &pinned.z, tolerance);
            if tried.as_ref() == Some(&active) || (best.is_some() && meter.is_late()) {
                break;
            }
            match stationary::solve(objective, &active, nearest, meter)
                .map(|choice| self.run(choice))
            {
                Some(Ok(run)) => best = better(best, Some(run)),
                _ if has_path_conditions && (best.is_none() || objective.is_small()) => {
                    best = better(best, self.play(nearest, Some(&active)));
                }
                _ => {}
            }
            tried = Some(active);
        }
        let mut margins = MARGINS.into_iter().filter(|_| has_path_conditions);
        let best = best.or_else(|| {
            let equalities = ActiveSet::new(&mut self.search, &pinned.z, 0.0);
            margins.find_map(|margin| {
                meter.spend(objective.cost)?;
                let choice = self.rounder.inside(&mut self.search, &pinned.z, margin)?;
                self.play(&choice, has_equalities.then_some(&equalities))
            })
        });
        match &best {
            _ if !has_equalities => best,
            Some(run) if meter.is_late() || self.keeps_value(run, pinned) => best,
            _ => better(best, self.with_room(pinned)),
        }
    }

    fn keeps_value(&mut self, run: &Run, pinned: &Pinned) -> bool {
        let z = self.rounder.objective.coordinates(&run.choice);
        self.search.measure(z).value >= pinned.floor - ROOM_LOSS * self.search.size(&pinned.z)
    }

    /// A run a little inside the bounds that meets the equalities on the path.
    ///
    /// An optimum may have just as many unknowns off their bounds as there are equalities, and be irrational, as when
    /// a duration is the least that full force allows. With a little more time, the last few controls can be solved for.
    fn with_room(&mut self, pinned: &Pinned) -> Option<Run> {
        let equalities = ActiveSet::new(&mut self.search, &pinned.z, 0.0);
        ROOMS.into_iter().find_map(|margin| {
            self.rounder.meter.spend(self.rounder.objective.cost)?;
            let choice = (self.rounder).with_room(&mut self.search, &pinned.z, margin)?;
            self.play(&choice, Some(&equalities))
        })
    }

    /// Runs a choice after moving it onto an active set, and steers it if that makes the run exact.
    fn play(&mut self, choice: &[Rational], active: Option<&ActiveSet>) -> Option<Run> {
        let (objective, meter) = (self.rounder.objective, self.rounder.meter);
        let project = |choice: &[Rational]| match active {
            Some(active) => active::project(objective, active, choice, meter),
            None => Some(choice.to_vec()),
        };
        // Steering is slow, and the little time that is left must do for some run.
        let may_steer = !meter.is_late() || self.totals == Totals::Exact;
        let plain = project(choice).and_then(|choice| self.run(choice).ok());
        let is_short = |run: &Run| run.precision.is_none() && run.value.denom().bits() <= LONG_BITS;
        if plain.as_ref().is_some_and(is_short) || !may_steer {
            return plain;
        }
        let steered =
            steering::steer(&mut self.rounder, choice).filter(|steered| steered != choice);
        let steered = steered.and_then(|choice| self.run_exactly(project(&choice)?).ok());
        // Chaotic dynamics make much of the smallest adjustment.
        let floor = plain.as_ref().map(|run| to_f64(&run.value));
        let floor = floor.map_or(f64::NEG_INFINITY, |value| {
            value - STEERING_LOSS * value.abs()
        });
        steered.filter(|run| to_f64(&run.value) >= floor).or(plain)
    }

    fn run(&self, choice: Vec<Rational>) -> Result<Run, Failure> {
        let (playable, meter) = (self.rounder.objective.playable, self.rounder.meter);
        match self.run_exactly(choice.clone()) {
            Err(Failure::Inexact) if self.totals == Totals::Any => {
                let (value, precision) =
                    enclosed::run(playable, &choice, meter).ok_or(Failure::NoRun)?;
                Ok(Run {
                    choice,
                    value,
                    precision: Some(precision),
                })
            }
            result => result,
        }
    }

    fn run_exactly(&self, choice: Vec<Rational>) -> Result<Run, Failure> {
        let (playable, meter) = (self.rounder.objective.playable, self.rounder.meter);
        let length = match self.totals {
            Totals::Exact => Length::WRITABLE,
            Totals::Any => Length::QUICK,
        };
        Ok(Run {
            value: exact::run(playable, &choice, length, meter, |_| {})?,
            choice,
            precision: None,
        })
    }
}
