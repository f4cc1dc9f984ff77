//! Random programmes built around a known optimal pair, with every kind of degeneracy at once.

use crate::build::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqbound::sdp::*;
use std::sync::Arc;

/// A small integer, so that the planted pair is exactly optimal.
fn small(random: &mut ChaCha8Rng) -> f64 {
    random.random_range(-2..=2).into()
}

/// A group that X satisfies with the unknowns `v`, and whose Z is complementary to X. Adds Bᵀy to `cost`.
///
/// X and Z are diagonal. Row 0 has y = 1 and takes the weights that make Z = -A*(y). Row 1 bounds the trace
/// of X, which gives the dual an interior.
fn planted_group(random: &mut ChaCha8Rng, v: &[f64], cost: &mut [f64], rows: usize) -> Group {
    let mut y: Vec<f64> = (0..rows).map(|_| small(random)).collect();
    y[0] = 1.0;
    let (mut rhs, mut blocks, mut coupling) = (vec![0.0; rows], Vec::new(), Vec::new());
    for _ in 0..random.random_range(0..4) {
        let (side, mut slots) = (random.random_range(1..6), Vec::new());
        for (i, j) in (0..side).flat_map(|j| (0..=j).map(move |i| (i, j))) {
            let kind = if i == j { random.random_range(0..5) } else { 0 };
            let (x, z) = [(0.0, 0.0), (1.0, 0.0), (3.0, 0.0), (0.0, 1.0), (0.0, 2.0)][kind];
            let mut weights = vec![(1, f64::from(i == j))];
            for row in 2..rows {
                weights.extend(
                    random
                        .random_bool(3.0 / (rows + 3) as f64)
                        .then(|| (row, small(random))),
                );
            }
            weights.push((
                0,
                -z - weights
                    .iter()
                    .map(|&(row, weight)| weight * y[row])
                    .sum::<f64>(),
            ));
            weights
                .iter()
                .for_each(|&(row, weight)| rhs[row] += weight * x);
            slots.extend(block(side, &[((i, j), &weights)]).slots);
        }
        blocks.push(Block { side, slots });
    }
    for (unknown, row) in (0..v.len()).flat_map(|unknown| (0..rows).map(move |row| (unknown, row)))
    {
        if row != 1 && random.random_bool(0.15) {
            let value = small(random);
            rhs[row] += value * v[unknown];
            cost[unknown] += value * y[row];
            coupling.push((row, unknown, value.into()));
        }
    }
    Group {
        cone: Arc::new(Cone { rows, blocks }),
        rhs: wide(&rhs),
        coupling,
    }
}

/// A programme and its optimum. Rows and unknowns are often dependent, and the primal often has no interior.
pub fn planted(seed: u64) -> (Programme, f64) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let v: Vec<f64> = (0..random.random_range(1..12))
        .map(|_| small(random))
        .collect();
    let (mut cost, mut groups) = (vec![0.0; v.len()], Vec::new());
    for _ in 0..random.random_range(1..5) {
        let rows = random.random_range(2..10);
        groups.push(planted_group(random, &v, &mut cost, rows));
    }
    (
        programme(&cost, groups),
        cost.iter().zip(&v).map(|(cost, v)| cost * v).sum(),
    )
}

#[test]
fn the_planted_optimum_is_found() {
    for seed in 0..200 {
        let (programme, optimum) = planted(seed);
        attains(&programme, &options(Backend::Chain, 1e-9), optimum, 1e-5);
        attains(&programme, &precise(1e-20), optimum, 1e-12);
    }
}
