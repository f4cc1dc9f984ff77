//! A bound against feasible strategies, run exactly in the prover's model, which shares no code with the verifier's.

use crate::Checked;
use num_traits::{Signed, Zero};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqbound::model::Model;
use seqbound::poly::{Poly, Rational, ratio};
use seqbound::strategy::search;
use seqbound_verifier::Theorem;
use seqbound_verifier::format::{Claim, Number, Strategy};
use seqbound_verifier::text::difference;
use std::time::{Duration, Instant};

/// The random strategies for each number of rounds. The first few stay near the best one, where a bound is tightest.
const STRATEGIES: usize = 8;

/// A proof for all N is tried at this many consecutive N from each of its starting points.
const CONSECUTIVE: usize = 12;

pub fn none_beats(theorem: &Theorem, mut model: Model) -> Checked {
    let (starts, consecutive) = match theorem.claim() {
        Claim::Interval { .. } => (vec![theorem.rounds().ok_or("no rounds")?], 1),
        Claim::AllRounds(formula) => (
            [0, 1, 12, 25]
                .map(|more| formula.from as usize + more)
                .into(),
            CONSECUTIVE,
        ),
    };
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for first in starts {
        model.rounds = Some(first);
        let found = || {
            search(&model, Some(Instant::now() + Duration::from_secs(5)))
                .map(|best| best.to_format())
        };
        let best = theorem
            .body()
            .proof
            .strategy
            .clone()
            .or_else(found)
            .ok_or("no feasible strategy was found")?;
        let mut run = Run::new(&best, first + consecutive - 1);
        for attempt in 0..STRATEGIES {
            for (rounds, total) in (first..).zip(run.totals(&model, first)) {
                if difference(&total, &theorem.upper_at(rounds)?).is_positive() {
                    return Err(format!(
                        "{run:?} earns {total} in {rounds} rounds, which is above the bound"
                    )
                    .into());
                }
            }
            (0..1 << attempt)
                .for_each(|_| run.wander(&model, attempt < STRATEGIES / 2, &mut random));
        }
    }
    Ok(())
}

/// A feasible strategy.
#[derive(Clone, Debug)]
struct Run {
    parameters: Vec<Rational>,
    /// One list a round.
    controls: Vec<Vec<Rational>>,
}

impl Run {
    /// Repeats the strategy's controls to fill the rounds.
    fn new(strategy: &Strategy, rounds: usize) -> Self {
        let values =
            |numbers: &Vec<Number>| numbers.iter().map(|number| number.0.clone()).collect();
        let mut controls: Vec<_> = strategy
            .controls
            .iter()
            .cycle()
            .take(rounds)
            .map(values)
            .collect();
        controls.resize(rounds, Vec::new());
        Self {
            parameters: values(&strategy.parameters),
            controls,
        }
    }

    /// Changes one variable at random, or one round's controls if they lie on a surface, and keeps that if it is feasible.
    fn wander(&mut self, model: &Model, near: bool, random: &mut impl Rng) {
        let Some(&(index, variable)) = Vec::from_iter(model.unknowns().enumerate()).choose(random)
        else {
            return;
        };
        let (mut moved, round) = (self.clone(), random.random_range(0..self.controls.len()));
        let control = index.checked_sub(self.parameters.len());
        let value = match control {
            Some(control) => &mut moved.controls[round][control],
            None => &mut moved.parameters[index],
        };
        let (low, high) = &variable.extent;
        *value = match &variable.values {
            Some(values) => values.choose(random).unwrap().clone(),
            None if near => &*value + (high - low) * ratio(random.random_range(-1..=1), 256),
            None => low + (high - low) * ratio(random.random_range(0..=16), 16),
        };
        if let Some((snap, _)) = model.snap.zip(control) {
            let rough: Vec<_> = moved.controls[round]
                .iter()
                .map(seqbound::poly::to_f64)
                .collect();
            moved.controls[round] = snap(&rough, if near { 1e-3 } else { 1e-1 })
                .unwrap_or(self.controls[round].clone());
        }
        let feasible = |controls: &Vec<Rational>| {
            let point = [moved.parameters.as_slice(), controls].concat();
            model
                .inequalities
                .iter()
                .all(|g| !g.evaluate(&point).is_negative())
                && model
                    .equalities
                    .iter()
                    .all(|h| h.evaluate(&point).is_zero())
        };
        let affected = if control.is_some() || model.controls.is_empty() {
            round..round + 1
        } else {
            0..self.controls.len()
        };
        if moved.controls[affected].iter().all(feasible) {
            *self = moved;
        }
    }

    /// The total if the run were to end in round `first`, and in each later round.
    fn totals(&self, model: &Model, first: usize) -> Vec<Rational> {
        let at = |polys: &[Poly], point: &[Rational]| {
            Vec::from_iter(polys.iter().map(|p| p.evaluate(point)))
        };
        let (mut state, mut earned, mut totals) = (
            at(&model.start, &self.parameters),
            Rational::zero(),
            Vec::new(),
        );
        for (round, controls) in (1..).zip(&self.controls) {
            let point = [self.parameters.as_slice(), controls, &state].concat();
            earned += model.phase(round).reward.evaluate(&point);
            if round >= first {
                totals.push(&earned + model.last.evaluate(&point));
            }
            state = at(&model.phase(round).next, &point);
        }
        totals
    }
}
