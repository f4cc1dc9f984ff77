//! A primal-dual interior-point method whose work is linear in the number of groups.

mod blocks;
mod cost;
mod elimination;
mod fronts;
mod map;
mod newton;
mod path;
mod residuals;
mod shift;
mod staircase;
mod system;

pub use cost::{Cost, cost};

use super::dense::Real;
use super::{Iteration, Options, Point, Programme, SdpError, Solution, Status};
use newton::Newton;
use residuals::Residuals;
use system::{System, Variables};

pub fn tune(name: &str, default: f64) -> f64 {
    std::env::var(format!("SDP_{name}")).map_or(default, |value| value.parse().unwrap())
}

/// The checkpoint is the first iterate whose error is below this.
const CHECKPOINT: f64 = 2e-5;
const MOST_ITERATIONS: usize = 300;

/// Follows the central path until the tolerance is met or nothing more is gained.
pub fn solve<T: Real>(programme: &Programme, options: &Options) -> Result<Solution, SdpError> {
    let system = System::<T>::new(programme);
    if system.small {
        return follow(programme, &system, options);
    }
    // From inside the pool, parallel loops do not have to wake the calling thread.
    rayon::scope(|_| follow(programme, &system, options))
}

/// How good a point from another solver is.
pub fn measure(programme: &Programme, point: &Point, number: usize) -> Iteration {
    let system = System::<f64>::new(programme);
    Residuals::new(&system, &system.variables(point), number).summary
}

fn follow<T: Real>(
    programme: &Programme,
    system: &System<T>,
    options: &Options,
) -> Result<Solution, SdpError> {
    let mut point = path::start(system, options.start)?;
    let mut residuals = Residuals::new(system, &point, 0);
    if !residuals.summary.error().is_finite() {
        return Err(SdpError::Overflow);
    }
    let mut newton = Newton::new(programme, system);
    let costs = system.cost.iter().zip(&newton.used);
    let free_ride = costs
        .into_iter()
        .any(|(cost, used)| !used && cost.double() != 0.0);
    let mut record = Record::new(&point, &residuals);
    let status = loop {
        let summary = residuals.summary;
        options.observe.inspect(|observe| observe(&summary));
        record.note(&point, &residuals);
        if free_ride {
            break Status::Unbounded;
        } else if summary.error() <= options.tolerance {
            record.best = (summary, point);
            break Status::Optimal;
        } else if let Some(status) = residuals.ray(1e-12) {
            record.best = (summary, point);
            break status;
        } else if options.out_of_time() {
            break Status::OutOfTime;
        } else if record.is_stuck(&summary)
            || path::advance(system, &mut newton, &mut point, &residuals).is_none()
        {
            match residuals.ray(1e-7).filter(|_| record.best.0.error() > 1e-4) {
                Some(status) => {
                    record.best = (summary, point);
                    break status;
                }
                None => break Status::Stalled,
            }
        }
        let next = Residuals::new(system, &point, summary.number + 1);
        if !next.summary.error().is_finite() {
            break Status::Stalled;
        }
        residuals = next;
    };
    Ok(Solution {
        status,
        last: record.best.0,
        point: system.point(&record.best.1),
        checkpoint: record.checkpoint.map(|point| system.point(&point)),
    })
}

/// The iterates that are worth keeping.
struct Record<T> {
    best: (Iteration, Variables<T>),
    checkpoint: Option<Variables<T>>,
    /// The last iterate that was clearly better than all before it.
    progress: Iteration,
}

/// Rounding must absorb the primal infeasibility, while the gap only widens the bound.
fn merit(summary: &Iteration) -> f64 {
    summary.error().max(100.0 * summary.primal_infeasibility)
}

impl<T: Real> Record<T> {
    fn new(point: &Variables<T>, residuals: &Residuals<T>) -> Self {
        Self {
            best: (residuals.summary, point.clone()),
            checkpoint: None,
            progress: residuals.summary,
        }
    }

    fn note(&mut self, point: &Variables<T>, residuals: &Residuals<T>) {
        let summary = residuals.summary;
        if merit(&summary) < merit(&self.best.0) {
            self.best = (summary, point.clone());
        }
        if merit(&summary) < 0.7 * merit(&self.progress) {
            self.progress = summary;
        }
        if self.checkpoint.is_none() && summary.error() < CHECKPOINT {
            self.checkpoint = Some(point.clone());
        }
    }

    fn is_stuck(&self, summary: &Iteration) -> bool {
        let patience = if self.progress.error() < 1e-6 { 6 } else { 30 };
        summary.number >= MOST_ITERATIONS.min(self.progress.number + patience)
    }
}
