//! Carries a forward induction on a reduced model over to the whole one.
//!
//! A witness is an identity between polynomials, so it stays one when each variable is replaced by its image.

use super::forward::Induction;
use crate::Problem;
use crate::poly::Poly;
use crate::problem::Hints;
use crate::problem::reduction::Reduction;
use crate::prove::context::Context;
use crate::prove::solving::nonnegative::Lemmas;
use crate::relax::{self, Region};
use seqbound_verifier::format::v2::{self, Case};
use seqbound_verifier::format::{Block, Clock, Polynomial, Witness, Witnesses};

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

    /// The induction for the whole problem, from one that was found in the context of the smaller.
    pub fn lift(&self, whole: &Context, smaller: &Context, found: Induction) -> Option<Induction> {
        let model = &whole.problem.model;
        let proof = smaller.tables.collect(found.into_case(), None);
        let Case::Forward {
            formula,
            mut positions,
        } = proof.case
        else {
            return None;
        };

        let lifted = |poly: &Polynomial| Some(self.reduction.lift(&Poly::from_format(poly)?));
        let basis = |basis: &v2::Basis| {
            let v2::Basis::Scalars(basis) = basis else {
                return None;
            };
            let basis = basis.iter().map(|z| Some(lifted(z)?.to_format()));
            Some(whole.tables.basis(basis.collect::<Option<_>>()?))
        };
        let bases: Vec<u32> = proof.bases.iter().map(basis).collect::<Option<_>>()?;
        let grams = Vec::from_iter(proof.grams.into_iter().map(|gram| whole.tables.gram(gram)));
        // The whole model lists its facts after the inequalities.
        let renumber = |indices: &mut Vec<u32>| {
            let later = (indices.iter_mut()).filter(|i| **i as usize >= model.inequalities.len());
            later.for_each(|index| *index += model.facts.len() as u32);
        };
        let carry_blocks = |blocks: &mut Vec<Block>| {
            for block in blocks {
                renumber(&mut block.constraints);
                (block.basis, block.gram) =
                    (bases[block.basis as usize], grams[block.gram as usize]);
            }
        };
        let carry = |witness: &mut Witness| {
            carry_blocks(&mut witness.squares);
            if let Some(divisor) = &mut witness.divisor {
                renumber(&mut divisor.positive);
                carry_blocks(&mut divisor.squares);
            }
            (witness.multiples.iter_mut()).try_for_each(|multiple| {
                multiple.factor = lifted(&multiple.factor)?.to_format();
                Some(())
            })
        };
        for (i, position) in positions.iter_mut().enumerate() {
            position.conclusion.iter_mut().try_for_each(carry)?;
            for invariant in &mut position.invariants {
                let fact = lifted(&invariant.fact)?;
                invariant.step.iter_mut().try_for_each(carry)?;
                invariant.fact = fact.to_format();
                // Round 1 may assume no invariant, so it is shown afresh.
                if i == 0 {
                    invariant.base = base(whole, &fact, &formula.clock)?;
                }
            }
        }
        Some(Induction {
            formula,
            positions,
            records: Vec::new(),
            lemmas: Vec::new(),
        })
    }
}

/// That a fact holds in round 1.
fn base(context: &Context, fact: &Poly, clock: &Clock) -> Option<Witnesses> {
    let induction = relax::Induction {
        setting: &context.setting(Vec::new()),
        region: &Region::default(),
        clock: Some(clock),
    };
    Lemmas::new(context).witnesses(&induction.base(fact))
}
