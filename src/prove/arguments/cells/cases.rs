//! Branch and bound on the parameters, with a partition of the states in each case.

use super::algebra::rational;
use super::certify::certify;
use super::goal::Goal;
use super::graph::{Guide, Partition, Trouble, Wall, first_partition};
use super::refinement::refine;
use super::relaxation::Solved;
use crate::budget::{Budget, Interruption};
use crate::poly::{Poly, to_f64};
use crate::proof::{Proof, Rule};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The most inequalities of all cases together. Their certificate has some 50 MB.
const MAX_INEQUALITIES: usize = 120_000;
/// The deepest nesting of cases. With those of the search and the trees below, it is within what the verifier reads.
const MAX_DEPTH: usize = 16;
/// The deepest nesting of cases that have no bound.
const BLIND_DEPTH: usize = 10;
/// The work that such a case counts for.
const BLIND_WORK: f64 = 2e7;
/// A graph gains next to nothing if it takes less than this share off the excess.
const LEAST_GAIN: f64 = 0.1;
/// A proof may lie above its estimate by this share of its width.
const ROUNDING_LOSS: f64 = 0.1;
/// The most cases that are refined side by side.
const BATCH: usize = 2;

/// What is known of the parameters within some cuts.
#[derive(Clone, Serialize, Deserialize)]
pub struct Part {
    /// Each wall, and whether this is above it.
    cuts: Vec<(Wall, bool)>,
    /// The one to solve next.
    partition: Partition,
    /// The cut to make before that.
    split: Option<Wall>,
    /// The least estimate for this part or one that encloses it, and the inequalities of that graph.
    pub estimate: f64,
    inequalities: usize,
    /// The work of its last graph.
    work: f64,
    /// Whether there is nothing more to try.
    is_stuck: bool,
    /// That graph, if it was solved in this step.
    #[serde(skip)]
    pub solved: Option<Arc<Solved>>,
}

/// Parts that cover a case, in the order of the leaves of their tree.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Parts(Vec<Part>);

impl Parts {
    /// The one part that a case begins as.
    pub fn whole(guide: &Guide, budget: &Budget) -> Self {
        Self(vec![Part {
            cuts: Vec::new(),
            partition: first_partition(guide, MAX_INEQUALITIES, budget),
            split: None,
            estimate: f64::INFINITY,
            inequalities: 0,
            work: 0.0,
            is_stuck: false,
            solved: None,
        }])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn inequalities(&self) -> usize {
        self.0.iter().map(|part| part.inequalities).sum()
    }

    /// The part with the greatest estimate.
    pub fn worst(&self) -> &Part {
        let worst = self
            .0
            .iter()
            .max_by(|a, b| a.estimate.total_cmp(&b.estimate));
        worst.expect("some part covers the case")
    }

    /// The parts to refine next. There are none if the worst has met the goal or is stuck.
    pub fn open(&self, goal: Goal) -> Vec<usize> {
        let mut open = Vec::from_iter(0..self.0.len());
        open.sort_by(|&a, &b| self.0[b].estimate.total_cmp(&self.0[a].estimate));
        let is_open = |&i: &usize| !goal.is_met_by(self.0[i].estimate) && !self.0[i].is_stuck;
        open.into_iter().take_while(is_open).take(BATCH).collect()
    }

    /// The work that these parts took last time, counted twice for one that is to be cut.
    pub fn last_work(&self, chosen: &[usize]) -> f64 {
        let work = |part: &Part| part.work * if part.split.is_some() { 2.0 } else { 1.0 };
        chosen.iter().map(|&i| work(&self.0[i])).sum()
    }

    /// Solves the next graph of each of these parts, or of its halves, and gives the work. A part that is interrupted
    /// stays as it was, and the reason is given too.
    pub fn advance(
        &mut self,
        chosen: &[usize],
        guide: &Guide,
        goal: Goal,
        budget: &Budget,
    ) -> (f64, Option<Interruption>) {
        let spare = MAX_INEQUALITIES.saturating_sub(self.inequalities());
        let next = |&i: &usize| {
            let halves = self.0[i].halves();
            let most = (self.0[i].inequalities + spare / chosen.len()) / halves.len();
            let solve = |part: Part| part.solve(guide, (goal, most), budget);
            (
                i,
                halves
                    .into_par_iter()
                    .map(solve)
                    .collect::<Result<Vec<_>, _>>(),
            )
        };
        let (mut all, mut work): (Vec<_>, _) = (chosen.par_iter().map(next).collect(), 0.0);
        let mut interruption = None;
        all.sort_by_key(|&(i, _)| std::cmp::Reverse(i));
        for (i, parts) in all {
            match parts {
                Ok(parts) => {
                    work += parts.iter().map(|part| part.work).sum::<f64>();
                    self.0.splice(i..=i, parts);
                }
                Err(Trouble::Interrupted(why)) => interruption = Some(why),
                Err(Trouble::TooLarge | Trouble::Unbounded) => self.0[i].is_stuck = true,
            }
        }
        (work, interruption)
    }

    /// The earlier proof's share of each part, in turn.
    fn shares<'a>(&self, guide: &Guide, earlier: Option<&'a Proof>) -> Vec<Option<&'a Proof>> {
        let half = |proof: &'a Proof, &(wall, is_above): &(Wall, bool)| match proof.rule() {
            Rule::Split { cut, below, above } if *cut == cut_of(guide, wall) => {
                Some(if is_above { above } else { below })
            }
            // The cuts of any other tree would be numbered from the wrong depth, and only the root may have records.
            Rule::Split { .. } | Rule::Augmented { .. } => None,
            _ => Some(proof),
        };
        self.0
            .iter()
            .map(|part| part.cuts.iter().try_fold(earlier?, half))
            .collect()
    }

    /// Forgets each estimate that the best proof of the case does not bear out, so that the part is solved again.
    pub fn reconcile(&mut self, guide: &Guide, goal: Goal, earlier: Option<&Proof>) {
        let shares = self.shares(guide, earlier);
        for (part, share) in self.0.iter_mut().zip(shares) {
            let proved = share.map_or(f64::INFINITY, |proof| to_f64(&proof.bound));
            if proved > part.estimate + ROUNDING_LOSS * goal.gap.max(part.estimate - goal.floor) {
                part.estimate = proved;
            }
        }
    }

    /// The proof of the whole case. A part that has no better graph from this step keeps its share of the earlier proof.
    pub fn prove(
        &self,
        guide: &Guide,
        goal: Goal,
        earlier: Option<&Proof>,
        budget: &Budget,
    ) -> Option<Proof> {
        let width = goal.gap.max(self.worst().estimate - goal.floor);
        let prove = |(part, share): (&Part, Option<&Proof>)| {
            let width = if goal.is_met_by(part.estimate) {
                goal.gap
            } else {
                width
            };
            let is_better = share.is_none_or(|old| part.estimate < to_f64(&old.bound));
            let solved = part.solved.as_ref().filter(|_| is_better);
            let new =
                solved.and_then(|solved| certify(guide.rounds, solved, goal.floor, width, budget));
            Proof::better(share.cloned(), new)
        };
        let proofs = self
            .0
            .par_iter()
            .zip(self.shares(guide, earlier))
            .map(prove);
        let mut proofs = proofs.collect::<Option<Vec<_>>>()?.into_iter();
        join(&self.0, 0, guide, &mut proofs)
    }
}

