//! Local search over the continuous variables, by the method of multipliers (an augmented Lagrangian).

use crate::budget::Budget;
use crate::strategies::floating::descent::{Bounds, Descent, Goal, largest};
use crate::strategies::floating::evaluator::{Evaluator, violation};
use crate::strategies::floating::objective::Objective;
use crate::strategies::floating::semidefinite::Aim;
use crate::strategies::meter::Meter;
use std::cmp::Ordering;

/// The greatest violation of the scaled constraints at a point that counts as feasible.
const FEASIBLE: f64 = 1e-9;
/// The tolerances of a search that ranks candidates, and of one whose result is rounded.
pub(crate) const COARSE: f64 = 1e-5;
pub(crate) const FINE: f64 = 1e-13;
/// The operations after which one local search stops, unless its tolerance is fine.
pub(crate) const MAX_WORK: usize = 100_000_000;
/// The first penalty, relative to the force that it has to hold.
const FIRST_STIFFNESS: f64 = 4.0;
/// How many times greater it is with matrices. Their entries have no bounds, so the penalty alone holds them,
/// and one that is too soft lets the search wander far outside the cone.
const MATRIX_STIFFNESS: f64 = 4.0;
/// The stiffness grows by this factor after a pass that leaves more than its reciprocal of the residual, up to a
/// limit beyond which the Lagrangian is too ill-conditioned to minimise.
const STIFFENING: f64 = 4.0;
const MAX_STIFFNESS: f64 = 1e8;
/// With matrices, a residual that grows past this stiffens the penalty too, as the search is leaving the cone.
const ADRIFT: f64 = 1e-3;
/// The penalty's weight changes only when it is off by this factor, since each change discards the curvature.
const WEIGHT_DRIFT: f64 = 4.0;
/// The estimate of the force falls by at most this factor in a pass, and has this floor, so that a flat stretch
/// does not slacken the penalty.
const FORCE_DECAY: f64 = 0.5;
const LEAST_FORCE: f64 = 0.01;
/// A pass aims at this share of the last residual: more accuracy is wasted while the multipliers are wrong.
const PASS_ACCURACY: f64 = 0.01;
/// A search ends when its residual is this share of its tolerance, which leaves room for restoring feasibility.
const RESIDUAL_SHARE: f64 = 0.1;
/// So many passes must fit in the work, each with a number of iterations between these two.
const PASSES_IN_WORK: usize = 10;
const PASS_ITERATIONS: (usize, usize) = (5, 40);
/// Each pass rounds roots off this many times less.
const ROOT_SHARPENING: f64 = 30.0;
/// The multiplier of a kink starts undecided within this share of the width over which the kink is rounded off.
const KINK_REACH: f64 = 0.1;
/// The rounding error of the Lagrangian for each unit of its size, and its size apart from the total.
const NOISE: f64 = 2e-15;
const PENALTY_SIZE: f64 = 10.0;
/// The share of the total's size by which a search may end below its start, from rounding errors alone.
const ROUNDING_LOSS: f64 = 1e-13;
/// A step where nothing is known of the curvature, as a share of the length over which the total is smooth.
const SHORT_STEP: f64 = 0.1;
/// How far aside a second slope is taken, in the same lengths, in case the start is stationary.
const SIDESTEP: f64 = 0.02;
/// A gradient of the violation that is about one rounding error, and so counts as 0.
const RESTORED: f64 = 2e-16;
/// The iterations that restore feasibility. Path constraints couple the rounds, and so take more.
const RESTORING_ITERATIONS: usize = 100;
const PATH_RESTORING_ITERATIONS: usize = 400;

/// How hard a search tries.
struct Effort {
    /// In multiples of [`MAX_WORK`].
    work: usize,
    passes: usize,
    /// The widths over which kinks and roots are rounded off at first.
    kinks: f64,
    roots: f64,
}

