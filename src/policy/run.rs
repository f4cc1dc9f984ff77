//! The search: screen random starts on an estimate, and descend on the bound from the best of them.

use super::descent::{Descent, Sample, Stage};
use super::design::Design;
use super::error::PolicyError;
use super::family::{Descender, Estimator, Slope};
use super::options::{Gradient, Options, Rule};
use super::walker::{INERTIA, Pace, Walker};
use crate::budget::{Budget, Cancel, Interruption, threads};
use crate::poly::Rational;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::ThreadPool;
use rayon::prelude::*;
use std::time::Duration;

const SCREENING_RATE: f64 = 0.05;
/// About how many values of a screening are kept for the learning curve.
const SCREENING_SAMPLES: usize = 100;
/// A search ends if this many steps have given no bound at all.
const MAX_BARREN_STEPS: usize = 4;
/// The alternations of each one-sided derivative.
const ALTERNATIONS: usize = 2;

/// A start after its screening, with why and at which step that stopped, if it did not finish.
type Screened = (Descent, Option<(Interruption, usize)>);

/// A search in progress. Its course depends on the design and the options alone: not on the number of
/// threads, nor on where it was interrupted.
pub struct Run<'a> {
    pub(super) design: &'a Design,
    pub(super) options: Options,
    /// How many starts have been screened.
    pub(super) screened: usize,
    /// The starts that go on to the bound. All have taken the same number of steps on it.
    pub(super) descents: Vec<Descent>,
    budget: Budget,
    /// The best point of a step that was interrupted. It is no part of the run's course.
    stopgap: Option<(Vec<f64>, Sample)>,
    /// The threads that take its steps, once there has been one.
    workers: Option<ThreadPool>,
}

/// The best policy of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Best {
    /// Exactly admissible.
    pub policy: Vec<Rational>,
    /// Where it was found.
    pub sample: Sample,
}

impl<'a> Run<'a> {
    /// A search that has not begun.
    pub fn new(design: &'a Design, options: Options) -> Result<Self, PolicyError> {
        options.check()?;
        if design.family.descender().is_some() {
            let usual = design.options();
            if (options.rule, options.gradient, options.degree)
                != (usual.rule, usual.gradient, usual.degree)
            {
                let cause =
                    "this design does not descend on a bound: give no rule, gradient or degree";
                return Err(PolicyError::Options(cause.into()));
            }
        } else if options.screening > 0 && design.family.estimator().is_none() {
            let cause = "this design has no estimate to screen starts with: give 0 screening steps";
            return Err(PolicyError::Options(cause.into()));
        }
        let mut run = Self {
            design,
            options,
            screened: 0,
            descents: Vec::new(),
            budget: Budget::default(),
            stopgap: None,
            workers: None,
        };
        if run.options.screening == 0 {
            run.screened = run.options.starts;
            let start = |n: usize| run.descent(n, run.random_point(n), Vec::new());
            run.descents = (0..run.screened).map(start).collect();
        }
        Ok(run)
    }

    /// Lets the search go on for this long from now, within the memory that the system allows and at most
    /// `max_memory` bytes, unless it is cancelled.
    ///
    /// Soon after any of these ends, [`Run::advance`] fails with [`PolicyError::Interrupted`], and
    /// [`Run::best`] has some policy. The run can go on under a new limit, or from its checkpoint.
    pub fn limit(&mut self, time: Duration, max_memory: Option<u64>, cancel: Cancel) {
        self.budget = Budget::new(time, max_memory, cancel).unannounced();
    }

    /// The present stage, how much of it is done, and how much there is: starts or steps.
    pub fn progress(&self) -> (Stage, usize, usize) {
        match self.descents.first() {
            Some(first) if self.screened == self.options.starts && self.options.steps > 0 => {
                (Stage::Bound, first.bounds.len(), self.options.steps)
            }
            _ => (Stage::Screening, self.screened, self.options.starts),
        }
    }

    /// Whether there is nothing left to do.
    pub fn is_finished(&self) -> bool {
        let (_, done, total) = self.progress();
        done == total
    }

