//! A design near one policy: what every chain at that policy is built from.

use super::error::PolicyError;
use super::variation::{add_scaled, mapped, support};
use crate::Problem;
use crate::budget::Budget;
use crate::poly::{Monomial, Poly, Rational, int};
use crate::problem::Model;
use crate::problem::finite::{MAX_FINITE_CASES, assignment_count, assignments};
use crate::prove::outline;
use crate::rules::{Level, Region, Setting, Structure};
use crate::sos::Form;
use num_traits::Signed;

/// A box of states is widened on each side by its width over this.
const MARGIN: i64 = 8;
/// A box is flat if it is this many times thinner than the policy's reach.
const FLAT: i64 = 1 << 24;

pub(super) struct Local {
    pub problem: Problem,
    /// The model's derivative in each coordinate.
    pub variations: Vec<Model>,
    /// For each assignment of the finite parameters, the model and its shape. That has every term that a
    /// policy nearby has, so a relaxation that is built on it does not shrink where a coefficient is 0.
    pub cases: Vec<(Model, Model)>,
    pub regions: Vec<Region>,
    pub level: Level,
    pub budget: Budget,
}

impl Local {
    pub fn new(
        problem: Problem,
        variations: Vec<Model>,
        degree: usize,
        budget: &Budget,
    ) -> Result<Self, PolicyError> {
        let mut shape = mapped(&problem.model, support);
        for variation in &variations {
            budget.check()?;
            add_scaled(&mut shape, &mapped(variation, support), &int(1));
        }
        let setting = setting(&shape, budget);
        let mut regions = outline::regions(&problem, setting.structure, budget);
        budget.check()?;
        if !problem.model.state_is_confined() && setting.structure != Structure::Linear {
            let dynamics = variations.iter().flat_map(|variation| {
                let next = variation.phases.iter().flat_map(|phase| &phase.next);
                next.chain(&variation.start)
            });
            let reach = dynamics.map(Poly::height).max().unwrap_or_default();
            regions.iter_mut().for_each(|r| widen(r, &problem, &reach));
        }
        Ok(Self {
            level: outline::level(&setting, degree),
            cases: cases(&problem.model)
                .into_iter()
                .zip(cases(&shape))
                .collect(),
            budget: budget.clone(),
            problem,
            variations,
            regions,
        })
    }

    /// The model's derivative along a direction.
    pub fn along(&self, direction: &[f64]) -> Model {
        let mut sum = mapped(&self.problem.model, |_| Poly::default());
        for (variation, &share) in self.variations.iter().zip(direction) {
            let share = Rational::from_float(share).unwrap_or_default();
            add_scaled(&mut sum, variation, &share);
        }
        sum
    }
}

/// What the inequalities of a model with no cuts may assume.
pub(super) fn setting<'a>(model: &'a Model, budget: &Budget) -> Setting<'a> {
    let mut setting = Setting::new(model, &[], Vec::new(), Form::default());
    setting.allowance = budget.into();
    setting
}

/// A copy of the model for each assignment of its first finite parameters. The rest share their value
/// functions.
fn cases(model: &Model) -> Vec<Model> {
    let mut finite = Vec::new();
    for parameter in model.finite_parameters() {
        finite.push(parameter);
        if assignment_count(&finite) > MAX_FINITE_CASES {
            finite.pop();
        }
    }
    let case = |assignment: Vec<(usize, &Rational)>| {
        let mut case = model.clone();
        for (v, value) in assignment {
            case.parameters[v].values = Some(vec![value.clone()]);
        }
        case
    };
    assignments(&finite).map(case).collect()
}

/// Moves the sides of a box outwards, apart from those that the user claimed. The worst run often follows
/// a side, where a value function's slope across it, and so the gradient, would be arbitrary.
///
/// `reach` is about how far a unit of policy moves the state. It gives a size to a box that has none.
fn widen(region: &mut Region, problem: &Problem, reach: &Rational) {
    for (v, (low, high)) in problem.model.state_indices().zip(&mut region.extents) {
        let is_flat = (&*high - &*low) * int(FLAT) < *reach;
        let margin = if is_flat {
            reach.clone()
        } else {
            &*high - &*low
        } / int(MARGIN);
        for lemma in &mut region.guards {
            if !problem.hints.claims.contains(lemma) {
                let slope = lemma.coefficient(&Monomial::of([v]));
                lemma.add_term(Monomial::default(), slope.abs() * &margin);
            }
        }
        *low -= &margin;
        *high += margin;
    }
}
