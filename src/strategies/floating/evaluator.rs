//! Evaluates an objective, its constraints and their gradients.

use super::objective::Objective;
use super::semidefinite::{Aim, scales};
use super::tape::Node;
use crate::strategies::playable::Function;

/// A smaller state or adjoint counts as 0. Arithmetic on subnormal floats is a hundred times slower.
const NEGLIGIBLE: f64 = 1e-280;
/// The steps, in as many directions, from which the slopes of the path constraints are estimated.
const PROBES: usize = 3;
const PROBE_LENGTH: f64 = 0.01;

/// The buffers of one search, which hold the run that was last computed.
pub(crate) struct Evaluator<'a> {
    objective: &'a Objective<'a>,
    /// The frame of each round.
    frames: Vec<f64>,
    /// For each round, the size of each path constraint and then of each node's switch.
    scales: Vec<f64>,
    scratch: Vec<f64>,
    adjoint: Vec<f64>,
    weights: Vec<f64>,
}

impl<'a> Evaluator<'a> {
    pub fn new(objective: &'a Objective<'a>) -> Self {
        let (frames, width) = (objective.rounds + 1, objective.width);
        Self {
            objective,
            frames: vec![0.0; frames * width],
            scales: vec![1.0; frames * (objective.path_constraints + objective.nodes)],
            scratch: vec![0.0; width],
            adjoint: vec![0.0; width],
            weights: Vec::new(),
        }
    }

    /// Runs the model at `z`, and returns the total.
    pub fn total(&mut self, z: &[f64]) -> f64 {
        let objective = self.objective;
        let state = objective.playable.state_indices();
        let (mut total, mut previous) = (0.0, &[][..]);
        for (round, frame) in self.frames.chunks_mut(objective.width).enumerate() {
            load(objective, z, round, frame);
            copy_significant(&mut frame[state.clone()], previous);
            previous = objective.tape(round).run(frame);
            total += objective.discount(round) * previous[state.len()];
        }
        total
    }

    /// The frame of a round, which begins with its variables.
    pub fn frame(&self, round: usize) -> &[f64] {
        &self.frames[round * self.objective.width..][..self.objective.width]
    }

    /// The sum of the magnitudes of the total's terms.
    pub fn magnitude(&self) -> f64 {
        let (objective, reward) = (self.objective, self.objective.playable.states);
        let size = |k| objective.discount(k) * objective.tape(k).magnitude(self.frame(k), reward);
        (0..=objective.rounds).map(size).sum()
    }

    /// Adds `weight` times the gradient of the total, and each path constraint's gradient with the weight
    /// that `weigh(index, value, is_equality)` returns for it.
    pub fn sweep_back(
        &mut self,
        weight: f64,
        gradient: &mut [f64],
        mut weigh: impl FnMut(usize, f64, bool) -> f64,
    ) {
        let objective = self.objective;
        let (state, count) = (
            objective.playable.state_indices(),
            objective.path_constraints,
        );
        let mut is_needed = weight != 0.0;
        if !is_needed && count == 0 {
            return;
        }
        self.weights.clear();
        self.weights.resize(state.len(), 0.0);
        for (round, frame) in self.frames.chunks(objective.width).enumerate().rev() {
            let tape = objective.tape(round);
            self.weights.truncate(state.len());
            self.weights.push(weight * objective.discount(round));
            if count > 0 {
                let inequalities = objective.stage(round).inequalities.len();
                let values = &frame[tape.outputs.clone()][state.len() + 1..];
                let scales = &self.scales[round * (count + objective.nodes)..];
                for (i, (g, scale)) in values.iter().zip(scales).enumerate() {
                    let force = weigh(round * count + i, g / scale, i >= inequalities);
                    is_needed |= force != 0.0;
                    self.weights.push(force / scale);
                }
            }
            if is_needed {
                let partial = tape.pull_back(frame, &self.weights, &mut self.adjoint);
                copy_significant(&mut self.weights, &partial[state.clone()]);
                accumulate(objective, partial, round, gradient);
            }
        }
    }

