//! A programme and its variables in the working precision.

use super::map::Map;
use crate::budget::Budget;
use crate::sdp::dense::{Real, add_scaled, dot, largest, square, vectorised};
use crate::sdp::{DoubleDouble, Point, Programme};
use faer::Mat;
use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// Below this many rows and block entries, waking another thread costs more than it saves.
const SMALL: usize = 2000;

/// A [`Programme`] in the working precision.
pub struct System<T> {
    /// The cost of each free unknown.
    pub cost: Vec<T>,
    /// The groups.
    pub groups: Vec<Rows<T>>,
    /// Whether each unknown touches a group.
    pub used: Vec<bool>,
    /// The sum of the sides of all blocks.
    pub order: usize,
    /// Whether one thread should do everything.
    pub small: bool,
    /// Every factorisation gives up when this is spent.
    pub budget: Budget,
}

/// One group.
pub struct Rows<T> {
    /// A.
    pub map: Arc<Map<T>>,
    /// The right-hand side.
    pub rhs: Vec<T>,
    /// The nonzero entries of B as `(row, unknown, value)`.
    pub coupling: Vec<(usize, usize, T)>,
}

/// A point, or a step from one.
#[derive(Clone)]
pub struct Variables<T> {
    /// The free unknowns.
    pub v: Vec<T>,
    /// The rest, by group.
    pub groups: Vec<Local<T>>,
}

/// The variables of one group.
#[derive(Clone)]
pub struct Local<T> {
    /// The primal blocks.
    pub x: Vec<T>,
    /// The multipliers of the rows.
    pub y: Vec<T>,
    /// The dual blocks.
    pub z: Vec<T>,
}

/// One value for each equation of A(X) + Bv = rhs and Bᵀy = cost.
#[derive(Clone)]
pub struct Equations<T> {
    /// By group and row.
    pub rows: Vec<Vec<T>>,
    /// By unknown.
    pub unknowns: Vec<T>,
}

/// `build` of each group's cone, in whichever form, called once for a cone that groups share.
pub fn by_cone<'a, C: 'a, R>(
    cones: impl Iterator<Item = &'a Arc<C>>,
    build: impl Fn(&C) -> R,
) -> Vec<Arc<R>> {
    let mut built = HashMap::new();
    let get = |cone: &Arc<C>| {
        let known = built.entry(Arc::as_ptr(cone));
        Arc::clone(known.or_insert_with(|| Arc::new(build(cone))))
    };
    cones.map(get).collect()
}

fn narrow<T: Real>(values: &[DoubleDouble]) -> Vec<T> {
    values
        .iter()
        .map(|&value| T::from_double_double(value))
        .collect()
}

fn widen<T: Real>(values: &[T]) -> Vec<DoubleDouble> {
    values.iter().map(|value| value.double_double()).collect()
}

impl<T: Real> System<T> {
    /// Converts the programme.
    pub fn new(programme: &Programme, budget: Budget) -> Self {
        let convert = |(group, map): (&crate::sdp::Group, _)| Rows {
            map,
            rhs: narrow(&group.rhs),
            coupling: (group.coupling.iter())
                .filter(|(.., value)| value.0 != 0.0)
                .map(|&(row, unknown, value)| (row, unknown, T::from_double_double(value)))
                .collect(),
        };
        let maps = by_cone(programme.cones(), Map::new);
        let groups: Vec<_> = programme.groups.iter().zip(maps).map(convert).collect();
        let mut used = vec![false; programme.cost.len()];
        for &(_, unknown, _) in groups.iter().flat_map(|group| &group.coupling) {
            used[unknown] = true;
        }
        let maps = || groups.iter().map(|group| &group.map);
        Self {
            cost: narrow(&programme.cost),
            used,
            order: maps()
                .flat_map(|map| &map.blocks)
                .map(|block| block.side)
                .sum(),
            small: maps().map(|map| map.rows + map.len).sum::<usize>() < SMALL,
            budget,
            groups,
        }
    }

    /// Whether an unknown that no row restrains has a cost.
    pub fn has_idle_cost(&self) -> bool {
        self.cost
            .iter()
            .zip(&self.used)
            .any(|(cost, used)| !used && cost.double() != 0.0)
    }

    /// The fewest groups that are worth a thread.
    pub fn grain(&self) -> usize {
        if self.small { usize::MAX } else { 1 }
    }

    /// `work` of each group and its number, in parallel.
    pub fn each<R: Send>(&self, work: impl Fn(usize, &Rows<T>) -> R + Sync) -> Vec<R> {
        let groups = self
            .groups
            .par_iter()
            .enumerate()
            .with_min_len(self.grain());
        groups.map(|(number, group)| work(number, group)).collect()
    }

