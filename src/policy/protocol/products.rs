//! Product states, side by side so that each operation serves several.

use super::beam;
use super::cheats::{Cheats, SAME};
use super::tables::{Table, add_outer, dot, entry};
use crate::families::quantum::algebra::ascent::{ascend, random_ket};
use num_complex::Complex64;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use std::array::from_fn;

/// The number of states in a batch.
const LANES: usize = 8;
/// A number for each state of a batch.
type Lanes = [f64; LANES];
/// The distributions at which a beam search keeps an ending in each round, and the states that it adds to the pool.
const PROBES: usize = 24;
const FINDS: usize = 3;

#[derive(Clone)]
pub(super) struct Products {
    dimension: usize,
    schedule: Vec<usize>,
    batches: Vec<Batch>,
    scores: Vec<f64>,
}

/// Each list is by round, and then by coordinate or memory state.
#[derive(Clone)]
struct Batch {
    states: Vec<Vec<Lanes>>,
    /// The distribution of the memory before the round.
    reached: Vec<Vec<Lanes>>,
    /// The chance to pass from each memory state before the round, and at last from each verdict.
    values: Vec<Vec<Lanes>>,
}

#[inline(always)]
fn add_product(sum: &mut Lanes, a: &Lanes, b: &Lanes) {
    *sum = from_fn(|n| sum[n] + a[n] * b[n]);
}

#[inline(always)]
fn combination(weights: &[f64], terms: &[Lanes]) -> Lanes {
    let mut sum = [0.0; LANES];
    for (weight, term) in weights.iter().zip(terms) {
        add_product(&mut sum, &[*weight; LANES], term);
    }
    sum
}

impl Products {
    pub fn new(
        tables: &[Table],
        schedule: &[usize],
        batches: usize,
        random: &mut ChaCha8Rng,
    ) -> Self {
        let played = || schedule.iter().map(|&kind| &tables[kind]);
        let by_row = || played().map(|table| vec![[1.0; LANES]; table.rows]);
        let batch = |_| Batch {
            states: played()
                .map(|table| vec![[0.0; LANES]; table.width()])
                .collect(),
            reached: by_row().collect(),
            values: by_row().chain([vec![[1.0; LANES], [0.0; LANES]]]).collect(),
        };
        let mut products = Self {
            dimension: tables[1].dimension,
            schedule: schedule.to_vec(),
            batches: (0..batches).map(batch).collect(),
            scores: vec![0.0; batches * LANES],
        };
        (0..batches * LANES).for_each(|state| products.redraw(state, random));
        products
    }

    fn replace(&mut self, state: usize, factors: impl IntoIterator<Item = Vec<f64>>) {
        for (lanes, factor) in self.batches[state / LANES].states.iter_mut().zip(factors) {
            (lanes.iter_mut().zip(factor)).for_each(|(lanes, x)| lanes[state % LANES] = x);
        }
    }
}

impl Batch {
    #[inline(always)]
    fn reply(
        &mut self,
        d: usize,
        tables: &[Table],
        schedule: &[usize],
        gains: &mut Vec<Lanes>,
    ) -> Lanes {
        let width = d * d;
        for (reached, chance) in self.reached[0].iter_mut().zip(&tables[0].effects) {
            *reached = [*chance; LANES];
        }
        for (k, &kind) in schedule[..schedule.len() - 1].iter().enumerate() {
            let (table, (before, after)) = (&tables[kind], self.reached.split_at_mut(k + 1));
            after[0].fill([0.0; LANES]);
            for (here, povm) in before[k]
                .iter()
                .zip(table.effects.chunks_exact(table.ends * width))
            {
                for (next, effect) in after[0].iter_mut().zip(povm.chunks_exact(width)) {
                    add_product(next, here, &combination(effect, &self.states[k][..width]));
                }
            }
        }
        for (k, &kind) in schedule.iter().enumerate().rev() {
            let (table, (before, after)) = (&tables[kind], self.values.split_at_mut(k + 1));
            // The operator whose mean is the value of each memory state, and first their mean.
            gains.clear();
            gains.resize((table.rows + 1) * width, [0.0; LANES]);
            let (field, gains) = gains.split_at_mut(width);
            let povms = table.effects.chunks_exact(table.ends * width);
            for ((gain, povm), here) in gains
                .chunks_exact_mut(width)
                .zip(povms)
                .zip(&self.reached[k])
            {
                for (c, (gain, field)) in gain.iter_mut().zip(&mut *field).enumerate() {
                    let mut sum = [0.0; LANES];
                    for (effect, value) in povm.chunks_exact(width).zip(&after[0]) {
                        add_product(&mut sum, &[effect[c]; LANES], value);
                    }
                    add_product(field, here, &sum);
                    *gain = sum;
                }
            }
            let state = &mut self.states[k][..width];
            best_states(d, field, state);
            for (value, gain) in before[k].iter_mut().zip(gains.chunks_exact(width)) {
                let mut sum = [0.0; LANES];
                (gain.iter().zip(&*state)).for_each(|(a, b)| add_product(&mut sum, a, b));
                *value = sum;
            }
        }
        combination(&tables[0].effects, &self.values[0])
    }

