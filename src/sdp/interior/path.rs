//! Where the iterates start, and Mehrotra's predictor-corrector step.

use super::newton::{Aim, Newton};
use super::residuals::Residuals;
use super::system::{Local, System, Variables, norm};
use crate::sdp::dense::Real;
use crate::sdp::{Point, SdpError};
use rayon::prelude::*;

/// X starts at this share of the largest right-hand side, since many of its entries add up to each.
const PRIMAL_START: f64 = 0.1;
/// σ is a power of the share of μ that the predictor would leave. The exponent lies between these: Mehrotra's 3
/// after a full step, and a more cautious one after a short step.
const EXPONENTS: [f64; 2] = [2.0, 3.0];
/// A step goes at least this share of the way to the boundary, which leaves the next one room.
const LEAST_FRACTION: f64 = 0.9;
/// After a full predictor the point is well centred, and the step goes this much further.
const MORE_FRACTION: f64 = 0.07;
/// No step aims to leave a smaller share σ of μ.
const LEAST_SIGMA: f64 = 0.005;
/// The primal infeasibility falls at once to this multiple of μ, and the dual one to that; below it, they fall as μ does.
///
/// Where one side has no interior, the other diverges if the infeasibility falls much faster than μ. The dual
/// infeasibility also acts as a cost on the trace of X, which keeps X small and M well conditioned. The primal
/// one is what rounding must absorb.
const INFEASIBILITY: [f64; 2] = [1e-4, 10.0];
/// The error, as a multiple of μ, that the linear equations of the predictor and of the corrector may keep.
const ACCURACY: [f64; 2] = [1e-1, 1e-4];
/// The error that those equations may keep in any case, as a multiple of the tolerance. In a long chain μ falls
/// far below the tolerance, and refining down to it would take most of the time.
const USEFUL_ACCURACY: [f64; 2] = [1.0, 1e-2];

/// From each of these numbers of rows in a group, the corrector is repeated once more, as a factorisation then costs
/// far more than a step.
const REPEATS_FROM: [usize; 3] = [256, 512, 2048];
/// A step that goes this far is not worth correcting again.
const LONG_STEP: f64 = 0.9;
/// Nor is one that the last correction lengthened by less than this factor.
const LEAST_LENGTHENING: f64 = 1.05;

/// Multiples of the identity: `scale` times what suits a solution of the size of the data.
pub fn start<T: Real>(system: &System<T>, scale: f64) -> Variables<T> {
    let primal = PRIMAL_START * scale * norm(system.groups.iter().map(|group| &group.rhs)).max(1.0);
    let dual = scale * norm([&system.cost]).max(1.0);
    Variables {
        v: vec![T::ZERO; system.cost.len()],
        groups: system.each(|_, group| Local {
            x: group.map.identity(primal),
            y: vec![T::ZERO; group.map.rows],
            z: group.map.identity(dual),
        }),
    }
}

/// The given point with the programme's symmetries, if it is inside the cones.
pub fn resume<T: Real>(system: &System<T>, point: &Point) -> Result<Variables<T>, SdpError> {
    let mut point = system.variables(point);
    let inside = system.each(|number, group| {
        let Local { x, y, z } = &point.groups[number];
        norm([x, y, z]).is_finite() && group.map.inverse(x).and(group.map.inverse(z)).is_some()
    });
    let inside = norm([&point.v]).is_finite() && !inside.contains(&false);
    for (group, local) in system.groups.iter().zip(&mut point.groups) {
        group.map.average(&mut local.x);
        group.map.average(&mut local.z);
    }
    inside.then_some(point).ok_or(SdpError::StartOutside)
}

/// Takes one step, unless rounding errors have taken over.
pub fn advance<T: Real>(
    system: &System<T>,
    newton: &mut Newton<T>,
    point: &mut Variables<T>,
    residuals: &Residuals<T>,
    tolerance: f64,
) -> Option<()> {
    // An error in the equations reaches the gap multiplied by the size of the point.
    let tolerance = tolerance / point.size().max(1.0);
    let accuracy =
        |step: usize, mu: f64| (ACCURACY[step] * mu).max(USEFUL_ACCURACY[step] * tolerance);
    newton.factor(point)?;
    let aim = Aim {
        mu: 0.0,
        primal: 1.0,
        dual: 1.0,
        predictor: None,
        accuracy: accuracy(0, residuals.mu),
    };
    let predictor = newton.step(point, residuals, &aim);
    let [primal, dual] = lengths(system, point, &predictor, 1.0);

    // The further the predictor could go, the lower the corrector aims and the nearer to the boundary it stops.
    let now = point.complementarity(point);
    let reached = now
        + primal * predictor.complementarity(point)
        + dual * point.complementarity(&predictor)
        + primal * dual * predictor.complementarity(&predictor);
    let reach = primal.min(dual);
    let ratio = (reached / now.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    let sigma = ratio
        .powf((EXPONENTS[1] * reach * reach).max(EXPONENTS[0]))
        .max(LEAST_SIGMA);
    let (mu, fraction) = (sigma * residuals.mu, LEAST_FRACTION + MORE_FRACTION * reach);

    let share =
        |infeasibility: f64, multiple: f64| 1.0 - (multiple * mu / infeasibility).min(sigma);
    let aim = Aim {
        mu,
        primal: share(residuals.summary.primal_infeasibility, INFEASIBILITY[0]),
        dual: share(residuals.summary.dual_infeasibility, INFEASIBILITY[1]),
        predictor: None,
        accuracy: accuracy(1, mu),
    };
    let correct = |earlier: &Variables<T>| {
        let predictor = Some(earlier);
        let step = newton.step(point, residuals, &Aim { predictor, ..aim });
        let lengths = lengths(system, point, &step, 1.0 / fraction);
        (step, lengths.map(|length| length * fraction))
    };
    let (mut step, [mut primal, mut dual]) = correct(&predictor);

    // The corrector's own second-order term is a better guess than the predictor's was.
    let rows = system.groups.iter().map(|group| group.map.rows).max();
    for _ in REPEATS_FROM.iter().filter(|&&least| rows >= Some(least)) {
        if primal.min(dual) > LONG_STEP {
            break;
        }
        let (again, lengths) = correct(&step);
        let lengthening = lengths[0] * lengths[1] / (primal * dual).max(f64::MIN_POSITIVE);
        if lengthening >= 1.0 {
            (step, [primal, dual]) = (again, lengths);
        }
        if lengthening < LEAST_LENGTHENING {
            break;
        }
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
