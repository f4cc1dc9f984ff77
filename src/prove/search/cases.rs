//! Branch and bound: takes the cases with the worst bounds, and tries a stronger argument on each or cuts it in two.

use super::avenue::{self, Avenue};
use super::degrees;
use super::rounding::Unsharp;
use super::step::{Cut, Findings, Step, Way};
use super::target::Target;
use crate::budget::Budget;
use crate::poly::{Poly, Rational, int};
use crate::problem::finite::{MAX_FINITE_CASES, assignment_count};
use crate::proof::Proof;
use crate::prove::arguments::Reach;
use crate::prove::context::Context;
use crate::prove::context::Refused;
use crate::prove::outcome::Obstacle;
use crate::prove::tuning::{BATCH, BATCH_WORK, FIRST_GROWTH, MAX_CASE_DEPTH, MAX_IDLE_STEPS};
use crate::rules::Scheme;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::time::Duration;

/// The parameters on one side of each of some cuts.
struct Case {
    cuts: Vec<Poly>,
    /// The case that it is a half of.
    parent: Option<usize>,
    reach: Reach,
    avenues: Vec<Avenue>,
    /// About what its next step will take.
    next_work: f64,
    proof: Option<Proof>,
    /// The time to allow for verifying it.
    verifying: Duration,
    /// The way to that proof, if it may also lead to exactly the strategy's total, and that try was put off.
    sharp: Option<Way>,
    /// The cut that its last solve suggested.
    cut: Option<Cut>,
    /// The cut, and the cases below and above it.
    halves: Option<(Poly, usize, usize)>,
}

impl Case {
    /// Goes back to an earlier proof, as the verifier refused the one from this avenue.
    fn take_back(&mut self, avenue: usize, earlier: Option<Proof>) {
        let cause = "a better proof did not pass the verifier";
        self.avenues[avenue].closed = Some(Obstacle::Other(cause.into()));
        self.proof = earlier;
    }
}

/// A step, by its case and avenue, and what came of it.
struct Taken {
    index: usize,
    avenue: usize,
    label: String,
    way: Way,
    outcome: Result<Findings, Obstacle>,
}

/// How far one search may go.
#[derive(Clone, Copy)]
pub struct Scope {
    pub cases: usize,
    /// The most work of one step.
    pub work: Option<f64>,
}

/// A tree of cases, whose root is the whole problem.
pub struct Cases<'a> {
    context: &'a Context<'a>,
    scope: Scope,
    cases: Vec<Case>,
}

impl<'a> Cases<'a> {
    /// The search for this scheme of induction, or else for the model's number of rounds.
    pub fn new(
        context: &'a Context,
        scheme: Option<&'a Scheme>,
        scope: Scope,
        known: Option<Proof>,
        reach: Reach,
    ) -> Self {
        let root = Case {
            cuts: Vec::new(),
            parent: None,
            reach,
            avenues: Avenue::all(context, scheme),
            next_work: 0.0,
            proof: known,
            verifying: Duration::ZERO,
            sharp: None,
            cut: None,
            halves: None,
        };
        let mut tree = Self {
            context,
            scope,
            cases: vec![root],
        };
        let finite = context.problem.model.finite_parameters();
        if assignment_count(&finite) <= MAX_FINITE_CASES {
            tree.separate(0, finite);
        }
        tree.scope.cases += tree.cases.len() / 2;
        tree
    }

    /// The loop of the search: choose some cases and an argument for each, take those steps, and keep the best.
    /// It shows `keep` each better proof or strategy, and says why it stopped if the target is not met.
    pub fn refine(
        &mut self,
        target: &mut Target,
        mut keep: impl FnMut(&Proof, &Target) -> Result<(), Refused>,
    ) -> Result<(), Obstacle> {
        let mut best = self.proof_of(0);
        while !target.is_met_by(best.as_ref()) {
            let batch = self.worst(target);
            if batch.is_empty() {
                break;
            }
            let context = self.context.within(self.budget_beside(batch[0]));
            context.budget.check().map_err(Obstacle::Interrupted)?;
            let mut stepped = Vec::new();
            for taken in self.take_steps(&context, &batch, target)? {
                if let Err(Obstacle::NoRun) = taken.outcome {
                    return Err(Obstacle::NoRun);
                }
                let (index, avenue) = (taken.index, taken.avenue);
                let before = self.cases[index].proof.clone();
                let played = (taken.outcome.as_ref().ok()).and_then(|found| found.played.clone());
                let has_better_strategy = target.consider(self.context, played);
                stepped.extend(self.record(taken, target).then_some(index));
                let Some(proof) = self.proof_of(0) else {
                    continue;
                };
                let is_news = has_better_strategy
                    || best.as_ref().is_none_or(|best| best.bound != proof.bound);
                if is_news && keep(&proof, target).is_err() {
                    self.cases[index].take_back(avenue, before);
                } else {
                    best = Some(proof);
                }
            }
            for index in stepped {
                self.cut_if_due(index, target);
            }
        }
        if let Some(exact) = self.sharpened(target) {
            // If it is refused, the interval stands.
            keep(&exact, target).ok();
        }
        Ok(())
    }

