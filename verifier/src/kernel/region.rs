//! The set on which an inequality is to hold, and its division by the values of the finite variables.

use crate::constraints::{Constraints, Derived, Stage, Substitution};
use crate::error::Result;
use crate::interval::Interval;
use crate::limits::Budget;
use crate::poly::Poly;
use std::collections::BTreeMap;

/// A value, or a polynomial, for some of the variables.
#[derive(Clone, Default)]
pub(crate) struct Images(pub BTreeMap<usize, Poly>);

impl Images {
    pub fn apply(&self, p: &Poly, budget: &Budget) -> Result<Poly> {
        if self.0.is_empty() { Ok(p.clone()) } else { p.substitute(|variable| self.0.get(&variable), budget) }
    }
}

pub(crate) struct Region<'a> {
    /// One for each variable.
    pub names: &'a [String],
    /// The variables that are enumerated, in ascending order, with at least one value each.
    pub finite: Vec<(usize, &'a [Poly])>,
    /// The derived quantities whose definitions are among the constraints, in ascending order.
    pub derived: Vec<Derived>,
    pub constraints: Constraints,
    /// The inequality, if any, that is known to be strict.
    pub strict: Option<usize>,
}

impl<'a> Region<'a> {
    pub fn new(names: &'a [String], finite: Vec<(usize, &'a [Poly])>) -> Self {
        Self { names, finite, derived: Vec::new(), constraints: Constraints::default(), strict: None }
    }

    /// Appends the definitions of a stage and then its constraints, after a change of variables.
    pub fn append(&mut self, stage: &Stage, map: Substitution, budget: &Budget) -> Result<()> {
        stage.derived.iter().try_for_each(|quantity| quantity.map(map).map(|quantity| self.derived.push(quantity)))?;
        self.constraints.append(&stage.definitions, map, budget)?;
        self.constraints.append(&stage.constraints, map, budget)
    }

    /// The region after a change of variables.
    pub fn map(&self, map: Substitution, budget: &Budget) -> Result<Self> {
        budget.spend([self.finite.len().saturating_add(self.derived.len()), 16])?;
        let derived = self.derived.iter().map(|quantity| quantity.map(map)).collect::<Result<_>>()?;
        let mut constraints = Constraints::default();
        constraints.append(&self.constraints, map, budget)?;
        Ok(Self { finite: self.finite.clone(), derived, constraints, ..*self })
    }

    /// Visits each assignment of the finite variables, with the last fastest.
    pub(super) fn each_assignment(&self, budget: &Budget, visit: &mut dyn FnMut(Images) -> Result<()>) -> Result<()> {
        let mut choices = vec![0_usize; self.finite.len()];
        loop {
            budget.spend([choices.len().saturating_add(4), 64])?;
            let chosen = self.finite.iter().zip(&choices);
            visit(Images(chosen.map(|(&(variable, values), &i)| (variable, values[i].clone())).collect()))?;
            let has_more = |&i: &usize| choices[i].saturating_add(1) < self.finite[i].1.len();
            let Some(i) = (0..choices.len()).rev().find(has_more) else { return Ok(()) };
            let next = choices[i].saturating_add(1);
            choices[i..].fill(0);
            choices[i] = next;
        }
    }

    /// Whether an assignment turns a constraint into a constant that violates it. Cuts come last, and most often do.
    pub(super) fn excludes(&self, assignment: &Images, budget: &Budget) -> Result<bool> {
        budget.spend([self.constraints.len(), 8])?;
        for p in &self.constraints.equalities {
            if assignment.apply(p, budget)?.is_nonzero_constant() {
                return Ok(true);
            }
        }
        for p in self.constraints.inequalities.iter().rev() {
            if assignment.apply(p, budget)?.is_negative_constant() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// An assignment with each derived quantity that it makes a rational constant, unless it leaves one undefined.
    pub(super) fn settle(&self, mut assignment: Images, budget: &Budget) -> Result<Option<Images>> {
        for quantity in &self.derived {
            let arguments = quantity.map(&|p| assignment.apply(p, budget))?.arguments;
            budget.spend([16])?;
            if arguments.iter().all(Poly::is_constant) {
                let Some(value) = Interval::apply(quantity.operation, &arguments.map(Interval::point), 0, budget)?
                else {
                    return Ok(None);
                };
                if value.is_point() {
                    assignment.0.insert(quantity.variable, value.low().clone());
                }
            }
        }
        Ok(Some(assignment))
    }
}