fn cut_of(guide: &Guide, wall: Wall) -> Poly {
    Poly::variable(guide.rounds.axes.variables[wall.axis]) - Poly::constant(rational(wall.at))
}

/// The proof of the parts that agree in their first cuts, from the proof of each in turn.
fn join(
    parts: &[Part],
    depth: usize,
    guide: &Guide,
    proofs: &mut impl Iterator<Item = Proof>,
) -> Option<Proof> {
    let Some(&(wall, _)) = parts[0].cuts.get(depth) else {
        return proofs.next();
    };
    let (below, above) = parts.split_at(parts.partition_point(|part| !part.cuts[depth].1));
    let below = join(below, depth + 1, guide, proofs)?;
    Some(Proof::split(
        cut_of(guide, wall),
        below,
        join(above, depth + 1, guide, proofs)?,
    ))
}

impl Part {
    /// This part, or the two that it is to be cut into.
    fn halves(&self) -> Vec<Self> {
        let half = |cut: Option<(Wall, bool)>| Self {
            cuts: self.cuts.iter().copied().chain(cut).collect(),
            partition: self.partition.for_part(cut.is_some()),
            split: None,
            ..self.clone()
        };
        match self.split {
            Some(wall) => vec![half(Some((wall, false))), half(Some((wall, true)))],
            None => vec![half(None)],
        }
    }

    /// The cut through the middle of its widest parameter.
    fn bisection(&self, guide: &Guide) -> Option<Wall> {
        let ranges = guide.ranges(&self.cuts);
        let width = |&axis: &usize| (ranges[axis][1] - ranges[axis][0]) / guide.scales[axis];
        let axis = (guide.rounds.axes.parameters()).max_by(|a, b| width(a).total_cmp(&width(b)))?;
        let [low, high] = ranges[axis];
        (low < high).then(|| Wall::near(axis, (low + high) / 2.0, (high - low) / 4.0))
    }

    fn solve(
        mut self,
        guide: &Guide,
        aim: (Goal, usize),
        budget: &Budget,
    ) -> Result<Self, Trouble> {
        let solved = match Solved::new(guide, &self.cuts, &mut self.partition, aim, budget) {
            // Fewer parameters may keep the state bounded.
            Err(Trouble::Unbounded) if self.cuts.len() < BLIND_DEPTH => {
                self.split = Some(self.bisection(guide).ok_or(Trouble::Unbounded)?);
                self.work = BLIND_WORK;
                return Ok(self);
            }
            solved => solved?,
        };
        self.work = solved.work;
        if !aim.0.is_met_by(solved.estimate) {
            // Where cuts of the state have just gained next to nothing, the parameters are the likelier cause.
            let is_idle =
                aim.0.excess(solved.estimate) > (1.0 - LEAST_GAIN) * aim.0.excess(self.estimate);
            let next = refine(guide, &solved, &mut self.partition, is_idle);
            let is_inside = |wall: &Wall| {
                let [low, high] = guide.ranges(&self.cuts)[wall.axis];
                low < wall.at && wall.at < high
            };
            let needs_cut = is_idle || !next.is_finer || !solved.is_accurate;
            let suggested = next
                .split
                .filter(|wall| solved.is_accurate && is_inside(wall));
            self.split = suggested.or_else(|| self.bisection(guide).filter(|_| needs_cut));
            self.split = self.split.filter(|_| self.cuts.len() < MAX_DEPTH);
            self.is_stuck = !next.is_finer && self.split.is_none();
        }
        if solved.estimate < self.estimate {
            (self.estimate, self.inequalities) = (solved.estimate, solved.graph.inequalities());
            self.solved = Some(Arc::new(solved));
        }
        Ok(self)
    }
}
