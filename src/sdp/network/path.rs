//! Mehrotra's predictor and corrector, from a start that is feasible on neither side.

use super::batch::{Batch, batches};
use super::factor::Factor;
use super::lanes::ZERO;
use super::newton::{Aim, State};
use super::{Edge, EdgeFlow, Flow, Network, Progress};
use crate::budget::Budget;
use crate::sdp::dense::{add_scaled, largest};
use rayon::prelude::*;

/// The batches that a thread takes at once. The number is fixed, so the threads do not change the result.
const GRAIN: usize = 8;
const MAX_ITERATIONS: usize = 100;
/// A step goes this share of the way to the boundary.
const FRACTION: f64 = 0.95;
/// A corrector that can go no further than this is taken again without its second-order term.
const SHORT_STEP: f64 = 0.1;
/// The least and the greatest share σ of μ that a step aims to leave.
const SIGMAS: [f64; 2] = [0.01, 0.8];
/// After so many steps in a row that are shorter than this, rounding errors have taken over.
const STALL: (usize, f64) = (4, 0.02);

/// X starts at this share of each edge's size, and at the second if that was too little. A small start saves steps, and
/// keeps X small in the directions that the dual side leaves empty, which saves digits.
const STARTS: [f64; 2] = [0.002, 10.0];
/// A solve that stalls early got nowhere if its infeasibility is above this share of its gap.
const LOST: f64 = 1e-7;
/// A step is undone, and is the last, if rounding errors raise the infeasibility to this share of the complementarity.
const NOISE: f64 = 0.05;
/// The diagonal of H is raised by this share, which is about its rounding error.
const SHIFT: f64 = 1e-14;

/// Follows the central path until an iterate is enough, the steps stall, or the budget is spent. If it got nowhere, it
/// begins again from further out.
pub fn solve(network: &Network, budget: &Budget, is_enough: &dyn Fn(&Progress) -> bool) -> Flow {
    let first = follow(network, STARTS[0], budget, is_enough);
    let Progress {
        primal,
        dual,
        infeasibility,
        ..
    } = first.progress;
    if is_enough(&first.progress)
        || infeasibility <= LOST * (primal - dual).abs()
        || first.iterations > STALL.0 * STALL.0
    {
        return first;
    }
    let mut second = follow(network, STARTS[1], budget, is_enough);
    second.iterations += first.iterations;
    second
}

fn follow(
    network: &Network,
    start: f64,
    budget: &Budget,
    is_enough: &dyn Fn(&Progress) -> bool,
) -> Flow {
    let mut path = Path::new(network, start);
    let (mut progress, mut iterations, mut idle) = (path.advance([0.0; 2]), 0, 0);
    while idle < STALL.0 && iterations < MAX_ITERATIONS && !budget.is_spent() {
        let Some(lengths) = path.step(progress.complementarity) else {
            break;
        };
        let before = std::mem::replace(&mut progress, path.advance(lengths));
        iterations += 1;
        if is_enough(&progress) {
            break;
        }
        // In exact arithmetic the infeasibility would never rise.
        if progress.infeasibility > before.infeasibility.max(NOISE * before.complementarity) {
            progress = path.advance(lengths.map(|length| -length));
            break;
        }
        idle = if lengths[0].max(lengths[1]) < STALL.1 {
            idle + 1
        } else {
            0
        };
    }
    let mut edges = vec![EdgeFlow::default(); network.edges.len()];
    for state in &path.states {
        (state.batch.members.iter().zip(0..))
            .for_each(|(&edge, lane)| edges[edge] = state.flow(lane));
    }
    let of_node = |ends: &[usize]| path.values[ends[0]..ends[1]].to_vec();
    Flow {
        values: path.factor.starts.windows(2).map(of_node).collect(),
        edges,
        progress,
        iterations,
    }
}

struct Path<'a> {
    states: Vec<State<'a>>,
    /// v, node after node.
    values: Vec<f64>,
    value_step: Vec<f64>,
    factor: Factor,
    /// The sum of the sides of all blocks and the numbers of weights.
    order: f64,
}

fn each<R: Send>(states: &mut [State], work: impl Fn(&mut State) -> R + Sync + Send) -> Vec<R> {
    states
        .par_iter_mut()
        .with_min_len(GRAIN)
        .map(work)
        .collect()
}

