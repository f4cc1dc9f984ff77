//! A referee's tables, checked and reduced to one POVM for each memory state.

use super::operator::Space;
use crate::constraints::Constraints;
use crate::error::{Result, well_formed};
use crate::format;
use crate::hermitian::Hermitian;
use crate::limits::{Budget, within};
use crate::model::sequential::{Model, Phase, Variables, distribution, final_kinds, one_less_sum, rounds, variables};
use crate::poly::Poly;

/// `povms[t][t']` is the effect that takes memory state t to t'.
pub(super) type Povms = Vec<Vec<Hermitian>>;

/// A referee whose start is a distribution, and whose steps are POVMs.
pub(super) struct Referee<'a> {
    pub space: Space<'a>,
    pub rounds: Option<usize>,
    pub measurements: Vec<Vec<Hermitian>>,
    pub start: Vec<Poly>,
    pub steps: Vec<Povms>,
    /// Indices of steps. It is not empty.
    pub schedule: Vec<usize>,
}

impl<'a> Referee<'a> {
    pub fn read(stated: &format::Referee, budget: &'a Budget<'a>) -> Result<Self> {
        let (space, size) = (Space::new(stated.dimension, budget)?, stated.start.len());
        let povm = |(n, measurement): (usize, &format::Measurement)| {
            let name: String = measurement.name.chars().take(64).collect();
            space.povm(&measurement.effects, &format!("measurement {n} ({name:?})"))
        };
        let mut referee = Self {
            space,
            rounds: rounds(stated.rounds, budget)?,
            measurements: stated.measurements.iter().enumerate().map(povm).collect::<Result<_>>()?,
            start: distribution(&stated.start, "the referee", budget)?,
            steps: Vec::new(),
            schedule: stated.schedule.iter().map(|&step| step as usize).collect(),
        };
        referee.steps = stated.steps.iter().map(|step| referee.povms(step, size)).collect::<Result<_>>()?;
        let known = referee.schedule.iter().all(|&step| step < stated.steps.len());
        well_formed(known && !stated.schedule.is_empty(), "the schedule is empty or names a step that is not there")?;
        Ok(referee)
    }

    /// `E[t][t'] = Σ probability·next[b][t']·M_b`, for a step that leads to one of `ends` things.
    pub fn povms(&self, step: &format::Step, ends: usize) -> Result<Povms> {
        let budget = self.space.budget;
        let fits = |holds| well_formed(holds, "a table of the referee has the wrong size or names no measurement");
        fits(step.len() == self.start.len())?;
        let povm = |settings: &Vec<format::Setting>| {
            let chances = distribution(settings.iter().map(|setting| &setting.probability), "the referee", budget)?;
            let mut terms = vec![Vec::new(); ends];
            for (setting, chance) in settings.iter().zip(&chances) {
                let effects = self.measurements.get(setting.measurement as usize);
                fits(effects.is_some_and(|effects| effects.len() == setting.next.len()))?;
                for (effect, next) in effects.into_iter().flatten().zip(&setting.next) {
                    fits(next.len() == ends)?;
                    for (terms, weight) in terms.iter_mut().zip(distribution(next, "the referee", budget)?) {
                        terms.push((weight.times(chance, budget)?, effect));
                    }
                }
            }
            let effect =
                |terms: &Vec<(Poly, &Hermitian)>| self.space.combine(terms.iter().map(|term| (&term.0, term.1)));
            terms.iter().map(effect).collect()
        };
        step.iter().map(povm).collect()
    }

    /// The index of the step of each round in turn, without end.
    pub fn kinds(&self) -> impl Iterator<Item = usize> {
        self.schedule.iter().copied().cycle()
    }

    /// Completes a model that has its unknowns, of which the first few are parameters. Memory state t measures
    /// `states[t]`, or the only state. The last reward is the expected score after the decision, or after the step of
    /// round N. The facts hold because those are states.
    pub fn drive(
        &self,
        mut model: Model,
        parameters: usize,
        states: &[Hermitian],
        decision: Option<&Povms>,
        scores: &[Poly],
    ) -> Result<Model> {
        let (budget, kept, unknowns) = (self.space.budget, self.start.len().saturating_sub(1), model.names.len());
        let mut memory = variables(&mut model.names, (0..kept).map(|t| format!("s[{t}]")));
        within("variables", model.names.len(), budget.limits.variables)?;
        memory.push(one_less_sum(&memory, budget)?);
        let advance = |povms: &Povms, ends: usize| {
            let chance = |end: usize| {
                let measured = povms.iter().zip(states.iter().cycle());
                let given = measured.map(|(povm, state)| self.space.trace(&povm[end], state));
                Poly::dot(memory.iter().zip(&given.collect::<Result<Vec<_>>>()?), budget)
            };
            (0..ends).map(chance).collect::<Result<Vec<_>>>()
        };
        let phase = |povms| Phase::unconstrained(advance(povms, kept)?, Poly::zero(), budget);
        let score = |povms| Poly::dot(advance(povms, scores.len())?.iter().zip(scores), budget);
        let final_steps = &self.steps[final_kinds(self.rounds, &self.schedule, self.steps.len())];
        Ok(Model {
            rounds: self.rounds,
            variables: Variables::plain(parameters, unknowns, model.names.len()),
            start: self.start[..kept].to_vec(),
            phases: self.steps.iter().map(phase).collect::<Result<_>>()?,
            schedule: self.schedule.clone(),
            discount: Poly::one(),
            last: decision.map_or(final_steps, std::slice::from_ref).iter().map(score).collect::<Result<_>>()?,
            facts: Constraints { inequalities: memory, ..Constraints::default() },
            ..model
        })
    }
}
