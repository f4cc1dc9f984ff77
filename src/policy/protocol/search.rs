//! Descent on the sum of the two errors of a test, against a pool of cheats that keeps up with it.

use super::chain::{Chain, Metric};
use super::cheats::Cheats;
use super::draft::Draft;
use super::products::Products;
use super::splits::Splits;
use super::state;
use super::tables::{Layout, Table};
use crate::budget::Interruption;
use crate::policy::family::Watch;
use crate::problem::ProblemError;
use crate::quantum::{Null, Target};
use rand_chacha::ChaCha8Rng;

/// The weights of the identity in the norms that starts take turns to prepare by. The first suits states whose
/// correlations involve all the systems, such as GHZ, and the last those with correlations among few, such as W.
const IDENTITY_WEIGHTS: [f64; 3] = [0.2, 0.5, 1.0];
/// The steps of that preparation, and their length.
const PREPARATION: (usize, f64) = (80, 0.2);
/// Each cheat is considered for renewal once in so many steps, and the wider search is made twice as often.
const RENEWAL: usize = 32;
/// The steps between two stirs.
const STIRRING: usize = 50;
/// The sweeps with which a new pool finds the maxima.
const SWEEPS: usize = 48;
/// An effect or a setting that is lighter than this is dropped, once this share of a polish is done.
const PRUNING: (f64, f64) = (1e-3, 0.6);

/// How one descent goes.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub steps: usize,
    /// The first length of a step. It falls as the temperature does.
    pub rate: f64,
    /// The first and the last temperature of the soft maximum.
    pub temperatures: [f64; 2],
    /// The share of each cheat that is kept from noise at first. It reaches 1 halfway. Against whole cheats, a random
    /// test is worse than a coin, and descends to one.
    pub ease: f64,
    /// The first length of the noise that revives effects which have died out too early. It ends when effects are pruned.
    pub stirring: f64,
    /// The first pull towards the Pauli axes. It ends then too.
    pub alignment: f64,
    /// Whether the pool is a large one, and light effects are pruned.
    pub is_final: bool,
}

/// A target on some number of systems, and the null hypothesis.
pub(super) struct Arena {
    pub rounds: usize,
    null: Null,
    mixture: Vec<(f64, Chain)>,
    metrics: Vec<Metric>,
}

impl Arena {
    /// The cheats have the first of these numbers of systems, and the target has each equally often.
    pub fn new(target: &Target, lengths: &[usize]) -> Result<Self, ProblemError> {
        let (rounds, mut mixture) = (lengths[0], Vec::new());
        for &length in lengths {
            let parts = state::mixture(target, length)?.into_iter();
            mixture.extend(parts.map(|(weight, chain)| (weight / lengths.len() as f64, chain)));
        }
        let metrics = IDENTITY_WEIGHTS
            .map(|weight| mixture[0].1.metric(weight))
            .into();
        Ok(Self {
            rounds,
            null: target.null,
            mixture,
            metrics,
        })
    }

    /// The size of a pool: in batches of product states, or in states for each bipartition.
    fn pool(&self, is_large: bool) -> usize {
        match (self.null, is_large) {
            (Null::Separable, false) => 3,
            (Null::Separable, true) => 12,
            (Null::Biseparable, false) => (24 >> (self.rounds - 1)).max(1),
            (Null::Biseparable, true) => 64 >> (self.rounds - 1),
        }
    }

    /// About the nanoseconds of a step on a processor of today.
    pub fn work(&self, layout: &Layout, is_large: bool) -> usize {
        let (d, memory, pool) = (layout.dimension, layout.memory, self.pool(is_large));
        let entries = self.rounds * (memory * d).pow(2);
        let cheats = match self.null {
            Null::Separable if d == 2 => 10 * pool * entries,
            Null::Separable => pool * (10 * entries + 5000 * self.rounds),
            Null::Biseparable => {
                (4 * d.pow(2 * self.rounds as u32) + 1000) * (pool << (self.rounds - 1))
            }
        };
        let target: usize = self
            .mixture
            .iter()
            .map(|(_, chain)| chain.work(memory))
            .sum();
        cheats + 15 * d * entries + 2 * target
    }

