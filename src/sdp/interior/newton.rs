//! The Newton system of the HKM direction. With Y = Z⁻¹:
//!
//! ```text
//! A(dX) + B dv = r_p      Bᵀdy = r_c      dZ = R_d - A*(dy)      dX = σμY - X - sym((X dZ + C) Y)
//! ```
//!
//! The last two hold by construction. The factors solve the first two only roughly near the optimum, so they
//! precondition a few steps of the generalised conjugate residual method on the equations themselves.

use super::blocks::Inverse;
use super::elimination::{Elimination, loose_rows};
use super::fronts::Sweep;
use super::residuals::Residuals;
use super::system::{Equations, Local, System, Variables, add, by_cone};
use crate::sdp::dense::{Real, Update};
use rayon::prelude::*;

/// The most corrections in one refinement.
pub const MOST_CORRECTIONS: usize = 16;
/// A correction is idle if it removes less than this share of the squared error.
const LEAST_GAIN: f64 = 0.15;
/// The most idle corrections in a row.
const MOST_IDLE: usize = 4;
/// An error of this many roundings is noise, which no correction removes.
const NOISE: f64 = 4.0;
/// A correction this many times the size of the point is no small repair, and is taken for a ray.
const RAY_LENGTH: f64 = 10.0;

/// The factors of the Newton system at one point.
pub struct Newton<'a, T> {
    system: &'a System<T>,
    /// Y, by group.
    inverses: Vec<Inverse<T>>,
    groups: Vec<Elimination<T>>,
    sweep: Sweep<T>,
}

/// Where a step aims.
pub struct Aim<'a, T> {
    /// σμ.
    pub mu: f64,
    /// The share of the primal infeasibility to remove.
    pub primal: f64,
    /// The share of the dual infeasibility to remove.
    pub dual: f64,
    /// An earlier step, for Mehrotra's second-order term C = dX dZ.
    pub predictor: Option<&'a Variables<T>>,
    /// The error that the linear equations may keep.
    pub accuracy: f64,
}

impl<'a, T: Real> Newton<'a, T> {
    /// Allocates the factors.
    pub fn new(system: &'a System<T>) -> Self {
        let loose = by_cone(system.groups.iter().map(|group| &group.map), |map| {
            loose_rows(map, &system.budget)
        });
        let mut extras = vec![system.cost.len()];
        for rows in &loose {
            extras.push(extras[extras.len() - 1] + rows.len());
        }
        let groups = system.each(|number, group| {
            Elimination::new(
                group.map.rows,
                &group.coupling,
                &loose[number],
                extras[number],
            )
        });

        Self {
            system,
            inverses: Vec::new(),
            sweep: Sweep::new(&groups, system.cost.len(), extras[loose.len()]),
            groups,
        }
    }

    /// Factors the system at the point, unless rounding errors have taken over or the budget is spent.
    pub fn factor(&mut self, point: &Variables<T>) -> Option<()> {
        let budget = &self.system.budget;
        budget.check().ok()?;
        let groups = self
            .groups
            .par_iter_mut()
            .zip(&self.system.groups)
            .zip(&point.groups);
        let inverses = groups
            .with_min_len(self.system.grain())
            .map(|((factors, group), local)| {
                let inverse = group.map.inverse(&local.z)?;
                factors.factor(&group.map, &local.x, &inverse.whole, budget)?;
                Some(inverse)
            });
        self.inverses = inverses.collect::<Option<_>>()?;
        self.sweep.factor(&self.groups, budget)
    }

    /// The step from the point that was factored.
    pub fn step(
        &self,
        point: &Variables<T>,
        residuals: &Residuals<T>,
        aim: &Aim<T>,
    ) -> Variables<T> {
        let scaled = |scale: f64, values: &[T]| {
            let mut scaled = vec![T::ZERO; values.len()];
            add(&mut scaled, T::of(scale), values);
            scaled
        };
        // The part of the step that does not depend on dy and dv.
        let (groups, rows) = (self.system.each(|number, group| {
            let z = scaled(aim.dual, &residuals.slack[number]);
            let second = aim.predictor.map(|step| &step.groups[number]);
            let mut x = self.response(number, point, &z, second);
            add(&mut x, T::of(aim.mu), &self.inverses[number].whole);
            add(&mut x, T::of(-1.0), &point.groups[number].x);
            let mut rows = scaled(aim.primal, &residuals.equations.rows[number]);
            add(&mut rows, T::of(-1.0), &group.map.apply(&x));
            let y = vec![T::ZERO; rows.len()];
            (Local { x, y, z }, rows)
        }))
        .into_iter()
        .unzip();
        let mut step = Variables {
            v: vec![T::ZERO; point.v.len()],
            groups,
        };
        let unknowns = scaled(aim.dual, &residuals.equations.unknowns);
        let mut missing = Equations { rows, unknowns };

        let (first, image) = self.correction(point, &missing);
        step.advance(&first, T::of(1.0), T::of(1.0));
        missing.add(T::of(-1.0), &image);
        self.refine(point, &mut step, missing, aim.accuracy);
        step
    }