    /// Screens a start on each thread, or takes a step of every descent. An error leaves the run as it was.
    ///
    /// Under [`Allocator`](crate::Allocator), a failed allocation gives [`PolicyError::Interrupted`] too.
    pub fn advance(&mut self) -> Result<(), PolicyError> {
        if self.is_finished() {
            return Ok(());
        }
        let workers = self.workers.take().or_else(|| threads::workers().ok());
        let Some(stepped) = workers.as_ref().and_then(|pool| self.step_copy(pool)) else {
            self.stand_in();
            return Err(Interruption::Memory.into());
        };
        self.workers = workers;
        stepped
    }

    /// Has the workers advance a copy, which they may never give back, and then takes its state.
    fn step_copy(&mut self, workers: &ThreadPool) -> Option<Result<(), PolicyError>> {
        let (design, options) = (self.design.clone(), self.options.clone());
        let (screened, descents) = (self.screened, self.descents.clone());
        let (budget, stopgap) = (self.budget.clone(), self.stopgap.clone());
        let (stepped, state) = threads::unless_memory_fails(workers, move || {
            let mut copy = Run {
                design: &design,
                options,
                screened,
                descents,
                budget,
                stopgap,
                workers: None,
            };
            (copy.step(), (copy.screened, copy.descents, copy.stopgap))
        })?;
        (self.screened, self.descents, self.stopgap) = state;
        Some(stepped)
    }

    /// Makes a start the stopgap, unless there is one.
    fn stand_in(&mut self) {
        if self.stopgap.is_none() {
            let first = (self.descents.first().cloned())
                .unwrap_or_else(|| self.descent(0, self.random_point(0), Vec::new()));
            let sample = first.sample(self.progress().0, first.bounds.len(), f64::INFINITY);
            self.stopgap = Some((first.walker.point, sample));
        }
    }

    fn step(&mut self) -> Result<(), PolicyError> {
        let family = &self.design.family;
        match (self.progress().0, family.descender(), family.estimator()) {
            (Stage::Screening, Some(own), _) => {
                Ok(self.screen_some(|run, n| run.screen_by(own, n))?)
            }
            (Stage::Screening, _, Some(estimator)) => {
                Ok(self.screen_some(|run, n| run.screen(estimator, n))?)
            }
            _ => self.descend_all(),
        }
    }

    fn screen_some(
        &mut self,
        screen: impl Fn(&Self, usize) -> Screened + Sync,
    ) -> Result<(), Interruption> {
        let end = (self.options.starts).min(self.screened + rayon::current_num_threads());
        let starts = (self.screened..end).into_par_iter();
        let screened: Vec<_> = starts.map(|n| screen(self, n)).collect();
        if let Some(cause) = screened
            .iter()
            .find_map(|(_, stop)| stop.map(|(cause, _)| cause))
        {
            let reached = screened.into_iter().map(|(descent, stop)| {
                let step = stop.map_or(self.options.screening, |(_, step)| step);
                let sample = descent.sample(Stage::Screening, step, descent.estimate());
                (descent.best, sample)
            });
            let points = reached.chain(self.stopgap.take());
            self.stopgap = points.min_by(|(_, a), (_, b)| a.value.total_cmp(&b.value));
            return Err(cause);
        }
        self.descents
            .extend(screened.into_iter().map(|(descent, _)| descent));
        self.descents
            .sort_by(|a, b| a.estimate().total_cmp(&b.estimate()));
        self.descents.truncate(self.options.finalists);
        self.screened = end;
        Ok(())
    }

