//! Carries a forward induction on a reduced model over to the whole one.
//!
//! A witness is an identity between polynomials, so it stays one when each variable is replaced by its image.

use crate::Problem;
use crate::poly::Poly;
use crate::problem::Hints;
use crate::problem::reduction::Reduction;
use crate::proof::{Basis, Witness, Witnesses};
use crate::prove::context::Context;
use crate::prove::induction::Induction;
use crate::prove::solving::nonnegative::Certifier;
use crate::rules::{Invariance, Region};
use seqbound_verifier::format::{Clock, Polynomial, v2};
use std::sync::Arc;

/// A reduction, as a problem of its own.
pub struct Reduced {
    pub problem: Problem,
    reduction: Reduction,
}

impl Reduced {
    pub fn new(context: &Context, reduction: Reduction) -> Self {
        let (statement, model) = (context.problem.statement.clone(), reduction.model.clone());
        Self {
            problem: Problem::new(statement, model, Hints::default()),
            reduction,
        }
    }

    /// The induction for the whole problem, from one that was found for the smaller.
    pub fn lift(&self, whole: &Context, mut found: Induction) -> Option<Induction> {
        (found.records.is_empty() && found.lemmas.is_empty()).then_some(())?;
        let lifted = |poly: &Polynomial| Some(self.reduction.lift(&Poly::from_format(poly)?));
        let carry = |witness: &mut Witness| {
            for block in witness.blocks_mut() {
                let v2::Basis::Scalars(basis) = &block.basis.0 else {
                    return None;
                };
                let basis: Option<Vec<Poly>> = basis.iter().map(lifted).collect();
                block.basis = Arc::new(Basis::scalars(basis?));
            }
            (witness.multiples.iter_mut()).try_for_each(|multiple| {
                multiple.factor = lifted(&multiple.factor)?.to_format();
                Some(())
            })
        };
        for (i, position) in found.positions.iter_mut().enumerate() {
            position.conclusion.iter_mut().try_for_each(carry)?;
            for invariant in &mut position.invariants {
                let fact = lifted(&invariant.fact)?;
                invariant.step.iter_mut().try_for_each(carry)?;
                invariant.fact = fact.to_format();
                // Round 1 may assume no invariant, so it is shown afresh.
                if i == 0 {
                    invariant.base = base(whole, &fact, &found.formula.clock)?;
                }
            }
        }
        Some(found)
    }
}

/// That a fact holds in round 1.
fn base(context: &Context, fact: &Poly, clock: &Clock) -> Option<Witnesses> {
    let induction = Invariance {
        setting: &context.setting(Vec::new()),
        region: &Region::default(),
        clock: Some(clock),
    };
    Certifier::new(context).witnesses(&induction.base(fact))
}