impl<'a> Path<'a> {
    fn new(network: &'a Network, start: f64) -> Self {
        let factor = Factor::new(network);
        let largest = network
            .edges
            .iter()
            .map(|edge| edge.size)
            .fold(0.0, f64::max);
        let state = |batch: Batch<'a>| {
            let own = |edge: &Edge| {
                Vec::from_iter(
                    edge.nodes
                        .iter()
                        .flat_map(|&i| factor.starts[i]..factor.starts[i + 1]),
                )
            };
            let own = batch.edges.map(own);
            let places = (0..batch.unknowns)
                .map(|j| own.each_ref().map(|places| places[j]))
                .collect();
            State::new(batch, places, start * largest)
        };
        let states = Vec::from_iter(batches(network).into_iter().map(state));
        let order =
            |State { batch, .. }: &State| batch.members.len() * (batch.side + batch.columns());
        let values = vec![0.0; network.sizes.iter().sum()];
        Self {
            order: states.iter().map(order).sum::<usize>() as f64,
            states,
            value_step: values.clone(),
            values,
            factor,
        }
    }

    /// Follows the step so far on the primal and on the dual side.
    fn advance(&mut self, lengths: [f64; 2]) -> Progress {
        add_scaled(&mut self.values, lengths[0], &self.value_step);
        let parts = each(&mut self.states, |state| {
            state.advance(lengths, &self.values)
        });
        let sum = |i: usize| parts.iter().map(|part| part[i]).sum();
        Progress {
            primal: self.values[0],
            dual: sum(0),
            complementarity: sum(1),
            infeasibility: parts.iter().map(|part| part[2]).fold(0.0, f64::max),
        }
    }

    /// Finds a step, and how far the two sides can follow it, up to a limit.
    fn aim(&mut self, aim: Aim, limit: f64) -> Option<[f64; 2]> {
        each(&mut self.states, |state| state.begin_step(aim));
        let step = &mut self.value_step;
        step.fill(0.0);
        step[0] = -aim.dual;
        for state in &self.states {
            for ((places, share), outflow) in
                state.places.iter().zip(&state.share).zip(&state.outflow)
            {
                for (lane, &place) in places[..state.batch.members.len()].iter().enumerate() {
                    step[place] += share.0[lane] + aim.dual * outflow.0[lane];
                }
            }
        }
        self.factor.solve(step);
        largest(step).is_finite().then_some(())?;
        let lengths = self.states.par_chunks_mut(GRAIN).map(|states| {
            let mut change = states[0].batch.identity(ZERO);
            let finish = |limits, state: &mut State| state.finish_step(step, limits, &mut change);
            states.iter_mut().fold([limit; 2], finish)
        });
        Some(lengths.reduce(|| [limit; 2], |a, b| [a[0].min(b[0]), a[1].min(b[1])]))
    }

    /// Finds the next step and its lengths, unless rounding errors have taken over.
    fn step(&mut self, complementarity: f64) -> Option<[f64; 2]> {
        let is_inside = each(&mut self.states, |state| state.factor(SHIFT));
        (!is_inside.contains(&false)).then_some(())?;
        self.factor.factor(&self.states);
        let predictor = Aim {
            mu: 0.0,
            dual: 1.0,
            is_corrector: false,
        };
        let lengths = self.aim(predictor, 1.0)?;
        let after = each(&mut self.states, |state| {
            state.complementarity_after(lengths)
        });
        let ratio = after.iter().sum::<f64>() / complementarity;
        let sigma = ratio.powi(2).clamp(SIGMAS[0], SIGMAS[1]);
        // The dual side seldom has an interior. Its infeasibility falls only as μ does, which keeps X and v bounded.
        let corrector = Aim {
            mu: sigma * complementarity / self.order,
            dual: 1.0 - sigma,
            is_corrector: true,
        };
        let mut lengths = self.aim(corrector, FRACTION.recip())?;
        if lengths[0].min(lengths[1]) < SHORT_STEP {
            // The second-order term of a predictor that could hardly be followed may lead anywhere.
            lengths = self.aim(
                Aim {
                    is_corrector: false,
                    ..corrector
                },
                FRACTION.recip(),
            )?;
        }
        Some(lengths.map(|length| FRACTION * length))
    }
}

impl Network {
    /// About the operations of an iteration, and the bytes of the solver.
    pub fn cost(&self) -> (f64, f64) {
        let (mut operations, mut numbers) = Factor::cost(self);
        for edge in &self.edges {
            let [rows, unknowns, side, columns] =
                [edge.rows(), edge.unknowns(), edge.side, edge.columns.len()].map(|n| n as f64);
            let terms: usize = edge.columns.iter().map(|c| (c.len() + 8).pow(2)).sum();
            operations += rows * (rows + unknowns).powi(2) / 4.0 + side.powi(3) * (side + 24.0);
            operations += terms as f64;
            numbers += (rows + unknowns).powi(2) + 8.0 * (side * side + columns);
        }
        (operations, 8.0 * numbers)
    }
}
