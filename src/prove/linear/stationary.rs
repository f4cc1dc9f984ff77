//! The parameters that earn most in the long run, by projected gradients from many starts.
//!
//! At given parameters the values solve `u = r + θ·A·u`, and the masses the transposed system. Where the mass decays,
//! θ is 1. Elsewhere it is just below 1, and the last reward counts `1 − θ` in each round, so that the root's value is a
//! mean of the totals over very many N.

use super::network::Network;
use super::tail::Tail;
use crate::budget::Budget;
use crate::poly::{Rational, int, ratio, to_f64};
use faer::Mat;
use faer::linalg::solvers::Solve;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// `1 − θ` where the mass does not decay. A smaller one would cost more digits than it gains.
const FORGETTING: f64 = 1e-8;
/// The most situations, as each evaluation factors a dense matrix.
const MAX_SITUATIONS: usize = 2500;
/// The operations that all starts together may take, and those that the least effort may: about 1 s, and 10 s.
const WORK: (f64, f64) = (2e9, 1e11);
/// The fewest and the most starts.
const STARTS: (usize, usize) = (2, 256);
/// The steps from each start, and the further ones from the best.
const STEPS: (usize, usize) = (60, 1500);
/// How many of the best go further.
const POLISHED: usize = 6;
/// The common denominators that are tried for the probabilities of a row, in turn.
const DENOMINATORS: [i64; 16] = [
    1,
    2,
    3,
    4,
    5,
    6,
    8,
    10,
    12,
    20,
    100,
    1000,
    10_000,
    100_000,
    1_000_000,
    1_000_000_000,
];
/// Shorter fractions may lose this share of the total.
const LOSS: f64 = 1e-11;

struct Objective<'a> {
    network: &'a Network<'a>,
    tail: Option<&'a Tail>,
    /// The situations that the root can reach and that are not settled, and the place of each among them.
    live: Vec<usize>,
    places: Vec<Option<usize>>,
    forgetting: f64,
}

/// A total, its gradient by coordinate, and the mass that reads each row.
struct Evaluation {
    total: f64,
    slopes: Vec<f64>,
    masses: Vec<f64>,
}

/// The best that it finds, as exact values of the model's parameters. The tail is given if the mass decays.
pub fn best_parameters(
    network: &Network,
    tail: Option<&Tail>,
    budget: &Budget,
) -> Option<Vec<Rational>> {
    let objective = Objective::new(network, tail);
    let work =
        (objective.live.len() as f64).powi(3) / 2.0 + 10.0 * network.term_count() as f64 + 1e4;
    (objective.live.len() <= MAX_SITUATIONS).then_some(())?;
    let starts = ((WORK.0 / work) as usize / STEPS.0).clamp(STARTS.0, STARTS.1);
    let affordable = |steps: usize, climbs: usize| steps.min((WORK.1 / work) as usize / climbs);
    let climb = |point, steps| objective.climb(point, steps, budget);
    let mut found: Vec<_> = (0..starts)
        .into_par_iter()
        .map(|seed| climb(objective.start(seed), affordable(STEPS.0, starts)))
        .collect();
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.truncate(POLISHED.min(starts / 2));
    let further = STEPS
        .1
        .min((WORK.0 / work) as usize)
        .max(affordable(STEPS.0, starts));
    let polished: Vec<_> = found
        .into_par_iter()
        .map(|(_, point)| climb(point, further))
        .collect();
    let (total, point) = polished
        .into_iter()
        .filter(|(total, _)| total.is_finite())
        .reduce(|a, b| if b.0 > a.0 { b } else { a })?;
    let is_cheap = work * (network.rows.all.len() * DENOMINATORS.len()) as f64 <= WORK.1;
    Some(objective.rounded(point, total, || is_cheap && !budget.is_spent()))
}