    /// A(X) + Bv and Bᵀy.
    pub fn image(&self, point: &Variables<T>) -> Equations<T> {
        let rows = self.each(|number, group| {
            let mut rows = group.map.apply(&point.groups[number].x);
            for &(row, unknown, value) in &group.coupling {
                rows[row] += value * point.v[unknown];
            }
            rows
        });
        let mut unknowns = vec![T::ZERO; self.cost.len()];
        for (group, local) in self.groups.iter().zip(&point.groups) {
            for &(row, unknown, value) in &group.coupling {
                unknowns[unknown] += value * local.y[row];
            }
        }
        Equations { rows, unknowns }
    }

    /// The right-hand sides and the cost.
    pub fn data(&self) -> Equations<T> {
        Equations {
            rows: self.groups.iter().map(|group| group.rhs.clone()).collect(),
            unknowns: self.cost.clone(),
        }
    }

    /// Converts a point of the programme's shape.
    pub fn variables(&self, point: &Point) -> Variables<T> {
        let flatten = |blocks: &[Mat<DoubleDouble>]| {
            let columns = blocks
                .iter()
                .flat_map(|m| (0..m.ncols()).map(|j| m.col_as_slice(j)));
            columns.flat_map(narrow).collect()
        };
        Variables {
            v: narrow(&point.unknowns),
            groups: self.each(|number, _| Local {
                x: flatten(&point.primal[number]),
                y: narrow(&point.multipliers[number]),
                z: flatten(&point.dual[number]),
            }),
        }
    }

    /// The inverse of [`Self::variables`].
    pub fn point(&self, variables: &Variables<T>) -> Point {
        let matrices = |map: &Map<T>, entries: &[T]| {
            let blocks = map
                .blocks
                .iter()
                .map(|block| square(&entries[block.span.clone()], block.side));
            blocks
                .map(|m| Mat::from_fn(m.nrows(), m.ncols(), |i, j| m[(i, j)].double_double()))
                .collect()
        };
        let groups = || self.groups.iter().zip(&variables.groups);
        Point {
            unknowns: widen(&variables.v),
            primal: groups()
                .map(|(group, local)| matrices(&group.map, &local.x))
                .collect(),
            multipliers: groups().map(|(_, local)| widen(&local.y)).collect(),
            dual: groups()
                .map(|(group, local)| matrices(&group.map, &local.z))
                .collect(),
        }
    }
}

/// `target += scale·source`.
pub fn add<T: Real>(target: &mut [T], scale: T, source: &[T]) {
    vectorised!(|_| add_scaled(target, scale, source));
}

/// The sum of the inner products of the pairs.
pub fn inner<'a, T: Real>(pairs: impl IntoIterator<Item = (&'a Vec<T>, &'a Vec<T>)>) -> T {
    let one = |a: &[T], b: &[T]| vectorised!(|simd| dot(simd, a, b));
    pairs
        .into_iter()
        .fold(T::ZERO, |sum, (a, b)| sum + one(a, b))
}

/// The largest absolute value in any of the vectors.
pub fn norm<'a, T: Real>(vectors: impl IntoIterator<Item = &'a Vec<T>>) -> f64 {
    vectors
        .into_iter()
        .map(|vector| largest(vector))
        .fold(0.0, f64::max)
}

impl<T: Real> Variables<T> {
    /// Moves v and X by `primal` times the step, and y and Z by `dual` times it.
    pub fn advance(&mut self, step: &Self, primal: T, dual: T) {
        add(&mut self.v, primal, &step.v);
        for (local, step) in self.groups.iter_mut().zip(&step.groups) {
            add(&mut local.x, primal, &step.x);
            add(&mut local.y, dual, &step.y);
            add(&mut local.z, dual, &step.z);
        }
    }

    /// The largest absolute value in v and y.
    pub fn size(&self) -> f64 {
        norm(self.groups.iter().map(|local| &local.y).chain([&self.v]))
    }

    /// ⟨X, Z⟩, with X from here and Z from `other`.
    pub fn complementarity(&self, other: &Self) -> f64 {
        inner(
            self.groups
                .iter()
                .zip(&other.groups)
                .map(|(a, b)| (&a.x, &b.z)),
        )
        .double()
    }
}

impl<T: Real> Equations<T> {
    fn parts(&self) -> impl Iterator<Item = &Vec<T>> {
        self.rows.iter().chain([&self.unknowns])
    }

    /// Adds `scale` times the other.
    pub fn add(&mut self, scale: T, other: &Self) {
        let parts = self.rows.iter_mut().chain([&mut self.unknowns]);
        parts
            .zip(other.parts())
            .for_each(|(own, other)| add(own, scale, other));
    }

    /// The inner product.
    pub fn dot(&self, other: &Self) -> f64 {
        inner(self.parts().zip(other.parts())).double()
    }

    /// The largest absolute value.
    pub fn norm(&self) -> f64 {
        norm(self.parts())
    }
}