/// A search from afar sees a smoother function, and has only to tell optima apart.
const RANKING: Effort = Effort {
    work: 1,
    passes: 20,
    kinks: 0.1,
    roots: 1e-3,
};
/// A search from an optimum must not be smoothed away from it, and needs every digit.
const REFINING: Effort = Effort {
    work: 4,
    passes: 100,
    kinks: 1e-2,
    roots: 1e-8,
};

/// A point and what it achieves, in floating point.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub z: Vec<f64>,
    pub value: f64,
    /// 0 if the point counts as feasible.
    pub violation: f64,
}

impl Candidate {
    pub fn best_first(&self, other: &Self) -> Ordering {
        (self.violation.total_cmp(&other.violation)).then(other.value.total_cmp(&self.value))
    }

    /// Whether it is feasible, with a value of at least `floor`.
    pub fn reaches(&self, floor: f64) -> bool {
        self.violation == 0.0 && self.value >= floor
    }
}

/// Runs local searches, and counts their work.
pub(crate) struct LocalSearch<'a> {
    pub objective: &'a Objective<'a>,
    pub meter: Meter,
    pub evaluator: Evaluator<'a>,
    scratch: Vec<f64>,
}

/// The terms that stand for the constraints in an augmented Lagrangian.
struct Penalty {
    multipliers: Vec<f64>,
    weight: f64,
}

impl Penalty {
    /// The multiplier that constraint `index` asks for at the value `g`.
    fn force(&self, index: usize, g: f64, is_equality: bool) -> f64 {
        let force = self.multipliers[index] - self.weight * g;
        if is_equality { force } else { force.max(0.0) }
    }
}

impl<'a> LocalSearch<'a> {
    pub fn new(objective: &'a Objective<'a>, budget: &Budget) -> Self {
        Self {
            objective,
            meter: Meter::new(budget),
            evaluator: Evaluator::new(objective),
            scratch: vec![0.0; objective.dimension()],
        }
    }

    /// Takes a local optimum to full precision.
    pub fn refine(&mut self, candidate: Candidate) -> Candidate {
        let bounds = self.discrete_bounds(&candidate.z);
        self.maximise(candidate.z, &bounds, FINE)
    }

    /// The bounds, with each finite variable pinned at its value nearest to `z`.
    pub fn discrete_bounds(&self, z: &[f64]) -> Bounds {
        let mut bounds = self.objective.bounds.clone();
        for (i, &z) in z.iter().enumerate() {
            if let Some(&(nearest, _)) = self.objective.axis(i).nearest(z) {
                bounds.pin(i, nearest);
            }
        }
        bounds
    }

    /// The value and the violation at a point.
    pub fn measure(&mut self, z: Vec<f64>) -> Candidate {
        self.meter.add(self.objective.cost);
        let value = self.evaluator.total(&z);
        let (mut worst, mut sum) = (0.0f64, 0.0);
        let note = |_, g: f64, is_equality: bool| {
            let miss = violation(g, is_equality);
            (worst, sum) = (worst.max(miss), sum + miss);
            0.0
        };
        (self.evaluator).visit_constraints(&z, (0.0, Aim::Margin(0.0)), &mut self.scratch, note);
        Candidate {
            z,
            value: Some(value)
                .filter(|v| v.is_finite())
                .unwrap_or(f64::NEG_INFINITY),
            violation: if worst > FEASIBLE { sum } else { 0.0 },
        }
    }

    /// Scales the path constraints and the kinks for the neighbourhood of `z`.
    pub fn calibrate(&mut self, z: &[f64]) {
        let runs = self.evaluator.calibrate(z);
        self.meter.add(runs * self.objective.cost);
    }

    /// The gradient of the total at `z`.
    fn gradient(&mut self, z: &[f64]) -> &[f64] {
        self.evaluator.total(z);
        self.scratch.fill(0.0);
        (self.evaluator).sweep_back(1.0, &mut self.scratch, |_, _, _| 0.0);
        &self.scratch
    }

    /// The size of the total near `z`, of which errors in the total are a small multiple.
    pub fn size(&mut self, z: &[f64]) -> f64 {
        let terms = self.gradient(z).iter().zip(z).map(|(g, z)| (g * z).abs());
        terms.sum::<f64>() + self.evaluator.magnitude()
    }

