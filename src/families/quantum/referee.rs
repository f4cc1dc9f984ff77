//! A finite memory that measures one system a round, and the dynamics of its distribution.

use super::algebra::density::{Density, complete};
use super::algebra::operator::Operator;
use crate::poly::{Poly, Rational, int};
use crate::problem::input::storable;
use crate::problem::{Model, Phase, ProblemError};
use seqbound_verifier::format::v2::Names;
use seqbound_verifier::format::{self, Number};

/// A named POVM.
#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub(crate) name: String,
    pub(crate) effects: Vec<Operator>,
}

/// A measurement, chosen with some probability, and a distribution for each of its outcomes.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub(crate) probability: Rational,
    pub(crate) measurement: usize,
    pub(crate) next: Vec<Vec<Rational>>,
}

/// For each memory state, its settings.
pub(crate) type Step = Vec<Vec<Setting>>;

/// For each memory state, the POVM whose outcome is what comes next.
pub(crate) type Povms = Vec<Vec<Operator>>;

/// The part that protocols and games share. Whoever builds one has checked its tables.
#[derive(Clone, Debug)]
pub(crate) struct Referee {
    pub(crate) dimension: usize,
    pub(crate) rounds: Option<usize>,
    pub(crate) memory: Vec<String>,
    pub(crate) measurements: Vec<Measurement>,
    pub(crate) start: Vec<Rational>,
    pub(crate) steps: Vec<Step>,
    pub(crate) schedule: Vec<usize>,
    /// What its author should know about how its file was read.
    pub(crate) warnings: Vec<String>,
}

impl Referee {
    /// The index of the step of a round, counted from 1.
    pub(crate) fn kind(&self, round: usize) -> usize {
        self.schedule[(round - 1) % self.schedule.len()]
    }

    /// `E[t][t'] = Σ probability·next[b][t']·M_b`, over the settings of t and their outcomes b.
    pub(crate) fn povms(&self, step: &Step) -> Povms {
        let povm = |settings: &Vec<Setting>| {
            let width = settings[0].next[0].len();
            let mut povm = vec![Operator::scalar(self.dimension, &int(0)); width];
            for setting in settings {
                let effects = &self.measurements[setting.measurement].effects;
                for (effect, next) in effects.iter().zip(&setting.next) {
                    for (sum, chance) in povm.iter_mut().zip(next) {
                        sum.add_scaled(effect, &(chance * &setting.probability));
                    }
                }
            }
            povm
        };
        step.iter().map(povm).collect()
    }

    /// The POVMs of each kind of round.
    pub(crate) fn kinds(&self) -> Vec<Povms> {
        self.steps.iter().map(|step| self.povms(step)).collect()
    }

    /// Gives a model that has its unknowns a state and dynamics, and a last reward: the expected
    /// score after `last`. Memory state t is handed `sources[t]`, or the only source.
    pub(crate) fn drive(
        &self,
        mut model: Model,
        sources: &[Density],
        last: &Step,
        scores: &[Rational],
    ) -> Result<Model, ProblemError> {
        let kept = self.memory.len() - 1;
        ProblemError::check_variables((model.unknowns().count() + kept) as u128)?;
        model.rounds = self.rounds;
        model.state = self.memory[..kept].to_vec();
        let start = self.start[..kept].iter().cloned();
        model.start = start.map(Poly::constant).collect();
        model.facts = complete(model.state_indices().map(Poly::variable).collect());
        let advance = |step: &Step| {
            let povms = self.povms(step);
            let mut next = vec![Poly::default(); povms[0].len()];
            for ((povm, here), source) in povms.iter().zip(&model.facts).zip(sources.iter().cycle())
            {
                for (sum, effect) in next.iter_mut().zip(povm) {
                    *sum += &(here * source.probability(effect));
                }
            }
            next
        };
        let phase = |step| Phase {
            next: advance(step)[..kept].to_vec(),
            reward: Poly::default(),
        };
        model.phases = self.steps.iter().map(phase).collect();
        model.schedule = self.schedule.clone();
        let ends = advance(last).into_iter().zip(scores);
        model.last = ends.map(|(chance, score)| chance.scaled(score)).sum();
        Ok(model)
    }

    pub(crate) fn names(&self) -> Names {
        Names {
            memory: storable(&self.memory),
            ..Names::default()
        }
    }

    pub(crate) fn to_format(&self) -> format::Referee {
        let measurement = |measurement: &Measurement| format::Measurement {
            name: measurement.name.clone(),
            effects: matrices(&measurement.effects),
        };
        format::Referee {
            dimension: self.dimension as u32,
            rounds: self.rounds.map(|rounds| rounds as u64),
            measurements: self.measurements.iter().map(measurement).collect(),
            start: numbers(&self.start),
            steps: self.steps.iter().map(step_to_format).collect(),
            schedule: self.schedule.iter().map(|&kind| kind as u32).collect(),
        }
    }
}

pub(crate) fn step_to_format(step: &Step) -> format::Step {
    let setting = |setting: &Setting| format::Setting {
        probability: Number(setting.probability.clone()),
        measurement: setting.measurement as u32,
        next: setting.next.iter().map(|next| numbers(next)).collect(),
    };
    let row = |settings: &Vec<Setting>| settings.iter().map(setting).collect();
    step.iter().map(row).collect()
}

pub(crate) fn numbers(values: &[Rational]) -> Vec<Number> {
    values.iter().cloned().map(Number).collect()
}

pub(crate) fn matrices(operators: &[Operator]) -> Vec<format::Matrix> {
    operators.iter().map(Operator::to_format).collect()
}

/// The distribution over `size` things that is certain of thing `index`.
pub(crate) fn certain(index: usize, size: usize) -> Vec<Rational> {
    (0..size).map(|n| int((n == index).into())).collect()
}

/// `Σ values[t']·povm[t']`, whose expectation is that of the value of the outcome.
pub(crate) fn observable(povm: &[Operator], values: &[Rational]) -> Operator {
    let mut sum = Operator::scalar(povm[0].dimension(), &int(0));
    for (effect, value) in povm.iter().zip(values) {
        sum.add_scaled(effect, value);
    }
    sum
}
