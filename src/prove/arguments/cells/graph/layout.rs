//! Follows all the rounds through a partition. Each cell that is reached becomes a node, whose box holds what arrives.

use super::axes::Axes;
use super::forks::Formula;
use super::guide::{Guide, LEADS};
use super::partition::{Address, Lie, Partition, Wall};
use super::region::{Given, Region};
use super::routing::{Leaf, Router};
use super::ways::{Plan, Walk};
use crate::budget::{Budget, Interruption};
use crate::proof::Constraint;
use crate::prove::arguments::cells::algebra::{Algebra, Frame, Powers, power_above, round_up};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The sides of a box are multiples of about its width over this, which keeps its witnesses short.
const BOX_GRID: f64 = 1024.0;
/// No box is narrower than this share of its axis's scale.
const LEAST_WIDTH: f64 = 1.0 / (1 << 16) as f64;
/// A box is widened by this share of its ends and its axis's scale, which covers the errors of floating point.
const MARGIN: f64 = 1.0 / (1u64 << 32) as f64;
/// A forecast's guard is dropped if it takes no more than this share of its width off the box.
const SLIGHT: f64 = 0.01;
/// Forecasts are tried once a box is this many times its axis's scale, and kept if they shrink it by the second factor.
const WRAPPING: (f64, f64) = (12.0, 2.0);
/// An axis that products of the state move, and whose box has grown to this many times its scale, is taken to grow without bound.
const EXPLOSION: f64 = 16384.0;
/// Any other axis is, at this many times its scale.
const HORIZON: f64 = (1u64 << 32) as f64;
/// No free axis has an end beyond this many times its scale.
const FREE_HORIZON: f64 = 4096.0;
/// An axis that grows without bound is free from this many times its scale on.
const LIMIT: f64 = 8.0;

/// That a formula is at least or at most a number throughout a node.
pub struct Guard {
    pub formula: Arc<Formula>,
    pub at: f64,
    /// 1 if that is its low end, and else −1.
    pub sign: f64,
}

/// A box of one round's states.
#[derive(Default)]
pub struct Node {
    pub address: Address,
    /// The ends of each coordinate of the state. The start has none.
    pub ends: Vec<[f64; 2]>,
    pub guards: Vec<Guard>,
    pub frame: Arc<Frame>,
    /// For each axis but the derived ones.
    pub is_free: Vec<bool>,
    /// Whether each axis may bend the value function.
    pub is_curved: Vec<bool>,
    /// The monomials of its value function, in local coordinates. The first is 1.
    pub basis: Vec<Powers>,
    pub plan: Plan,
    pub leaves: Vec<Leaf>,
    /// Whether some way leads from it to the end.
    pub is_live: bool,
}

/// The nodes of rounds 1 to N + 1. The first and the last round have one each.
pub struct Graph {
    pub layers: Vec<Vec<Node>>,
}

/// Why there is no graph.
pub enum Trouble {
    Interrupted(Interruption),
    /// It would have more inequalities than are allowed.
    TooLarge,
    /// A reward or an axis has no bound in some box, or a move is too intricate for one small Gram matrix.
    Unbounded,
}

