//! A model as a function of one vector of floats: the parameters, and then each round's controls.

use super::Guess;
use super::axis::Axis;
use super::descent::Bounds;
use super::tape::Tape;
use crate::model::Model;
use crate::poly::{Monomial, Poly, Rational};
use num_traits::Zero;
use std::time::Instant;

/// Constraints, scaled so that the largest coefficient of a variable is 1.
struct Block {
    tape: Tape,
    /// The first so many are inequalities, and the rest equalities.
    inequalities: usize,
}

/// A model, scaled and compiled. Its total leaves out the constant terms of the rewards.
pub(super) struct Landscape<'a> {
    pub(super) model: &'a Model,
    pub(super) rounds: usize,
    pub(super) axes: Vec<Axis>,
    pub(super) bounds: Bounds,
    start: Tape,
    /// For each phase and then for the last round: the next state, and then the reward.
    phases: Vec<Tape>,
    /// The constraints on the parameters alone, and those of each round.
    blocks: [Block; 2],
    /// The width of the widest frame.
    width: usize,
    deadline: Option<Instant>,
}

/// The buffers of one search.
pub(super) struct Workspace {
    /// The frame of the start, and then that of each round.
    frames: Vec<f64>,
    scratch: Vec<f64>,
    adjoint: Vec<f64>,
    weights: Vec<f64>,
}

impl<'a> Landscape<'a> {
    pub(super) fn new(model: &'a Model, deadline: Option<Instant>) -> Option<Self> {
        let rounds = model.rounds.filter(|&rounds| rounds > 0)?;
        let mut axes: Vec<_> = model.unknowns().map(Axis::new).collect();
        let mut inequalities = Vec::new();
        for g in &model.inequalities {
            match Vec::from_iter(g.variables())[..] {
                [v] if g.degree() == 1 && axes[v].values.is_empty() => {
                    let constant = g.coefficient(&Monomial::default());
                    axes[v].narrow(&g.coefficient(&Monomial::of([v])), &constant);
                }
                _ => inequalities.push(g),
            }
        }
        let images: Vec<_> = axes
            .iter()
            .enumerate()
            .map(|(v, axis)| axis.image(v))
            .collect();
        let scaled = |poly: &Poly| poly.substitute(|v| images.get(v));
        let inputs = model.clock_index();
        let compile = |next: &[Poly], reward: &Poly| {
            let polys = next
                .iter()
                .map(scaled)
                .chain([variable_part(&scaled(reward))]);
            Tape::new(inputs, &polys.collect::<Vec<_>>())
        };
        let block = |has_controls: bool| {
            let belongs = |g: &&Poly| {
                g.variables()
                    .iter()
                    .any(|v| model.control_indices().contains(v))
                    == has_controls
            };
            let mut polys: Vec<_> = inequalities.iter().copied().filter(belongs).collect();
            let inequalities = polys.len();
            polys.extend(model.equalities.iter().filter(belongs));
            let polys: Vec<_> = polys.into_iter().map(|g| normalised(&scaled(g))).collect();
            Block {
                tape: Tape::new(axes.len(), &polys),
                inequalities,
            }
        };
        let blocks = [block(false), block(true)];
        let start = compile(&model.start, &Poly::default());
        let mut phases: Vec<_> = model
            .phases
            .iter()
            .map(|p| compile(&p.next, &p.reward))
            .collect();
        phases.push(compile(
            &vec![Poly::default(); model.state.len()],
            &model.reward(rounds),
        ));
        let tapes = phases
            .iter()
            .chain([&start, &blocks[0].tape, &blocks[1].tape]);
        let width = tapes.map(|tape| tape.width).max()?;
        let limits = |side: fn(&Axis) -> &Option<Rational>, absent: f64| {
            let limit = |axis: &Axis| side(axis).as_ref().map_or(absent, |x| axis.coordinate(x));
            let limits: Vec<_> = axes.iter().map(limit).collect();
            let (parameters, controls) = limits.split_at(model.parameters.len());
            [parameters, &controls.repeat(rounds)].concat()
        };
        let bounds = Bounds {
            low: limits(|axis| &axis.low, f64::NEG_INFINITY),
            high: limits(|axis| &axis.high, f64::INFINITY),
        };
        Some(Self {
            model,
            rounds,
            axes,
            bounds,
            start,
            phases,
            blocks,
            width,
            deadline,
        })
    }

    /// The number of coordinates.
    pub(super) fn dimension(&self) -> usize {
        self.bounds.low.len()
    }

    /// Whether there are so few coordinates that each can have a search of its own.
    pub(super) fn is_small(&self) -> bool {
        self.dimension() <= 64
    }