    #[inline(always)]
    fn add_slopes(
        &self,
        width: usize,
        tables: &[Table],
        schedule: &[usize],
        weights: &Lanes,
        slopes: &mut [Table],
    ) {
        for (slope, value) in slopes[0].effects.iter_mut().zip(&self.values[0]) {
            *slope += dot(weights, value);
        }
        let weighted = |chance: &f64| weights.map(|weight| weight * chance);
        let (mut reached, mut next) = (
            Vec::from_iter(tables[0].effects.iter().map(weighted)),
            Vec::new(),
        );
        for (k, &kind) in schedule.iter().enumerate() {
            let (table, state) = (&tables[kind], &self.states[k][..width]);
            next.clear();
            next.resize(table.ends, [0.0; LANES]);
            let povms = table.effects.chunks_exact(table.ends * width);
            let changes = slopes[kind].effects.chunks_exact_mut(table.ends * width);
            for ((povm, change), here) in povms.zip(changes).zip(&reached) {
                let effects = povm.chunks_exact(width).zip(change.chunks_exact_mut(width));
                for (((effect, change), value), next) in
                    effects.zip(&self.values[k + 1]).zip(&mut next)
                {
                    let flow: Lanes = from_fn(|n| here[n] * value[n]);
                    (change.iter_mut().zip(state)).for_each(|(change, x)| *change += dot(&flow, x));
                    add_product(next, here, &combination(effect, state));
                }
            }
            std::mem::swap(&mut reached, &mut next);
        }
    }
}

/// Moves each pure state to the top eigenvector of its field, or for a qudit towards it.
#[inline(always)]
fn best_states(d: usize, fields: &[Lanes], states: &mut [Lanes]) {
    /// Keeps the state as it is where the field is a multiple of the identity.
    const STICKINESS: f64 = 1e-14;
    if let ([a, re, im, b], [up, x, y, down]) = (fields, &mut *states) {
        for n in 0..LANES {
            let z = (a[n] - b[n] + STICKINESS * (up[n] - down[n])) / 2.0;
            let (re, im) = (re[n] + STICKINESS * x[n], im[n] + STICKINESS * y[n]);
            let scale = 0.5 / (z * z + (re * re + im * im) / 2.0 + f64::MIN_POSITIVE).sqrt();
            (up[n], x[n], y[n], down[n]) =
                (0.5 + z * scale, re * scale, im * scale, 0.5 - z * scale);
        }
        return;
    }
    for n in 0..LANES {
        let [field, mut state] =
            [fields, &*states].map(|all| Vec::from_iter(all.iter().map(|x| x[n])));
        let field = Vec::from_iter((0..d * d).map(|at| entry(&field, d, at / d, at % d)));
        // Every column of a pure state is a multiple of its ket.
        let column = (0..d).max_by(|i, j| state[i * (d + 1)].total_cmp(&state[j * (d + 1)]));
        let mut ket: Vec<Complex64> = (0..d)
            .map(|i| entry(&state, d, i, column.unwrap_or(0)))
            .collect();
        ascend(&field, &mut ket);
        state.fill(0.0);
        add_outer(&mut state, d, &ket);
        (states.iter_mut().zip(state)).for_each(|(lanes, x)| lanes[n] = x);
    }
}

impl Cheats for Products {
    fn reply(&mut self, tables: &[Table]) {
        let mut gains = Vec::new();
        for (batch, scores) in self.batches.iter_mut().zip(self.scores.as_chunks_mut().0) {
            // With the dimension known, the loops for qubits are unrolled.
            *scores = match self.dimension {
                2 => batch.reply(2, tables, &self.schedule, &mut gains),
                d => batch.reply(d, tables, &self.schedule, &mut gains),
            };
        }
    }

    fn scores(&self) -> &[f64] {
        &self.scores
    }

    fn add_slopes(&mut self, tables: &[Table], weights: &[f64], slopes: &mut [Table]) {
        for (batch, weights) in self.batches.iter().zip(weights.as_chunks().0) {
            match self.dimension {
                _ if weights.iter().sum::<f64>() < 1e-6 => {}
                2 => batch.add_slopes(4, tables, &self.schedule, weights, slopes),
                d => batch.add_slopes(d * d, tables, &self.schedule, weights, slopes),
            }
        }
    }

    fn copy(&self) -> Box<dyn Cheats> {
        Box::new(self.clone())
    }

    fn are_same(&self, first: usize, second: usize) -> bool {
        let [a, b] = [first, second].map(|state| &self.batches[state / LANES].states);
        a.iter().zip(b).all(|(a, b)| {
            let terms = a
                .iter()
                .zip(b)
                .map(|(a, b)| a[first % LANES] * b[second % LANES]);
            terms.sum::<f64>() > SAME
        })
    }

    fn redraw(&mut self, state: usize, random: &mut ChaCha8Rng) {
        let d = self.dimension;
        let factor = |_| {
            let mut coordinates = vec![0.0; d * d];
            add_outer(&mut coordinates, d, &random_ket(d, random));
            coordinates
        };
        self.replace(state, (0..self.schedule.len()).map(factor));
    }

    fn explore(&mut self, tables: &[Table], random: &mut ChaCha8Rng) {
        // A distribution that the pool reaches, moved by a random share towards a random one.
        let probe = |k: usize, random: &mut ChaCha8Rng| {
            let state = random.random_range(0..self.scores.len());
            let (reached, share) = (
                &self.batches[state / LANES].reached[k],
                random.random::<f64>(),
            );
            let entry = |lanes: &Lanes| {
                let weight = 4.0 * random.random::<f64>().powi(3) / reached.len() as f64;
                (1.0 - share) * lanes[state % LANES] + share * weight
            };
            reached.iter().map(entry).collect()
        };
        let probes = |k, random: &mut ChaCha8Rng| (0..PROBES).map(|_| probe(k, random)).collect();
        let found = beam::search(tables, &self.schedule, FINDS, random, probes);
        let mut worst = Vec::from_iter(0..self.scores.len());
        worst.sort_by(|&a, &b| self.scores[a].total_cmp(&self.scores[b]));
        for (state, factors) in worst.into_iter().zip(found) {
            self.replace(state, factors);
        }
    }
}