impl Guide<'_> {
    /// The ends of the parameters and the controls within some more cuts: above a wall if the flag is set, and else below.
    pub fn ranges(&self, cuts: &[(Wall, bool)]) -> Vec<[f64; 2]> {
        let mut ranges = self.rounds.axes.ranges.clone();
        for &(wall, is_above) in cuts {
            ranges[wall.axis][usize::from(!is_above)] = wall.at;
        }
        ranges
    }

    fn node(
        &self,
        index: usize,
        ranges: &[[f64; 2]],
        address: Address,
        mut ends: Vec<[f64; 2]>,
    ) -> Node {
        let guards = self.guards(ranges, &ends);
        ends.truncate(self.rounds.axes.state.len());
        let (axes, point) = (&self.rounds.axes, &self.points[index]);
        let (mut frame, mut is_free, mut is_curved) = (Frame::default(), Vec::new(), Vec::new());
        for (axis, &scale) in self.scales.iter().enumerate() {
            let coordinate = axis.wrapping_sub(axes.state.start);
            let is_near = address
                .lies
                .get(coordinate)
                .is_none_or(|&lie| lie == Lie::Near);
            let own = ranges.get(axis).or(ends.get(coordinate));
            match own {
                Some(&ends) if is_near => frame.push(ends, point[axis]),
                _ => frame.push_free(*own.unwrap_or(&[0.0; 2]), scale),
            }
            let is_wide = own.is_some_and(|[low, high]| high - low > 4.0 * LEAST_WIDTH * scale);
            is_curved.push(
                (is_wide && is_near && !axes.is_linear[axis]) || axes.derived().contains(&axis),
            );
            is_free.extend((axis < axes.state.end).then_some(!is_near));
        }
        // The start has a number for its value.
        let own = axes.parameters().chain(axes.state.clone());
        let own = Vec::from_iter(own.filter(|&axis| index > 0 && !is_free[axis]));
        let mut basis = Vec::from_iter(
            [Powers::ONE]
                .into_iter()
                .chain(own.iter().map(|&axis| Powers::of(axis))),
        );
        for &a in own.iter().filter(|&&a| is_curved[a]) {
            let earlier = own.iter().filter(|&&b| b <= a && is_curved[b]);
            basis.extend(earlier.map(|&b| Powers::of(a) + Powers::of(b)));
        }
        Node {
            address,
            ends,
            guards,
            frame: Arc::new(frame),
            is_free,
            is_curved,
            basis,
            ..Node::default()
        }
    }

    /// The guards for these ends in each direction. A forecast needs none where the box says nearly as much.
    fn guards(&self, ranges: &[[f64; 2]], ends: &[[f64; 2]]) -> Vec<Guard> {
        let (mut guards, sides) = (Vec::new(), Vec::from_iter(ranges.iter().chain(ends)));
        for (direction, own) in self.directions.iter().zip(ends) {
            let on_box = |sign: f64| {
                let most = |&(m, c): &(Powers, f64)| {
                    m.factors()
                        .fold(sign * c, |c, axis| c * sides[axis][usize::from(c > 0.0)])
                };
                direction.formula.float.0.iter().map(most).sum::<f64>()
            };
            for (&at, sign) in own.iter().zip([1.0, -1.0]) {
                let is_implied =
                    direction.lead > 0 && on_box(-sign) + sign * at <= SLIGHT * (own[1] - own[0]);
                let formula = direction.formula.clone();
                guards.extend((at.is_finite() && !is_implied).then_some(Guard {
                    formula,
                    at,
                    sign,
                }));
            }
        }
        guards
    }

    /// Short ends in one direction that hold the images of some leaves.
    fn hull(&self, leaves: &[&mut Leaf], coordinate: usize) -> [f64; 2] {
        let scale = self.directions[coordinate].scale;
        let reach = |side: usize| {
            let ends = leaves
                .iter()
                .map(|leaf| [-1.0, 1.0][side] * leaf.image[coordinate][side]);
            ends.fold(f64::NEG_INFINITY, f64::max)
        };
        let is_free = leaves[0]
            .address
            .lies
            .get(coordinate)
            .is_some_and(|&lie| lie != Lie::Near);
        let horizon = scale * if is_free { FREE_HORIZON } else { HORIZON };
        let reach = [reach(0), reach(1)].map(|end| match end > horizon {
            true => f64::INFINITY,
            false => end.max(-horizon),
        });
        let (width, least) = (reach[0] + reach[1], LEAST_WIDTH * scale);
        [0, 1].map(|side| {
            let size = if is_free {
                scale.max(reach[side].abs()).min(horizon)
            } else {
                width.max(least).min(horizon)
            };
            let tolerances = leaves
                .iter()
                .filter_map(|leaf| Some(leaf.tolerances.get(coordinate)?[side] / 8.0));
            let step = power_above(tolerances.fold(size / BOX_GRID, f64::min));
            let room = (least - width).max(0.0) / 2.0 + MARGIN * (scale + reach[side].abs());
            [-1.0, 1.0][side] * round_up(reach[side] + room, step)
        })
    }

    fn route(&self, node: &mut Node, index: usize, partition: &Partition, cuts: &[(Wall, bool)]) {
        let (rounds, mut region) = (self.rounds, Region::new(node.frame.clone()));
        let ids = (rounds.cuts..).map(Constraint::Cut);
        for (id, &(wall, is_above)) in ids.zip(cuts) {
            let (coordinate, sign) = (
                &rounds.coordinates[wall.axis],
                if is_above { 1.0 } else { -1.0 },
            );
            region.assume(region.form(Given::Inequality(id), coordinate, wall.at, sign));
        }
        for (id, guard) in (0..).map(Constraint::Guard).zip(&node.guards) {
            region.assume(region.form(Given::Inequality(id), &guard.formula, guard.at, guard.sign));
        }
        let count = self
            .directions
            .partition_point(|direction| direction.lead <= partition.lead);
        let mut router = Router {
            axes: &rounds.axes,
            directions: &self.directions[rounds.axes.state.len()..count],
            partition,
            index,
            guide: self
                .points
                .get(index + 1)
                .map_or(&[], |point| &point[rounds.axes.state.clone()]),
            leaves: Vec::new(),
        };
        let walk = Walk {
            rounds,
            is_free: &node.is_free,
            point: &self.points[index],
            scales: &self.scales,
        };
        node.plan = walk.follow(&rounds.forks[index], (region, 0), &mut |way| {
            router.follow(way)
        });
        node.leaves = router.leaves;
    }

    /// The limit that would keep the box from growing without bound, if it has begun to.
    fn explosion(&self, node: &Node) -> Option<(Wall, bool)> {
        let axes = &self.rounds.axes;
        let excess = |&(axis, side): &(usize, usize)| {
            let end = [-1.0, 1.0][side] * node.ends[axis - axes.state.start][side];
            end / self.scales[axis]
                / if axes.may_explode[axis] {
                    EXPLOSION
                } else {
                    HORIZON
                }
        };
        let near = axes.state.clone().filter(|&axis| !node.is_free[axis]);
        let sides = near.flat_map(|axis| [(axis, 0), (axis, 1)]);
        let (axis, side) = (sides.filter(|side| excess(side) >= 1.0))
            .max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
        let distance = power_above(LIMIT * self.scales[axis]);
        let (at, tolerance) = ([-distance, distance][side], distance / 16.0);
        Some((
            Wall {
                axis,
                at,
                tolerance,
            },
            side == 1,
        ))
    }
}