    pub(super) fn is_late(&self) -> bool {
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The axis of coordinate `index`.
    pub(super) fn axis(&self, index: usize) -> &Axis {
        let (p, c) = (self.model.parameters.len(), self.model.controls.len());
        &self.axes[if index < p {
            index
        } else {
            p + (index - p) % c
        }]
    }

    /// The coordinates of the parameters for `round` 0, and else of that round's controls.
    pub(super) fn span(&self, round: usize) -> std::ops::Range<usize> {
        let (p, c) = (self.model.parameters.len(), self.model.controls.len());
        if round == 0 {
            0..p
        } else {
            p + (round - 1) * c..p + round * c
        }
    }

    /// The coordinates of a guess. What it lacks is put in the middle of the extent.
    pub(super) fn locate(&self, guess: &Guess) -> Vec<f64> {
        let lists = [&guess.parameters].into_iter().chain(&guess.controls);
        let mut z: Vec<_> = (0..self.dimension())
            .map(|i| self.axis(i).extent.0.midpoint(self.axis(i).extent.1))
            .collect();
        for (round, list) in (0..=self.rounds).zip(lists) {
            for (i, &x) in self.span(round).zip(list) {
                z[i] = Rational::from_float(x).map_or(z[i], |x| self.axis(i).coordinate(&x));
            }
        }
        z
    }

    /// The coordinates of exact values.
    pub(super) fn coordinates(
        &self,
        parameters: &[Rational],
        controls: &[Vec<Rational>],
    ) -> Vec<f64> {
        let values = parameters.iter().chain(controls.iter().flatten());
        values
            .enumerate()
            .map(|(i, x)| self.axis(i).coordinate(x))
            .collect()
    }

    /// Roughly the operations that it takes to compute the total and the constraints.
    pub(super) fn cost(&self) -> usize {
        let each = if self.blocks[1].tape.outputs.is_empty() {
            0
        } else {
            self.blocks[1].tape.cost()
        };
        let rounds = (0..=self.rounds).map(|round| self.tape(round).cost() + each);
        rounds.sum::<usize>() + self.blocks[0].tape.cost()
    }

    pub(super) fn workspace(&self) -> Workspace {
        Workspace {
            frames: vec![0.0; (self.rounds + 1) * self.width],
            scratch: vec![0.0; self.width],
            adjoint: vec![0.0; self.width],
            weights: Vec::new(),
        }
    }

    fn tape(&self, round: usize) -> &Tape {
        let schedule = &self.model.schedule;
        match round {
            0 => &self.start,
            _ if round == self.rounds => &self.phases[self.phases.len() - 1],
            _ => &self.phases[schedule[(round - 1) % schedule.len()]],
        }
    }

    /// Puts the parameters and a round's controls at the start of a frame.
    fn load(&self, z: &[f64], round: usize, frame: &mut [f64]) {
        frame[self.span(0)].copy_from_slice(&z[self.span(0)]);
        if round > 0 {
            frame[self.span(1)].copy_from_slice(&z[self.span(round)]);
        }
    }

    /// Adds a gradient by the parameters and a round's controls to that by all coordinates.
    fn accumulate(&self, partial: &[f64], round: usize, gradient: &mut [f64]) {
        let controls = if round > 0 { self.span(round) } else { 0..0 };
        for (i, derivative) in self.span(0).chain(controls).zip(partial) {
            gradient[i] += derivative;
        }
    }

    /// The total reward at `z`.
    pub(super) fn total(&self, z: &[f64], work: &mut Workspace) -> f64 {
        let state = self.model.state_indices();
        let (mut total, mut previous) = (0.0, &[][..]);
        for (round, frame) in work.frames.chunks_mut(self.width).enumerate() {
            self.load(z, round, frame);
            if round > 0 {
                frame[state.clone()].copy_from_slice(&previous[..state.len()]);
            }
            previous = self.tape(round).run(frame);
            total += previous[state.len()];
        }
        total
    }

    /// Adds `weight` times the gradient of the total that was last computed.
    pub(super) fn add_gradient(&self, weight: f64, work: &mut Workspace, gradient: &mut [f64]) {
        let state = self.model.state_indices();
        work.weights.clear();
        work.weights.resize(state.len(), 0.0);
        work.weights.push(weight);
        for (round, frame) in work.frames.chunks(self.width).enumerate().rev() {
            let partial = self
                .tape(round)
                .pull_back(frame, &work.weights, &mut work.adjoint);
            work.weights[..state.len()].copy_from_slice(&partial[state.clone()]);
            self.accumulate(partial, round, gradient);
        }
    }

    /// The sum of the magnitudes of the terms of the total that was last computed.
    pub(super) fn magnitude(&self, work: &Workspace) -> f64 {
        let frames = work.frames.chunks(self.width).enumerate();
        frames
            .map(|(round, frame)| self.tape(round).magnitude(frame))
            .sum()
    }

    /// The number of constraints, over all rounds and apart from the bounds.
    pub(super) fn constraint_count(&self) -> usize {
        self.blocks[0].tape.outputs.len() + self.rounds * self.blocks[1].tape.outputs.len()
    }

    /// Calls `weigh(index, value, is_equality)` for each constraint at `z`, and adds the constraint's
    /// gradient with the weight that it returns.
    pub(super) fn visit_constraints(
        &self,
        z: &[f64],
        work: &mut Workspace,
        gradient: &mut [f64],
        mut weigh: impl FnMut(usize, f64, bool) -> f64,
    ) {
        let last = if self.blocks[1].tape.outputs.is_empty() {
            0
        } else {
            self.rounds
        };
        let mut first = 0;
        for round in 0..=last {
            let block = &self.blocks[round.min(1)];
            self.load(z, round, &mut work.scratch);
            let values = block.tape.run(&mut work.scratch).iter().enumerate();
            work.weights.clear();
            work.weights
                .extend(values.map(|(i, &g)| weigh(first + i, g, i >= block.inequalities)));
            first += work.weights.len();
            if work.weights.iter().any(|&weight| weight != 0.0) {
                let partial = block
                    .tape
                    .pull_back(&work.scratch, &work.weights, &mut work.adjoint);
                self.accumulate(partial, round, gradient);
            }
        }
    }
}

fn variable_part(poly: &Poly) -> Poly {
    poly - Poly::constant(poly.coefficient(&Monomial::default()))
}

fn normalised(poly: &Poly) -> Poly {
    let height = variable_part(poly).height();
    if height.is_zero() {
        poly.clone()
    } else {
        poly.scaled(&height.recip())
    }
}
