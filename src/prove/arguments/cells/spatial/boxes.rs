//! The boxes of a spatial branch and bound, and their proof.
//!
//! An unknown may lack an end. Boxes are cut on a logarithmic scale about the best strategy, since a bound is off by
//! about the square of a box's width, and the total falls by about the square of the distance.

use crate::budget::Budget;
use crate::poly::{Poly, Rational};
use crate::problem::{Guess, Model};
use crate::proof::{Node, Proof, Rule, Tree};
use crate::prove::arguments::cells::algebra::{
    Algebra, Exact, Frame, power_above, rational, round_up,
};
use crate::prove::arguments::cells::goal::Goal;
use crate::prove::arguments::cells::graph::{Bound, Departure, Guide, Plan, Region, Walk};
use crate::prove::arguments::cells::rollout::choose;
use crate::prove::arguments::cells::witness::Writer;
use rayon::prelude::*;
use std::sync::Arc;

/// The most boxes that are cut side by side.
const BATCH: usize = 8;
/// The deepest nesting of all the cuts of a box and of its ways, which is within what the verifier reads.
const MAX_DEPTH: usize = 42;
/// A side with no end is cut as if it ended this many times as far from the strategy as the other side, or the scale.
const FAR: f64 = 64.0;
/// A cut is a multiple of about the smaller half over this.
const CUT_GRID: f64 = 8.0;
/// How often a box whose witnesses fail is cut again.
const RETRIES: usize = 4;
/// The bound is a multiple of about the gap over this.
const BOUND_GRID: f64 = 1024.0;

/// One box, with its ways.
pub struct Piece {
    /// The axis and the place of each cut, and whether this is above it.
    cuts: Vec<(usize, f64, bool)>,
    ends: Vec<[f64; 2]>,
    plan: Plan,
    leaves: Vec<(Departure, Option<Bound>)>,
    pub bound: f64,
}

pub struct Search<'a> {
    guide: &'a Guide<'a>,
    goal: Goal,
    /// In the order of the leaves of their tree.
    pub pieces: Vec<Piece>,
}

impl<'a> Search<'a> {
    pub fn new(guide: &'a Guide<'a>, goal: Goal) -> Self {
        let mut search = Self {
            guide,
            goal,
            pieces: Vec::new(),
        };
        search.pieces = vec![search.piece(Vec::new())];
        search
    }

    fn piece(&self, cuts: Vec<(usize, f64, bool)>) -> Piece {
        let Guide {
            rounds,
            points,
            scales,
            ..
        } = self.guide;
        let mut ends = rounds.axes.ranges.clone();
        (cuts.iter()).for_each(|&(axis, at, is_above)| ends[axis][usize::from(!is_above)] = at);
        let mut frame = Frame::default();
        for (axis, &scale) in scales.iter().enumerate() {
            let own = ends
                .get(axis)
                .unwrap_or(&[f64::NEG_INFINITY, f64::INFINITY]);
            frame.push_any(*own, (own[0] + own[1]) / 2.0, scale);
        }
        let (mut region, mut count) = (Region::new(Arc::new(frame)), 0);
        for &(axis, at, is_above) in &cuts {
            region.cut(&mut count, &rounds.coordinates[axis], at, is_above);
        }
        let walk = Walk {
            rounds,
            is_free: &vec![false; rounds.axes.state.end],
            point: &points[0],
            scales,
        };
        let mut leaves = Vec::new();
        let plan = walk.follow(&rounds.forks[0], (region, count), &mut |way| {
            let bound = way.region.greatest(&way.motion.reward);
            leaves.push((way, bound));
            Plan::Leaf
        });
        let values = leaves
            .iter()
            .map(|(_, bound)| bound.as_ref().map_or(f64::INFINITY, |most| most.value));
        let bound = values.fold(f64::NEG_INFINITY, f64::max);
        Piece {
            cuts,
            ends,
            plan,
            leaves,
            bound,
        }
    }

    /// The cut of a box: along its widest axis, where a side with no end counts as less wide the further off it begins.
    fn cut(&self, piece: &Piece) -> Option<(usize, f64)> {
        let Guide {
            rounds,
            points,
            scales,
            ..
        } = self.guide;
        let deepest = piece
            .leaves
            .iter()
            .map(|(way, _)| way.cuts)
            .max()
            .unwrap_or(piece.cuts.len());
        (rounds.cuts + deepest < MAX_DEPTH).then_some(())?;
        let offsets =
            |axis: usize| piece.ends[axis].map(|end| (end - points[0][axis]) / scales[axis]);
        let width = |&axis: &usize| offsets(axis)[1].atan() - offsets(axis)[0].atan();
        let axis = (0..piece.ends.len()).max_by(|a, b| width(a).total_cmp(&width(b)))?;
        let nearest = offsets(axis)
            .into_iter()
            .map(f64::abs)
            .filter(|x| x.is_finite())
            .fold(1.0, f64::max);
        let resolution = (self.goal.gap / self.goal.floor.abs().max(self.goal.gap)).sqrt();
        let [low, high] = offsets(axis).map(|x| {
            if x.is_finite() {
                x
            } else {
                FAR * nearest * x.signum()
            }
        });
        let middle =
            (((low / resolution).asinh() + (high / resolution).asinh()) / 2.0).sinh() * resolution;
        let step = power_above((middle - low).min(high - middle) * scales[axis] / CUT_GRID);
        let at = ((points[0][axis] + middle * scales[axis]) / step).round() * step;
        (piece.ends[axis][0] < at && at < piece.ends[axis][1]).then_some((axis, at))
    }

