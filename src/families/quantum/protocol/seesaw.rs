//! A good product state, by optimising one system at a time.
//!
//! The score is linear in each system's state, so the best one given the others is a top eigenvector.
//! Unlike a gradient step, that does not depend on how little an early round matters.

use super::rules::Protocol;
use crate::families::quantum::algebra::density::coordinates;
use crate::families::quantum::algebra::operator::Operator;
use crate::families::quantum::algebra::spectrum::{Vector, top_eigenpair};
use crate::families::quantum::referee::Povms;
use crate::poly::to_f64;
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The seesaw has local optima, so it climbs from several random product states, for so many sweeps each.
const STARTS: usize = 12;
const SWEEPS: usize = 30;

/// The most entries of effects that one sweep may visit.
const MAX_ENTRIES: usize = 1 << 18;
/// An eigenvector costs about as much as this many memory states do.
const EIGENVECTOR_COST: usize = 8;
/// How near the exact states are to the kets. The general search refines them further.
const TOLERANCE: f64 = 1e-9;

/// `effects[t][t']`, each by rows.
type Effects = Vec<Vec<Vector>>;

impl Protocol {
    /// The controls of the best product state found, unless the protocol is too long to try, or time runs out.
    pub(crate) fn seesaw(&self, is_spent: &dyn Fn() -> bool) -> Option<Vec<Vec<f64>>> {
        let (referee, rounds) = (&self.referee, self.referee.rounds?);
        let d = referee.dimension;
        if rounds * (referee.memory.len().max(EIGENVECTOR_COST) * d).pow(2) > MAX_ENTRIES {
            return None;
        }
        let estimate = |povms: &Povms| -> Effects {
            povms
                .iter()
                .map(|povm| povm.iter().map(Operator::estimate).collect())
                .collect()
        };
        let kinds: Vec<_> = referee.kinds().iter().map(estimate).collect();
        let decision = estimate(&referee.povms(&self.decision));
        let played: Vec<_> = (1..rounds)
            .map(|round| &kinds[referee.kind(round)])
            .chain([&decision])
            .collect();
        let start: Vec<_> = referee.start.iter().map(to_f64).collect();

        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut climb = || {
            let mut draw = || {
                Complex64::new(
                    random.random_range(-1.0..1.0),
                    random.random_range(-1.0..1.0),
                )
            };
            let mut kets: Vec<Vector> = (0..rounds)
                .map(|_| (0..d).map(|_| draw()).collect())
                .collect();
            let mut score = None;
            for _ in (0..SWEEPS).take_while(|_| !is_spent()) {
                score = Some(sweep(&played, &start, &mut kets)?);
            }
            Some((score?, kets))
        };
        let (_, kets) = (0..STARTS)
            .filter_map(|_| climb())
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        let controls = |ket: &Vector| {
            let state = Operator::projector_near(ket, TOLERANCE)?;
            Some(coordinates(&state).iter().map(to_f64).collect())
        };
        let in_time = |ket| controls(ket).filter(|_| !is_spent());
        kets.iter().map(in_time).collect()
    }
}

/// Replaces each ket, from the last, by the best given the others, and gives the new score.
fn sweep(played: &[&Effects], start: &[f64], kets: &mut [Vector]) -> Option<f64> {
    let mut distributions = vec![start.to_vec()];
    for (effects, ket) in played.iter().zip(&*kets) {
        let now = distributions.last()?;
        let reached = |end: usize| {
            effects
                .iter()
                .zip(now)
                .map(|(povm, p)| p * chance(&povm[end], ket))
                .sum()
        };
        distributions.push((0..effects[0].len()).map(reached).collect());
    }
    let mut values = vec![1.0, 0.0];
    for ((effects, ket), now) in played.iter().zip(kets).zip(&distributions).rev() {
        let gains: Vec<_> = effects
            .iter()
            .map(|povm| combination(povm, &values))
            .collect();
        *ket = top_eigenpair(&combination(&gains, now))?.1;
        values = gains.iter().map(|gain| chance(gain, ket)).collect();
    }
    Some(start.iter().zip(values).map(|(p, value)| p * value).sum())
}

/// `⟨ket|effect|ket⟩/⟨ket|ket⟩`.
fn chance(effect: &Vector, ket: &Vector) -> f64 {
    let d = ket.len();
    let terms = effect
        .iter()
        .enumerate()
        .map(|(at, z)| (ket[at / d].conj() * z * ket[at % d]).re);
    terms.sum::<f64>() / ket.iter().map(Complex64::norm_sqr).sum::<f64>()
}

fn combination(matrices: &[Vector], weights: &[f64]) -> Vector {
    let entry = |at: usize| {
        matrices
            .iter()
            .zip(weights)
            .map(|(matrix, weight)| matrix[at] * weight)
            .sum()
    };
    (0..matrices[0].len()).map(entry).collect()
}
