//! The set on which an inequality must hold.

use super::TooLarge;
use crate::poly::{Hermitian, Poly, Rational};
use crate::problem::finite::{assignment_count, assignments};
use num_traits::{Signed, Zero};
use seqbound_verifier::format::Witness;
use std::collections::BTreeMap;

/// The most assignments of finite variables that one inequality is checked for.
pub const MAX_ASSIGNMENTS: f64 = 20_000.0;

/// Constraints, in the order in which the verifier lists them.
#[derive(Clone, Debug, Default)]
pub struct Domain {
    /// Each at least 0.
    pub inequalities: Vec<Poly>,
    /// Each 0.
    pub equalities: Vec<Poly>,
    /// Each positive semidefinite. The verifier lists each, and then its transpose, after the inequalities.
    pub(crate) matrices: Vec<Hermitian>,
    /// The variables that have finitely many values, ascending, with those values.
    pub finite: Vec<(usize, Vec<Rational>)>,
    /// The position of `α ≥ 0` among the inequalities.
    pub clock: Option<usize>,
}

/// A constant for each finite variable.
pub type Assignment = BTreeMap<usize, Poly>;

impl Domain {
    /// Each admissible assignment in lexicographic order, with the constraints that it leaves.
    pub fn choices(&self) -> Result<Vec<(Assignment, Self)>, TooLarge> {
        let count = assignment_count(&self.finite);
        TooLarge::check(
            "assignments of the finite variables",
            count,
            MAX_ASSIGNMENTS,
        )?;
        let constants = |values: Vec<(usize, &Rational)>| -> Assignment {
            let constant = |(v, value): (usize, &Rational)| (v, Poly::constant(value.clone()));
            values.into_iter().map(constant).collect()
        };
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
                finite: Vec::new(),
                clock: self.clock,
            };
            rest.is_admissible().then_some((assignment, rest))
        };
        let all = assignments(&self.finite).map(constants);
        Ok(all.filter_map(restrict).collect())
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

/// Renumbers the constraints of a witness for a list in which `count` more stand at position `at`.
pub fn make_room(witness: &mut Witness, at: usize, count: usize) {
    let named = witness
        .squares
        .iter_mut()
        .flat_map(|block| &mut block.constraints);
    named
        .filter(|index| **index as usize >= at)
        .for_each(|index| *index += count as u32);
}