    /// Shows `weigh` each constraint, and adds up their gradients with the weights that it returns, and that of the
    /// total with `weight`. If there are path constraints or a `weight`, the last run must have been at `z`.
    pub fn visit_constraints(
        &mut self,
        z: &[f64],
        (weight, aim): (f64, Aim),
        gradient: &mut [f64],
        mut weigh: impl FnMut(usize, f64, bool) -> f64,
    ) {
        let objective = self.objective;
        self.sweep_back(weight, gradient, &mut weigh);
        let mut first = (objective.rounds + 1) * objective.path_constraints;
        for round in 0..=objective.constrained_rounds() {
            let block = objective.block(round);
            self.run_block(z, round, first, aim);
            for (i, g) in self.weights.iter_mut().enumerate() {
                *g = weigh(first + i, *g, i >= block.inequalities);
            }
            first += self.weights.len();
            let scales = block.sides.iter().flat_map(|&side| scales(side));
            let scalars =
                self.weights.len() - block.sides.iter().map(|side| side * side).sum::<usize>();
            (self.weights[scalars..].iter_mut().zip(scales))
                .for_each(|(weight, scale)| *weight *= scale);
            if self.weights.iter().any(|&weight| weight != 0.0) {
                let partial =
                    (block.tape).pull_back(&self.scratch, &self.weights, &mut self.adjoint);
                accumulate(objective, partial, round, gradient);
            }
        }
    }

    /// Leaves in `weights` the values of one round's constraints on the unknowns alone, of which the first has
    /// this number.
    fn run_block(&mut self, z: &[f64], round: usize, first: usize, aim: Aim) {
        let block = self.objective.block(round);
        load(self.objective, z, round, &mut self.scratch);
        self.weights.clear();
        (self.weights).extend_from_slice(block.tape.run(&mut self.scratch));
        let mut end = self.weights.len();
        for &side in block.sides.iter().rev() {
            let start = end - side * side;
            aim.residual(side, first + start, &mut self.weights[start..end]);
            end = start;
        }
    }

    /// How far `z` is from meeting one round's constraints on the unknowns alone.
    pub fn block_violation(&mut self, z: &[f64], round: usize) -> f64 {
        let block = self.objective.block(round);
        self.run_block(z, round, 0, Aim::Margin(0.0));
        let values = self.weights.iter().enumerate();
        values
            .map(|(i, &g)| violation(g, i >= block.inequalities))
            .sum()
    }

    /// Each path constraint and each switch of a round, with the position of its scale.
    fn rows(&self, round: usize) -> impl Iterator<Item = (usize, f64)> {
        let (objective, frame) = (self.objective, self.frame(round));
        let (tape, first) = (objective.tape(round), self.first_scale(round));
        let constraints = &frame[tape.outputs.clone()][objective.playable.states + 1..];
        let switches = tape.nodes.iter().map(|node| node.switch(frame));
        let switches = (first + objective.path_constraints..).zip(switches);
        (first..).zip(constraints.iter().copied()).chain(switches)
    }

    fn first_scale(&self, round: usize) -> usize {
        round * (self.objective.path_constraints + self.objective.nodes)
    }

    /// A round's path constraints and then its switches, each as about the distance in z to its zero.
    pub fn distances(&self, round: usize) -> impl Iterator<Item = f64> {
        self.rows(round).map(|(i, value)| value / self.scales[i])
    }

