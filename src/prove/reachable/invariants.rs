//! Finds which of some candidates are invariants, by dropping those that fail until none does.

use super::classes;
use crate::poly::{Monomial, Poly, Rational};
use crate::problem::Model;
use crate::proof::{Invariant, Witnesses};
use crate::prove::context::Context;
use crate::prove::events::{News, Note};
use crate::prove::solving::nonnegative::Certifier;
use crate::rules::{Invariance, Place, Region, Setting};
use crate::sos::Extent;
use num_traits::Signed;
use rayon::prelude::*;
use seqbound_verifier::format::Clock;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// Polynomials that are at least 0 in every round.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Invariants {
    /// The polynomials, as its guards.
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
            let base = Invariance {
                setting,
                region: &found.region,
                clock,
            }
            .base(&candidate);
            if !found.region.guards.contains(&candidate)
                && let Some(witnesses) = Certifier::new(context).witnesses(&base)
            {
                found.region.guards.push(candidate);
                found.bases.push(witnesses);
            }
        }
        while let Err(failed) = found.prove_steps(context, setting, clock) {
            for &index in failed.iter().rev() {
                found.region.guards.remove(index);
                found.bases.remove(index);
            }
        }
        found
    }

    /// The greatest subset of these and some more candidates.
    pub fn with(&self, context: &Context, setting: &Setting, more: Vec<Poly>) -> Self {
        let candidates = [self.region.guards.clone(), more].concat();
        Self::among(
            context,
            setting,
            candidates,
            self.region.extents.clone(),
            None,
        )
    }

    /// Proves every step, or names some candidates, ascending, that could not be shown to be kept. Those of
    /// low degree go first, so that a costly one is proved once, and with no false one beside it.
    fn prove_steps(
        &mut self,
        context: &Context,
        setting: &Setting,
        clock: Option<&Clock>,
    ) -> Result<(), Vec<usize>> {
        let (facts, phases) = (&self.region.guards, setting.model.phases.len());
        let induction = Invariance {
            setting,
            region: &self.region,
            clock,
        };
        let hints = &context.problem.hints;
        let is_claimed = |fact: &Poly| {
            hints.claims.contains(fact)
                || hints
                    .induction
                    .iter()
                    .any(|hints| hints.invariants.contains(fact))
        };
        let in_each_phase = |&index: &usize| {
            let certifier = Certifier {
                is_thorough: is_claimed(&facts[index]),
                ..Certifier::new(context)
            };
            (0..phases)
                .map(|phase| certifier.witnesses(&induction.step(&facts[index], phase)))
                .collect()
        };
        let mut steps = vec![vec![Witnesses::new(); facts.len()]; phases];
        for degree in BTreeSet::from_iter(facts.iter().map(Poly::degree)) {
            let alike = Vec::from_iter((0..facts.len()).filter(|&i| facts[i].degree() == degree));
            let shown: Vec<Option<Vec<Witnesses>>> = alike.par_iter().map(in_each_phase).collect();
            let failed = Vec::from_iter(
                alike
                    .iter()
                    .zip(&shown)
                    .filter(|(_, shown)| shown.is_none())
                    .map(|(&i, _)| i),
            );
            if !failed.is_empty() {
                return Err(failed);
            }
            for (index, by_phase) in alike.into_iter().zip(shown.into_iter().flatten()) {
                (steps.iter_mut().zip(by_phase))
                    .for_each(|(step, witnesses)| step[index] = witnesses);
            }
        }
        self.steps = steps;
        Ok(())
    }

    /// As an induction lists them, at each position in the period of the rounds.
    pub fn by_position(&self, model: &Model) -> Vec<Vec<Invariant>> {
        let phases = model.period();
        let at = |i: usize| {
            let steps = &self.steps[phases[(i + phases.len() - 1) % phases.len()]];
            let parts = self.region.guards.iter().zip(&self.bases).zip(steps);
            let written = parts.map(|((fact, base), step)| Invariant {
                fact: fact.to_format(),
                base: if i == 0 { base.clone() } else { Vec::new() },
                step: step.clone(),
            });
            written.collect()
        };
        (0..phases.len()).map(at).collect()
    }

    /// Whether they, or the statement, keep every coordinate of the state between two numbers.
    pub fn confine(&self, setting: &Setting) -> bool {
        let sides = self
            .region
            .guards
            .iter()
            .filter(|g| g.degree() == 1 && g.variables().len() == 1);
        let slopes = |v: usize| {
            sides
                .clone()
                .map(move |g| g.coefficient(&Monomial::of([v])))
        };
        let is_between =
            |v: usize| slopes(v).any(|a| a.is_positive()) && slopes(v).any(|a| a.is_negative());
        setting.state_is_confined() || setting.model.state_indices().all(is_between)
    }

    /// As the regions of rounds 2 to `rounds` of a chain. They have no guards unless the first round, which
    /// a chain takes at the start state, can be shown to keep them all.
    pub fn by_round(&self, context: &Context, setting: &Setting, rounds: usize) -> Vec<Region> {
        let model = setting.model;
        let first = setting.during_phase(model.phase_index(1), false);
        let keeps = |fact: &Poly| {
            let target = model.at_state(fact, &model.phase(1).next);
            Certifier::new(context).witnesses(&first.inequality(
                target.into(),
                Place::Start,
                None,
                0,
            ))
        };
        let with = |witnesses: &Vec<Witnesses>| Region {
            witnesses: witnesses.clone(),
            ..self.region.clone()
        };
        let Some(in_first) = self.region.guards.iter().map(keeps).collect() else {
            context.tell(News::Setback(Note::UnprovedFirstRound));
            let bare = Region {
                extents: self.region.extents.clone(),
                ..Region::default()
            };
            return vec![bare; rounds - 1];
        };
        let later = (2..rounds).map(|round| with(&self.steps[model.phase_index(round)]));
        std::iter::once(with(&in_first)).chain(later).collect()
    }
}

/// What is worth trying for any model: the user's claims, the signs of the coordinates, that their
/// sum does not grow, and for a controlled distribution the mass of each class of states.
pub fn candidates(context: &Context) -> Vec<Poly> {
    let model = &context.problem.model;
    let mut candidates = context.problem.hints.claims.clone();
    if !context.setting(Vec::new()).state_is_confined() {
        candidates.extend(model.state_indices().map(Poly::variable));
        let start: Option<Vec<Rational>> = model.start.iter().map(Poly::as_constant).collect();
        if let Some(start) =
            start.filter(|start| !start.is_empty() && !start.iter().any(Signed::is_negative))
        {
            let mass: Poly = model.state_indices().map(Poly::variable).sum();
            candidates.push(Poly::constant(start.iter().sum()) - mass);
        }
    } else if !model.controls.is_empty() {
        candidates.extend(classes::mass_bounds(model).into_iter().flatten());
    }
    candidates
}
