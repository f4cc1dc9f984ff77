//! Global search: local searches from seeded random points, and from changes to the best so far.

use super::climb::{Climber, Summit};
use super::landscape::Landscape;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// Searches run in batches of this size, each of which sees the results of those before.
const BATCH: u64 = 8;
const BATCHES_PER_COORDINATE: u64 = 16;
/// No batch starts after this many operations.
const MAX_WORK: usize = 250_000_000;
/// How many of the best summits are kept.
const ELITE: usize = 8;
/// The chances that a coordinate starts at the low and at the high end of its extent. The best
/// automata are nearly deterministic, and only starts near a sparse vertex lead to them.
const ENDS: [(f64, f64); 6] = [
    (0.0, 0.0),
    (0.25, 0.25),
    (0.5, 0.5),
    (0.7, 0.3),
    (0.7, 0.3),
    (0.8, 0.2),
];

/// The best summits found, best first.
pub(super) fn explore(landscape: &Landscape) -> Vec<Summit> {
    let centre = centre(landscape);
    let mut summits: Vec<Summit> = Vec::new();
    let mut work = 0;
    for batch in 0..=BATCHES_PER_COORDINATE * landscape.dimension() as u64 {
        let search = |seed: u64| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let mut climber = Climber::new(landscape);
            let mut z = if seed % 4 == 3 && !summits.is_empty() {
                let parent = &summits[random.random_range(0..summits.len())];
                mutate(landscape, &parent.z, &mut random)
            } else {
                sample(landscape, &mut random)
            };
            climber.restore(&mut z, &landscape.bounds, 0.0);
            // On the boundary a product of probabilities is often 0, and so is its gradient.
            let start = z
                .iter()
                .zip(&centre)
                .map(|(z, c)| z + 0.02 * (c - z))
                .collect();
            (climber.climb(start, seed.is_multiple_of(2)), climber.work)
        };
        let seeds = batch * BATCH..(batch + 1) * BATCH;
        let results: Vec<_> = seeds.into_par_iter().map(search).collect();
        for (summit, cost) in results {
            summits.push(summit);
            work += cost;
        }
        summits.sort_by(Summit::best_first);
        summits.dedup_by(|a, b| a.z.iter().zip(&b.z).all(|(a, b)| (a - b).abs() < 1e-3));
        summits.truncate(ELITE);
        if work > MAX_WORK || landscape.is_late() {
            break;
        }
    }
    summits
}

/// The mean of some feasible points, which is well inside a convex domain.
fn centre(landscape: &Landscape) -> Vec<f64> {
    const POINTS: usize = 16;
    let mut random = ChaCha8Rng::seed_from_u64(u64::MAX);
    let mut climber = Climber::new(landscape);
    let mut mean = vec![0.0; landscape.dimension()];
    for _ in 0..POINTS {
        let mut z = sample(landscape, &mut random);
        if !landscape.is_late() {
            climber.restore(&mut z, &landscape.bounds, 0.0);
        }
        mean.iter_mut()
            .zip(z)
            .for_each(|(mean, z)| *mean += z / POINTS as f64);
    }
    mean
}

/// A point within the extents. Some favour the ends, and some repeat a few rounds' controls.
fn sample(landscape: &Landscape, random: &mut ChaCha8Rng) -> Vec<f64> {
    let ends = ENDS[random.random_range(0..ENDS.len())];
    let period = [1, 2, usize::MAX, usize::MAX, usize::MAX][random.random_range(0..5)];
    let mut z = Vec::with_capacity(landscape.dimension());
    for round in 0..=landscape.rounds {
        if round > period {
            z.extend_from_within(landscape.span(round - period));
        } else {
            z.extend(
                landscape
                    .span(round)
                    .map(|i| draw(landscape, i, ends, random)),
            );
        }
    }
    z
}

/// `z` with a stretch of it, or a few scattered coordinates, drawn afresh.
fn mutate(landscape: &Landscape, z: &[f64], random: &mut ChaCha8Rng) -> Vec<f64> {
    let mut z = z.to_vec();
    let first = random.random_range(0..z.len());
    let is_stretch = random.random();
    let ends = ENDS[random.random_range(0..ENDS.len())];
    for step in 0..random.random_range(1..=z.len().div_ceil(2)) {
        let i = if is_stretch {
            (first + step) % z.len()
        } else {
            random.random_range(0..z.len())
        };
        z[i] = draw(landscape, i, ends, random);
    }
    z
}

/// A value for a coordinate, which is at each end of its extent with these chances.
fn draw(
    landscape: &Landscape,
    index: usize,
    (low, high): (f64, f64),
    random: &mut ChaCha8Rng,
) -> f64 {
    let axis = landscape.axis(index);
    if !axis.values.is_empty() {
        return axis.values[random.random_range(0..axis.values.len())].0;
    }
    let fraction = match random.random::<f64>() {
        chance if chance < low => 0.0,
        chance if chance < low + high => 1.0,
        _ => random.random(),
    };
    axis.extent.0 + fraction * (axis.extent.1 - axis.extent.0)
}
