//! Polynomials and derived quantities compiled to floating point, with gradients by a reverse sweep.

use crate::poly::{Poly, to_f64};
use crate::strategies::playable::{Derived, Function};
use std::collections::HashMap;
use std::ops::Range;

/// `frame[target] += coefficient·frame[left]·frame[right]`.
#[derive(Clone)]
struct Step {
    target: usize,
    left: usize,
    right: usize,
    coefficient: f64,
}

/// The computation of a derived quantity.
#[derive(Clone)]
pub(crate) struct Node {
    pub function: Function,
    /// The steps that compute its arguments.
    steps: Range<usize>,
    variable: usize,
    /// Where the frame has its two arguments.
    arguments: usize,
    /// Where the frame has its smoothing's width and multiplier, and then its slopes in the arguments.
    memory: usize,
}

/// A list of polynomials. It works on a frame: the inputs, 1, the nodes' memory, the outputs, the nodes'
/// arguments, and shared products.
#[derive(Clone)]
pub(crate) struct Tape {
    steps: Vec<Step>,
    inputs: usize,
    pub nodes: Vec<Node>,
    pub outputs: Range<usize>,
    pub width: usize,
}

impl Tape {
    /// Compiles polynomials in variables below `inputs`, of which some are derived.
    pub fn new(inputs: usize, derived: &[Derived], polys: &[Poly]) -> Self {
        let first = inputs + 1 + 4 * derived.len();
        let outputs = first..first + polys.len();
        let mut tape = Self {
            steps: Vec::new(),
            inputs,
            nodes: Vec::new(),
            width: outputs.end + 2 * derived.len(),
            outputs: outputs.clone(),
        };
        let mut products = HashMap::new();
        for (i, derived) in derived.iter().enumerate() {
            let (first_step, arguments) = (tape.steps.len(), outputs.end + 2 * i);
            for (target, poly) in (arguments..).zip(&derived.arguments) {
                tape.compile(poly, target, &mut products);
            }
            tape.nodes.push(Node {
                function: derived.function,
                steps: first_step..tape.steps.len(),
                variable: derived.variable,
                arguments,
                memory: inputs + 1 + 4 * i,
            });
        }
        for (target, poly) in outputs.zip(polys) {
            tape.compile(poly, target, &mut products);
        }
        tape
    }

    fn compile(&mut self, poly: &Poly, target: usize, products: &mut HashMap<[usize; 2], usize>) {
        let step = |target, [left, right]: [usize; 2], coefficient| Step {
            target,
            left,
            right,
            coefficient,
        };
        for (monomial, coefficient) in poly.terms() {
            let mut factors = monomial.factors();
            let mut pair = [(); 2].map(|_| factors.next().unwrap_or(self.inputs));
            for factor in factors {
                let product = *products.entry(pair).or_insert_with(|| {
                    self.steps.push(step(self.width, pair, 1.0));
                    self.width += 1;
                    self.width - 1
                });
                pair = [product, factor];
            }
            self.steps.push(step(target, pair, to_f64(coefficient)));
        }
    }

    /// Roughly the operations of one sweep.
    pub fn cost(&self) -> usize {
        self.steps.len() + self.width
    }

    /// The steps that follow the last node.
    fn output_steps(&self) -> &[Step] {
        &self.steps[self.nodes.last().map_or(0, |node| node.steps.end)..]
    }

