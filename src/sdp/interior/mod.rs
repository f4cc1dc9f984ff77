//! A primal-dual interior-point method whose work is linear in the number of groups.

mod blocks;
mod cost;
mod elimination;
mod fronts;
mod map;
mod newton;
mod orbits;
mod path;
mod record;
mod residuals;
mod schur;
mod shift;
mod staircase;
mod system;

pub use cost::{Cost, cost};

use super::dense::Real;
use super::{Enough, Iteration, Options, Point, Programme, SdpError, Solution, Status};
use crate::budget::Budget;
use newton::Newton;
use record::Record;
use residuals::Residuals;
use system::{System, Variables};

/// The factors by which the start is enlarged, when one that was too small for the solution got nowhere.
const RESTARTS: [f64; 2] = [1e4, 1e8];
/// A point that is this near to a ray ends the search.
const RAY: f64 = 1e-12;
/// A point that is this near to a ray explains why the search got nowhere.
const ROUGH_RAY: f64 = 1e-7;

/// Follows the central path until the tolerance is met, an iterate is enough, or nothing more is gained.
pub fn solve<T: Real>(
    programme: &Programme,
    options: &Options,
    budget: &Budget,
    is_enough: Enough,
) -> Result<Solution, SdpError> {
    let is_done = &|last: &Iteration| last.error() <= options.tolerance || is_enough(last);
    let system = System::<T>::new(programme, budget.clone());
    if system.small {
        return search(&system, options, is_done);
    }
    // From inside the pool, parallel loops do not have to wake the calling thread.
    rayon::scope(|_| search(&system, options, is_done))
}

/// How good a point from another solver is.
pub fn measure(programme: &Programme, point: &Point, number: usize) -> Iteration {
    let system = System::<f64>::new(programme, Budget::default());
    Residuals::new(&system, &system.variables(point), number).summary
}

fn search<T: Real>(
    system: &System<T>,
    options: &Options,
    is_done: Enough,
) -> Result<Solution, SdpError> {
    let start = match options.start {
        Some(point) => path::resume(system, point)?,
        None => path::start(system, 1.0),
    };
    let first = Residuals::new(system, &start, 0).summary;
    if !first.error().is_finite() {
        return Err(SdpError::Overflow);
    }
    let mut record = Record::new(&start, first);
    let mut newton = Newton::new(system);
    let mut status = follow(system, &mut newton, start, &mut record, options, is_done);
    for scale in RESTARTS {
        if status == Status::Stalled && record.got_nowhere() {
            status = follow(
                system,
                &mut newton,
                path::start(system, scale),
                &mut record,
                options,
                is_done,
            );
        }
    }
    Ok(record.solution(system, status))
}

fn follow<T: Real>(
    system: &System<T>,
    newton: &mut Newton<T>,
    mut point: Variables<T>,
    record: &mut Record<T>,
    options: &Options,
    is_done: Enough,
) -> Status {
    record.restart();
    loop {
        let residuals = Residuals::new(system, &point, record.next_number());
        let summary = residuals.summary;
        if !summary.error().is_finite() {
            return Status::Stalled;
        }
        options.observe.inspect(|observe| observe(&summary));
        record.note(&point, summary);
        let verdict = if system.has_idle_cost() {
            Some(Status::Unbounded)
        } else if is_done(&summary) {
            Some(Status::Optimal)
        } else {
            residuals.ray(RAY)
        };
        if let Some(status) = verdict {
            record.choose(point, summary);
            return status;
        }
        if record.is_stuck()
            || path::advance(system, newton, &mut point, &residuals, options.tolerance).is_none()
        {
            if system.budget.is_spent() {
                return Status::OutOfTime;
            }
            let verdict = residuals.ray(ROUGH_RAY).filter(|_| record.got_nowhere());
            return verdict
                .inspect(|_| record.choose(point, summary))
                .unwrap_or(Status::Stalled);
        }
    }
}
