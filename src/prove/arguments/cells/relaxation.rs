//! One graph, laid out and solved as far as is of use.

use super::algebra::{Float, Powers, power_above};
use super::goal::Goal;
use super::graph::{Graph, Guide, Partition, Trouble, Wall, lay_out};
use super::programme::Programme;
use super::repair::repair;
use crate::budget::{Budget, Interruption};
use crate::poly::to_f64;
use crate::sdp::network::{self, Edge, Flow, Progress};
use rayon::prelude::*;

/// A solve that does not meet the goal ends once it is this near to its optimum, as a share of its excess.
const ACCURACY: f64 = 0.08;
/// The excess counts as at least this share of the gap.
const LEAST_EXCESS: f64 = 0.1;
/// Numbers are rounded to the width that is aimed at, over the rounds and over this.
const ROUNDING: f64 = 8192.0;
/// The work of laying out a leaf and of building its edge, for each of its inequalities.
const WORK_OF_A_GUARD: f64 = 2.5e3;
/// The work that an operation of the solver counts for.
const WORK_OF_AN_OPERATION: f64 = 0.08;

pub struct Solved {
    pub graph: Graph,
    pub programme: Programme,
    pub flow: Flow,
    /// About the bound that it proves.
    pub estimate: f64,
    /// Whether the solver came near enough to the optimum for its moments to mean something.
    pub is_accurate: bool,
    pub work: f64,
}

/// What the numbers of a proof of so many rounds are multiples of, if it aims at this width.
pub fn step_for(width: f64, rounds: usize) -> f64 {
    power_above(width / rounds as f64 / ROUNDING)
}

/// The bound that an inexact solution gives once each of its inequalities is mended.
fn mended(programme: &Programme, flow: &Flow, step: f64, discount: f64) -> f64 {
    let edges = (programme.network.edges.par_iter().zip(&programme.shapes)).zip(&flow.edges);
    let needed = |((edge, shape), own): ((&Edge, _), _)| {
        let values = edge.nodes.iter().flat_map(|&node| &flow.values[node]);
        let mut target = Vec::from_iter(edge.reward.iter().map(|r| -r));
        for (column, value) in edge.coupling.chunks(target.len()).zip(values) {
            target
                .iter_mut()
                .zip(column)
                .for_each(|(row, c)| *row += c * value);
        }
        repair(shape, edge, own, &target, step).map_or(f64::INFINITY, |repair| repair.needed)
    };
    let needs: Vec<f64> = edges.map(needed).collect();
    let mut raises = vec![f64::NEG_INFINITY; flow.values.len()];
    for (edge, needed) in programme.network.edges.iter().zip(needs).rev() {
        let next = edge.nodes.get(1).map_or(0.0, |&to| raises[to]);
        raises[edge.nodes[0]] = raises[edge.nodes[0]].max(needed + discount * next);
    }
    flow.progress.primal + raises[0]
}

impl Solved {
    /// The graph of the parameters within some cuts, if it has at most so many inequalities.
    pub fn new(
        guide: &Guide,
        cuts: &[(Wall, bool)],
        partition: &mut Partition,
        (goal, most): (Goal, usize),
        budget: &Budget,
    ) -> Result<Self, Trouble> {
        let rounds = guide.rounds;
        let graph = lay_out(guide, cuts, partition, most, budget)?;
        let discount = to_f64(&rounds.discount);
        let programme = Programme::new(&graph, &rounds.axes, discount)?;
        let (operations, bytes) = programme.network.cost();
        (budget.afford(bytes)).map_err(|_| Trouble::Interrupted(Interruption::Memory))?;
        // Each row's error costs the bound about as much, in each round.
        let estimate = |at: &Progress| at.primal + at.infeasibility * rounds.forks.len() as f64;
        let is_enough = |at: &Progress| {
            let error =
                (at.complementarity.max((at.primal - at.dual).abs())) + estimate(at) - at.primal;
            let is_near = error <= ACCURACY * goal.excess(at.primal).max(LEAST_EXCESS * goal.gap);
            goal.is_met_by(estimate(at)) || is_near
        };
        let (flow, estimate) = match graph.layers[0][0].is_live {
            true => {
                let flow = network::solve(&programme.network, budget, &is_enough);
                let step = step_for(
                    goal.gap.max(flow.progress.primal - goal.floor),
                    rounds.forks.len(),
                );
                let estimate = mended(&programme, &flow, step, discount);
                (flow, estimate)
            }
            false => (Flow::default(), goal.floor),
        };
        budget.check().map_err(Trouble::Interrupted)?;
        estimate
            .is_finite()
            .then_some(())
            .ok_or(Trouble::Unbounded)?;
        let solving = WORK_OF_AN_OPERATION * operations * flow.iterations as f64;
        Ok(Self {
            work: WORK_OF_A_GUARD * graph.inequalities() as f64 + solving,
            is_accurate: flow.progress.dual - goal.floor > (estimate - goal.floor) / 2.0,
            graph,
            programme,
            flow,
            estimate,
        })
    }

    /// The value function of a node, in its own coordinates. It is 0 at the end, and at a node that is not live.
    pub fn value(&self, index: usize, node: usize) -> Float {
        let number = self
            .programme
            .numbers
            .get(index)
            .and_then(|layer| layer[node]);
        let values = number
            .into_iter()
            .flat_map(|number| &self.flow.values[number]);
        let basis = self.graph.layers[index][node].basis.iter().copied();
        Float::from_terms(basis.zip(values.copied()).collect())
    }

    /// A moment of the runs through an edge, in its node's coordinates. It is 0 if the edge does not have it.
    pub fn moment(&self, edge: usize, monomial: Powers) -> f64 {
        let row = self.programme.shapes[edge].rows.binary_search(&monomial);
        row.map_or(0.0, |row| self.flow.edges[edge].moments[row])
    }
}
