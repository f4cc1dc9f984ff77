//! Where the iterates start, and Mehrotra's predictor-corrector step.

use super::newton::{Aim, Newton};
use super::residuals::Residuals;
use super::system::{Local, System, Variables, norm};
use super::tune;
use crate::sdp::dense::Real;
use crate::sdp::{Point, SdpError};
use rayon::prelude::*;

/// The given point, or else multiples of the identity of the size of the data.
pub fn start<T: Real>(system: &System<T>, given: Option<&Point>) -> Result<Variables<T>, SdpError> {
    if let Some(point) = given {
        let point = system.variables(point);
        let inside = system.each(|number, group| {
            let Local { x, y, z } = &point.groups[number];
            norm([x, y, z]).is_finite() && group.map.inverse(x).and(group.map.inverse(z)).is_some()
        });
        let inside = norm([&point.v]).is_finite() && !inside.contains(&false);
        return inside.then_some(point).ok_or(SdpError::StartOutside);
    }
    let primal = tune("X0", 1.0) * norm(system.groups.iter().map(|group| &group.rhs)).max(1.0);
    let dual = tune("Z0", 1.0) * norm([&system.cost]).max(1.0);
    Ok(Variables {
        v: vec![T::ZERO; system.cost.len()],
        groups: system.each(|_, group| Local {
            x: group.map.identity(primal),
            y: vec![T::ZERO; group.map.rows],
            z: group.map.identity(dual),
        }),
    })
}

/// Takes one step, unless rounding errors have taken over.
pub fn advance<T: Real>(
    system: &System<T>,
    newton: &mut Newton<T>,
    point: &mut Variables<T>,
    residuals: &Residuals<T>,
) -> Option<()> {
    newton.factor(point)?;
    let (mu, summary) = (residuals.mu, residuals.summary);
    let floor = 4.0 * T::EPSILON;
    let mut aim = Aim {
        mu: 0.0,
        primal: 1.0,
        dual: 1.0,
        predictor: None,
        accuracy: (tune("ACCP", 1e-1) * mu).max(floor),
    };
    let predictor = newton.step(point, residuals, &aim);
    let [primal, dual] = lengths(system, point, &predictor, 1.0);

    // The further the predictor could go, the lower the corrector aims.
    let reached = point.complementarity(point)
        + primal * predictor.complementarity(point)
        + dual * point.complementarity(&predictor)
        + primal * dual * predictor.complementarity(&predictor);
    let ratio = reached / point.complementarity(point).max(f64::MIN_POSITIVE);
    let reach = primal.min(dual);
    let sigma = ratio
        .clamp(0.0, 1.0)
        .powf((tune("EXP", 3.0) * reach * reach).max(1.0))
        .max(tune("SIGMIN", 0.01));
    aim.mu = sigma * mu;
    // Where a side has no interior, the other diverges if its infeasibility falls much faster than μ.
    let share = |infeasibility: f64, lead: f64| 1.0 - (lead * aim.mu / infeasibility).min(sigma);
    aim.primal = share(summary.primal_infeasibility, tune("KP", 1e-4));
    aim.dual = share(summary.dual_infeasibility, tune("KD", 1.0));
    aim.predictor = Some(&predictor);
    aim.accuracy = (tune("ACC", 1e-4) * aim.mu).max(floor);
    let step = newton.step(point, residuals, &aim);

    let fraction = tune("G0", 0.9) + tune("G1", 0.05) * reach;
    let [primal, dual] =
        lengths(system, point, &step, 1.0 / fraction).map(|length| length * fraction);
    if tune("LOG", 0.0) > 0.0 {
        eprintln!(
            "{:3} p {:.12e} gap {:.1e} pinf {:.1e} dinf {:.1e} mu {mu:.1e} reach {reach:.2} sigma {sigma:.2} steps {primal:.2} {dual:.2} |x| {:.1e} |v| {:.1e} |y| {:.1e}",
            summary.number,
            summary.primal_objective,
            summary.gap,
            summary.primal_infeasibility,
            summary.dual_infeasibility,
            norm(point.groups.iter().map(|l| &l.x)),
            norm([&point.v]),
            norm(point.groups.iter().map(|l| &l.y))
        );
    }
    (primal.max(dual) > 0.0).then(|| point.advance(&step, T::of(primal), T::of(dual)))
}

/// How far X and Z can follow the step, up to `limit`.
fn lengths<T: Real>(
    system: &System<T>,
    point: &Variables<T>,
    step: &Variables<T>,
    limit: f64,
) -> [f64; 2] {
    // A run of groups passes its shortest step on. The runs are fixed, so threads do not change the result.
    const RUNS: usize = 4;
    let run = system.groups.len().div_ceil(RUNS).max(1);
    let runs = system
        .groups
        .par_chunks(run)
        .enumerate()
        .with_min_len(system.grain());
    runs.map(|(number, groups)| {
        let mut lengths = [limit; 2];
        for (group, number) in groups.iter().zip(number * run..) {
            let (at, step) = (&point.groups[number], &step.groups[number]);
            lengths[0] = group.map.longest_step(&at.x, &step.x, lengths[0]);
            lengths[1] = group.map.longest_step(&at.z, &step.z, lengths[1]);
        }
        lengths
    })
    .reduce(|| [limit; 2], |a, b| [a[0].min(b[0]), a[1].min(b[1])])
}