    fn descend_all(&mut self) -> Result<(), PolicyError> {
        let steps = self.descents.par_iter().map(|d| self.descend(d.clone()));
        let steps: Vec<_> = steps.collect();
        // A step that the budget cut short may have ended in any way.
        let steps = match self.budget.check() {
            Ok(()) => steps.into_iter().collect::<Result<Vec<_>, _>>(),
            Err(cause) => Err(cause.into()),
        };
        if let Err(PolicyError::Interrupted(_)) = steps {
            self.stand_in();
        }
        let (descents, mut failures): (Vec<_>, Vec<_>) = steps?.into_iter().unzip();
        let patience = MAX_BARREN_STEPS.min(self.options.steps);
        let barren = |d: &Descent| d.bounds.len() >= patience && d.least().is_infinite();
        if let Some(cause) = failures
            .pop()
            .flatten()
            .filter(|_| descents.iter().all(barren))
        {
            return Err(PolicyError::NoBound(cause));
        }
        self.descents = descents;
        Ok(())
    }

    /// The learning curve of each start that went on to the bound.
    pub fn curve(&self) -> Vec<Sample> {
        self.descents.iter().flat_map(|d| self.samples(d)).collect()
    }

    /// The point of the curve with the least bound or, if there is none yet, the least final estimate.
    pub fn lowest(&self) -> Option<Sample> {
        self.leader().map(|(_, sample)| sample)
    }

    /// The policy at [`Run::lowest`]. If a limit ended the run before there was one, it is the best of the
    /// unfinished screenings, or else a start, whose value is given as infinity.
    pub fn best(&self) -> Option<Best> {
        let leader = self
            .leader()
            .map(|(descent, sample)| (&descent.best, sample));
        let (point, sample) = leader.or(self
            .stopgap
            .as_ref()
            .map(|(point, sample)| (point, *sample)))?;
        Some(Best {
            policy: self.design.policy_at(point),
            sample,
        })
    }

    fn leader(&self) -> Option<(&Descent, Sample)> {
        let screened = |s: &Sample| s.stage == Stage::Screening;
        let samples = (self.descents.iter()).flat_map(|d| self.samples(d).map(move |s| (d, s)));
        samples
            .filter(|(_, s)| !screened(s) || s.step == self.options.screening)
            .min_by(|(_, a), (_, b)| {
                screened(a)
                    .cmp(&screened(b))
                    .then(a.value.total_cmp(&b.value))
            })
    }

    fn samples(&self, descent: &Descent) -> impl Iterator<Item = Sample> {
        let step = |n: usize| (n * self.stride()).min(self.options.screening);
        let estimates = descent.estimates.iter().enumerate();
        let estimates = estimates.map(move |(n, value)| (Stage::Screening, step(n), value));
        let bounds = descent.bounds.iter().enumerate();
        let samples = estimates.chain(bounds.map(|(n, value)| (Stage::Bound, n, value)));
        samples
            .filter(|(.., value)| value.is_finite())
            .map(|(stage, step, &value)| descent.sample(stage, step, value))
    }

    /// The steps of a screening between two points of its curve.
    fn stride(&self) -> usize {
        self.options.screening.div_ceil(SCREENING_SAMPLES)
    }

    fn random(&self, start: usize) -> ChaCha8Rng {
        let mut random = ChaCha8Rng::seed_from_u64(self.options.seed);
        random.set_stream(start as u64);
        random
    }

    fn random_point(&self, start: usize) -> Vec<f64> {
        self.design.space.sample(&mut self.random(start))
    }

    fn descent(&self, start: usize, point: Vec<f64>, estimates: Vec<f64>) -> Descent {
        Descent {
            start,
            walker: Walker::new(&self.design.space, point.clone()),
            best: point,
            estimates,
            bounds: Vec::new(),
        }
    }

    fn screen_by(&self, descender: &dyn Descender, start: usize) -> Screened {
        let (mut estimates, mut stop, mut number) = (Vec::new(), None, 0);
        let mut watch = |estimate| {
            (self.budget.check()).inspect_err(|&cause| stop = Some((cause, number)))?;
            if number % self.stride() == 0 {
                estimates.push(estimate);
            }
            number += 1;
            Ok(())
        };
        let (estimate, point) = descender.screen(
            start,
            self.options.screening,
            &mut self.random(start),
            &mut watch,
        );
        estimates.push(estimate);
        (self.descent(start, point, estimates), stop)
    }

