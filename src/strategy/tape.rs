//! Polynomials compiled to floating point, with gradients by a reverse sweep.

use crate::poly::{Poly, to_f64};
use std::collections::HashMap;
use std::ops::Range;

/// `frame[target] += coefficient·frame[left]·frame[right]`.
struct Step {
    target: usize,
    left: usize,
    right: usize,
    coefficient: f64,
}

/// A list of polynomials. It works on a frame: the inputs, 1, the outputs, and shared products.
pub(super) struct Tape {
    steps: Vec<Step>,
    pub(super) outputs: Range<usize>,
    pub(super) width: usize,
}

impl Tape {
    /// Compiles polynomials in variables below `inputs`.
    pub(super) fn new(inputs: usize, polys: &[Poly]) -> Self {
        let outputs = inputs + 1..inputs + 1 + polys.len();
        let mut steps = Vec::new();
        let mut products = HashMap::new();
        for (target, poly) in outputs.clone().zip(polys) {
            for (monomial, coefficient) in poly.terms() {
                let mut factors = monomial.factors();
                let mut left = factors.next().unwrap_or(inputs);
                let mut right = factors.next().unwrap_or(inputs);
                for factor in factors {
                    let target = outputs.end + products.len();
                    left = *products.entry((left, right)).or_insert_with(|| {
                        steps.push(Step {
                            target,
                            left,
                            right,
                            coefficient: 1.0,
                        });
                        target
                    });
                    right = factor;
                }
                let coefficient = to_f64(coefficient);
                steps.push(Step {
                    target,
                    left,
                    right,
                    coefficient,
                });
            }
        }
        Self {
            steps,
            width: outputs.end + products.len(),
            outputs,
        }
    }

    /// Roughly the operations of one sweep.
    pub(super) fn cost(&self) -> usize {
        self.steps.len() + self.width
    }

    /// Computes the outputs from the inputs that the frame holds.
    pub(super) fn run<'a>(&self, frame: &'a mut [f64]) -> &'a [f64] {
        frame[self.outputs.start - 1] = 1.0;
        frame[self.outputs.start..self.width].fill(0.0);
        for step in &self.steps {
            frame[step.target] += step.coefficient * frame[step.left] * frame[step.right];
        }
        &frame[self.outputs.clone()]
    }

    /// The gradient of `Σ weights[i]·outputs[i]` at a frame that has been run, by the inputs.
    pub(super) fn pull_back<'a>(
        &self,
        frame: &[f64],
        weights: &[f64],
        adjoint: &'a mut [f64],
    ) -> &'a [f64] {
        adjoint[..self.width].fill(0.0);
        adjoint[self.outputs.clone()].copy_from_slice(weights);
        for step in self.steps.iter().rev() {
            let weight = step.coefficient * adjoint[step.target];
            adjoint[step.left] += weight * frame[step.right];
            adjoint[step.right] += weight * frame[step.left];
        }
        &adjoint[..self.outputs.start - 1]
    }

    /// The sum of the magnitudes of the last output's terms, at a frame that has been run.
    pub(super) fn magnitude(&self, frame: &[f64]) -> f64 {
        let terms = self
            .steps
            .iter()
            .filter(|step| step.target + 1 == self.outputs.end);
        terms
            .map(|step| (step.coefficient * frame[step.left] * frame[step.right]).abs())
            .sum()
    }
}
