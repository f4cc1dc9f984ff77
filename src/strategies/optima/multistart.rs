//! Global search: local searches from seeded random points, and from changes to the best so far.

use super::discrete::{deepen, optimise};
use super::local::{Candidate, LocalSearch};
use crate::budget::Budget;
use crate::strategies::floating::objective::Objective;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// Searches run in batches of this size, each of which sees the results of those before.
pub(crate) const BATCH: u64 = 8;
/// The number of local optima grows with the dimension, and so does the number of batches.
const BATCHES_PER_COORDINATE: u64 = 16;
/// No batch starts after this many operations.
const MAX_WORK: usize = 250_000_000;
/// The operations of the variable-depth searches from the best optima.
const DEEPENING_WORK: usize = 100_000_000;
/// How many of the best local optima are kept.
const ELITE: usize = 8;
/// The cost of an evaluation at which only one optimum is worth following.
const COSTLY: usize = 400_000;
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
/// The periods with which a start's controls repeat. Most starts have none, but many optima are stationary or alternate.
const PERIODS: [usize; 5] = [1, 2, usize::MAX, usize::MAX, usize::MAX];
/// The chances that a coordinate of a vertex is offered its high end, for sparse vertices and for full ones.
const RAISING_CHANCES: [f64; 3] = [0.5, 0.9, 1.0];
/// Of so many starts, one changes an optimum that is known and one is a vertex. The others are drawn afresh.
const KINDS_OF_START: u64 = 4;
/// How far a start moves towards the centre. On the boundary a product of probabilities is often 0, and so is its
/// gradient.
const INWARD: f64 = 0.02;
/// Optima that are this near in each coordinate are one, to the accuracy of a coarse search.
const SAME_OPTIMUM: f64 = 1e-3;
/// How many feasible points the centre is the mean of, and the most work on them, which leaves most for the search.
const CENTRE_POINTS: usize = 16;
const CENTRE_WORK: usize = MAX_WORK / 4;

/// The best local optima found, best first. There is at least one.
pub(crate) fn explore(objective: &Objective, budget: &Budget) -> Vec<Candidate> {
    let mut elite = match objective.shortened() {
        Some(shorter) => continue_from(objective, explore(&shorter, budget), budget),
        None => restart(objective, budget),
    };
    if objective.axes.iter().any(|axis| axis.values.len() > 1) {
        let mut search = LocalSearch::new(objective, budget);
        let deeper = |candidate| deepen(&mut search, candidate, DEEPENING_WORK);
        elite = elite.into_iter().map(deeper).collect();
    }
    keep_best(&mut elite);
    elite
}

/// How many of `most` local optima are worth following, given what an evaluation costs.
pub(crate) fn affordable(objective: &Objective, most: usize) -> usize {
    (COSTLY / objective.cost).clamp(1, most)
}

/// Local searches from the optima of a shorter run. In a long one the total is 0 in floating point, or
/// overflows, nearly everywhere.
fn continue_from(
    objective: &Objective,
    mut starts: Vec<Candidate>,
    budget: &Budget,
) -> Vec<Candidate> {
    starts.truncate(affordable(objective, ELITE));
    let search =
        |start: Candidate| optimise(&mut LocalSearch::new(objective, budget), start.z, false);
    starts.into_par_iter().map(search).collect()
}