impl<'a> Objective<'a> {
    fn new(network: &'a Network, tail: Option<&'a Tail>) -> Self {
        let (mut live, mut places) = (vec![network.root()], vec![None; network.situations.len()]);
        places[network.root()] = Some(0);
        let mut next = 0;
        while let Some(&i) = live.get(next) {
            for j in network.situations[i]
                .terms
                .iter()
                .filter_map(|term| term.target)
            {
                if places[j].is_none() && tail.is_none_or(|tail| tail.settled(j).is_none()) {
                    places[j] = Some(live.len());
                    live.push(j);
                }
            }
            next += 1;
        }
        Self {
            network,
            tail,
            live,
            places,
            forgetting: if tail.is_some() { 0.0 } else { FORGETTING },
        }
    }

    /// The centre of each row for the seed 0, and otherwise a random point, which every other seed puts near the corners.
    fn start(&self, seed: usize) -> Vec<f64> {
        let (mut random, mut point) = (ChaCha8Rng::seed_from_u64(seed as u64), vec![1.0]);
        let power = if seed == 0 {
            0
        } else {
            1 + 3 * (seed % 2) as i32
        };
        for row in &self.network.rows.all {
            let weights = Vec::from_iter(
                (0..row.len()).map(|_| (-(1.0 - random.random::<f64>()).ln()).powi(power)),
            );
            let sum: f64 = weights.iter().sum();
            point.extend(weights[1..].iter().map(|weight| weight / sum));
        }
        point
    }

    /// Visits each term of a situation: its coordinate, its weight, and the place that it leads to unless it is earned.
    fn each_term(&self, i: usize, mut visit: impl FnMut(usize, f64, Option<usize>)) {
        let situation = &self.network.situations[i];
        for term in &situation.terms {
            match term.target.map(|j| (self.places[j], j)) {
                None => visit(term.coordinate, term.float, None),
                Some((None, j)) => visit(
                    term.coordinate,
                    term.float
                        * self
                            .tail
                            .and_then(|tail| tail.settled(j))
                            .map_or(0.0, to_f64),
                    None,
                ),
                Some((place, _)) => {
                    visit(term.coordinate, term.float * (1.0 - self.forgetting), place)
                }
            }
        }
        (situation.last.iter().filter(|_| self.forgetting > 0.0))
            .for_each(|(c, x)| visit(*c, self.forgetting * to_f64(x), None));
    }

    fn at(&self, point: &[f64]) -> Evaluation {
        let (count, rows) = (self.live.len(), &self.network.rows);
        let (mut system, mut values, mut masses) = (
            Mat::<f64>::identity(count, count),
            Mat::zeros(count, 1),
            Mat::zeros(count, 1),
        );
        for (place, &i) in self.live.iter().enumerate() {
            self.each_term(i, |coordinate, x, target| match target {
                Some(target) => system[(place, target)] -= x * point[coordinate],
                None => values[(place, 0)] += x * point[coordinate],
            });
        }
        let factors = system.partial_piv_lu();
        masses[(0, 0)] = 1.0;
        factors.solve_in_place(values.as_mut());
        factors.solve_transpose_in_place(masses.as_mut());
        let mut found = Evaluation {
            total: values[(0, 0)],
            slopes: vec![0.0; rows.count()],
            masses: vec![0.0; rows.all.len()],
        };
        for (place, &i) in self.live.iter().enumerate() {
            let mass = masses[(place, 0)];
            self.each_term(i, |c, x, target| {
                found.slopes[c] += mass * x * target.map_or(1.0, |target| values[(target, 0)])
            });
            self.network.situations[i]
                .reads
                .iter()
                .for_each(|&row| found.masses[row] += mass);
        }
        found
    }

