//! States that are a product across a bipartition, against the whole operator of "entangled".

use super::cheats::{Cheats, SAME};
use super::tables::{Table, add_scaled, dot, to_coordinates, to_entries};
use crate::families::quantum::algebra::ascent::inner;
use crate::families::quantum::algebra::bipartition::{Bipartition, Split};
use num_complex::Complex64;
use rand_chacha::ChaCha8Rng;

#[derive(Clone)]
pub(super) struct Splits {
    dimension: usize,
    schedule: Vec<usize>,
    parts: Vec<Bipartition>,
    /// State n is a product across `parts[n % parts.len()]`.
    states: Vec<Split>,
    scores: Vec<f64>,
    /// For each round and memory state, the operator of "entangled" on the systems that are left. Its coordinates are
    /// the products of those on each system.
    operators: Vec<Vec<f64>>,
    /// Where each entry of a tensor, with a row and a column for each system in turn, lies in the matrix.
    places: Vec<usize>,
}

impl Splits {
    pub fn new(tables: &[Table], schedule: &[usize], each: usize, random: &mut ChaCha8Rng) -> Self {
        let (d, systems) = (tables[1].dimension, schedule.len());
        let (parts, side) = (Bipartition::all(d, systems), d.pow(systems as u32));
        let mut places = vec![0];
        for _ in 0..systems {
            let longer = |place: &usize| {
                let corner = place * d;
                (0..d * d).map(move |at| corner + at / d * side + at % d)
            };
            places = places.iter().flat_map(longer).collect();
        }
        let across = parts.iter().cycle().take(each * parts.len());
        Self {
            dimension: d,
            schedule: schedule.to_vec(),
            states: across.map(|part| Split::random(part, random)).collect(),
            scores: vec![0.0; each * parts.len()],
            operators: vec![vec![1.0, 0.0]; systems + 1],
            parts,
            places,
        }
    }

    /// Applies a change of basis to each system of a tensor.
    fn convert(&self, tensor: &mut [Complex64], change: fn(usize, &mut [Complex64], usize)) {
        let d = self.dimension;
        for k in 0..self.schedule.len() {
            let stride = (d * d).pow(k as u32);
            (tensor.chunks_exact_mut(stride * d * d)).for_each(|block| change(d, block, stride));
        }
    }
}

impl Cheats for Splits {
    fn reply(&mut self, tables: &[Table]) {
        for (k, &kind) in self.schedule.iter().enumerate().rev() {
            let (table, later) = (&tables[kind], &self.operators[k + 1]);
            let size = later.len() / table.ends;
            let mut operators = vec![0.0; table.rows * table.width() * size];
            for (t, u, effect) in table.moves() {
                let blocks = operators[t * table.width() * size..].chunks_exact_mut(size);
                for (x, block) in effect.iter().zip(blocks) {
                    add_scaled(block, *x, &later[u * size..][..size]);
                }
            }
            self.operators[k] = operators;
        }
        let mut tensor = vec![Complex64::ZERO; self.places.len()];
        for (chance, operator) in
            (tables[0].effects.iter()).zip(self.operators[0].chunks(tensor.len()))
        {
            (tensor.iter_mut().zip(operator)).for_each(|(z, x)| *z += chance * x);
        }
        self.convert(&mut tensor, to_entries);
        let mut matrix = vec![Complex64::ZERO; tensor.len()];
        (self.places.iter().zip(tensor)).for_each(|(&at, z)| matrix[at] = z);
        for ((state, score), part) in
            (self.states.iter_mut().zip(&mut self.scores)).zip(self.parts.iter().cycle())
        {
            *score = state.improve(part, &matrix);
        }
    }

    fn scores(&self) -> &[f64] {
        &self.scores
    }

    fn add_slopes(&mut self, tables: &[Table], weights: &[f64], slopes: &mut [Table]) {
        let mut mixture = vec![Complex64::ZERO; self.places.len()];
        let states = self
            .states
            .iter()
            .zip(self.parts.iter().cycle())
            .zip(weights);
        for ((state, part), weight) in states.filter(|(_, weight)| **weight > 1e-6) {
            let ket = state.ket(part);
            for (row, z) in mixture.chunks_exact_mut(ket.len()).zip(&ket) {
                let z = z * weight;
                (row.iter_mut().zip(&ket)).for_each(|(sum, w)| *sum += z * w.conj());
            }
        }
        let mut tensor = Vec::from_iter(self.places.iter().map(|&at| mixture[at]));
        self.convert(&mut tensor, to_coordinates);
        let mixture = Vec::from_iter(tensor.iter().map(|z| z.re));
        // For each memory state, the state of the systems that are left.
        let mut held = Vec::new();
        let starts = tables[0].effects.iter().zip(&mut slopes[0].effects);
        for ((chance, slope), operator) in starts.zip(self.operators[0].chunks(mixture.len())) {
            *slope += dot(operator, &mixture);
            held.extend(mixture.iter().map(|x| chance * x));
        }
        for (&kind, later) in self.schedule.iter().zip(&self.operators[1..]) {
            let (table, mut next) = (&tables[kind], vec![0.0; later.len()]);
            let size = later.len() / table.ends;
            for ((t, u, effect), (.., change)) in table.moves().zip(slopes[kind].moves_mut()) {
                let blocks = held[t * table.width() * size..].chunks_exact(size);
                for ((x, change), block) in effect.iter().zip(change).zip(blocks) {
                    *change += dot(block, &later[u * size..][..size]);
                    add_scaled(&mut next[u * size..][..size], *x, block);
                }
            }
            held = next;
        }
    }

    fn copy(&self) -> Box<dyn Cheats> {
        Box::new(self.clone())
    }

    fn are_same(&self, first: usize, second: usize) -> bool {
        let mut kets = self.states[first].0.iter().zip(&self.states[second].0);
        first % self.parts.len() == second % self.parts.len()
            && kets.all(|(a, b)| inner(a, b).norm_sqr() > SAME)
    }

    fn redraw(&mut self, state: usize, random: &mut ChaCha8Rng) {
        self.states[state] = Split::random(&self.parts[state % self.parts.len()], random);
    }
}
