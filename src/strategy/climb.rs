//! Local search: an augmented Lagrangian for continuous variables, and exchanges for finite ones.

use super::descent::{Bounds, Descent, Goal, largest};
use super::landscape::{Landscape, Workspace};
use std::cmp::Ordering;

/// The greatest violation of a scaled constraint at a point that counts as feasible.
const FEASIBLE: f64 = 1e-9;
/// The tolerances of a search that ranks summits, and of one whose result is rounded.
pub(super) const COARSE: f64 = 1e-5;
pub(super) const FINE: f64 = 1e-13;
/// The operations after which one local search stops, unless its tolerance is fine.
const MAX_WORK: usize = 100_000_000;
/// The most joint values of a round's finite variables that an exchange tries.
const MAX_JOINT_VALUES: usize = 64;

/// The end of a local search.
#[derive(Clone)]
pub(super) struct Summit {
    pub(super) z: Vec<f64>,
    pub(super) value: f64,
    /// 0 if the point counts as feasible.
    pub(super) violation: f64,
}

impl Summit {
    pub(super) fn best_first(&self, other: &Self) -> Ordering {
        (self.violation.total_cmp(&other.violation)).then(other.value.total_cmp(&self.value))
    }

    /// Whether it is feasible, with a value of at least `floor`.
    pub(super) fn reaches(&self, floor: f64) -> bool {
        self.violation == 0.0 && self.value >= floor
    }
}

/// Runs local searches, and counts their work.
pub(super) struct Climber<'a> {
    pub(super) landscape: &'a Landscape<'a>,
    /// Roughly the operations so far. Budgets count these and not seconds, so that runs agree.
    pub(super) work: usize,
    cost: usize,
    workspace: Workspace,
    scratch: Vec<f64>,
}

impl<'a> Climber<'a> {
    pub(super) fn new(landscape: &'a Landscape<'a>) -> Self {
        Self {
            landscape,
            work: 0,
            cost: landscape.cost() + 16 * landscape.dimension() + 50,
            workspace: landscape.workspace(),
            scratch: vec![0.0; landscape.dimension()],
        }
    }

    /// A coarse local search. If `relax`, finite variables first range between their values.
    pub(super) fn climb(&mut self, mut z: Vec<f64>, relax: bool) -> Summit {
        let landscape = self.landscape;
        let is_finite = landscape.axes.iter().any(|axis| !axis.values.is_empty());
        if relax && is_finite {
            z = self.ascend(z, &landscape.bounds, COARSE).z;
        }
        let bounds = self.discrete_bounds(&z);
        let mut summit = self.ascend(z, &bounds, COARSE);
        let limit = self.work + MAX_WORK / 4;
        while is_finite && self.exchange(&mut summit, limit) {
            let bounds = self.discrete_bounds(&summit.z);
            let next = self.ascend(summit.z.clone(), &bounds, COARSE);
            summit = std::cmp::min_by(summit, next, Summit::best_first);
        }
        summit
    }

    /// Takes a summit to full precision.
    pub(super) fn refine(&mut self, summit: Summit) -> Summit {
        let bounds = self.discrete_bounds(&summit.z);
        self.ascend(summit.z, &bounds, FINE)
    }

    /// The bounds, with each finite variable pinned at its value nearest to `z`.
    pub(super) fn discrete_bounds(&self, z: &[f64]) -> Bounds {
        let mut bounds = self.landscape.bounds.clone();
        for (i, &z) in z.iter().enumerate() {
            if let Some(&(nearest, _)) = self.landscape.axis(i).nearest(z) {
                bounds.pin(i, nearest);
            }
        }
        bounds
    }

    /// The value and the violation at a point.
    pub(super) fn measure(&mut self, z: Vec<f64>) -> Summit {
        self.work += self.cost;
        let mut worst: f64 = 0.0;
        self.landscape.visit_constraints(
            &z,
            &mut self.workspace,
            &mut self.scratch,
            |_, g, is_equality| {
                worst = worst.max(if is_equality { g.abs() } else { -g });
                0.0
            },
        );
        let value = self.landscape.total(&z, &mut self.workspace);
        Summit {
            z,
            value: if value.is_finite() {
                value
            } else {
                f64::NEG_INFINITY
            },
            violation: if worst > FEASIBLE { worst } else { 0.0 },
        }
    }

    /// The gradient of the total at `z`.
    fn gradient(&mut self, z: &[f64]) -> &[f64] {
        self.landscape.total(z, &mut self.workspace);
        self.scratch.fill(0.0);
        self.landscape
            .add_gradient(1.0, &mut self.workspace, &mut self.scratch);
        &self.scratch
    }

    /// The size of the total near `z`, of which errors in the total are a small multiple.
    pub(super) fn size(&mut self, z: &[f64]) -> f64 {
        let terms = self.gradient(z).iter().zip(z).map(|(g, z)| (g * z).abs());
        terms.sum::<f64>() + self.landscape.magnitude(&self.workspace)
    }