    fn halves(&self, whole: &Piece, (axis, at): (usize, f64)) -> [Piece; 2] {
        [false, true]
            .map(|is_above| self.piece([&whole.cuts[..], &[(axis, at, is_above)]].concat()))
    }

    /// Cuts the boxes with the greatest bounds. It says whether the greatest of all could be cut, and had to be.
    pub fn cut_worst(&mut self) -> bool {
        let mut open = Vec::from_iter(0..self.pieces.len());
        open.retain(|&i| !self.goal.is_met_by(self.pieces[i].bound));
        open.sort_by(|&a, &b| self.pieces[b].bound.total_cmp(&self.pieces[a].bound));
        let cuts = open
            .into_iter()
            .take(BATCH)
            .map_while(|i| Some((i, self.cut(&self.pieces[i])?)));
        let halves = |(i, cut): (usize, _)| (i, self.halves(&self.pieces[i], cut));
        let mut all: Vec<_> = Vec::from_iter(cuts).into_par_iter().map(halves).collect();
        all.sort_by_key(|&(i, _)| std::cmp::Reverse(i));
        let has_cut = !all.is_empty();
        all.into_iter()
            .for_each(|(i, halves)| drop(self.pieces.splice(i..=i, halves)));
        has_cut
    }

    /// The middle of a box, with the finite values of its best way.
    pub fn guess(&self, model: &Model, piece: &Piece) -> Guess {
        let (axes, mut unknowns) = (
            &self.guide.rounds.axes,
            vec![0.0; model.state_indices().start],
        );
        let value = |leaf: &&(Departure, Option<Bound>)| {
            leaf.1.as_ref().map_or(f64::INFINITY, |most| most.value)
        };
        if let Some((way, _)) = piece
            .leaves
            .iter()
            .max_by(|a, b| value(a).total_cmp(&value(b)))
        {
            (axes
                .variables
                .iter()
                .zip(&way.region.frame.centres)
                .take(piece.ends.len()))
            .for_each(|(&v, &x)| unknowns[v] = x);
            choose(model, &way.motion.whole.choices, &mut unknowns);
        }
        let controls = unknowns.split_off(model.parameters.len());
        Guess {
            parameters: unknowns,
            controls: Vec::from_iter((!controls.is_empty()).then_some(controls)),
        }
    }

    pub fn prove(&self, budget: &Budget) -> Option<Proof> {
        let step = power_above(self.goal.gap / BOUND_GRID);
        let most = self
            .pieces
            .iter()
            .map(|piece| piece.bound)
            .fold(self.goal.floor, f64::max);
        let bound = rational(round_up(most, step)) + rational(step);
        let tree = |piece| {
            budget
                .check()
                .ok()
                .and_then(|()| self.tree(piece, &bound, RETRIES))
        };
        let trees: Vec<Tree> = self.pieces.par_iter().map(tree).collect::<Option<_>>()?;
        let root = self.join(&self.pieces, 0, &mut trees.into_iter())?;
        let layers = vec![vec![Node::end()]];
        Some(
            Rule::Pieces {
                bound,
                root,
                layers,
            }
            .into(),
        )
    }

    /// The tree which shows that a box earns at most the bound. Where an axis lacks an end, rounding errors can keep a
    /// programme's solution from being made exact. The halves of the box then have other solutions.
    fn tree(&self, piece: &Piece, bound: &Rational, retries: usize) -> Option<Tree> {
        let (writer, mut leaves) = (Writer::new(&self.guide.rounds.axes), piece.leaves.iter());
        let tree = writer.tree(&piece.plan, &mut || {
            let (way, most) = leaves.next()?;
            let reward = writer.local(&way.region.frame, &way.motion.whole.reward.exact);
            let target = Exact::constant(bound).plus(reward.scaled(-1.0));
            let witness = writer.by_bound(&way.region, &target, most.as_ref()?)?;
            Some(Tree::Step(0, vec![Some(vec![witness])]))
        });
        tree.or_else(|| {
            let (halves, retries) = (
                self.halves(piece, self.cut(piece)?),
                retries.checked_sub(1)?,
            );
            let mut trees = halves
                .iter()
                .map_while(|half| self.tree(half, bound, retries));
            self.join(&halves, piece.cuts.len(), &mut trees)
        })
    }

    /// The tree of the boxes that agree in their first cuts, from the tree of each in turn.
    fn join(
        &self,
        pieces: &[Piece],
        depth: usize,
        trees: &mut impl Iterator<Item = Tree>,
    ) -> Option<Tree> {
        let Some(&(axis, at, _)) = pieces[0].cuts.get(depth) else {
            return trees.next();
        };
        let (below, above) = pieces.split_at(pieces.partition_point(|piece| !piece.cuts[depth].2));
        let sides = [
            self.join(below, depth + 1, trees)?,
            self.join(above, depth + 1, trees)?,
        ];
        let cut =
            Poly::variable(self.guide.rounds.axes.variables[axis]) - Poly::constant(rational(at));
        Some(Tree::Cut(cut, Box::new(sides)))
    }
}