    /// A proof of exactly the strategy's total, from the tries that were put off until every case had met the
    /// target. One failure makes the others pointless.
    fn sharpened(&mut self, target: &mut Target) -> Option<Proof> {
        let is_attained =
            |proof: Option<&Proof>| proof.is_some_and(|proof| target.is_attained(&proof.bound));
        let loose = (self.cases.iter().enumerate())
            .filter(|(_, case)| case.halves.is_none() && !is_attained(case.proof.as_ref()));
        let tries: Option<Vec<_>> = loose
            .map(|(i, case)| Some((i, case.sharp.clone()?)))
            .collect();
        for (index, way) in tries.filter(|tries| !tries.is_empty())? {
            let step = Step {
                is_last: true,
                to_beat: None,
                ..self.step(index, &way, target)
            };
            let findings = step.take(self.context).ok()?;
            if let Some(Unsharp::Failed(failure)) = findings.unsharp {
                target.failures.push(failure);
            }
            self.cases[index].proof = Some(
                findings
                    .proof
                    .filter(|proof| target.is_attained(&proof.bound))?,
            );
        }
        self.proof_of(0)
    }

    /// The least bound that is proved for this case or for one that encloses it.
    fn bound_on(&self, index: usize) -> Option<&Rational> {
        let enclosing = std::iter::successors(Some(index), |&i| self.cases[i].parent);
        (enclosing.filter_map(|i| Some(&self.cases[i].proof.as_ref()?.bound))).min()
    }

    /// The undivided cases that miss the target by most, as many as may take a step side by side. Only a step in
    /// the first can narrow the interval.
    fn worst(&self, target: &Target) -> Vec<usize> {
        let is_open = |&i: &usize| {
            self.cases[i].halves.is_none() && !target.is_met_by(self.cases[i].proof.as_ref())
        };
        let mut open = Vec::from_iter((0..self.cases.len()).filter(is_open));
        open.sort_by_key(|&i| {
            let bound = self.bound_on(i);
            Reverse((bound.is_none(), bound))
        });
        // With no strategy to match, only the worst case matters.
        let most = if target.played.is_some() { BATCH } else { 1 };
        let is_light = |&&i: &&usize| self.cases[i].next_work <= BATCH_WORK;
        open.truncate(open.iter().take_while(is_light).count().clamp(1, most));
        open
    }

    /// The budget of a step in this case. A certificate is verified whole, so it keeps back the time for all the
    /// other cases, and the step does that for its own.
    fn budget_beside(&self, index: usize) -> Budget {
        let others = (self.cases.iter().enumerate())
            .filter(|&(i, case)| i != index && case.halves.is_none());
        (self.context.budget).keeping_back(others.map(|(_, case)| case.verifying).sum())
    }

    /// Takes a step in each of these cases, in parallel. It fails if there is none left for the first.
    fn take_steps(
        &self,
        context: &Context,
        batch: &[usize],
        target: &Target,
    ) -> Result<Vec<Taken>, Obstacle> {
        let mut steps = Vec::new();
        for &index in batch {
            match self.choose(index, target) {
                Ok((avenue, step)) => steps.push((index, avenue, step)),
                Err(obstacle) if steps.is_empty() => return Err(obstacle),
                Err(_) => {}
            }
        }
        let take = |(index, avenue, step): (usize, usize, Step)| Taken {
            index,
            avenue,
            outcome: step.take(context),
            label: step.label,
            way: step.way,
        };
        Ok(steps.into_par_iter().with_max_len(1).map(take).collect())
    }