    /// Moves `z` to a feasible point nearby, at which each inequality holds by `margin`.
    pub fn restore(&mut self, z: &mut Vec<f64>, bounds: &Bounds, margin: f64) {
        bounds.clamp(z);
        self.calibrate(z);
        let has_path = self.objective.path_constraints > 0;
        let goal = Goal {
            gradient: RESTORED,
            noise: 0.0,
            iterations: if has_path {
                PATH_RESTORING_ITERATIONS
            } else {
                RESTORING_ITERATIONS
            },
            first_step: SHORT_STEP,
        };
        let limit = self.meter.work() + MAX_WORK;
        Descent::with_unit_rate().minimise(z, bounds, &goal, |z, gradient| {
            if self.meter.spend(self.objective.cost).is_none() || self.meter.work() > limit {
                return f64::NAN;
            }
            if has_path {
                self.evaluator.total(z);
            }
            gradient.fill(0.0);
            let mut sum = 0.0;
            (self.evaluator).visit_constraints(
                z,
                (0.0, Aim::Margin(margin)),
                gradient,
                |_, g, is_equality| {
                    let miss = if is_equality {
                        g
                    } else {
                        (g - margin).min(0.0)
                    };
                    sum += miss * miss / 2.0;
                    miss
                },
            );
            sum
        });
    }

    /// Maximises the total within `bounds`, from `z`.
    pub fn maximise(&mut self, mut z: Vec<f64>, bounds: &Bounds, tolerance: f64) -> Candidate {
        self.restore(&mut z, bounds, 0.0);
        let origin = self.measure(z.clone());
        if bounds.low == bounds.high || !origin.value.is_finite() || self.meter.is_late() {
            return origin;
        }
        let unit = self.unit(&z, bounds);
        if !unit.is_normal() {
            return origin;
        }
        self.multiplier_method(&mut z, bounds, (origin.value, unit), tolerance);
        self.evaluator.smooth(0.0, 0.0);
        self.restore(&mut z, bounds, 0.0);
        let end = self.measure(z);
        let floor = origin.value - ROUNDING_LOSS * self.size(&origin.z);
        if origin.violation > 0.0 || end.reaches(floor) {
            end
        } else {
            origin
        }
    }

    /// Maximises asinh((F − base)/unit), for the total F. That has no units, and grows so slowly that a
    /// quadratic penalty holds it whatever the degree of F.
    ///
    /// Kinks are rounded off, with multipliers of their own. Roots are rounded off less in each pass.
    fn multiplier_method(
        &mut self,
        z: &mut Vec<f64>,
        bounds: &Bounds,
        (base, unit): (f64, f64),
        tolerance: f64,
    ) {
        let objective = self.objective;
        let effort = if tolerance < COARSE {
            REFINING
        } else {
            RANKING
        };
        let length = objective.length_scale();
        let limit = self.meter.work() + MAX_WORK * effort.work;
        let mut penalty = Penalty {
            multipliers: vec![0.0; objective.constraint_count()],
            weight: 0.0,
        };
        let mut descent = Descent::default();
        let has_matrices = !objective.playable.matrices.is_empty();
        let first = FIRST_STIFFNESS * if has_matrices { MATRIX_STIFFNESS } else { 1.0 };
        let (mut stiffness, mut steepness) = (first, 0.0);
        let (kinks, mut roots) = (effort.kinks, effort.roots);
        self.evaluator.total(z);
        self.evaluator.start_kinks(KINK_REACH * kinks);
        let mut last_residual = f64::INFINITY;
        for _ in 0..effort.passes {
            (self.evaluator).smooth(kinks * FIRST_STIFFNESS / stiffness, roots);
            let rate = 1.0 / unit.hypot(self.evaluator.total(z) - base);
            // The penalty keeps in step with the force that it has to hold.
            steepness = (rate * largest(self.gradient(z)))
                .max(FORCE_DECAY * steepness)
                .max((rate * unit).max(LEAST_FORCE) / length);
            let wanted = stiffness * steepness / length;
            if !(1.0 / WEIGHT_DRIFT..WEIGHT_DRIFT).contains(&(penalty.weight / wanted)) {
                (penalty.weight, descent) = (wanted, Descent::default());
            }
            let aim = tolerance.max(PASS_ACCURACY * last_residual.min(1.0));
            let goal = Goal {
                gradient: aim / length,
                noise: NOISE * (PENALTY_SIZE + rate * self.size(z)),
                iterations: (MAX_WORK / PASSES_IN_WORK / objective.cost)
                    .clamp(PASS_ITERATIONS.0, PASS_ITERATIONS.1),
                first_step: SHORT_STEP * length,
            };
            let converged = descent.minimise(z, bounds, &goal, |z, gradient| {
                self.lagrangian(z, gradient, (base, unit), &penalty)
            });
            self.evaluator.total(z);
            let (change, is_root_near) = self.evaluator.update_kinks(roots);
            let residual = self.update_multipliers(z, &mut penalty).max(change) / length;
            let is_smoothed = is_root_near && roots > tolerance * tolerance;
            let is_done = converged && aim <= tolerance && residual <= RESIDUAL_SHARE * tolerance;
            if (is_done && !is_smoothed) || self.meter.work() > limit || self.meter.is_late() {
                break;
            }
            let is_adrift = has_matrices && residual > last_residual.max(ADRIFT);
            if (converged && residual > last_residual / STIFFENING || is_adrift)
                && stiffness < MAX_STIFFNESS
            {
                stiffness *= STIFFENING;
            }
            roots = (roots / ROOT_SHARPENING).max(tolerance * tolerance);
            last_residual = residual;
        }
    }

