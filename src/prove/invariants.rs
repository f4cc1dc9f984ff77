//! Finds which of some candidates are invariants, by dropping those that fail until none does.

use super::context::Context;
use super::nonnegative;
use crate::poly::{Poly, Rational};
use crate::relax::{Extent, Induction, Place, Region, Setting};
use num_traits::Signed;
use seqbound_verifier::format::{Clock, Invariant, Witnesses};

/// Polynomials that are at least 0 in every round.
#[derive(Clone, Debug, Default)]
pub struct Invariants {
    /// The polynomials, as its lemmas.
    pub region: Region,
    /// For each, that it holds in round 1.
    bases: Vec<Witnesses>,
    /// For each phase and each of them, that a round keeps it.
    steps: Vec<Vec<Witnesses>>,
}

impl Invariants {
    /// The greatest subset of `candidates` that can be proved together.
    pub fn among(
        context: &Context,
        setting: &Setting,
        candidates: Vec<Poly>,
        extents: Vec<Extent>,
        clock: Option<&Clock>,
    ) -> Self {
        let mut found = Self {
            region: Region {
                extents,
                ..Region::default()
            },
            ..Self::default()
        };
        for candidate in candidates {
            let base = Induction {
                setting,
                region: &found.region,
                clock,
            }
            .base(&candidate);
            if !found.region.lemmas.contains(&candidate)
                && let Some(witnesses) = nonnegative::witnesses(context, &base)
            {
                found.region.lemmas.push(candidate);
                found.bases.push(witnesses);
            }
        }
        while let Err(failed) = found.prove_steps(context, setting, clock) {
            found.region.lemmas.remove(failed);
            found.bases.remove(failed);
        }
        found
    }

    /// Proves every step, or names a candidate that a round does not keep.
    fn prove_steps(
        &mut self,
        context: &Context,
        setting: &Setting,
        clock: Option<&Clock>,
    ) -> Result<(), usize> {
        let induction = Induction {
            setting,
            region: &self.region,
            clock,
        };
        let of_phase = |phase: usize| {
            let step = |(i, fact): (usize, &Poly)| {
                nonnegative::witnesses(context, &induction.step(fact, phase)).ok_or(i)
            };
            self.region.lemmas.iter().enumerate().map(step).collect()
        };
        self.steps = (0..setting.model.phases.len())
            .map(of_phase)
            .collect::<Result<_, usize>>()?;
        Ok(())
    }

    /// As an induction lists them.
    pub fn to_format(&self) -> Vec<Invariant> {
        let parts = self
            .region
            .lemmas
            .iter()
            .zip(&self.bases)
            .zip(&self.steps[0]);
        parts
            .map(|((fact, base), step)| Invariant {
                fact: fact.to_format(),
                base: base.clone(),
                step: step.clone(),
            })
            .collect()
    }

    /// As the lemmas of round `round` of a chain, about the state after it.
    pub fn after_round(
        &self,
        context: &Context,
        setting: &Setting,
        round: usize,
    ) -> Option<Region> {
        let model = setting.model;
        let witnesses = if round == 1 {
            let first = |fact: &Poly| {
                let target = model.at_state(fact, &model.phase(1).next);
                nonnegative::witnesses(
                    context,
                    &setting.inequality(target.into(), Place::Start, None, 0),
                )
            };
            self.region
                .lemmas
                .iter()
                .map(first)
                .collect::<Option<_>>()?
        } else {
            self.steps[model.phase_index(round)].clone()
        };
        Some(Region {
            witnesses,
            ..self.region.clone()
        })
    }
}

/// What is worth trying for any model: the user's claims, the signs of the coordinates, and that their
/// sum does not grow.
pub fn candidates(context: &Context) -> Vec<Poly> {
    let model = &context.problem.model;
    let mut candidates = context.problem.hints.claims.clone();
    if model.facts.is_empty() {
        candidates.extend(model.state_indices().map(Poly::variable));
        let start: Option<Vec<Rational>> = model.start.iter().map(Poly::as_constant).collect();
        if let Some(start) =
            start.filter(|start| !start.is_empty() && !start.iter().any(Signed::is_negative))
        {
            let mass: Poly = model.state_indices().map(Poly::variable).sum();
            candidates.push(Poly::constant(start.iter().sum()) - mass);
        }
    }
    candidates
}