    /// The best avenue of a case and its next step, or why there is none.
    fn choose<'b>(
        &'b self,
        index: usize,
        target: &'b Target,
    ) -> Result<(usize, Step<'b>), Obstacle> {
        let case = &self.cases[index];
        let chosen = avenue::cheapest(&case.avenues, target);
        let Some((avenue, way, work)) =
            chosen.and_then(|(i, work)| Some((i, case.avenues[i].next()?, work)))
        else {
            let reason = case.avenues.iter().find_map(|avenue| avenue.closed.clone());
            return Err(reason.expect("an avenue with no next argument is closed"));
        };
        let work = self.scope.work.or(work);
        Ok((
            avenue,
            Step {
                work,
                ..self.step(index, way, target)
            },
        ))
    }

    fn step<'b>(&'b self, index: usize, way: &Way, target: &'b Target) -> Step<'b> {
        let case = &self.cases[index];
        let label = match self.cases.len().div_ceil(2) {
            1 => way.to_string(),
            count => format!("{way}, one of {count} cases"),
        };
        Step {
            way: way.clone(),
            known: case.proof.as_ref(),
            label,
            cuts: &case.cuts,
            reach: &case.reach,
            work: None,
            is_last: self.cases.len() == 1,
            to_beat: self.bound_on(index).cloned(),
            target,
        }
    }

    /// Takes in the outcome of a step. It says whether there is a new reason to cut the case.
    fn record(&mut self, taken: Taken, target: &mut Target) -> bool {
        let Taken {
            index,
            avenue,
            label,
            way,
            outcome,
        } = taken;
        let can_gain = target.floor.is_some();
        let patience = if can_gain { MAX_IDLE_STEPS } else { 1 };
        let case = &mut self.cases[index];
        let (earlier, later) = case.avenues.split_at_mut(avenue + 1);
        let avenue = &mut earlier[avenue];
        if self.scope.work.is_none() && outcome.as_ref().is_err_and(|why| avenue.put_off_for(why)) {
            later.iter_mut().for_each(|other| other.learn_from(avenue));
            return false;
        }
        avenue.record(
            &label,
            outcome.as_ref().map_err(Clone::clone),
            target,
            patience,
        );
        case.next_work = avenue.next_work();
        let findings = match outcome {
            Ok(findings) => findings,
            Err(obstacle) => return matches!(obstacle, Obstacle::TooLarge { .. }),
        };
        if findings.proof.is_some() {
            case.verifying = findings.verifying;
            case.avenues.iter_mut().for_each(Avenue::reconsider);
        }
        case.proof = Proof::better(case.proof.take(), findings.proof);
        match findings.unsharp {
            Some(Unsharp::PutOff) => case.sharp = Some(way),
            Some(Unsharp::Failed(failure)) => target.failures.push(failure),
            None => {}
        }
        findings.cut.map(|cut| case.cut = Some(cut)).is_some()
    }

    /// Makes the cut that was last suggested, if it is due.
    fn cut_if_due(&mut self, index: usize, target: &Target) {
        if let Some(cut) = self.due_cut(index, target) {
            self.split(index, cut.poly.clone());
        }
    }

    /// That cut, if it looks better than a stronger argument, or is all that is left.
    fn due_cut(&self, index: usize, target: &Target) -> Option<&Cut> {
        let case = &self.cases[index];
        let (cut, depth) = (case.cut.as_ref()?, case.cuts.len());
        let (first, others) = (&case.avenues[0], &case.avenues[1..]);
        let has_room = self.cases.len().div_ceil(2) < self.scope.cases && depth < MAX_CASE_DEPTH;
        let is_open = !target.is_met_by(case.proof.as_ref());
        if !has_room || !is_open || others.iter().any(|other| other.leads(first)) {
            return None;
        }
        let is_at_end = matches!(
            first.closed,
            Some(Obstacle::Stuck(_) | Obstacle::TooLarge { .. })
        );
        let is_preferred = || {
            let half = [case.cuts.clone(), vec![cut.poly.clone()]].concat();
            let [whole, half] = [case.cuts.clone(), half].map(|cuts| self.context.setting(cuts));
            degrees::prefers_cut(&whole, &half, &cut.after, self.share_left(index, target))
        };
        (is_at_end || is_preferred()).then_some(cut)
    }

    /// The share of its parent's interval that a case is estimated to have left, or 0 if that is not known.
    fn share_left(&self, index: usize, target: &Target) -> f64 {
        let width = |index: usize| self.cases[index].avenues[0].width(target);
        (width(index).zip(self.cases[index].parent.and_then(width)))
            .map_or(0.0, |(now, before)| now / before)
    }

    /// Gives each assignment of these finite parameters its own case, and so its own value functions.
    fn separate(&mut self, index: usize, mut finite: Vec<(usize, Vec<Rational>)>) {
        let Some((variable, mut low)) = finite.pop() else {
            return;
        };
        low.sort();
        low.dedup();
        if low.len() < 2 {
            return self.separate(index, finite);
        }
        let high = low.split_off(low.len() / 2);
        let between = (&low[low.len() - 1] + &high[0]) / int(2);
        let (below, above) = self.split(index, Poly::variable(variable) - Poly::constant(between));
        self.separate(below, [finite.clone(), vec![(variable, low)]].concat());
        self.separate(above, [finite, vec![(variable, high)]].concat());
    }

    fn split(&mut self, index: usize, cut: Poly) -> (usize, usize) {
        let below = self.cases.len();
        for side in [-&cut, cut.clone()] {
            let whole = &self.cases[index];
            self.cases.push(Case {
                cuts: [whole.cuts.clone(), vec![side]].concat(),
                parent: Some(index),
                reach: Reach::default(),
                avenues: whole.avenues.iter().map(Avenue::for_half).collect(),
                next_work: whole.next_work / FIRST_GROWTH,
                proof: None,
                verifying: whole.verifying,
                sharp: None,
                cut: None,
                halves: None,
            });
        }
        self.cases[index].halves = Some((cut, below, below + 1));
        (below, below + 1)
    }

    /// The best proof for a case: its own, or one from those of its halves.
    fn proof_of(&self, index: usize) -> Option<Proof> {
        let case = &self.cases[index];
        let divided = case.halves.as_ref().and_then(|(cut, below, above)| {
            let (below, above) = (self.proof_of(*below)?, self.proof_of(*above)?);
            Some(Proof::split(cut.clone(), below, above))
        });
        Proof::better(case.proof.clone(), divided)
    }
}

#[cfg(test)]
mod tests;