    /// The function that a pass minimises, and its gradient. It has no value once the budget is spent.
    fn lagrangian(
        &mut self,
        z: &[f64],
        gradient: &mut [f64],
        (base, unit): (f64, f64),
        penalty: &Penalty,
    ) -> f64 {
        if self.meter.is_late() {
            return f64::NAN;
        }
        self.meter.add(2 * self.objective.cost);
        let gain = self.evaluator.total(z) - base;
        let mut sum = -(gain / unit).asinh();
        gradient.fill(0.0);
        let weigh = |i: usize, g: f64, is_equality: bool| {
            let (force, multiplier) = (penalty.force(i, g, is_equality), penalty.multipliers[i]);
            sum += (force - multiplier) * (force + multiplier) / (2.0 * penalty.weight);
            -force
        };
        let aim = Aim::Multipliers(&penalty.multipliers, penalty.weight);
        (self.evaluator).visit_constraints(z, (-1.0 / unit.hypot(gain), aim), gradient, weigh);
        sum
    }

    /// Returns the greatest change, as a value of its constraint.
    fn update_multipliers(&mut self, z: &[f64], penalty: &mut Penalty) -> f64 {
        let (mut residual, earlier) = (0.0f64, penalty.multipliers.clone());
        let aim = Aim::Multipliers(&earlier, penalty.weight);
        let update = |i: usize, g: f64, is_equality: bool| {
            let force = penalty.force(i, g, is_equality);
            residual = residual.max((force - penalty.multipliers[i]).abs() / penalty.weight);
            penalty.multipliers[i] = force;
            0.0
        };
        (self.evaluator).visit_constraints(z, (0.0, aim), &mut self.scratch, update);
        residual
    }

    /// About the change in the total over a short step, from the slopes at and beside `z`.
    fn unit(&mut self, z: &[f64], bounds: &Bounds) -> f64 {
        let length = self.objective.length_scale();
        let shift = |(z, i): (&f64, u32)| z + SIDESTEP * length * f64::from(i).sin();
        let mut beside: Vec<_> = z.iter().zip(1..).map(shift).collect();
        bounds.clamp(&mut beside);
        self.evaluator.smooth(0.0, RANKING.roots);
        let slope = largest(self.gradient(z)).max(largest(self.gradient(&beside)));
        self.evaluator.smooth(0.0, 0.0);
        SHORT_STEP * length * slope
    }
}
