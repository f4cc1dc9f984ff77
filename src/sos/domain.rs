//! The set on which an inequality must hold.

use super::size::TooLarge;
use crate::poly::{Hermitian, Poly, Rational};
use crate::proof::{Constraint, Matrix};
use num_traits::{Signed, Zero};
use std::collections::BTreeMap;
use std::ops::Range;

/// The most assignments of finite variables that one inequality is checked for. Each is an identity of its own.
pub const MAX_ASSIGNMENTS: f64 = 20_000.0;

/// Constraints. They are indexed from the first inequality on, and then each matrix is followed by its transpose.
#[derive(Clone, Debug, Default)]
pub struct Domain {
    /// Each at least 0.
    pub inequalities: Vec<Poly>,
    /// Each 0.
    pub equalities: Vec<Poly>,
    /// Each positive semidefinite.
    pub(crate) matrices: Vec<Hermitian>,
    /// The id of each inequality, and that of each matrix.
    ids: (Vec<Constraint>, Vec<Matrix>),
    /// The variables that have finitely many values, ascending, with those values.
    pub finite: Vec<(usize, Vec<Rational>)>,
    /// The index of `α ≥ 0` among the inequalities.
    pub clock: Option<usize>,
    /// The derived quantities, each after those that it uses.
    pub(crate) definitions: Vec<Definition>,
}

/// The constraints that define a derived quantity, by their indices.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub variable: usize,
    pub function: Function,
    pub inequalities: Range<usize>,
    pub equality: usize,
}

/// The form of those constraints, for a quantity y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    /// Two inequalities of degree 1 in y, whose product is 0: a maximum, a minimum or an absolute value.
    Kink,
    /// `y ≥ 0` and `y² − p = 0`.
    Root,
    /// `q·y − p = 0`.
    Quotient,
}

/// A constant for each finite variable.
pub type Assignment = BTreeMap<usize, Poly>;

impl Domain {
    /// Adds inequalities, of which the i-th is known as `id(i)`.
    pub(crate) fn assume(
        &mut self,
        id: impl Fn(usize) -> Constraint,
        inequalities: impl IntoIterator<Item = Poly>,
    ) {
        for (i, inequality) in inequalities.into_iter().enumerate() {
            self.inequalities.push(inequality);
            self.ids.0.push(id(i));
        }
    }

    /// Adds matrices, of which the i-th is known as `id(i)`.
    pub(crate) fn assume_matrices(
        &mut self,
        id: impl Fn(usize) -> Matrix,
        matrices: impl IntoIterator<Item = Hermitian>,
    ) {
        for (i, matrix) in matrices.into_iter().enumerate() {
            self.matrices.push(matrix);
            self.ids.1.push(id(i));
        }
    }

    /// The id of the constraint with this index.
    pub(crate) fn id(&self, index: usize) -> Constraint {
        let (inequalities, matrices) = &self.ids;
        match index.checked_sub(inequalities.len()) {
            None => inequalities[index],
            Some(past) => matrices[past / 2].with_transpose()[past % 2],
        }
    }

    /// Each admissible assignment in lexicographic order, with the constraints that it leaves.
    pub fn choices(&self) -> Result<Vec<(Assignment, Self)>, TooLarge> {
        let count = self
            .finite
            .iter()
            .map(|(_, values)| values.len() as f64)
            .product();
        TooLarge::check(
            "assignments of the finite variables",
            count,
            MAX_ASSIGNMENTS,
        )?;
        let mut all = vec![Assignment::new()];
        for (variable, values) in &self.finite {
            let longer = |shorter: Assignment| {
                values.iter().map(move |value| {
                    let mut assignment = shorter.clone();
                    assignment.insert(*variable, Poly::constant(value.clone()));
                    assignment
                })
            };
            all = all.into_iter().flat_map(longer).collect();
        }
        let restrict = |assignment: Assignment| {
            let fix = |polys: &[Poly]| {
                polys
                    .iter()
                    .map(|p| p.substitute(|v| assignment.get(&v)))
                    .collect()
            };
            let rest = Self {
                inequalities: fix(&self.inequalities),
                equalities: fix(&self.equalities),
                matrices: (self.matrices.iter())
                    .map(|m| m.map(|p| p.substitute(|v| assignment.get(&v))))
                    .collect(),
                ids: self.ids.clone(),
                finite: Vec::new(),
                clock: self.clock,
                definitions: self.definitions.clone(),
            };
            rest.is_admissible().then_some((assignment, rest))
        };
        Ok(all.into_iter().filter_map(restrict).collect())
    }

    /// Whether no constraint is a constant that violates it.
    fn is_admissible(&self) -> bool {
        self.inequalities
            .iter()
            .filter_map(Poly::as_constant)
            .all(|c| !c.is_negative())
            && self
                .equalities
                .iter()
                .filter_map(Poly::as_constant)
                .all(|c| c.is_zero())
    }

    /// Whether a point, with a coordinate for every variable, meets the constraints.
    pub fn contains(&self, point: &[Rational]) -> bool {
        self.inequalities
            .iter()
            .all(|g| !g.evaluate(point).is_negative())
            && self.equalities.iter().all(|e| e.evaluate(point).is_zero())
    }
}