    /// Moves `z` to a feasible point nearby, at which each inequality holds by `margin`.
    pub(super) fn restore(&mut self, z: &mut Vec<f64>, bounds: &Bounds, margin: f64) {
        bounds.clamp(z);
        let goal = Goal {
            gradient: 2e-16,
            noise: 0.0,
            iterations: 100,
        };
        Descent::with_unit_rate().minimise(z, bounds, &goal, |z, gradient| {
            self.work += self.cost;
            gradient.fill(0.0);
            let mut sum = 0.0;
            self.landscape.visit_constraints(
                z,
                &mut self.workspace,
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

    /// Maximises the total F within `bounds`, from `z`.
    ///
    /// It works on asinh((F − F₀)/σ), where σ is about the change in F over a short step. That has no
    /// units, and grows so slowly that a quadratic penalty holds it whatever the degree of F.
    pub(super) fn ascend(&mut self, mut z: Vec<f64>, bounds: &Bounds, tolerance: f64) -> Summit {
        let landscape = self.landscape;
        self.restore(&mut z, bounds, 0.0);
        let origin = self.measure(z.clone());
        let unit = self.unit(&z, bounds);
        if bounds.low == bounds.high || !unit.is_normal() || !origin.value.is_finite() {
            return origin;
        }
        let limit = self.work + MAX_WORK * if tolerance < COARSE { 4 } else { 1 };
        let mut multipliers = vec![0.0; landscape.constraint_count()];
        let mut descent = Descent::default();
        let (mut stiffness, mut steepness, mut penalty) = (4.0, 0.0, 0.0);
        let mut last_residual = f64::INFINITY;
        for _ in 0..if tolerance < COARSE { 100 } else { 20 } {
            let rate = 1.0 / unit.hypot(landscape.total(&z, &mut self.workspace) - origin.value);
            // The penalty keeps in step with the force that it has to hold.
            steepness = (rate * largest(self.gradient(&z)))
                .max(0.5 * steepness)
                .max(rate * unit)
                .max(0.01);
            if !(0.25..4.0).contains(&(penalty / (stiffness * steepness))) {
                (penalty, descent) = (stiffness * steepness, Descent::default());
            }
            let goal = Goal {
                gradient: tolerance.max(0.01 * last_residual.min(1.0)),
                noise: 2e-15 * (10.0 + rate * self.size(&z)),
                iterations: (MAX_WORK / 10 / self.cost).clamp(5, 40),
            };
            let force = |multiplier: f64, g: f64, is_equality: bool| {
                let force = multiplier - penalty * g;
                if is_equality { force } else { force.max(0.0) }
            };
            let converged = descent.minimise(&mut z, bounds, &goal, |z, gradient| {
                self.work += 2 * self.cost;
                let gain = landscape.total(z, &mut self.workspace) - origin.value;
                let mut sum = -(gain / unit).asinh();
                gradient.fill(0.0);
                landscape.add_gradient(-1.0 / unit.hypot(gain), &mut self.workspace, gradient);
                landscape.visit_constraints(
                    z,
                    &mut self.workspace,
                    gradient,
                    |i, g, is_equality| {
                        let force = force(multipliers[i], g, is_equality);
                        sum +=
                            (force - multipliers[i]) * (force + multipliers[i]) / (2.0 * penalty);
                        -force
                    },
                );
                sum
            });
            let mut residual: f64 = 0.0;
            landscape.visit_constraints(
                &z,
                &mut self.workspace,
                &mut self.scratch,
                |i, g, is_equality| {
                    let force = force(multipliers[i], g, is_equality);
                    residual = residual.max((force - multipliers[i]).abs() / penalty);
                    multipliers[i] = force;
                    0.0
                },
            );
            let is_done = converged && goal.gradient <= tolerance && residual <= 0.1 * tolerance;
            if is_done || self.work > limit || landscape.is_late() {
                break;
            }
            if converged && residual > 0.25 * last_residual && stiffness < 1e8 {
                stiffness *= 4.0;
            }
            last_residual = residual;
        }
        self.restore(&mut z, bounds, 0.0);
        let summit = self.measure(z);
        let floor = origin.value - 1e-13 * self.size(&origin.z);
        if origin.violation > 0.0 || summit.reaches(floor) {
            summit
        } else {
            origin
        }
    }

    /// About the change in the total over a tenth of an extent, from the slopes at and beside `z`.
    fn unit(&mut self, z: &[f64], bounds: &Bounds) -> f64 {
        let shifted = z
            .iter()
            .enumerate()
            .map(|(i, z)| z + 0.02 * (1.0 + i as f64).sin());
        let mut beside: Vec<_> = shifted.collect();
        bounds.clamp(&mut beside);
        0.1 * largest(self.gradient(z)).max(largest(self.gradient(&beside)))
    }

    /// Tries other values for the finite variables, a few at a time, and says whether any was better.
    fn exchange(&mut self, summit: &mut Summit, limit: usize) -> bool {
        let landscape = self.landscape;
        let mut improved = false;
        let mut z = summit.z.clone();
        for round in 0..=landscape.rounds {
            let count = |i: usize| landscape.axis(i).values.len();
            let mut finite = landscape.span(round).filter(|&i| count(i) > 0).peekable();
            while let Some(first) = finite.next() {
                let (mut group, mut joint) = (vec![first], count(first));
                while let Some(i) = finite.next_if(|&i| joint * count(i) <= MAX_JOINT_VALUES) {
                    joint *= count(i);
                    group.push(i);
                }
                for mut choice in 0..joint {
                    if self.work > limit || landscape.is_late() {
                        return false;
                    }
                    for &i in &group {
                        z[i] = landscape.axis(i).values[choice % count(i)].0;
                        choice /= count(i);
                    }
                    let trial = self.measure(z);
                    if trial.best_first(summit).is_lt() {
                        (*summit, improved) = (trial.clone(), true);
                    }
                    z = trial.z;
                }
                group.iter().for_each(|&i| z[i] = summit.z[i]);
            }
        }
        improved
    }
}
