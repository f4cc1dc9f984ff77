//! The iterates that are worth keeping, and when to give up.

use super::system::{System, Variables};
use crate::sdp::dense::Real;
use crate::sdp::{Iteration, Solution, Status};

/// The checkpoint is the first iterate whose error is below this.
const CHECKPOINT: f64 = 2e-5;
/// Above this error the search has not found the neighbourhood of an optimum.
const FAR: f64 = 1e-3;
/// Rounding must absorb the primal infeasibility, while the gap only widens the bound.
const PRIMAL_WEIGHT: f64 = 100.0;
/// An iterate is progress if it leaves less than this share of the last one that was.
const PROGRESS: f64 = 0.7;
/// Below each error, how many iterations may pass without progress. Near the end it seldom resumes.
const PATIENCE: [(f64, usize); 3] = [(1e-7, 5), (FAR, 10), (f64::INFINITY, 20)];

/// What the search has seen.
pub struct Record<T> {
    best: (Iteration, Variables<T>),
    checkpoint: Option<Variables<T>>,
    seen: usize,
    /// What was left of the error at its last progress, by a relative and by an absolute measure.
    left: [f64; 2],
    /// The iterates since the last progress by either.
    idle: usize,
}

fn merit(summary: &Iteration) -> f64 {
    summary
        .error()
        .max(PRIMAL_WEIGHT * summary.primal_infeasibility)
}

impl<T: Real> Record<T> {
    /// A record in which the start is the best iterate.
    pub fn new(start: &Variables<T>, summary: Iteration) -> Self {
        Self {
            best: (summary, start.clone()),
            checkpoint: None,
            seen: 0,
            left: [f64::INFINITY; 2],
            idle: 0,
        }
    }

    /// Measures progress afresh.
    pub fn restart(&mut self) {
        (self.left, self.idle) = ([f64::INFINITY; 2], 0);
    }

    /// The number of the next iterate.
    pub fn next_number(&self) -> usize {
        self.seen
    }

    /// Takes note of an iterate.
    pub fn note(&mut self, point: &Variables<T>, summary: Iteration) {
        self.seen += 1;
        if merit(&summary) < merit(&self.best.0) {
            self.choose(point.clone(), summary);
        }
        if self.checkpoint.is_none() && summary.error() < CHECKPOINT {
            self.checkpoint = Some(point.clone());
        }
        // The relative gap stays near 1 while a large objective falls, and the absolute one grows while it climbs.
        let relative = merit(&summary).max(T::EPSILON);
        let absolute = relative.max(summary.gap * summary.primal_objective.abs());
        self.idle += 1;
        for (before, left) in self.left.iter_mut().zip([relative, absolute]) {
            if left < PROGRESS * *before {
                (*before, self.idle) = (left, 0);
            }
        }
    }

    /// Makes the iterate the answer.
    pub fn choose(&mut self, point: Variables<T>, summary: Iteration) {
        self.best = (summary, point);
    }

    /// Whether progress has stopped.
    pub fn is_stuck(&self) -> bool {
        let (error, since) = (self.best.0.error(), self.idle);
        PATIENCE
            .iter()
            .any(|&(below, patience)| error < below && since >= patience)
    }

    /// Whether no iterate was near an optimum.
    pub fn got_nowhere(&self) -> bool {
        self.best.0.error() > FAR
    }

    /// The answer.
    pub fn solution(self, system: &System<T>, status: Status) -> Solution {
        // A solve that was ended before any checkpoint can go on from where it is.
        let unfinished = (status == Status::Optimal).then_some(&self.best.1);
        Solution {
            status,
            last: self.best.0,
            point: system.point(&self.best.1),
            checkpoint: (self.checkpoint.as_ref().or(unfinished)).map(|point| system.point(point)),
        }
    }
}
