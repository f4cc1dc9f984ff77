//! Product states that pass well, by dynamic programming on a sample of the memory's distributions.
//!
//! Best replies from random states miss the maxima of a long test, since what one system does matters only if the
//! others agree with it. The chance to pass is linear in the memory's distribution. So a few *endings* are kept for each
//! round, from the last: for each of some distributions, the one that does best from there.

use super::tables::{Table, add_outer, add_scaled, dot, entry};
use crate::families::quantum::algebra::ascent::{ascend, random_ket};
use rand::Rng;

/// The states of the systems from some round on.
struct Ending {
    /// The chance to pass from each memory state.
    values: Vec<f64>,
    /// The coordinates of the first state.
    state: Vec<f64>,
    /// The place of the rest among the next round's endings.
    rest: usize,
}

/// Some product states as the coordinates of each factor, the best first. `probes(k)` are the distributions at which
/// endings are chosen for round k, counted from 0.
pub(super) fn search<R: Rng>(
    tables: &[Table],
    schedule: &[usize],
    wanted: usize,
    random: &mut R,
    probes: impl Fn(usize, &mut R) -> Vec<Vec<f64>>,
) -> Vec<Vec<Vec<f64>>> {
    let verdicts = Ending {
        values: vec![1.0, 0.0],
        state: Vec::new(),
        rest: 0,
    };
    let mut layers = vec![vec![verdicts]];
    for (k, &kind) in schedule.iter().enumerate().rev() {
        let (table, later) = (&tables[kind], &layers[layers.len() - 1]);
        let gains = Vec::from_iter(later.iter().map(|ending| gain(table, &ending.values)));
        let mut field = vec![0.0; table.width()];
        let mut promise = |probe: &[f64], rest: usize| {
            mix(&mut field, probe, &gains[rest]);
            top_eigenvalue(&field, table.dimension)
        };
        let mut choices = Vec::new();
        if k == 0 {
            let start = &tables[0].effects;
            let mut ranked =
                Vec::from_iter((0..later.len()).map(|rest| (promise(start, rest), rest)));
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            choices.extend(
                ranked
                    .iter()
                    .take(wanted)
                    .map(|&(_, rest)| (start.clone(), rest)),
            );
        } else {
            for probe in probes(k, random) {
                let promises = (0..later.len()).map(|rest| (promise(&probe, rest), rest));
                let best = promises.max_by(|a, b| a.0.total_cmp(&b.0));
                choices.push((probe, best.map_or(0, |(_, rest)| rest)));
            }
        }
        let ending = |(probe, rest): (Vec<f64>, usize)| {
            mix(&mut field, &probe, &gains[rest]);
            let state = top_state(&field, table.dimension, random);
            let values = gains[rest]
                .chunks_exact(state.len())
                .map(|gain| dot(gain, &state));
            Ending {
                values: values.collect(),
                state,
                rest,
            }
        };
        layers.push(choices.into_iter().map(ending).collect());
    }
    let follow = |mut place: usize| {
        let factor = |layer: &Vec<Ending>| {
            let ending = &layer[place];
            place = ending.rest;
            ending.state.clone()
        };
        layers[1..].iter().rev().map(factor).collect()
    };
    (0..layers[layers.len() - 1].len()).map(follow).collect()
}

/// For each memory state, the operator whose mean is the value of what comes next.
fn gain(table: &Table, values: &[f64]) -> Vec<f64> {
    let mut gain = vec![0.0; table.rows * table.width()];
    for (t, u, effect) in table.moves() {
        add_scaled(&mut gain[t * effect.len()..], values[u], effect);
    }
    gain
}

#[inline(always)]
fn mix(field: &mut [f64], chances: &[f64], gain: &[f64]) {
    field.fill(0.0);
    for (chance, gain) in chances.iter().zip(gain.chunks_exact(field.len())) {
        add_scaled(field, *chance, gain);
    }
}

/// A bound from the mean and the spread of the eigenvalues, which is exact for a qubit.
#[inline(always)]
fn top_eigenvalue(matrix: &[f64], d: usize) -> f64 {
    let side = d as f64;
    let mean = (0..d).map(|i| matrix[i * d + i]).sum::<f64>() / side;
    mean + ((dot(matrix, matrix) / side - mean * mean).max(0.0) * (side - 1.0)).sqrt()
}

/// About the projector on a top eigenvector.
fn top_state(matrix: &[f64], d: usize, random: &mut impl Rng) -> Vec<f64> {
    let entries = Vec::from_iter((0..d * d).map(|at| entry(matrix, d, at / d, at % d)));
    let (mut ket, mut state) = (random_ket(d, random), vec![0.0; d * d]);
    for _ in 0..2 * d - 3 {
        ascend(&entries, &mut ket);
    }
    add_outer(&mut state, d, &ket);
    state
}
