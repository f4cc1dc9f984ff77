//! Induction over the number of rounds. A clock turns the count of rounds into the variable α, and round k is at
//! position `i = (k − 1) mod p` of a period. i⁺ is the position after i.

use super::checker::{Checker, Scope};
use super::report::Report;
use super::round::{Round, States};
use crate::error::{Result, count, require};
use crate::format::v2::{Backward, Formula, Forward, Invariant};
use crate::formula::Bound;
use crate::poly::Poly;

/// The rounds at one position.
struct Position {
    /// How messages begin.
    name: String,
    kind: usize,
    /// Those at which its invariants hold.
    states: States,
}

impl Position {
    fn round(&self) -> Round<'_> {
        Round { kind: self.kind, states: &self.states, is_last: false, alpha_max: None }
    }
}

/// Each entry of a cycle with the one after it.
fn with_next<T>(cycle: &[T]) -> impl Iterator<Item = (&T, &T)> {
    cycle.iter().zip(cycle.iter().cycle().skip(1))
}

impl Checker<'_> {
    /// Invariants hold in round k at `α = α_k`, and in round N they bound the last reward.
    pub(super) fn forward(&self, formula: &Formula, proofs: &[Forward], report: &mut Report) -> Result<()> {
        let (model, budget, kinds) = (self.model, self.budget, self.model.period(proofs.len(), self.budget)?);
        let unrewarded = kinds.iter().all(|&kind| model.phases[kind].reward.is_zero());
        require(unrewarded, "a forward induction needs a model with no reward before the last")?;
        let undiscounted = model.discount.minus(&Poly::one(), budget)?.is_zero();
        require(undiscounted, "a forward induction needs a model with no discount")?;
        let bound = self.formula_meeting_claim(formula)?;
        let invariants = Vec::from_iter(proofs.iter().map(|proof| proof.invariants.as_slice()));
        let positions = self.invariants(&kinds, &invariants, Some(&bound), report)?;

        // B − α^g·last, for α ≤ α_K
        let alpha_max = Some(&bound.alpha_at(&bound.from.into(), budget)?);
        for (at, proof) in positions.iter().zip(proofs) {
            let last = bound.alpha_to_growth(budget)?.times(model.last(at.kind), budget)?;
            let (target, round) =
                (bound.numerator.minus(&last, budget)?, Round { is_last: true, alpha_max, ..at.round() });
            self.show_in(round, format!("{}conclusion", at.name), &target, &proof.conclusion, report)?;
        }
        Ok(())
    }

    /// With j rounds left at position i, at most `V_(j,i)` can be earned for `j ≤ K`, and at most `W_(c,i)(α_j)/α_j^g`
    /// for `j ≡ K + c`.
    pub(super) fn backward(&self, formula: &Formula, proofs: &[Backward], report: &mut Report) -> Result<()> {
        let (model, budget, kinds) = (self.model, self.budget, self.model.period(proofs.len(), self.budget)?);
        let bound = self.formula_meeting_claim(formula)?;
        let mut values = Vec::new();
        for proof in proofs {
            count("prefix values", proof.prefix.len(), bound.from)?;
            require(!proof.cycle.is_empty(), "the cycle is empty")?;
            count("values in the cycle", proof.cycle.len(), proofs[0].cycle.len())?;
            let prefix = proof.prefix.iter().map(|v| self.read("a value function", &v.value, Scope::State));
            let cycle = proof.cycle.iter().map(|w| self.read("a value function", &w.value, Scope::StateAndAlpha));
            values.push((prefix.collect::<Result<Vec<_>>>()?, cycle.collect::<Result<Vec<_>>>()?));
        }
        let invariants = Vec::from_iter(proofs.iter().map(|proof| proof.invariants.as_slice()));
        let positions = self.invariants(&kinds, &invariants, None, report)?;
        let (alpha_to_growth, start) = (bound.alpha_to_growth(budget)?, self.start()?);

        for (i, ((at, proof), ((prefix, cycle), following))) in
            positions.iter().zip(proofs).zip(with_next(&values)).enumerate()
        {
            let phase = &model.phases[at.kind];
            let discounted = |value| self.after(value, &phase.next)?.times(&model.discount, budget);

            // V_(j,i) − r − δ·V_(j−1,i⁺)∘f, with `last` in place of the third term in round N
            for (j, (value, listed)) in (1..=bound.from).zip(prefix.iter().zip(&proof.prefix)) {
                let later = match j.checked_sub(2) {
                    Some(index) => discounted(&following.0[index])?,
                    None => model.last(at.kind).clone(),
                };
                let target = value.minus(&phase.reward, budget)?.minus(&later, budget)?;
                let round = Round { is_last: j == 1, ..at.round() };
                self.show_in(round, format!("{}prefix {j}", at.name), &target, &listed.witnesses, report)?;
            }

            // W_(0,i)(α_K) − α_K^g·V_(K,i)
            let last_listed = alpha_to_growth.times(&prefix[bound.from.saturating_sub(1)], budget)?;
            let alpha = bound.alpha_at(&bound.from.into(), budget)?;
            let target = bound.with_alpha(&cycle[0].minus(&last_listed, budget)?, &alpha, budget)?;
            self.show_in(at.round(), format!("{}attachment", at.name), &target, &proof.attachment, report)?;

            for (c, ((value, successor), shown)) in with_next(cycle).zip(&proof.cycle).enumerate() {
                // Phase c is first used with K + c rounds left.
                let alpha_max = Some(&bound.alpha_at(&bound.from.saturating_add(c).into(), budget)?);
                let round = Round { alpha_max, ..at.round() };

                // (W_(c+1,i))⁺ₘ − γ^g·q^(m−g)·(α^g·r + δ·W_(c,i⁺)∘f)
                let m = bound.degree_in_alpha(successor).max(bound.growth);
                let earned =
                    alpha_to_growth.times(&phase.reward, budget)?.plus(&discounted(&following.1[c])?, budget)?;
                let earned = earned.times(&bound.tick_factor(bound.growth, m, budget)?, budget)?;
                let target = bound.ticked(successor, m, budget)?.minus(&earned, budget)?;
                self.show_in(round, format!("{}step of phase {c}", at.name), &target, &shown.step, report)?;

                // B − W_(c,0), at the start
                if i == 0 {
                    let (name, target) = (format!("conclusion of phase {c}"), bound.numerator.minus(value, budget)?);
                    self.show_in(Round { states: &start, ..round }, name, &target, &shown.conclusion, report)?;
                } else {
                    require(shown.conclusion.is_empty(), "only position 0 has conclusions")?;
                }
            }
        }
        Ok(())
    }

    /// Shows that each position's polynomials are at least 0 in its rounds. With a clock they may mention α, as `α_k`
    /// in round k.
    fn invariants(
        &self,
        kinds: &[usize],
        invariants: &[&[Invariant]],
        clock: Option<&Bound>,
        report: &mut Report,
    ) -> Result<Vec<Position>> {
        let (budget, start) = (self.budget, self.start()?);
        let scope = if clock.is_some() { Scope::StateAndAlpha } else { Scope::State };
        let mut positions = Vec::new();
        for (i, (&kind, invariants)) in kinds.iter().zip(invariants).enumerate() {
            let facts = invariants.iter().map(|invariant| self.read("an invariant", &invariant.fact, scope));
            let states = States { guards: facts.collect::<Result<_>>()?, ..States::default() };
            let name = if kinds.len() == 1 { String::new() } else { format!("position {i}, ") };
            positions.push(Position { name, kind, states });
        }
        let first = clock.map(|clock| clock.alpha_at(&1.into(), budget)).transpose()?;
        let before = positions.iter().cycle().skip(positions.len().saturating_sub(1));
        for (i, ((at, before), proofs)) in positions.iter().zip(before).zip(invariants).enumerate() {
            for (n, (fact, proof)) in at.states.guards.iter().zip(*proofs).enumerate() {
                let (base, ticked) = match clock.zip(first.as_ref()) {
                    Some((clock, first)) => (
                        clock.with_alpha(fact, first, budget)?,
                        clock.ticked(fact, clock.degree_in_alpha(fact), budget)?,
                    ),
                    None => (fact.clone(), fact.clone()),
                };
                if i == 0 {
                    let round = Round { states: &start, ..at.round() };
                    self.show_in(round, format!("base of invariant {n}"), &base, &proof.base, report)?;
                } else {
                    require(proof.base.is_empty(), "only position 0 has base cases")?;
                }
                let step = self.after(&ticked, &self.model.phases[before.kind].next)?;
                let round = Round { alpha_max: first.as_ref(), ..before.round() };
                self.show_in(round, format!("{}step of invariant {n}", at.name), &step, &proof.step, report)?;
            }
        }
        Ok(positions)
    }
}