    /// A pool that has found the maxima of this test.
    pub fn cheats(
        &self,
        draft: &Draft,
        is_large: bool,
        random: &mut ChaCha8Rng,
    ) -> Box<dyn Cheats> {
        let (tables, schedule, size) = (
            &draft.tables,
            draft.layout.schedule(self.rounds),
            self.pool(is_large),
        );
        let mut cheats: Box<dyn Cheats> = match self.null {
            Null::Separable => Box::new(Products::new(tables, &schedule, size, random)),
            Null::Biseparable => Box::new(Splits::new(tables, &schedule, size, random)),
        };
        self.settle(draft, &mut *cheats, random);
        cheats
    }

    /// The estimate of the sum of the errors, after the pool has had time to find what it lacks.
    pub fn settle(&self, draft: &Draft, cheats: &mut dyn Cheats, random: &mut ChaCha8Rng) -> f64 {
        for sweep in 0..SWEEPS {
            cheats.reply(&draft.tables);
            // The last few sweeps are left for the newest cheats to climb.
            if sweep < SWEEPS * 3 / 4 {
                refresh(cheats, &draft.tables, sweep, RENEWAL / 2, random);
            }
        }
        self.estimate(draft, cheats)
    }

    /// The estimate of the sum of the errors, for a test near the one that the pool last met.
    pub fn estimate(&self, draft: &Draft, cheats: &mut dyn Cheats) -> f64 {
        (0..4).for_each(|_| cheats.reply(&draft.tables));
        cheats.best() + self.miss(&draft.layout, &draft.tables, &mut draft.layout.tables())
    }

    /// The type-II error. Its gradient is added to `slopes`.
    fn miss(&self, layout: &Layout, tables: &[Table], slopes: &mut [Table]) -> f64 {
        let part = |(weight, chain): &(f64, Chain)| {
            weight * chain.miss(tables, &layout.schedule(chain.systems()), *weight, slopes)
        };
        self.mixture.iter().map(part).sum()
    }

    /// Makes the memory follow the state of the systems that are left, by the norm whose turn it is.
    pub fn prepare(&self, draft: &mut Draft, turn: usize) {
        let (schedule, metric) = (
            draft.layout.schedule(self.rounds),
            &self.metrics[turn % self.metrics.len()],
        );
        for _ in 0..PREPARATION.0 {
            (self.mixture[0].1).ignorance(&draft.tables, &schedule, metric, &mut draft.slopes);
            draft.step(PREPARATION.1, 0.0);
        }
    }

    /// Descends, and shows `watch` the estimate before each step. It gives the pool as it then is.
    pub fn descend(
        &self,
        draft: &mut Draft,
        course: &Course,
        random: &mut ChaCha8Rng,
        watch: Watch,
    ) -> Result<Box<dyn Cheats>, Interruption> {
        let mut cheats = self.cheats(draft, course.is_final, random);
        let pruned = (PRUNING.1 * course.steps as f64) as usize;
        for number in 0..course.steps {
            if course.is_final && number == pruned {
                draft.change(|frame, outcomes, _| frame.prune(outcomes, PRUNING.0));
            }
            let done = number as f64 / course.steps as f64;
            let kept = (course.ease + (1.0 - course.ease) * 2.0 * done).min(1.0);
            let cooling = (course.temperatures[1] / course.temperatures[0]).powf(done);
            // Noise on the cheats is noise on the effects that they meet.
            let mut met = draft.tables.clone();
            met.iter_mut().for_each(|table| table.depolarise(kept));
            cheats.reply(&met);
            let weights = cheats.soft_weights(course.temperatures[0] * cooling);
            cheats.add_slopes(&met, &weights, &mut draft.slopes);
            (draft.slopes.iter_mut()).for_each(|table| table.depolarise(kept));
            watch(cheats.best() + self.miss(&draft.layout, &draft.tables, &mut draft.slopes))?;
            let fading = (1.0 - done / PRUNING.1).max(0.0);
            draft.step(course.rate * cooling, course.alignment * fading);
            if course.stirring * fading > 0.0 && (number + 1).is_multiple_of(STIRRING) {
                draft.shake(course.stirring * fading, random);
            }
            refresh(&mut *cheats, &met, number, RENEWAL, random);
        }
        Ok(cheats)
    }
}

/// Does this step's share of what keeps a pool fresh over a period of steps.
fn refresh(
    cheats: &mut dyn Cheats,
    tables: &[Table],
    step: usize,
    period: usize,
    random: &mut ChaCha8Rng,
) {
    for state in (step % period..cheats.scores().len()).step_by(period) {
        cheats.renew(state, random);
    }
    if step.is_multiple_of(period / 2) {
        cheats.explore(tables, random);
    }
}