    /// Computes the derived quantities and the outputs from the other inputs, which the frame holds.
    pub fn run<'a>(&self, frame: &'a mut [f64]) -> &'a [f64] {
        let run = |steps: &[Step], frame: &mut [f64]| {
            for step in steps {
                frame[step.target] += step.coefficient * frame[step.left] * frame[step.right];
            }
        };
        frame[self.inputs] = 1.0;
        frame[self.outputs.start..self.width].fill(0.0);
        for node in &self.nodes {
            run(&self.steps[node.steps.clone()], frame);
            node.run(frame);
        }
        run(self.output_steps(), frame);
        &frame[self.outputs.clone()]
    }

    /// The gradient of `Σ weights[i]·outputs[i]` at a frame that has been run, by the inputs.
    pub fn pull_back<'a>(
        &self,
        frame: &[f64],
        weights: &[f64],
        adjoint: &'a mut [f64],
    ) -> &'a [f64] {
        let undo = |steps: &[Step], adjoint: &mut [f64]| {
            for step in steps.iter().rev() {
                let weight = step.coefficient * adjoint[step.target];
                adjoint[step.left] += weight * frame[step.right];
                adjoint[step.right] += weight * frame[step.left];
            }
        };
        adjoint[..self.width].fill(0.0);
        adjoint[self.outputs.clone()].copy_from_slice(weights);
        undo(self.output_steps(), adjoint);
        for node in self.nodes.iter().rev() {
            for i in 0..2 {
                adjoint[node.arguments + i] = adjoint[node.variable] * frame[node.memory + 2 + i];
            }
            undo(&self.steps[node.steps.clone()], adjoint);
        }
        &adjoint[..self.inputs]
    }

    /// The sum of the magnitudes of an output's terms, at a frame that has been run.
    pub fn magnitude(&self, frame: &[f64], output: usize) -> f64 {
        let target = self.outputs.start + output;
        let terms = self.steps.iter().filter(|step| step.target == target);
        let size = |step: &Step| (step.coefficient * frame[step.left] * frame[step.right]).abs();
        terms.map(size).sum()
    }
}

impl Node {
    /// The first argument less the second, which is 0 where a maximum, a minimum or a root is not smooth.
    pub fn switch(&self, frame: &[f64]) -> f64 {
        frame[self.arguments] - frame[self.arguments + 1]
    }

    /// Rounds the function off where its switch is within about `width` of 0. With 0 it is exact.
    pub fn set_width(&self, frame: &mut [f64], width: f64) {
        frame[self.memory] = width;
    }

    /// Moves a kink's multiplier, the slope of its rounded form at the kink, to the slope at the present
    /// switch. Returns the change in the switch that this stands for.
    pub fn update_multiplier(&self, frame: &mut [f64]) -> f64 {
        let (width, old) = (frame[self.memory], frame[self.memory + 1]);
        frame[self.memory + 1] = (old + self.switch(frame) / width).clamp(0.0, 1.0);
        (frame[self.memory + 1] - old).abs() * width
    }

    /// Starts the multiplier on the side of the present switch, or midway if that is within `reach` of 0.
    pub fn start_multiplier(&self, frame: &mut [f64], reach: f64) {
        frame[self.memory + 1] = (0.5 + self.switch(frame) / reach).clamp(0.0, 1.0);
    }

    fn run(&self, frame: &mut [f64]) {
        let (a, b) = (frame[self.arguments], frame[self.arguments + 1]);
        let (width, multiplier) = (frame[self.memory], frame[self.memory + 1]);
        let (value, slopes) = match self.function {
            Function::Quotient => (a / b, [1.0 / b, -a / (b * b)]),
            Function::Root if a > width => (a.sqrt(), [0.5 / a.sqrt(), 0.0]),
            // The tangent at `width`, which keeps the slope finite.
            Function::Root if width > 0.0 => {
                let slope = 0.5 / width.sqrt();
                (slope * (a + width), [slope, 0.0])
            }
            Function::Root => (0.0, [0.0; 2]),
            Function::Maximum | Function::Minimum => {
                let (excess, slope) = ramp(a - b, width, multiplier);
                match self.function {
                    Function::Maximum => (b + excess, [slope, 1.0 - slope]),
                    _ => (a - excess, [1.0 - slope, slope]),
                }
            }
        };
        frame[self.variable] = value;
        frame[self.memory + 2..self.memory + 4].copy_from_slice(&slopes);
    }
}

/// `max(0, t)` as the method of multipliers rounds it off, and its slope: the greatest
/// `y·t − width·(y − multiplier)²/2` over y in [0, 1]. It is exact once y is the multiplier.
fn ramp(t: f64, width: f64, multiplier: f64) -> (f64, f64) {
    let y = match width > 0.0 {
        true => (multiplier + t / width).clamp(0.0, 1.0),
        false => f64::from(t > 0.0),
    };
    (y * t - width * (y - multiplier).powi(2) / 2.0, y)
}
