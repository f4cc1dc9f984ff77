//! The gradient from the dual solution: `∂ν = Σ_k L_k(δr_k + (∇V_(k+1)∘f_k)·δf_k)`.
//!
//! L_k is the dual functional of round k. Where the relaxation is tight it is the mean over the worst runs.

use super::chain::{Chain, Solved};
use super::error::PolicyError;
use super::family::Slope;
use crate::poly::{Monomial, Poly, to_f64};
use crate::sdp::Precision;
use std::collections::HashMap;

/// The gradient is good to about the square root of this.
const TOLERANCE: f64 = 1e-8;

type Terms = Vec<(Monomial, f64)>;

/// The bound of one case and its gradient, unless the case is empty.
pub(super) fn slope(chain: Chain) -> Result<Option<Slope>, PolicyError> {
    let Some(solved) = chain.solve(Precision::Double, TOLERANCE)? else {
        return Ok(None);
    };
    let variations = &chain.local.variations;
    let mut gradient = vec![0.0; variations.len()];
    let one = terms(&Poly::integer(1));
    for k in 0..chain.rounds() {
        let mut functional = Functional {
            solved: &solved,
            round: k,
            moments: HashMap::new(),
        };
        let slopes = chain.slopes(&solved.values, k);
        let slopes: Vec<Terms> = slopes.iter().map(|slope| terms(&slope.constant)).collect();
        for (sum, variation) in gradient.iter_mut().zip(variations) {
            chain.local.budget.check()?;
            let change = chain.change(variation, k);
            for (factor, delta) in slopes
                .iter()
                .zip(&change.next)
                .chain([(&one, &change.reward)])
            {
                *sum += functional.of_product(factor, &terms(delta))?;
            }
        }
    }
    Ok(Some(Slope {
        value: to_f64(&solved.values[0].number_at(&[])),
        gradient,
    }))
}

fn terms(poly: &Poly) -> Terms {
    poly.terms().map(|(m, c)| (m.clone(), to_f64(c))).collect()
}

/// L_k, with the moments that have been asked for.
struct Functional<'a> {
    solved: &'a Solved,
    round: usize,
    moments: HashMap<Monomial, Option<f64>>,
}

impl Functional<'_> {
    fn of_product(&mut self, left: &Terms, right: &Terms) -> Result<f64, PolicyError> {
        let mut sum = 0.0;
        for (n, b) in right {
            for (m, a) in left {
                let lacking =
                    || PolicyError::NoBound("its dual lacks a moment of the gradient".into());
                sum += a * b * self.moment(m.times(n)).ok_or_else(lacking)?;
            }
        }
        Ok(sum)
    }

    fn moment(&mut self, monomial: Monomial) -> Option<f64> {
        let (answer, round) = (&self.solved.answer, &self.solved.rounds[self.round]);
        *self.moments.entry(monomial).or_insert_with_key(|monomial| {
            let (point, poly) = (&answer.solution.point, Poly::from(monomial.clone()));
            let share = |identity| {
                answer
                    .numeric
                    .moment(&answer.system, point, identity, &poly)
            };
            round.identities().map(share).sum()
        })
    }
}