    /// Adds the combination of corrections that leaves the least of what is `missing`.
    fn refine(
        &self,
        point: &Variables<T>,
        step: &mut Variables<T>,
        mut missing: Equations<T>,
        accuracy: f64,
    ) {
        let mut basis: Vec<(Variables<T>, Equations<T>, f64)> = Vec::new();
        let (accuracy, size, mut idle) = (accuracy.max(NOISE * T::EPSILON), point.size(), 0);
        while basis.len() < MOST_CORRECTIONS
            && idle < MOST_IDLE
            && missing.norm() > accuracy
            && !self.system.budget.is_spent()
        {
            // What is missing would give the same correction again if the last one hardly changed it.
            let seed = basis
                .last()
                .filter(|_| idle > 0)
                .map_or(&missing, |(_, image, _)| image);
            let (mut correction, mut image) = self.correction(point, seed);
            let whole = image.dot(&image);
            for (earlier, earlier_image, square) in &basis {
                let overlap = T::of(-image.dot(earlier_image) / square);
                correction.advance(earlier, overlap, overlap);
                image.add(overlap, earlier_image);
            }
            let (square, along) = (image.dot(&image), image.dot(&missing));
            let is_new = square > T::EPSILON * whole && square.is_normal();
            // Where the equations contradict each other, the factors answer with a ray, whose sign must survive.
            let is_ray = (along / square).abs() * correction.size() > RAY_LENGTH * (1.0 + size);
            if !is_new || is_ray {
                break;
            }
            let gain = along * along / square / missing.dot(&missing);

            idle = if gain < LEAST_GAIN { idle + 1 } else { 0 };
            let length = T::of(along / square);
            step.advance(&correction, length, length);
            missing.add(-length, &image);
            basis.push((correction, image, square));
        }
    }

    /// The change of the step that the factors give for what is `missing`, and what it really supplies.
    fn correction(
        &self,
        point: &Variables<T>,
        missing: &Equations<T>,
    ) -> (Variables<T>, Equations<T>) {
        let halves = self
            .system
            .each(|number, _| self.groups[number].forward(&missing.rows[number]));
        let mut v = vec![T::ZERO; self.sweep.unknowns];
        for (unknown, &value) in missing.unknowns.iter().enumerate() {
            v[unknown] = if self.system.used[unknown] {
                -value
            } else {
                T::ZERO
            };
        }
        for (group, (_, share)) in self.groups.iter().zip(&halves) {
            (group.order.unknowns.iter().zip(share))
                .for_each(|(&unknown, &value)| v[unknown] += value);
        }
        self.sweep.solve(&mut v);
        let groups = self.system.each(|number, group| {
            let y = self.groups[number].backward(&halves[number].0, &v);
            let z = group.map.slack(&y);
            let x = self.response(number, point, &z, None);
            Local { x, y, z }
        });
        v.truncate(point.v.len());
        let correction = Variables { v, groups };
        let image = self.system.image(&correction);
        (correction, image)
    }

    /// -sym((X dZ + C) Y) in one group.
    ///
    /// It is computed as (X (dZ U)) Uᵀ. A product with Y itself would spread a rounding error of ε/μ over all
    /// of dX, and so swamp the small eigenvalues of X.
    fn response(
        &self,
        number: usize,
        point: &Variables<T>,
        dz: &[T],
        second: Option<&Local<T>>,
    ) -> Vec<T> {
        let map = &self.system.groups[number].map;
        let inverse = &self.inverses[number];
        let (mut inner, mut dx) = (vec![T::ZERO; map.len], vec![T::ZERO; map.len]);
        let first = (&point.groups[number].x, dz);
        for (x, z) in [first]
            .into_iter()
            .chain(second.map(|step| (&step.x, &step.z[..])))
        {
            map.multiply(&mut dx, Update::Set, &inverse.transposed_root, z);
            map.multiply(&mut inner, Update::Subtract, x, &dx);
        }
        map.multiply(&mut dx, Update::Set, &inner, &inverse.root);
        map.symmetrise(&mut dx);
        dx
    }
}
