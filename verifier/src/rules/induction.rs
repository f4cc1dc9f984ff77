//! Induction over the number of rounds. A clock turns the count of rounds into the variable α.

use super::{Checker, Inequality, Report, Scope, States};
use crate::error::{Result, count, require};
use crate::format::{Backward, Forward, Invariant};
use crate::formula::Bound;
use crate::model::Phase;
use crate::poly::Poly;

impl Checker<'_> {
    /// Invariants hold in round k at `α = α_k`, and in round N they bound the last reward.
    pub(super) fn forward(&self, forward: &Forward, report: &mut Report) -> Result<()> {
        let (budget, phase) = (self.budget, self.only_phase()?);
        require(phase.reward.is_zero(), "a forward induction needs a model with no reward before the last")?;
        let bound = self.formula_meeting_claim(&forward.formula)?;
        let invariants = self.invariants(&forward.invariants, Some(&bound), report)?;

        // B − α^g·last, for α ≤ α_K
        let last = bound.alpha_to_growth(budget)?.times(&self.model.last, budget)?;
        let conclusion = Inequality {
            name: "conclusion".into(),
            target: bound.numerator.minus(&last, budget)?,
            states: States::Satisfying(&invariants),
            alpha_max: Some(&bound.alpha_at(&bound.from.into(), budget)?),
        };
        self.show(conclusion, &forward.conclusion, report)
    }

    /// With j rounds left at most `V_j` can be earned for `j ≤ K`, and at most `W_c(α_j)/α_j^g` for `j ≡ K + c`.
    pub(super) fn backward(&self, backward: &Backward, report: &mut Report) -> Result<()> {
        let (budget, phase) = (self.budget, self.only_phase()?);
        let bound = self.formula_meeting_claim(&backward.formula)?;
        count("prefix values", backward.prefix.len(), bound.from)?;
        require(!backward.cycle.is_empty(), "the cycle is empty")?;
        let invariants = self.invariants(&backward.invariants, None, report)?;
        let reachable = States::Satisfying(&invariants);
        let without_alpha = |name, target| Inequality { name, target, states: reachable, alpha_max: None };

        // V_j − r − V_(j−1)∘f, with `last` in place of V_0∘f
        let mut value = Poly::zero();
        for (j, prefix) in (1..=bound.from).zip(&backward.prefix) {
            let later = if j == 1 { &self.model.last } else { &self.after(&value, &phase.next)? };
            value = self.read("a value function", &prefix.value, Scope::State)?;
            let slack = value.minus(&phase.reward, budget)?.minus(later, budget)?;
            self.show(without_alpha(format!("prefix {j}"), slack), &prefix.witnesses, report)?;
        }

        // W_0(α_K) − α_K^g·V_K
        let cycle =
            backward.cycle.iter().map(|phase| self.read("a value function", &phase.value, Scope::StateAndAlpha));
        let cycle = cycle.collect::<Result<Vec<_>>>()?;
        let alpha_to_growth = bound.alpha_to_growth(budget)?;
        let slack = cycle[0].minus(&alpha_to_growth.times(&value, budget)?, budget)?;
        let slack = bound.with_alpha(&slack, &bound.alpha_at(&bound.from.into(), budget)?, budget)?;
        self.show(without_alpha("attachment".into(), slack), &backward.attachment, report)?;

        let successors = cycle.iter().cycle().skip(1);
        for (c, ((value, successor), proof)) in cycle.iter().zip(successors).zip(&backward.cycle).enumerate() {
            // Phase c is first used with K + c rounds left.
            let alpha_max = Some(&bound.alpha_at(&bound.from.saturating_add(c).into(), budget)?);

            // (W_(c+1))⁺ₘ − γ^g·q^(m−g)·(α^g·r + W_c∘f)
            let m = bound.degree_in_alpha(successor).max(bound.growth);
            let mut earned = alpha_to_growth.times(&phase.reward, budget)?;
            earned.add(&self.after(value, &phase.next)?, budget)?;
            let earned = earned.times(&bound.tick_factor(bound.growth, m, budget)?, budget)?;
            let target = bound.ticked(successor, m, budget)?.minus(&earned, budget)?;
            let name = format!("step of phase {c}");
            self.show(Inequality { name, target, states: reachable, alpha_max }, &proof.step, report)?;

            let (name, target) = (format!("conclusion of phase {c}"), bound.numerator.minus(value, budget)?);
            self.show(Inequality { name, target, states: States::Start, alpha_max }, &proof.conclusion, report)?;
        }
        Ok(())
    }

    /// Shows that the polynomials are at least 0 in every round. With a clock they may mention α, as `α_k` in round k.
    fn invariants(&self, invariants: &[Invariant], clock: Option<&Bound>, report: &mut Report) -> Result<Vec<Poly>> {
        let (budget, phase) = (self.budget, self.only_phase()?);
        let scope = if clock.is_some() { Scope::StateAndAlpha } else { Scope::State };
        let facts = invariants.iter().map(|invariant| self.read("an invariant", &invariant.fact, scope));
        let facts = facts.collect::<Result<Vec<_>>>()?;
        let first = clock.map(|clock| clock.alpha_at(&1.into(), budget)).transpose()?;
        for (i, (fact, proof)) in facts.iter().zip(invariants).enumerate() {
            let (base, ticked) = match clock.zip(first.as_ref()) {
                Some((clock, first)) => {
                    (clock.with_alpha(fact, first, budget)?, clock.ticked(fact, clock.degree_in_alpha(fact), budget)?)
                }
                None => (fact.clone(), fact.clone()),
            };
            let name = format!("base of invariant {i}");
            self.show(Inequality { name, target: base, states: States::Start, alpha_max: None }, &proof.base, report)?;
            let step = Inequality {
                name: format!("step of invariant {i}"),
                target: self.after(&ticked, &phase.next)?,
                states: States::Satisfying(&facts),
                alpha_max: first.as_ref(),
            };
            self.show(step, &proof.step, report)?;
        }
        Ok(facts)
    }

    fn only_phase(&self) -> Result<&Phase> {
        let schedule = &self.model.schedule;
        self.budget.spend([schedule.len()])?;
        let uniform = schedule.iter().all(|phase| *phase == schedule[0]);
        require(uniform, "an induction needs a model whose rounds are all of one kind")?;
        Ok(&self.model.phases[schedule[0]])
    }
}
