//! Branch and bound: takes the cases with the worst bounds, and makes a greater effort on each or cuts it in two.

use super::climb::{self, Climb, FIRST_GROWTH};
use super::incumbent::Incumbent;
use super::step::{Report, Step};
use crate::budget::Budget;
use crate::poly::{Poly, Rational, int};
use crate::problem::finite::{MAX_FINITE_CASES, assignment_count};
use crate::proof::Proof;
use crate::prove::context::Context;
use crate::prove::events::StepName;
use crate::prove::interface::{
    Case, Cut, Effort, Findings, Ladder, Registration, SharpRounding, Target,
};
use crate::prove::obstacle::Obstacle;
use crate::prove::options::Options;
use crate::prove::reachable::Reach;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::time::Duration;

/// The most cases that take a step side by side. It does not depend on the threads, so neither does the proof.
const BATCH: usize = 4;
/// A step of more work goes alone. It keeps the threads busy by itself, and needs much memory.
const BATCH_WORK: f64 = 1e10;
/// The deepest nesting of cases, well within what the verifier reads.
const MAX_DEPTH: usize = 24;
/// The most cases that are cheap, unless the user sets a limit. More would not fit in a certificate that is verified
/// under the default limits.
const MAX_CHEAP_CASES: usize = 4096;

/// What the search knows of one case.
#[derive(Default)]
struct Node {
    cuts: Vec<Poly>,
    /// The case that it is a half of.
    parent: Option<usize>,
    reach: Reach,
    climbs: Vec<Climb>,
    /// About what its next step will take.
    next_work: f64,
    proof: Option<Proof>,
    /// The better of that proof and the one that is made of those of its halves.
    joined: Option<Proof>,
    /// The time to allow for verifying it.
    verifying: Duration,
    /// The effort behind that proof, if it may also give exactly the strategy's total, and that try was put off.
    sharp: Option<Effort>,
    /// The cut that its last step suggested.
    cut: Option<Cut>,
    /// The cut, and the cases below and above it.
    halves: Option<(Poly, usize, usize)>,
}

/// A step, and the case and the climb that it belongs to.
struct Chosen {
    index: usize,
    climb: usize,
    step: Step,
}

/// How far one tree of cases may go.
#[derive(Clone, Copy)]
pub struct Scope {
    pub cases: usize,
    /// The cases that it may have while their steps are cheap.
    pub cheap_cases: usize,
    /// The most work of one step.
    pub work: Option<f64>,
    /// After this much work in all it takes no further step.
    pub total_work: f64,
}

impl Scope {
    /// All that the options allow.
    pub fn whole(options: &Options) -> Self {
        Self {
            cases: options.max_cases,
            cheap_cases: match options.limits_cheap_cases() {
                true => options.max_cases,
                false => MAX_CHEAP_CASES,
            },
            work: None,
            total_work: f64::INFINITY,
        }
    }
}

/// A tree of cases, whose root is the whole problem.
pub struct Cases<'a> {
    context: &'a Context<'a>,
    arguments: &'a [Registration],
    scope: Scope,
    nodes: Vec<Node>,
}

impl<'a> Cases<'a> {
    /// The tree in which these ladders compete. It starts from what the incumbent knows of the whole problem.
    pub fn new(
        best: &Incumbent<'a>,
        arguments: &'a [Registration],
        ladders: &[Ladder],
        scope: Scope,
    ) -> Self {
        let root = Node {
            reach: best.reach.clone(),
            climbs: ladders.iter().cloned().map(Climb::new).collect(),
            proof: best.proof_to_beat().cloned(),
            joined: best.proof_to_beat().cloned(),
            ..Node::default()
        };
        let mut tree = Self {
            context: best.context,
            arguments,
            scope,
            nodes: vec![root],
        };
        let finite = tree.context.problem.model.finite_parameters();
        if assignment_count(&finite) <= MAX_FINITE_CASES {
            tree.separate(0, finite);
        }
        let separated = tree.nodes.len() / 2;
        tree.scope.cases += separated;
        tree.scope.cheap_cases += separated;
        tree
    }