impl Node {
    /// This node's local coordinates after a move, where the state is `next` and the parameters are as they were.
    pub fn arrival<A: Algebra>(&self, axes: &Axes, next: &[A]) -> Vec<A> {
        let kept = (0..axes.state.start).map(|axis| A::term(Powers::of(axis), 1.0));
        let moved =
            (axes.state.clone().zip(next)).map(|(axis, x)| self.frame.inward(axis, x.clone()));
        kept.chain(moved).collect()
    }
}

impl Graph {
    /// Whether the free axes add no more than some number to the reward of any leaf.
    fn is_bounded(&self) -> bool {
        let mut leaves = self.layers.iter().flatten().flat_map(|node| &node.leaves);
        leaves.all(|leaf| leaf.departure.free_reward().is_some())
    }

    /// Those of all its leaves: one for the value, and one for each guard of the next node.
    pub fn inequalities(&self) -> usize {
        let of_round = |pair: &[Vec<Node>]| {
            let leaves = pair[0].iter().flat_map(|node| &node.leaves);
            leaves
                .map(|leaf| 1 + pair[1][leaf.to].guards.len())
                .sum::<usize>()
        };
        self.layers.windows(2).map(of_round).sum()
    }
}

/// The partition to begin with. It has the forecasts that are worth their guards, within so many inequalities.
pub fn first_partition(guide: &Guide, most: usize, budget: &Budget) -> Partition {
    let (mut best, mut least) = (Partition::new(guide), f64::INFINITY);
    // If none of them keeps the state bounded, the furthest forecasts have the best chance within cuts.
    best.lead = LEADS[LEADS.len() - 1];
    for lead in LEADS {
        let mut partition = Partition::new(guide);
        partition.lead = lead;
        let Ok(graph) = lay_out(guide, &[], &mut partition, most, budget) else {
            continue;
        };
        let relative =
            |([low, high], scale): (&[f64; 2], &f64)| ((high - low) / scale).min(HORIZON);
        let scales = &guide.scales[guide.rounds.axes.state.clone()];
        let widths = (graph.layers.iter().flatten())
            .flat_map(|node| node.ends.iter().zip(scales).map(relative));
        let widest = widths.fold(0.0, f64::max) * (1 + partition.limits.len()).pow(2) as f64;
        let widest = match graph.is_bounded() {
            true => widest,
            false => continue,
        };
        if WRAPPING.1 * widest <= least {
            (best, least) = (partition, widest);
        } else if partition.limits.is_empty() {
            break;
        }
        if least <= WRAPPING.0 {
            break;
        }
    }
    best
}

