//! One-sided derivatives, by the two programmes of the paper's last appendix.
//!
//! Both minimise `V̂_0` such that `V̂_k − V̂_(k+1)∘f_k − source_k(V) + ξ_k·a_k(V) ≥ 0` in every round. The
//! first fixes optimal value functions V and chooses ξ. The second fixes ξ and chooses among the optimal V.

use super::chain::{Chain, each_case};
use super::draft::Draft;
use super::error::PolicyError;
use super::local::Local;
use crate::poly::{Poly, Rational, int, power_of_two, to_f64};
use crate::problem::Model;
use crate::sdp::Precision;
use crate::sos::Affine;

/// The cost of each ξ, as a power of two. A greater ξ is never worse, so without one the minimum need not
/// be attained. It raises a derivative by about its square root.
const PRICE: i32 = -33;
/// How far above the optimum the second programme's V may be, as a power of two. It is well below the
/// price, or a great ξ would gain more from the slack than it costs.
const ROOM: i32 = -43;
/// The tolerance for value functions, which is below the room, and that for a derivative.
const VALUE_TOLERANCE: f64 = 1e-14;
const TOLERANCE: f64 = 1e-9;
/// Bounds this close, in units, are tied.
const TIE: f64 = 1e-10;
/// An alternation that gains less than this, in units, is the last.
const LEAST_GAIN: f64 = 1e-5;

/// A case with optimal value functions.
pub(super) struct Optimum<'a> {
    chain: Chain<'a>,
    values: Vec<Affine>,
    unit: Rational,
}

/// The cases whose bound is the greatest.
pub(super) fn worst_cases(local: &Local) -> Result<Vec<Optimum<'_>>, PolicyError> {
    let mut optima = each_case(local, |chain| {
        let solved = chain.solve(Precision::DoubleDouble, VALUE_TOLERANCE)?;
        Ok(solved.map(|solved| Optimum {
            chain,
            values: solved.values,
            unit: solved.answer.system.unit,
        }))
    })?;
    let bound = |optimum: &Optimum| to_f64(&optimum.values[0].number_at(&[]));
    let most = optima.iter().map(bound).fold(f64::NEG_INFINITY, f64::max);
    optima.retain(|optimum| bound(optimum) >= most - TIE * to_f64(&optimum.unit));
    Ok(optima)
}

impl Optimum<'_> {
    /// The derivative of this case's bound as the model changes by `variation`.
    pub fn derivative(&self, variation: &Model, alternations: usize) -> Result<f64, PolicyError> {
        let (mut least, mut weights) = self.best_weights(variation, &self.values)?;
        for _ in 0..alternations {
            // Every result of the first programme is an upper bound, so a failure only ends the search.
            let values = self.best_values(variation, &weights).ok().flatten();
            let Some((slope, next)) = values.and_then(|v| self.best_weights(variation, &v).ok())
            else {
                break;
            };
            let gain = least - slope;
            (least, weights) = (least.min(slope), next);
            if gain < LEAST_GAIN * to_f64(&self.unit) {
                break;
            }
        }
        Ok(least)
    }

    /// The first programme: the derivative for these value functions, and the ξ that give it.
    fn best_weights(
        &self,
        variation: &Model,
        values: &[Affine],
    ) -> Result<(f64, Vec<Rational>), PolicyError> {
        let mut draft = self.chain.draft();
        let changes = self.chain.values(&mut draft)?;
        let mut weights = Vec::new();
        for k in 0..self.chain.rounds() {
            let number = draft.system.number();
            draft.system.minimise(&number, &power_of_two(PRICE));
            draft.system.require_number(number.clone())?;
            let weight = number.map(|n| n.scaled(&self.unit.recip()));
            let slack = self.chain.slack(values, k).constant;
            let relief = weight.map(|xi| xi * &slack);
            self.require_change(&mut draft, variation, values, &changes, k, &relief)?;
            weights.push(weight);
        }
        draft.system.minimise(&changes[0], &int(1));
        let answer = draft.solve(Precision::DoubleDouble, TOLERANCE)?;
        let cause = "the value functions are too inexact for a one-sided derivative";
        let unknowns = answer
            .ok_or_else(|| PolicyError::NoBound(cause.into()))?
            .unknowns;
        Ok((
            to_f64(&changes[0].number_at(&unknowns)),
            weights.iter().map(|xi| xi.number_at(&unknowns)).collect(),
        ))
    }

    /// The second programme: the optimal value functions that give the least derivative for these ξ.
    fn best_values(
        &self,
        variation: &Model,
        weights: &[Rational],
    ) -> Result<Option<Vec<Affine>>, PolicyError> {
        let mut draft = self.chain.draft();
        let mut values = self.chain.values(&mut draft)?;
        let room = Poly::constant(power_of_two(ROOM) * &self.unit);
        values[0] = self.values[0].clone().plus(&room.into());
        let changes = self.chain.values(&mut draft)?;
        for (k, weight) in weights.iter().enumerate() {
            let slack = self.chain.slack(&values, k);
            let relief = slack.map(|a| a.scaled(weight));
            self.chain.require(&mut draft, &changes, k, slack)?;
            self.require_change(&mut draft, variation, &values, &changes, k, &relief)?;
        }
        draft.system.minimise(&changes[0], &int(1));
        let answer = draft.solve(Precision::DoubleDouble, VALUE_TOLERANCE)?;
        let most = to_f64(&power_of_two(ROOM));
        let feasible = answer.filter(|answer| answer.solution.last.primal_infeasibility <= most);
        Ok(feasible.map(|answer| answer.fix(&values)))
    }

    /// Demands `V̂_k − V̂_(k+1)∘f_k − source_k(V) + relief ≥ 0`.
    fn require_change(
        &self,
        draft: &mut Draft,
        variation: &Model,
        values: &[Affine],
        changes: &[Affine],
        k: usize,
        relief: &Affine,
    ) -> Result<(), PolicyError> {
        let change = self.chain.change(variation, k);
        let mut target = self.chain.drop(changes, k).plus(relief);
        for (slope, delta) in self.chain.slopes(values, k).iter().zip(&change.next) {
            target = target.minus(&slope.map(|p| p * delta));
        }
        let target = target.minus(&change.reward.into());
        self.chain.require(draft, changes, k, target).map(drop)
    }
}
