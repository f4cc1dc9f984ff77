//! A local search from many starts, which needs no derivatives and so does not mind kinks or finite choices.

use super::model::{Domain, Model};
use super::simulate::{RUNAWAY, Run, real, simulate, unknowns};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// Half of the starts have one value for a control in all rounds, and half have a new one in each.
const STARTS: usize = 16;
/// The passes over all unknowns from each start, and then for each penalty from the best of them.
const FIRST_SWEEPS: usize = 8;
const LATER_SWEEPS: usize = 60;
/// The prices of a violation. A low one lets the search slide along a constraint, and the last forbids it.
const PENALTIES: [f64; 4] = [1e2, 1e4, 1e6, 1e30];

/// What the search saw.
pub struct Found {
    /// The best run that meets every constraint.
    pub best: Run,
    /// Whether some run left all bounds before it broke a constraint.
    pub can_run_away: bool,
}

struct Search<'a> {
    model: &'a Model,
    unknowns: Vec<(usize, &'a Domain)>,
    random: &'a mut ChaCha8Rng,
    found: Found,
}

/// Improves on choices that meet every constraint.
pub fn search(model: &Model, feasible: &[f64], random: &mut ChaCha8Rng) -> Found {
    let mut search = Search {
        model,
        unknowns: unknowns(model),
        random,
        found: Found {
            best: simulate(model, feasible, |_| {}),
            can_run_away: false,
        },
    };
    let mut best = search.climb(feasible.to_vec(), PENALTIES[0], FIRST_SWEEPS);
    for start in 0..STARTS {
        let period = if start % 2 == 0 { 1 } else { model.rounds };
        let choices = periodic(model, period, search.random);
        let reached = search.climb(choices, PENALTIES[0], FIRST_SWEEPS);
        if reached.0 > best.0 {
            best = reached;
        }
    }
    for penalty in PENALTIES {
        best = search.climb(best.1, penalty, LATER_SWEEPS);
    }
    search.climb(feasible.to_vec(), PENALTIES[3], LATER_SWEEPS);
    search.found
}

/// Random choices, whose controls repeat after `period` rounds.
pub fn periodic(model: &Model, period: usize, random: &mut ChaCha8Rng) -> Vec<f64> {
    let mut drawn = vec![Vec::new(); model.variables.len()];
    let choose = |(variable, domain): (usize, &Domain)| {
        let earlier: &mut Vec<f64> = &mut drawn[variable];
        let value = match earlier.len().checked_sub(period) {
            Some(round) => earlier[round],
            None => any_value(domain, random),
        };
        earlier.push(value);
        value
    };
    unknowns(model).into_iter().map(choose).collect()
}

/// The ends of a range are drawn often, as optima tend to lie there.
fn any_value(domain: &Domain, random: &mut ChaCha8Rng) -> f64 {
    match domain {
        Domain::Range(low, high) => {
            let share = random.random_range(-0.2..1.2_f64).clamp(0.0, 1.0);
            real(*low) + share * real(high - low)
        }
        Domain::Values(values) => real(*values.choose(random).expect("a domain has values")),
    }
}

impl Search<'_> {
    /// The total less the penalty. Every run passes through here, so the best is kept here.
    fn merit(&mut self, choices: &[f64], penalty: f64) -> f64 {
        let run = simulate(self.model, choices, |_| {});
        if run.violation == 0.0 {
            self.found.can_run_away |= run.peak > RUNAWAY;
            if run.total > self.found.best.total {
                self.found.best = run;
            }
        }
        run.total - penalty * run.violation
    }

    /// Gives the merit and choices at which a climb ends. Each unknown has a step, which grows while it gains.
    fn climb(&mut self, mut choices: Vec<f64>, penalty: f64, sweeps: usize) -> (f64, Vec<f64>) {
        let mut merit = self.merit(&choices, penalty);
        let mut steps = vec![0.25; choices.len()];
        let mut history = vec![choices.clone()];
        for sweep in 0..sweeps {
            let mut accept = |search: &mut Self, choices: &mut Vec<f64>, trial: Vec<f64>| {
                if trial == *choices {
                    return false;
                }
                let reached = search.merit(&trial, penalty);
                let gains = reached > merit;
                if gains {
                    (merit, *choices) = (reached, trial);
                }
                gains
            };
            for (i, step) in steps.iter_mut().enumerate() {
                let gains = [1.0, -1.0].into_iter().any(|sign| {
                    let mut trial = choices.clone();
                    self.nudge(&mut trial, i, sign * *step);
                    accept(self, &mut choices, trial)
                });
                *step = (*step * if gains { 2.0 } else { 0.4 }).clamp(1e-9, 2.0);
                let trial = self.paired(&choices, i);
                accept(self, &mut choices, trial);
            }
            // Go on in the direction of the last two sweeps, as long as that gains.
            loop {
                let trial = self.extrapolated(&history[sweep.saturating_sub(1)], &choices);
                if !accept(self, &mut choices, trial) {
                    break;
                }
            }
            history.push(choices.clone());
        }
        (merit, choices)
    }

    /// Moves an unknown within its range, or draws it again if it has a list of values.
    fn nudge(&mut self, choices: &mut [f64], i: usize, step: f64) {
        choices[i] = match self.unknowns[i].1 {
            Domain::Range(low, high) => (choices[i] + step).clamp(real(*low), real(*high)),
            values => any_value(values, self.random),
        };
    }

    /// Moves an unknown and one soon after it, which can follow a ridge that neither can alone.
    fn paired(&mut self, choices: &[f64], i: usize) -> Vec<f64> {
        let mut trial = choices.to_vec();
        let size = 10_f64.powf(self.random.random_range(-4.0..0.0));
        for unknown in [i, (i + self.random.random_range(1..=4)) % choices.len()] {
            let step = size * self.random.random_range(-1.0..1.0);
            self.nudge(&mut trial, unknown, step);
        }
        trial
    }

    fn extrapolated(&mut self, earlier: &[f64], choices: &[f64]) -> Vec<f64> {
        let mut trial = choices.to_vec();
        for i in 0..trial.len() {
            if let Domain::Range(..) = self.unknowns[i].1 {
                self.nudge(&mut trial, i, choices[i] - earlier[i]);
            }
        }
        trial
    }
}
