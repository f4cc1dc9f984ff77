//! Mass that is absorbed counts the same whether it is paid as it arrives or at the end.
//!
//! Let Φ be the part of the last reward that is on absorbing coordinates, less its value at the start. The model with the
//! rewards `r + Φ∘f − Φ` and `last − Φ∘f` has the same totals. Adding Φ to its value functions gives ones of the
//! statement's model, with the very same inequalities. The schemes find them far more easily there, as they tend to a limit.

use crate::Problem;
use crate::poly::{Monomial, Poly};
use crate::proof::{Proof, Rule};
use num_traits::Zero;
use seqbound_verifier::format::Polynomial;
use std::collections::BTreeSet;

/// A problem that pays absorbed mass as it arrives.
pub struct Absorbed {
    pub problem: Problem,
    /// Φ.
    potential: Poly,
}

impl Absorbed {
    /// There is none unless the last reward pays such mass.
    pub fn of(problem: &Problem) -> Option<Self> {
        let model = &problem.model;
        (model.discount.is_none() && model.rounds.is_none()).then_some(())?;
        let worth = |v: usize| model.last.coefficient(&Monomial::of([v]));
        let mut absorbing =
            BTreeSet::from_iter(model.state_indices().filter(|&v| !worth(v).is_zero()));
        let potential = loop {
            let potential: Poly = absorbing
                .iter()
                .map(|&v| Poly::variable(v).scaled(&worth(v)))
                .sum();
            let mut felt = BTreeSet::new();
            for (index, phase) in model.phases.iter().enumerate() {
                let others = model
                    .state_indices()
                    .zip(&phase.next)
                    .filter(|(v, _)| !absorbing.contains(v));
                let own = [
                    model.at_state(&potential, &phase.next) - &potential,
                    model.last_of(index) - &potential,
                ];
                felt.extend(
                    (others
                        .map(|(_, next)| next)
                        .chain(&own)
                        .chain([&phase.reward]))
                    .flat_map(Poly::variables),
                );
            }
            if absorbing.is_disjoint(&felt) {
                break potential;
            }
            absorbing = &absorbing - &felt;
        };
        let potential =
            &potential - Poly::constant(model.at_state(&potential, &model.start).as_constant()?);
        (!potential.is_zero()).then_some(())?;

        let mut problem = problem.clone();
        let after = |phase: usize| model.at_state(&potential, &model.phases[phase].next);
        for (index, phase) in problem.model.phases.iter_mut().enumerate() {
            phase.reward += &(after(index) - &potential);
        }
        (problem.model.endings.iter_mut().enumerate())
            .for_each(|(index, own)| own.0 += &-after(index));
        problem.model.last += &-after(model.phase_index(1));
        Some(Self { problem, potential })
    }

    /// A backward induction about this problem, as one about the statement's.
    pub fn restore(&self, proof: &Proof) -> Option<Proof> {
        let Rule::Backward { formula, positions } = proof.rule() else {
            return None;
        };
        let in_cycle = &self.potential
            * Poly::variable(self.problem.model.clock_index()).pow(formula.growth as usize);
        let add = |value: &mut Polynomial, more: &Poly| {
            Poly::from_format(value).map(|old| *value = (old + more).to_format())
        };
        let mut positions = positions.clone();
        for position in &mut positions {
            (position.prefix.iter_mut())
                .try_for_each(|entry| add(&mut entry.value, &self.potential))?;
            (position.cycle.iter_mut()).try_for_each(|entry| add(&mut entry.value, &in_cycle))?;
        }
        Some(
            Rule::Backward {
                formula: formula.clone(),
                positions,
            }
            .into(),
        )
    }
}