/// The graph of the parameters within some cuts. The partition gains the limits that are needed.
pub fn lay_out(
    guide: &Guide,
    cuts: &[(Wall, bool)],
    partition: &mut Partition,
    most: usize,
    budget: &Budget,
) -> Result<Graph, Trouble> {
    let ranges = guide.ranges(cuts);
    let start = guide.node(0, &ranges, Address::default(), Vec::new());
    let (mut layers, mut inequalities) = (vec![vec![start]], 0);
    for index in 0..guide.rounds.forks.len() {
        budget.check().map_err(Trouble::Interrupted)?;
        let route = |node: &mut Node| guide.route(node, index, partition, cuts);
        layers[index].par_iter_mut().with_min_len(2).for_each(route);
        let mut by_cell = BTreeMap::<Address, Vec<&mut Leaf>>::new();
        for leaf in layers[index].iter_mut().flat_map(|node| &mut node.leaves) {
            inequalities += 1 + 2 * leaf.image.len();
            by_cell.entry(leaf.address.clone()).or_default().push(leaf);
        }
        if inequalities > most {
            return Err(Trouble::TooLarge);
        }
        if index + 1 == guide.rounds.forks.len() {
            layers.push(vec![Node {
                is_live: true,
                ..Node::default()
            }]);
            break;
        }
        let mut next = Vec::new();
        for (address, mut arrivals) in by_cell {
            arrivals.iter_mut().for_each(|leaf| leaf.to = next.len());
            let ends =
                (0..arrivals[0].image.len()).map(|coordinate| guide.hull(&arrivals, coordinate));
            let ends = ends.collect();
            next.push(guide.node(index + 1, &ranges, address, ends));
        }
        if let Some(limit) = next.iter().find_map(|node| guide.explosion(node)) {
            let is_known = |old: &(Wall, bool)| (old.0.axis, old.1) == (limit.0.axis, limit.1);
            if partition.limits.iter().any(is_known) {
                return Err(Trouble::Unbounded);
            }
            partition.limits.push(limit);
            return lay_out(guide, cuts, partition, most, budget);
        }
        layers.push(next);
    }
    for index in (1..layers.len()).rev() {
        let (earlier, later) = layers.split_at_mut(index);
        for node in &mut earlier[index - 1] {
            node.is_live = node.leaves.iter().any(|leaf| later[0][leaf.to].is_live);
        }
    }
    Ok(Graph { layers })
}