fn restart(objective: &Objective, budget: &Budget) -> Vec<Candidate> {
    let centre = centre(objective, budget);
    let has_facets = objective.blocks.iter().any(|b| !b.tape.outputs.is_empty());
    let mut elite: Vec<Candidate> = Vec::new();
    let mut work = 0;
    for batch in 0..=BATCHES_PER_COORDINATE * objective.dimension() as u64 {
        let search = |seed: u64| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let mut search = LocalSearch::new(objective, budget);
            let mut z = if seed % KINDS_OF_START == 3 && !elite.is_empty() {
                let parent = &elite[random.random_range(0..elite.len())];
                mutate(objective, &parent.z, &mut random)
            } else if seed % KINDS_OF_START == 1 && has_facets {
                vertex(&mut search, &mut random)
            } else {
                sample(objective, &mut random)
            };
            search.restore(&mut z, &objective.bounds, 0.0);
            let inward = z.iter().zip(&centre).map(|(z, c)| z + INWARD * (c - z));
            let optimum = optimise(&mut search, inward.collect(), seed.is_multiple_of(2));
            (optimum, search.meter.work())
        };
        let seeds = (batch * BATCH..(batch + 1) * BATCH).into_par_iter();
        let in_time = seeds.filter(|&seed| seed == 0 || !budget.is_spent());
        for (optimum, cost) in in_time.map(search).collect::<Vec<_>>() {
            elite.push(optimum);
            work += cost;
        }
        keep_best(&mut elite);
        if work > MAX_WORK || budget.is_spent() {
            break;
        }
    }
    elite
}

fn keep_best(optima: &mut Vec<Candidate>) {
    optima.sort_by(Candidate::best_first);
    optima.dedup_by(|a, b| {
        a.z.iter()
            .zip(&b.z)
            .all(|(a, b)| (a - b).abs() < SAME_OPTIMUM)
    });
    optima.truncate(ELITE);
}

/// The mean of some feasible points, which is well inside a convex domain.
fn centre(objective: &Objective, budget: &Budget) -> Vec<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(u64::MAX);
    let mut search = LocalSearch::new(objective, budget);
    let mut mean = vec![0.0; objective.dimension()];
    for _ in 0..CENTRE_POINTS {
        let mut z = sample(objective, &mut random);
        if !search.meter.is_late() && search.meter.work() < CENTRE_WORK {
            search.restore(&mut z, &objective.bounds, 0.0);
        }
        (mean.iter_mut().zip(z)).for_each(|(mean, z)| *mean += z / CENTRE_POINTS as f64);
    }
    mean
}

/// A point within the extents. Some favour the ends, and some repeat a few rounds' controls.
fn sample(objective: &Objective, random: &mut ChaCha8Rng) -> Vec<f64> {
    let ends = ENDS[random.random_range(0..ENDS.len())];
    let period = PERIODS[random.random_range(0..PERIODS.len())];
    let mut z = Vec::with_capacity(objective.dimension());
    for round in 0..=objective.rounds {
        if round > period {
            z.extend_from_within(objective.playable.span(round - period));
        } else {
            let span = objective.playable.span(round);
            z.extend(span.map(|i| draw(objective, i, ends, random)));
        }
    }
    z
}

/// A corner of the extents that meets the constraints as well as it can, such as a deterministic automaton.
/// From the lowest corner, most coordinates in a random order move to their high end if that does no harm.
fn vertex(search: &mut LocalSearch, random: &mut ChaCha8Rng) -> Vec<f64> {
    let objective = search.objective;
    let extent = |i: usize| objective.axis(i).extent;
    let mut z: Vec<_> = (0..objective.dimension()).map(|i| extent(i).0).collect();
    let chance = RAISING_CHANCES[random.random_range(0..RAISING_CHANCES.len())];
    for round in 0..=objective.rounds {
        let mut order = Vec::from_iter(objective.playable.span(round));
        order.shuffle(random);
        order.retain(|_| random.random_bool(chance));
        let mut least = search.evaluator.block_violation(&z, round);
        for i in order {
            search.meter.add(objective.block(round).cost());
            z[i] = extent(i).1;
            match search.evaluator.block_violation(&z, round) {
                violation if violation <= least => least = violation,
                _ => z[i] = extent(i).0,
            }
        }
    }
    z
}

/// `z` with a stretch of it, or a few scattered coordinates, drawn afresh.
fn mutate(objective: &Objective, z: &[f64], random: &mut ChaCha8Rng) -> Vec<f64> {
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
        z[i] = draw(objective, i, ends, random);
    }
    z
}

/// A value for a coordinate, which is at each end of its extent with these chances.
fn draw(
    objective: &Objective,
    index: usize,
    (low, high): (f64, f64),
    random: &mut ChaCha8Rng,
) -> f64 {
    let axis = objective.axis(index);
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
