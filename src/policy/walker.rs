//! One step of projected gradient descent or of Adam.

use super::floats;
use super::options::Rule;
use super::set::Space;
use serde::{Deserialize, Serialize};

/// How much of Adam's first moment a step keeps. It is below the usual 0.9, because the least worst case is
/// mostly at a kink, which momentum overshoots.
pub(super) const INERTIA: f64 = 0.7;
/// How much of the second moment it keeps.
const MEMORY: f64 = 0.99;
/// The last rate, as a share of the first.
const LAST_RATE: f64 = 0.002;

/// How one descent steps.
pub(super) struct Pace {
    pub rule: Rule,
    /// The first rate.
    pub rate: f64,
    pub inertia: f64,
    pub steps: usize,
}

/// A point of a space, and what Adam remembers of the way there.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Walker {
    #[serde(with = "floats")]
    pub point: Vec<f64>,
    #[serde(with = "floats")]
    momentum: Vec<f64>,
    /// One for each set. With one for each coordinate, the projection would not be in the metric of the
    /// step, and descent could come to rest where the gradient is not normal to the set.
    #[serde(with = "floats")]
    mean_square: Vec<f64>,
}

impl Walker {
    pub fn new(space: &Space, point: Vec<f64>) -> Self {
        Self {
            momentum: vec![0.0; point.len()],
            mean_square: vec![0.0; space.0.len()],
            point,
        }
    }

    /// Whether it can walk in this space.
    pub fn fits(&self, space: &Space) -> bool {
        let parts = [&self.point, &self.momentum, &self.mean_square];
        parts.map(Vec::len) == [space.size(), space.size(), space.0.len()]
            && parts.into_iter().flatten().all(|x| x.is_finite())
    }

    /// Takes step `number`, counted from 0.
    pub fn step(&mut self, space: &Space, pace: &Pace, number: usize, mut gradient: Vec<f64>) {
        let rate = pace.rate * ((1.0 - number as f64 / pace.steps as f64).powi(2) + LAST_RATE);
        let unbiased = |moment: f64, memory: f64| moment / (1.0 - memory.powf(number as f64 + 1.0));
        for ((set, at), mean_square) in space.sets().zip(&mut self.mean_square) {
            // Each set is measured in its own width.
            let (direction, width) = (&mut gradient[at.clone()], set.width());
            set.steepest(direction);
            direction.iter_mut().for_each(|g| *g *= width);
            if pace.rule == Rule::Adam {
                let square = direction.iter().map(|g| g * g).sum::<f64>() / at.len() as f64;
                *mean_square = MEMORY * *mean_square + (1.0 - MEMORY) * square;
                let size = unbiased(*mean_square, MEMORY).sqrt().max(1e-100);
                for (g, momentum) in direction.iter_mut().zip(&mut self.momentum[at.clone()]) {
                    *momentum = pace.inertia * *momentum + (1.0 - pace.inertia) * *g;
                    *g = unbiased(*momentum, pace.inertia) / size;
                }
            }
            let point = &mut self.point[at];
            (point.iter_mut().zip(direction)).for_each(|(x, g)| *x -= rate * width * *g);
            set.project(point);
        }
    }
}