    fn screen(&self, estimator: &dyn Estimator, start: usize) -> Screened {
        let (space, steps) = (&self.design.space, self.options.screening);
        let mut walker = Walker::new(space, self.random_point(start));
        let pace = Pace {
            rule: Rule::Adam,
            rate: SCREENING_RATE,
            inertia: estimator.inertia(),
            steps,
        };
        let (mut estimates, mut stop) = (Vec::new(), None);
        for number in 0..steps {
            if let Err(cause) = self.budget.check() {
                stop = Some((cause, number));
                break;
            }
            if number % self.stride() == 0 {
                estimates.push(estimator.estimate(&walker.point, 1.0).value);
            }
            let slope = estimator.estimate(&walker.point, number as f64 / steps as f64);
            walker.step(space, &pace, number, slope.gradient);
        }
        estimates.push(estimator.estimate(&walker.point, 1.0).value);
        (self.descent(start, walker.point, estimates), stop)
    }

    /// Takes a step. If the relaxation fails it retreats instead, and gives the cause.
    fn descend(&self, mut descent: Descent) -> Result<(Descent, Option<String>), PolicyError> {
        let (space, options) = (&self.design.space, &self.options);
        self.budget.check()?;
        let number = descent.bounds.len();
        if let Some(descender) = self.design.family.descender() {
            let random = &mut self.random(descent.start + (number + 1) * options.starts);
            let (estimate, point) = descender.refine(
                &descent.best,
                number,
                options.first_rate(),
                random,
                &self.budget,
            )?;
            if estimate < descent.least() {
                descent.best = point;
            }
            descent.bounds.push(estimate);
            return Ok((descent, None));
        }
        match self.slope(&space.round(&descent.walker.point)) {
            Ok(slope) => {
                if slope.value < descent.least() {
                    descent.best.clone_from(&descent.walker.point);
                }
                descent.bounds.push(slope.value);
                let pace = Pace {
                    rule: options.rule,
                    rate: options.first_rate(),
                    inertia: INERTIA,
                    steps: options.steps,
                };
                descent.walker.step(space, &pace, number, slope.gradient);
                Ok((descent, None))
            }
            Err(PolicyError::NoBound(cause)) => {
                // Halfway to the best point, or to a random one if none has had a bound.
                let refuge = match descent.least().is_finite() {
                    true => descent.best.clone(),
                    false => self.random_point(descent.start + (number + 1) * options.starts),
                };
                (descent.walker.point.iter_mut().zip(refuge)).for_each(|(x, y)| *x = x.midpoint(y));
                descent.bounds.push(f64::INFINITY);
                Ok((descent, Some(cause)))
            }
            Err(error) => Err(error),
        }
    }

    fn slope(&self, policy: &[Rational]) -> Result<Slope, PolicyError> {
        let degree = self.options.degree;
        let mut slope = self.design.bound_within(policy, degree, &self.budget)?;
        if self.options.gradient == Gradient::OneSided {
            let size = policy.len();
            let axis = |c: usize, sign: f64| (0..size).map(|n| sign * f64::from(n == c)).collect();
            let axes: Vec<_> = (0..size)
                .flat_map(|c| [axis(c, 1.0), axis(c, -1.0)])
                .collect();
            let rates = self.design.derivatives_within(
                policy,
                &axes,
                degree,
                ALTERNATIONS,
                &self.budget,
            )?;
            // Each coordinate goes the way in which the bound falls faster, and stays if it falls in neither.
            let entry = |sides: &[f64]| match sides[0] < sides[1] {
                true => sides[0].min(0.0),
                false => -sides[1].min(0.0),
            };
            slope.gradient = rates.chunks(2).map(entry).collect();
        }
        if !slope
            .gradient
            .iter()
            .chain([&slope.value])
            .all(|x| (x * x).is_finite())
        {
            return Err(PolicyError::NoBound(
                "its numbers are too large for floating point".into(),
            ));
        }
        Ok(slope)
    }
}
