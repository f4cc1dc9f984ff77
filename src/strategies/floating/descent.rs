//! Minimisation within a box, by limited-memory BFGS on the coordinates that are free to move.

use std::collections::VecDeque;

/// How many past steps shape the next.
const MEMORY: usize = 8;
/// The longest step, as a share of the point's size, so that a poor estimate of the curvature does not leap away.
const MAX_STEP: f64 = 0.5;
/// A step that fails is shortened by this factor, so many times. That spans the digits of a float.
const BACKTRACKING: f64 = 0.3;
const MAX_BACKTRACKS: usize = 25;
/// The share of the predicted decrease that a step must achieve: Armijo's condition, with its usual constant.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// Where values are lost in noise, the slope at the end may be uphill by this share of that at the start. On a
/// parabola anything below 1 is a decrease.
const MAX_OVERSHOOT: f64 = 0.8;
/// A relative step this short is a few rounding errors, and so no move.
const STILL: f64 = 1e-15;
/// With a smaller cosine between a step and the change in the gradient, the update would be nearly singular.
const LEAST_COSINE: f64 = 1e-10;
/// How much longer the next step is after one that met no curvature.
const LENGTHENING: f64 = 4.0;

/// A box. A coordinate whose bounds agree is pinned.
#[derive(Clone)]
pub(crate) struct Bounds {
    pub(crate) low: Vec<f64>,
    pub(crate) high: Vec<f64>,
}

impl Bounds {
    pub(crate) fn pin(&mut self, index: usize, z: f64) {
        (self.low[index], self.high[index]) = (z, z);
    }

    pub(crate) fn clamp(&self, z: &mut [f64]) {
        for ((z, &low), &high) in z.iter_mut().zip(&self.low).zip(&self.high) {
            *z = z.max(low).min(high);
        }
    }

    /// 1 for each coordinate that can move against the gradient, and else 0.
    fn mask(&self, z: &[f64], gradient: &[f64], mask: &mut [f64]) {
        for i in 0..z.len() {
            let held = (z[i] <= self.low[i] && gradient[i] >= 0.0)
                || (z[i] >= self.high[i] && gradient[i] <= 0.0);
            mask[i] = if held { 0.0 } else { 1.0 };
        }
    }
}

/// When to stop.
pub(crate) struct Goal {
    /// The size of a gradient that counts as 0.
    pub(crate) gradient: f64,
    /// The size of a change in the function that rounding errors can cause.
    pub(crate) noise: f64,
    pub(crate) iterations: usize,
    /// The length of a step where nothing is known of the curvature.
    pub(crate) first_step: f64,
}

/// What past steps have shown of the function's curvature.
#[derive(Default)]
pub(crate) struct Descent {
    /// Each step and the change in the gradient over it, the latest first.
    history: VecDeque<(Vec<f64>, Vec<f64>)>,
    /// The multiple of the gradient to step by where the history says nothing.
    rate: Option<f64>,
}

impl Descent {
    /// For a function whose curvature is at most about 1.
    pub(crate) fn with_unit_rate() -> Self {
        Self {
            history: VecDeque::new(),
            rate: Some(1.0),
        }
    }