    /// Scales each path constraint and each switch by its slope near `z`, or by its value if that is
    /// greater. Returns the number of runs that this took.
    pub fn calibrate(&mut self, z: &[f64]) -> usize {
        if self.scales.is_empty() {
            return 0;
        }
        let mut rows_at = |z: &[f64]| {
            self.total(z);
            let mut values = vec![0.0; self.scales.len()];
            let rows = (0..=self.objective.rounds).flat_map(|round| self.rows(round));
            rows.for_each(|(i, value)| values[i] = value);
            values
        };
        let here = rows_at(z);
        let mut squares = vec![0.0; here.len()];
        for probe in 1..=PROBES {
            let wave = |i: usize| (((i + 1) * (i + 7 * probe)) as f64).sin();
            let shifted = z.iter().zip(0..).map(|(z, i)| z + PROBE_LENGTH * wave(i));
            let beside = rows_at(&shifted.collect::<Vec<_>>());
            for ((square, a), b) in squares.iter_mut().zip(&here).zip(beside) {
                *square += ((b - a) / PROBE_LENGTH).powi(2) * 2.0 / PROBES as f64;
            }
        }
        for ((scale, value), square) in self.scales.iter_mut().zip(here).zip(squares) {
            let size = square.sqrt().max(value.abs());
            *scale = if size.is_normal() { size } else { 1.0 };
        }
        PROBES + 1
    }

    /// Calls `visit` with each node of each round, its frame, and the scale of its switch.
    fn each_node(&mut self, mut visit: impl FnMut(&Node, &mut [f64], f64)) {
        let objective = self.objective;
        let rows = objective.path_constraints + objective.nodes;
        if objective.nodes > 0 {
            let frames = self.frames.chunks_mut(objective.width);
            for (round, (frame, scales)) in frames.zip(self.scales.chunks(rows)).enumerate() {
                let scales = &scales[objective.path_constraints..];
                for (node, &scale) in objective.tape(round).nodes.iter().zip(scales) {
                    visit(node, frame, scale);
                }
            }
        }
    }

    /// Rounds off kinks, and roots near 0, over these distances in z. With 0 they are exact.
    pub fn smooth(&mut self, kinks: f64, roots: f64) {
        self.each_node(|node, frame, scale| {
            let is_root = node.function == Function::Root;
            node.set_width(frame, scale * if is_root { roots } else { kinks });
        });
    }

    /// Gives each kink its first multiplier. Those within about `reach` start undecided.
    pub fn start_kinks(&mut self, reach: f64) {
        self.each_node(|node, frame, scale| node.start_multiplier(frame, scale * reach));
    }

    /// Updates the kinks' multipliers. Returns the greatest change, as a distance in z, and whether any
    /// root is within `reach` of 0.
    pub fn update_kinks(&mut self, reach: f64) -> (f64, bool) {
        let (mut change, mut is_root_near) = (0.0f64, false);
        self.each_node(|node, frame, scale| match node.function {
            Function::Root => is_root_near |= node.switch(frame) < scale * reach,
            Function::Quotient => {}
            _ => change = change.max(node.update_multiplier(frame) / scale),
        });
        (change, is_root_near)
    }
}

/// How far a constraint with this value is from holding.
pub(crate) fn violation(value: f64, is_equality: bool) -> f64 {
    match value {
        _ if value.is_nan() => f64::INFINITY,
        _ if is_equality => value.abs(),
        _ => (-value).max(0.0),
    }
}

/// Puts the parameters and a round's controls at the start of a frame.
fn load(objective: &Objective, z: &[f64], round: usize, frame: &mut [f64]) {
    let playable = objective.playable;
    frame[playable.span(0)].copy_from_slice(&z[playable.span(0)]);
    if round > 0 {
        frame[playable.span(1)].copy_from_slice(&z[playable.span(round)]);
    }
}

/// Adds a gradient by the parameters and a round's controls to that by all coordinates.
fn accumulate(objective: &Objective, partial: &[f64], round: usize, gradient: &mut [f64]) {
    let playable = objective.playable;
    let controls = if round > 0 {
        playable.span(round)
    } else {
        0..0
    };
    for (i, derivative) in playable.span(0).chain(controls).zip(partial) {
        gradient[i] += derivative;
    }
}

fn copy_significant(to: &mut [f64], from: &[f64]) {
    for (to, &x) in to.iter_mut().zip(from) {
        *to = if x.abs() < NEGLIGIBLE { 0.0 } else { x };
    }
}