    /// Chooses some cases and an effort for each, takes those steps, and offers the incumbent each better proof or
    /// strategy, until its target is met. If that fails, it says why.
    pub fn refine(&mut self, best: &mut Incumbent) -> Result<(), Obstacle> {
        let last_work = best.work + self.scope.total_work;
        while !best.target.is_met_by(self.nodes[0].joined.as_ref()) && best.work < last_work {
            let batch = self.worst(&best.target);
            if batch.is_empty() {
                break;
            }
            let context = self.context.within(self.budget_beside(batch[0]));
            context.budget.check().map_err(Obstacle::Interrupted)?;
            let mut stepped = Vec::new();
            for (chosen, report) in self.take_steps(&context, &batch, &best.target)? {
                let (index, climb) = (chosen.index, chosen.climb);
                if index == 0 {
                    best.reach.clone_from(&report.reach);
                }
                let findings = match &report.outcome {
                    Err(Obstacle::NoRun) => return Err(Obstacle::NoRun),
                    outcome => outcome.as_ref().ok(),
                };
                best.work += findings.map_or(0.0, |found| found.work);
                let played = findings.and_then(|found| found.played.clone());
                let has_better_strategy = best.target.consider(self.context, played);
                let (own, earlier) = (self.nodes[index].proof.clone(), self.bound());
                let may_cut = self.record(chosen, report, &mut best.target);
                stepped.extend(may_cut.then_some(index));

                let is_news = has_better_strategy || self.bound() != earlier;
                if is_news && best.offer(self.nodes[0].joined.as_ref()).is_err() {
                    self.nodes[index].climbs[climb].closed = Some(Obstacle::Refused);
                    self.set_proof(index, own);
                }
            }
            for index in stepped {
                if let Some(cut) = self.due_cut(index, &best.target) {
                    self.split(index, cut.poly.clone());
                }
            }
        }
        if let Some(exact) = self.sharpened(&mut best.target) {
            // If it is refused, the interval stands.
            best.offer(Some(&exact)).ok();
        }
        Ok(())
    }

    /// A proof of exactly the strategy's total, from the tries that were put off until every case had met the
    /// target. One failure makes the others pointless.
    fn sharpened(&mut self, target: &mut Target) -> Option<Proof> {
        let is_attained =
            |node: &Node| (node.proof.as_ref()).is_some_and(|p| target.is_attained(&p.bound));
        let loose = self.leaves().filter(|&i| !is_attained(&self.nodes[i]));
        let tries: Option<Vec<_>> = loose
            .map(|i| Some((i, self.nodes[i].sharp.clone()?)))
            .collect();
        for (index, effort) in tries.filter(|tries| !tries.is_empty())? {
            let mut step = self.step(index, &effort, target);
            (step.case.is_last, step.case.to_beat) = (true, None);
            let findings = step.take(self.context, self.arguments).outcome.ok()?;
            if let Some(SharpRounding::Failed(failure)) = findings.sharp_rounding {
                target.failures.push(failure);
            }
            let exact = findings.proof.filter(|p| target.is_attained(&p.bound))?;
            self.set_proof(index, Some(exact));
        }
        self.nodes[0].joined.clone()
    }