    /// Moves `z` downhill on `function(z, gradient)`, and says whether it can go no further.
    pub(crate) fn minimise(
        &mut self,
        z: &mut Vec<f64>,
        bounds: &Bounds,
        goal: &Goal,
        mut function: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> bool {
        let [
            mut gradient,
            mut trial_gradient,
            mut trial,
            mut mask,
            mut direction,
        ] = std::array::from_fn(|_| vec![0.0; z.len()]);
        let mut value = function(z, &mut gradient);
        for _ in 0..goal.iterations {
            bounds.mask(z, &gradient, &mut mask);
            for i in 0..z.len() {
                direction[i] = -gradient[i] * mask[i];
            }
            let steepness = largest(&direction);
            if steepness <= goal.gradient || !steepness.is_finite() || !value.is_finite() {
                return true;
            }
            self.precondition(&mut direction, &mask, goal.first_step / steepness);
            let mut length = (MAX_STEP * largest(z).max(1.0) / largest(&direction)).min(1.0);
            let accepted = (0..MAX_BACKTRACKS).find_map(|_| {
                for i in 0..z.len() {
                    trial[i] = z[i] + length * direction[i];
                }
                bounds.clamp(&mut trial);
                let along = |g: &[f64]| (0..z.len()).map(|i| g[i] * (trial[i] - z[i])).sum::<f64>();
                let slope = along(&gradient);
                length *= BACKTRACKING;
                let next = (slope < 0.0).then(|| function(&trial, &mut trial_gradient))?;
                // Where values are lost in noise, the slopes at the two ends still show a decrease.
                let falls = next < value + SUFFICIENT_DECREASE * slope - goal.noise
                    || (next <= value + goal.noise
                        && along(&trial_gradient) < -MAX_OVERSHOOT * slope);
                falls.then_some(next)
            });
            let Some(next) = accepted else {
                if self.history.is_empty() {
                    return true;
                }
                *self = Self::default();
                continue;
            };
            let is_still = (z.iter().zip(&trial)).all(|(a, b)| (a - b).abs() <= STILL * a.abs());
            self.remember([&trial, z], [&trial_gradient, &gradient], &mask);
            std::mem::swap(z, &mut trial);
            std::mem::swap(&mut gradient, &mut trial_gradient);
            value = next;
            if is_still {
                return true;
            }
        }
        false
    }

    /// Applies the estimate of the inverse Hessian on the free coordinates: the two-loop recursion.
    fn precondition(&mut self, direction: &mut [f64], mask: &[f64], first_rate: f64) {
        let mut factors = [(0.0, 0.0); MEMORY];
        for ((step, change), factor) in self.history.iter().zip(&mut factors) {
            let curvature = dot(step, change, mask);
            if curvature > 0.0 {
                *factor = (1.0 / curvature, dot(step, direction, mask) / curvature);
                add(direction, -factor.1, change, mask);
            }
        }
        let rate = *self.rate.get_or_insert(first_rate);
        direction.iter_mut().for_each(|d| *d *= rate);
        for ((step, change), (inverse, weight)) in self.history.iter().zip(factors).rev() {
            add(
                direction,
                weight - inverse * dot(change, direction, mask),
                step,
                mask,
            );
        }
    }

    /// Takes in a step, given as the new and the old point and the new and the old gradient.
    fn remember(&mut self, points: [&[f64]; 2], gradients: [&[f64]; 2], mask: &[f64]) {
        let oldest = (self.history.len() == MEMORY).then(|| self.history.pop_back());
        let (mut step, mut change) = oldest.flatten().unwrap_or_default();
        for (difference, [new, old]) in [(&mut step, points), (&mut change, gradients)] {
            difference.clear();
            difference.extend(new.iter().zip(old).map(|(a, b)| a - b));
        }
        let (curvature, square) = (dot(&step, &change, mask), dot(&change, &change, mask));
        if curvature > LEAST_COSINE * (square * dot(&step, &step, mask)).sqrt() && square > 0.0 {
            self.rate = Some(curvature / square);
            self.history.push_front((step, change));
        } else {
            // The function is flat or concave this way, so longer steps are safe.
            self.rate = self.rate.map(|rate| LENGTHENING * rate);
            self.history.clear();
        }
    }
}

/// The largest magnitude of an entry.
pub(crate) fn largest(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |most, x| x.abs().max(most))
}

fn dot(a: &[f64], b: &[f64], mask: &[f64]) -> f64 {
    a.iter().zip(b).zip(mask).map(|((a, b), m)| a * b * m).sum()
}

fn add(sum: &mut [f64], factor: f64, vector: &[f64], mask: &[f64]) {
    for ((sum, x), m) in sum.iter_mut().zip(vector).zip(mask) {
        *sum += factor * x * m;
    }
}
