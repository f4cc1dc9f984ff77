//! Carries a forward induction on a reduced model over to the whole one.
//!
//! A witness is an identity between polynomials, so it stays one when each variable is replaced by its image. What the
//! smaller model assumes, the whole one must list: as a constraint of its own, or as an invariant that is proved here.

use super::forward::Induction;
use super::reachable;
use crate::Problem;
use crate::model::reduction::Reduction;
use crate::model::{Hints, InductionHints};
use crate::poly::{Poly, int};
use crate::prove::context::Context;
use crate::prove::solving::nonnegative::Lemmas;
use crate::relax::{self, Region};
use seqbound_verifier::format::v2::{self, Case};
use seqbound_verifier::format::{Block, Clock, Invariant, Polynomial, Witness, Witnesses};

/// A reduction, as a problem of its own.
pub struct Reduced {
    pub problem: Problem,
    reduction: Reduction,
}

impl Reduced {
    pub fn new(context: &Context, reduction: Reduction, induction: Option<InductionHints>) -> Self {
        let hints = Hints {
            induction,
            ..Hints::default()
        };
        Self {
            problem: Problem::new(
                context.problem.statement.clone(),
                reduction.model.clone(),
                hints,
            ),
            reduction,
        }
    }

    /// The induction for the whole problem, from one that was found in the context of the smaller.
    pub fn lift(&self, whole: &Context, smaller: &Context, found: Induction) -> Option<Induction> {
        let (model, reduced) = (&whole.problem.model, &self.reduction.model);
        let proof = smaller.tables.collect(found.into_case(), None);
        let Case::Forward {
            formula,
            mut positions,
        } = proof.case
        else {
            return None;
        };

        let mut listed = [model.inequalities.as_slice(), &model.facts].concat();
        let own = listed.len();
        let place = |assumed: &Poly| {
            let image = self.reduction.lift(assumed);
            listed.iter().position(|g| *g == image).unwrap_or_else(|| {
                listed.push(image);
                listed.len() - 1
            })
        };
        let places = Vec::from_iter(reduced.inequalities.iter().chain(&reduced.facts).map(place));
        let assumptions = assumptions(whole, &listed[own..], &formula.clock, own)?;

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
        let renumber = |indices: &mut Vec<u32>| {
            for index in indices {
                let later = || *index as usize + listed.len() - places.len();
                *index = places.get(*index as usize).copied().unwrap_or_else(later) as u32;
            }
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
            position.invariants.splice(0..0, assumptions[i].clone());
        }
        Some(Induction { formula, positions })
    }
}

/// For each position, claims as invariants. Each follows from the model alone, or from itself if it is free of the
/// state. The first is constraint number `first`.
fn assumptions(
    context: &Context,
    claims: &[Poly],
    clock: &Clock,
    first: usize,
) -> Option<Vec<Vec<Invariant>>> {
    let setting = context.setting(Vec::new());
    let region = Region {
        extents: reachable::guessed_extents(&setting, &[]),
        ..Region::default()
    };
    let induction = relax::Induction {
        setting: &setting,
        region: &region,
        clock: None,
    };
    let (model, phases) = (setting.model, setting.model.period());
    let prove = |i: usize, (index, claim): (usize, &Poly)| {
        let step = induction.step(claim, phases[(i + phases.len() - 1) % phases.len()]);
        let step = if claim.degree_in(|v| model.state_indices().contains(&v)) == 0 {
            let itself = Witness {
                squares: vec![context.tables.multiple_of(vec![index as u32], int(1))],
                ..Witness::default()
            };
            vec![itself; step.domain.choices().ok()?.len()]
        } else {
            Lemmas::new(context).witnesses(&step)?
        };
        Some(Invariant {
            fact: claim.to_format(),
            base: if i == 0 {
                base(context, claim, clock)?
            } else {
                Vec::new()
            },
            step,
        })
    };
    let at = |i: usize| (first..).zip(claims).map(|claim| prove(i, claim)).collect();
    (0..phases.len()).map(at).collect()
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