    /// Steps along the mean gain of each row's readers, by lengths in the manner of Barzilai and Borwein.
    fn climb(&self, mut point: Vec<f64>, steps: usize, budget: &Budget) -> (f64, Vec<f64>) {
        let (rows, mut here, mut length) = (&self.network.rows, self.at(&point), 0.0);
        for _ in (0..steps).take_while(|_| !budget.is_spent()) {
            let mass = |c: usize| {
                rows.owner(c)
                    .map_or(f64::INFINITY, |row| here.masses[row].max(f64::MIN_POSITIVE))
            };
            let gains = Vec::from_iter((0..rows.count()).map(|c| here.slopes[c] / mass(c)));
            if length == 0.0 {
                length = 0.1
                    / gains
                        .iter()
                        .map(|x| x.abs())
                        .fold(f64::MIN_POSITIVE, f64::max);
            }
            let next = self.projected(&point, &gains, length);
            let moved = Vec::from_iter(next.iter().zip(&point).map(|(a, b)| a - b));
            if !moved.iter().any(|x| x.abs() > 1e-12) {
                break;
            }
            let there = self.at(&next);
            if there.total > here.total {
                let curvature: f64 = (1..rows.count())
                    .map(|c| moved[c] * (here.slopes[c] - there.slopes[c]))
                    .sum();
                let squared: f64 = (1..rows.count())
                    .map(|c| moved[c] * moved[c] * mass(c))
                    .sum();
                length = if curvature > 0.0 {
                    squared / curvature
                } else {
                    4.0 * length
                };
                (point, here) = (next, there);
            } else {
                length /= 4.0;
            }
        }
        (
            if here.total.is_nan() {
                f64::NEG_INFINITY
            } else {
                here.total
            },
            point,
        )
    }

    /// The nearest point of the simplices to one step from here.
    fn projected(&self, point: &[f64], gains: &[f64], length: f64) -> Vec<f64> {
        let mut next = vec![1.0];
        for row in &self.network.rows.all {
            let rest = 1.0 - point[row.coordinates.clone()].iter().sum::<f64>();
            let most = gains[row.coordinates.clone()]
                .iter()
                .copied()
                .fold(0.0, f64::max);
            let entries = row
                .coordinates
                .clone()
                .map(|c| point[c] + length * (gains[c] - most));
            let entries = Vec::from_iter(entries.chain([rest - length * most]));
            let (mut sorted, mut sum) = (entries.clone(), -1.0);
            sorted.sort_by(|a, b| b.total_cmp(a));
            let levels = sorted.iter().zip(1..).map(|(x, count)| {
                sum += x;
                sum / f64::from(count)
            });
            let level = levels.fold(f64::NEG_INFINITY, f64::max);
            next.extend(
                entries[..entries.len() - 1]
                    .iter()
                    .map(|x| (x - level).max(0.0)),
            );
        }
        next
    }

    /// Gives each row in turn the first denominator that keeps the total, if there is time to try them.
    fn rounded(
        &self,
        mut point: Vec<f64>,
        total: f64,
        may_try: impl Fn() -> bool,
    ) -> Vec<Rational> {
        let mut parameters = vec![int(0); self.network.model.parameters.len()];
        let noise = if self.forgetting > 0.0 {
            f64::EPSILON / self.forgetting
        } else {
            LOSS
        };
        for row in &self.network.rows.all {
            let own = point[row.coordinates.clone()].to_vec();
            for (tried, &denominator) in DENOMINATORS.iter().enumerate() {
                // Rounding the running sum keeps it at most 1.
                let (mut sum, mut before) = (0.0, 0);
                for ((x, coordinate), &variable) in
                    own.iter().zip(row.coordinates.clone()).zip(&row.variables)
                {
                    sum += x;
                    let count = ((sum * denominator as f64).round() as i64)
                        .clamp(before, denominator)
                        - before;
                    before += count;
                    point[coordinate] = count as f64 / denominator as f64;
                    parameters[variable] = &row.offset + &row.width * ratio(count, denominator);
                }
                let is_last = tried + 1 == DENOMINATORS.len();
                if !is_last && may_try() && self.at(&point).total >= total - noise * total.abs() {
                    break;
                }
            }
        }
        parameters
    }
}
