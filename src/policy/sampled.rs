//! The two errors of a magic-state test in floating point: e_I exactly, and e_II over a sample of states.
//!
//! Coordinates `4·(t·T + t')` onwards are the (w, x, y, z) of the effect from t to t'.

use super::family::{Estimator, Slope};
use super::walker::INERTIA;
use crate::quantum::Facets;
use std::f64::consts::TAU;

/// A ring of states: its height between a cap's base and its pole, its radius as a share of the cap's at
/// that height, and its number of states.
type Ring = (f64, f64, u32);

/// The sample of each cap while a descent is far from its end. The worst state is mostly on the base.
const COARSE: [Ring; 6] = [
    (0.0, 1.0, 12),
    (0.0, 0.65, 9),
    (0.0, 0.35, 6),
    (0.0, 0.0, 1),
    (0.5, 1.0, 3),
    (1.0, 0.0, 1),
];
/// What is added to it after a share of the steps, or the test would learn the gaps between its states.
const FINE: [Ring; 5] = [
    (0.0, 1.0, 23),
    (0.0, 0.8, 18),
    (0.0, 0.5, 15),
    (0.0, 0.35, 5),
    (0.0, 0.2, 7),
];
const FINE_BEGINS: f64 = 0.75;
/// The softness of the maximum over the sample, at the start and at the end of a descent.
const TEMPERATURES: (f64, f64) = (5e-2, 2e-4);
/// States further below the worst than this many temperatures have no weight.
const CUTOFF: f64 = 20.0;
/// On all facets a random test is worse than a coin, and descent leads straight to one. So the player's
/// octahedron starts this much smaller, and has its full size after this share of the steps.
const HANDICAP: f64 = 0.6;
const HANDICAP_ENDS: f64 = 0.7;
/// The worst facet changes from step to step, and it takes more momentum to average over the eight.
const ALL_FACETS_INERTIA: f64 = 0.9;

pub(super) struct Sampled {
    size: usize,
    rounds: usize,
    handicap: f64,
    inertia: f64,
    /// For each state, 1 and then its Bloch vector.
    states: Vec<[f64; 4]>,
    /// How many of them are in the coarse sample.
    coarse: usize,
}

impl Sampled {
    pub fn new(size: usize, rounds: usize, delta: f64, facets: Facets) -> Self {
        let (caps, handicap, inertia) = match facets {
            Facets::One => (1, 0.0, INERTIA),
            Facets::All => (8, HANDICAP, ALL_FACETS_INERTIA),
        };
        let base = (1.0 + delta) / 3f64.sqrt();
        let mut states = Vec::new();
        for (level, share, count) in COARSE.into_iter().chain(FINE) {
            let height = base + level * (1.0 - base);
            let radius = share * (1.0 - height * height).max(0.0).sqrt();
            for (n, signs) in (0..count).flat_map(|n| (0..caps).map(move |signs| (n, signs))) {
                let coordinate = |axis: u32| {
                    let angle = TAU * (f64::from(n) / f64::from(count) + f64::from(axis) / 3.0);
                    let size = (height + 2f64.sqrt() * radius * angle.cos()) / 3f64.sqrt();
                    if signs >> axis & 1 == 0 { size } else { -size }
                };
                states.push([1.0, coordinate(0), coordinate(1), coordinate(2)]);
            }
        }
        Self {
            size,
            rounds,
            handicap,
            inertia,
            states,
            coarse: COARSE.iter().map(|ring| ring.2 as usize * caps).sum(),
        }
    }

    fn says_magic(&self, configuration: usize) -> bool {
        configuration >= self.size.div_ceil(2)
    }

