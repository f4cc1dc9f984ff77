//! The Bellman chain, with lemmas on the reachable states.

use super::{Checker, Inequality, Report, Scope, States};
use crate::error::{Result, count, require};
use crate::format::Round;
use crate::poly::Poly;

impl Checker<'_> {
    /// `V_k ≥ r_k + V_(k+1)∘f_k` for each round, where `V_1` is the bound. Along a run these telescope.
    pub(super) fn chain(&self, bound: &Poly, rounds: &[Round], report: &mut Report) -> Result<()> {
        let (model, budget) = (self.model, self.budget);
        count("rounds", rounds.len(), self.meets_claim(bound)?)?;
        let mut value = bound.clone();
        let mut known = Vec::new();
        for (k, (round, phase)) in (1..=rounds.len()).zip(rounds.iter().zip(model.each_phase())) {
            let read = |role, p| self.read(role, p, Scope::State).map_err(|e| e.within(format_args!("round {k}")));
            let states = if k == 1 { States::Start } else { States::Satisfying(&known) };
            let inequality = |name, target| Inequality { name, target, states, alpha_max: None };

            let next_value = read("a value function", &round.next_value)?;
            let mut slack = value;
            slack.subtract(&phase.reward, budget)?;
            slack.subtract(&self.after(&next_value, &phase.next)?, budget)?;
            if k == rounds.len() {
                require(next_value.is_zero(), "the value function after the last round is not zero")?;
                slack.subtract(&model.last, budget)?;
            }
            self.show(inequality(format!("round {k}"), slack), &round.witnesses, report)?;

            let mut proved = Vec::new();
            for (i, lemma) in round.lemmas.iter().enumerate() {
                let fact = read("a lemma", &lemma.fact)?;
                let target = self.after(&fact, &phase.next)?;
                self.show(inequality(format!("round {k}, lemma {i}"), target), &lemma.witnesses, report)?;
                proved.push(fact);
            }
            (value, known) = (next_value, proved);
        }
        Ok(())
    }
}