    /// The cases that have not been cut.
    fn leaves(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&i| self.nodes[i].halves.is_none())
    }

    /// The least bound that is proved for this case or for one that encloses it.
    fn bound_on(&self, index: usize) -> Option<&Rational> {
        let enclosing = std::iter::successors(Some(index), |&i| self.nodes[i].parent);
        (enclosing.filter_map(|i| Some(&self.nodes[i].proof.as_ref()?.bound))).min()
    }

    /// The leaves that miss the target by most, as many as may take a step side by side. Only a step in the first
    /// can narrow the interval.
    fn worst(&self, target: &Target) -> Vec<usize> {
        let is_open = |&i: &usize| !target.is_met_by(self.nodes[i].proof.as_ref());
        let mut open = Vec::from_iter(self.leaves().filter(is_open));
        open.sort_by_cached_key(|&i| {
            let bound = self.bound_on(i);
            Reverse((bound.is_none(), bound))
        });
        // With no strategy to match, only the worst case matters.
        let most = if target.played.is_some() { BATCH } else { 1 };
        let is_light = |&&i: &&usize| self.nodes[i].next_work <= BATCH_WORK;
        open.truncate(open.iter().take_while(is_light).count().clamp(1, most));
        open
    }

    /// The budget of a step in this case. A certificate is verified whole, so it keeps back the time for all the
    /// other cases, and the step does that for its own.
    fn budget_beside(&self, index: usize) -> Budget {
        let others = self.leaves().filter(|&i| i != index);
        (self.context.budget).keeping_back(others.map(|i| self.nodes[i].verifying).sum())
    }

    /// Takes a step in each of these cases, in parallel. It fails if there is none left for the first.
    fn take_steps(
        &self,
        context: &Context,
        batch: &[usize],
        target: &Target,
    ) -> Result<Vec<(Chosen, Report)>, Obstacle> {
        let first = self.choose(batch[0], target)?;
        let others = batch[1..].iter().flat_map(|&i| self.choose(i, target));
        let steps = Vec::from_iter([first].into_iter().chain(others));
        let take = |chosen: Chosen| {
            let report = chosen.step.take(context, self.arguments);
            (chosen, report)
        };
        Ok(steps.into_par_iter().with_max_len(1).map(take).collect())
    }

    /// The next step of the cheapest climb of a case, or why there is none.
    fn choose(&self, index: usize, target: &Target) -> Result<Chosen, Obstacle> {
        let climbs = &self.nodes[index].climbs;
        let cheapest = climb::cheapest(climbs, target);
        let Some((climb, effort, work)) =
            cheapest.and_then(|(i, work)| Some((i, climbs[i].next()?, work)))
        else {
            // A ladder that ran out of time might have gone on, whatever stopped the others.
            let reasons = climbs.iter().filter_map(|climb| climb.closed.clone());
            let reason = reasons.min_by_key(|why| !matches!(why, Obstacle::Interrupted(_)));
            return Err(reason.expect("a climb with no next effort is closed"));
        };
        let mut step = self.step(index, effort, target);
        step.case.work = self.scope.work.or(work);
        Ok(Chosen { index, climb, step })
    }

    fn step(&self, index: usize, effort: &Effort, target: &Target) -> Step {
        let node = &self.nodes[index];
        let case = Case {
            name: StepName::new(&effort.label, self.nodes.len().div_ceil(2)),
            cuts: node.cuts.clone(),
            target: target.clone(),
            work: None,
            known: node.proof.clone(),
            to_beat: self.bound_on(index).cloned(),
            enclosing_estimate: node.parent.and_then(|i| self.nodes[i].climbs[0].estimate),
            is_last: self.nodes.len() == 1,
        };
        Step {
            effort: effort.clone(),
            case,
            reach: node.reach.clone(),
        }
    }

    /// Takes in the report of a step. It says whether there is a new reason to cut the case.
    fn record(&mut self, chosen: Chosen, report: Report, target: &mut Target) -> bool {
        let Chosen { index, climb, step } = chosen;
        let node = &mut self.nodes[index];
        node.reach = report.reach;
        let findings: Findings = match report.outcome {
            Ok(findings) => findings,
            Err(obstacle) => {
                if let Some(work) = obstacle.price().filter(|_| self.scope.work.is_none()) {
                    climb::put_off(&mut node.climbs, climb, work);
                    return false;
                }
                let is_too_large = matches!(obstacle, Obstacle::TooLarge { .. });
                node.climbs[climb].closed = Some(obstacle);
                node.next_work = node.climbs[climb].next_work;
                return is_too_large;
            }
        };
        node.climbs[climb].record(&step.case.name.to_string(), &findings, target);
        node.next_work = node.climbs[climb].next_work;
        if findings.proof.is_some() {
            node.verifying = findings.verifying;
            node.climbs.iter_mut().for_each(Climb::reconsider);
        }
        let proof = Proof::better(node.proof.take(), findings.proof);
        match findings.sharp_rounding {
            Some(SharpRounding::PutOff) => node.sharp = Some(step.effort),
            Some(SharpRounding::Failed(failure)) => target.failures.push(failure),
            None => {}
        }
        let has_cut = findings.cut.map(|cut| node.cut = Some(cut)).is_some();
        self.set_proof(index, proof);
        has_cut
    }

    /// The cut that was last suggested, if it looks better than a greater effort, or is all that is left.
    fn due_cut(&self, index: usize, target: &Target) -> Option<&Cut> {
        let node = &self.nodes[index];
        let (cut, (first, others)) = (node.cut.as_ref()?, node.climbs.split_first()?);
        let most = match first.is_cheap() {
            true => self.scope.cheap_cases,
            false => self.scope.cases,
        };
        let has_room = self.nodes.len().div_ceil(2) < most && node.cuts.len() < MAX_DEPTH;
        let is_open = !target.is_met_by(node.proof.as_ref());
        let is_at_end = matches!(
            first.closed,
            Some(Obstacle::Stuck(_) | Obstacle::TooLarge { .. })
        );
        let is_overtaken = others.iter().any(|other| other.leads(first));
        (has_room && is_open && !is_overtaken && (is_at_end || cut.is_preferred)).then_some(cut)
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
        let below = self.nodes.len();
        for side in [-&cut, cut.clone()] {
            let whole = &self.nodes[index];
            self.nodes.push(Node {
                cuts: [whole.cuts.clone(), vec![side]].concat(),
                parent: Some(index),
                climbs: whole.climbs.iter().map(Climb::for_half).collect(),
                next_work: whole.next_work / FIRST_GROWTH,
                verifying: whole.verifying,
                ..Node::default()
            });
        }
        self.nodes[index].halves = Some((cut, below, below + 1));
        (below, below + 1)
    }

    /// The bound that the tree proves on the whole problem.
    fn bound(&self) -> Option<Rational> {
        Some(self.nodes[0].joined.as_ref()?.bound.clone())
    }

    /// Replaces the proof of a case, and joins the proofs of those that enclose it afresh.
    fn set_proof(&mut self, index: usize, proof: Option<Proof>) {
        self.nodes[index].proof = proof;
        let mut next = Some(index);
        while let Some(index) = next {
            let (node, joined) = (&self.nodes[index], |i: usize| self.nodes[i].joined.clone());
            let divided = (node.halves.as_ref()).and_then(|(cut, below, above)| {
                Some(Proof::split(cut.clone(), joined(*below)?, joined(*above)?))
            });
            next = node.parent;
            self.nodes[index].joined = Proof::better(node.proof.clone(), divided);
        }
    }
}