    /// e_I against a player whose Bloch vectors have length `reach`, by the recursion
    /// `μ_k(t) = max_ψ Σ tr(ψ E[t][t']) μ_(k+1)(t')`, and its gradient along the best player's run.
    pub fn type_i(&self, point: &[f64], reach: f64) -> Slope {
        let size = self.size;
        let mut values: Vec<f64> = (0..size).map(|t| self.says_magic(t).into()).collect();
        let mut plays = Vec::new();
        for _ in 0..self.rounds {
            let best = |povm: &[f64]| {
                let gain: [f64; 4] = std::array::from_fn(|c| {
                    povm.chunks(4)
                        .zip(&values)
                        .map(|(effect, v)| effect[c] * v)
                        .sum()
                });
                let axis = (1..4).max_by(|&a, &b| gain[a].abs().total_cmp(&gain[b].abs()));
                let axis = axis.unwrap_or(1);
                let mut state = [1.0, 0.0, 0.0, 0.0];
                state[axis] = reach.copysign(gain[axis]);
                (dot(&gain, &state), state)
            };
            let (earlier, states): (_, Vec<_>) = point.chunks(4 * size).map(best).unzip();
            plays.push((states, std::mem::replace(&mut values, earlier)));
        }
        let mut gradient = vec![0.0; point.len()];
        let mut here: Vec<f64> = (0..size).map(|t| (t == 0).into()).collect();
        for (states, later) in plays.iter().rev() {
            let mut next = vec![0.0; size];
            for (e, (effect, slope)) in point.chunks(4).zip(gradient.chunks_mut(4)).enumerate() {
                let (from, to) = (e / size, e % size);
                next[to] += here[from] * dot(effect, &states[from]);
                for (g, n) in slope.iter_mut().zip(states[from]) {
                    *g += here[from] * later[to] * n;
                }
            }
            here = next;
        }
        Slope {
            value: values[0],
            gradient,
        }
    }

    /// The greatest chance over `states` that a state is not called magic, and the gradient of a soft
    /// maximum. Each table has a row for each configuration or effect, and a column for each state.
    fn type_ii(&self, point: &[f64], states: &[[f64; 4]], temperature: f64) -> Slope {
        let (size, count) = (self.size, states.len());
        let row = |n: usize| n * count..(n + 1) * count;
        let chance =
            |effect: &[f64]| -> Vec<f64> { states.iter().map(|n| dot(effect, n)).collect() };
        let moves: Vec<Vec<f64>> = point.chunks(4).map(chance).collect();
        let verdict = |i: usize| f64::from(!self.says_magic(i / count));
        let mut values: Vec<f64> = (0..size * count).map(verdict).collect();
        let mut laters = Vec::new();
        for _ in 0..self.rounds {
            let mut earlier = vec![0.0; size * count];
            for (e, chances) in moves.iter().enumerate() {
                add_product(&mut earlier[row(e / size)], chances, &values[row(e % size)]);
            }
            laters.push(std::mem::replace(&mut values, earlier));
        }

        let worst = values[row(0)]
            .iter()
            .copied()
            .fold(f64::NEG_INFINITY, f64::max);
        let weight = |error: &f64| match (worst - error) / temperature {
            below if below < CUTOFF => (-below).exp(),
            _ => 0.0,
        };
        let mut here: Vec<f64> = values[row(0)].iter().map(weight).collect();
        let total: f64 = here.iter().sum();
        here.resize(size * count, 0.0);
        let mut slopes = vec![vec![0.0; count]; size * size];
        for later in laters.iter().rev() {
            let mut next = vec![0.0; size * count];
            for (e, (chances, slope)) in moves.iter().zip(&mut slopes).enumerate() {
                let (from, to) = (row(e / size), row(e % size));
                add_product(&mut next[to.clone()], &here[from.clone()], chances);
                add_product(slope, &here[from], &later[to]);
            }
            here = next;
        }
        let mean = |slope: &Vec<f64>| {
            let terms = slope.iter().zip(states);
            terms.fold([0.0; 4], |sum, (s, n)| {
                std::array::from_fn(|c| sum[c] + s * n[c])
            })
        };
        Slope {
            value: worst,
            gradient: slopes.iter().flat_map(mean).map(|g| g / total).collect(),
        }
    }
}

impl Estimator for Sampled {
    fn inertia(&self) -> f64 {
        self.inertia
    }

    fn estimate(&self, point: &[f64], progress: f64) -> Slope {
        let reach = 1.0 - self.handicap * (1.0 - progress / HANDICAP_ENDS).max(0.0);
        let (hot, cold) = TEMPERATURES;
        let mut sum = self.type_i(point, reach);
        let states = match progress < FINE_BEGINS {
            true => &self.states[..self.coarse],
            false => &self.states,
        };
        let second = self.type_ii(point, states, hot * (cold / hot).powf(progress));
        sum.value += second.value;
        (sum.gradient.iter_mut().zip(second.gradient)).for_each(|(g, more)| *g += more);
        sum
    }
}

/// `tr(ρ·effect)`.
fn dot(effect: &[f64], state: &[f64; 4]) -> f64 {
    effect[0] * state[0] + effect[1] * state[1] + effect[2] * state[2] + effect[3] * state[3]
}

fn add_product(sums: &mut [f64], left: &[f64], right: &[f64]) {
    for ((sum, a), b) in sums.iter_mut().zip(left).zip(right) {
        *sum += a * b;
    }
}
