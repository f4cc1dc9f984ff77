//! A pool of states of the null hypothesis, each of which follows a local maximum of its chance to pass.

use super::tables::Table;
use rand_chacha::ChaCha8Rng;

/// A state is a copy of another if the fidelity of each of their factors is above this.
pub(super) const SAME: f64 = 0.99;
/// A state that is this far below the best is of no use to the gradient.
const HOPELESS: f64 = 0.02;
/// No more than this share of a pool is safe from being redrawn.
const KEPT: f64 = 0.6;

pub(super) trait Cheats {
    /// Improves each factor of each state once, given the others.
    fn reply(&mut self, tables: &[Table]);

    /// The chance of each state to pass, after its last reply.
    fn scores(&self) -> &[f64];

    /// Adds the gradient of the scores with these weights.
    fn add_slopes(&mut self, tables: &[Table], weights: &[f64], slopes: &mut [Table]);

    fn copy(&self) -> Box<dyn Cheats>;

    fn are_same(&self, first: usize, second: usize) -> bool;

    /// Makes a state a random one.
    fn redraw(&mut self, state: usize, random: &mut ChaCha8Rng);

    /// Replaces the worst states by those of a wider search, if there is one.
    fn explore(&mut self, _tables: &[Table], _random: &mut ChaCha8Rng) {}

    fn best(&self) -> f64 {
        self.scores().iter().copied().fold(0.0, f64::max)
    }

    /// The derivatives of `temperature·log Σ exp(score/temperature)`.
    fn soft_weights(&self, temperature: f64) -> Vec<f64> {
        let best = self.best();
        let weight = |score: &f64| ((score - best) / temperature).max(-100.0).exp();
        let mut weights = Vec::from_iter(self.scores().iter().map(weight));
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        weights
    }

    /// Redraws a state that adds little to the pool, so that maxima are found as they arise. Some of the lowest always
    /// are, or a ridge of equal maxima would hold them all, and a peak beside it would grow unseen.
    fn renew(&mut self, state: usize, random: &mut ChaCha8Rng) {
        let (scores, own) = (self.scores(), self.scores()[state]);
        let above = || (0..scores.len()).filter(|&other| (scores[other], other) > (own, state));
        let is_low = above().count() as f64 >= KEPT * scores.len() as f64;
        if is_low
            || own < self.best() - HOPELESS
            || above().any(|other| self.are_same(state, other))
        {
            self.redraw(state, random);
        }
    }
}
