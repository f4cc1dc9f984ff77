//! An unknown automaton coupled to a known process, which `docs/automata.md` gives the file for.

use super::automaton::Automaton;
use super::file::named;
use super::input::{InputError, Scope, Table, Value, quoted};
use super::rounds::distinct;
use super::timeline::{Cycle, Timeline};
use super::{Model, Phase, Problem, ProblemError, Rounds};
use crate::poly::{Poly, Rational};
use num_traits::{One, Signed, Zero};
use seqbound_verifier::format::{Coupled, Number, ProcessStep, Statement};
use std::path::Path;

/// The most transition probabilities, over all the rounds that differ.
const MAX_ENTRIES: usize = 200_000;

/// Reads a process file: the greatest expected reward of an automaton with this many states.
pub fn read_process(path: &Path, states: usize, rounds: Rounds) -> Result<Problem, ProblemError> {
    problem(Table::read(path)?, states, rounds)
}

/// Reads the text or the bytes of a process file, which errors call `name`.
pub fn parse_process(
    name: &str,
    contents: impl AsRef<[u8]>,
    states: usize,
    rounds: Rounds,
) -> Result<Problem, ProblemError> {
    problem(Table::parse(name, contents.as_ref())?, states, rounds)
}

fn problem(file: Table, states: usize, rounds: Rounds) -> Result<Problem, ProblemError> {
    let file = file.only(&["rounds", "answers", "start", "definitions", "process"])?;
    let rounds = rounds.resolve(&file)?;
    let process = Process::read(&file)?;
    let (size, answers) = (process.stages.len(), process.answers.len());
    let (inputs, signals) = distinct(process.stages.iter().map(|stage| &stage.signal));
    let automaton = Automaton::new(states, inputs.len(), answers, size)?;

    let mut timeline = Timeline::new(rounds);
    for (name, meaning) in named(&file, "definitions", Cycle::read)? {
        timeline.define(&name, &meaning)?;
    }
    let length = timeline.length(
        process
            .stages
            .iter()
            .flat_map(|stage| [&stage.next, &stage.reward]),
    )?;
    let entries = length as u128 * (size * size * answers) as u128;
    ProblemError::check_size(
        "the number of transition probabilities",
        entries,
        MAX_ENTRIES,
    )?;
    let start = file.require("start")?;
    let last = process
        .stages
        .iter()
        .map(|stage| timeline.number(&stage.last).map(Number));
    let coupled = Coupled {
        states: states as u32,
        rounds: rounds.map(|rounds| rounds as u64),
        outputs: answers as u32,
        signals: signals.iter().map(|&signal| signal as u32).collect(),
        start: process.distribution(start, timeline.constant(start)?)?,
        last: last.collect::<Result<_, _>>()?,
        steps: (1..=length)
            .map(|round| process.step(round, timeline.enter(round)?))
            .collect::<Result<_, _>>()?,
    };
    Ok(Problem {
        model: model(&coupled, &automaton),
        hints: automaton.hints(),
        statement: Statement::Coupled(coupled),
    })
}

/// The joint distribution of the process's and the automaton's states, as a sequential model.
fn model(coupled: &Coupled, automaton: &Automaton) -> Model {
    let d = coupled.states as usize;
    let weighted = |next: &[Poly], weights: &[Number]| -> Poly {
        next.iter()
            .enumerate()
            .map(|(i, chance)| chance.scaled(&weights[i / d].0))
            .sum()
    };
    let phase = |step: &ProcessStep| {
        let mut next = vec![Poly::default(); coupled.start.len() * d];
        for (from, rows) in step.transitions.iter().enumerate() {
            for (answer, state) in (0..rows.len() * d).map(|i| (i / d, i % d)) {
                let flow = automaton.flow(from, coupled.signals[from] as usize, answer, state);
                for (to, chance) in rows[answer]
                    .iter()
                    .enumerate()
                    .filter(|(_, p)| !p.0.is_zero())
                {
                    next[to * d + state].add_scaled(&flow, &chance.0);
                }
            }
        }
        Phase {
            reward: weighted(&next, &step.rewards),
            next,
        }
    };
    let phases: Vec<_> = coupled.steps.iter().map(phase).collect();
    let rounds = coupled.rounds.map(|rounds| rounds as usize);
    let start = |i: usize| {
        if i.is_multiple_of(d) {
            Poly::constant(coupled.start[i / d].0.clone())
        } else {
            Poly::default()
        }
    };
    Model {
        rounds,
        start: (0..coupled.start.len() * d).map(start).collect(),
        last: weighted(
            &phases[(rounds.unwrap_or(1) - 1) % phases.len()].next,
            &coupled.last,
        ),
        schedule: (0..phases.len()).collect(),
        phases,
        ..automaton.model(|t, state| format!("s{t}_{state}"))
    }
}

/// A process as its file has it.
struct Process {
    answers: Vec<String>,
    names: Vec<String>,
    stages: Vec<Stage>,
}

/// One state of the process.
struct Stage {
    signal: String,
    next: Cycle,
    reward: Cycle,
    last: Value,
}

impl Process {
    fn read(file: &Table) -> Result<Self, InputError> {
        let listed = file.require("answers")?;
        let answers = listed
            .list()?
            .iter()
            .map(|answer| answer.expression().map(str::to_owned));
        let (answers, places) = distinct(answers.collect::<Result<Vec<_>, _>>()?);
        if answers.is_empty() || answers.len() < places.len() {
            return Err(listed.error("list each answer of the automaton once, and at least one"));
        }
        file.require("process")?;
        let (names, stages): (Vec<_>, Vec<_>) =
            named(file, "process", Stage::read)?.into_iter().unzip();
        let names = names
            .iter()
            .map(|name| name.text().map(str::to_owned))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            answers,
            names,
            stages,
        })
    }

    fn step(&self, round: usize, scope: &Scope) -> Result<ProcessStep, InputError> {
        let rows = |stage: &Stage| {
            let next = stage.next.at(round);
            let Ok(table) = next.table() else {
                return Ok(vec![self.distribution(next, scope)?; self.answers.len()]);
            };
            let table = table.only(&Vec::from_iter(self.answers.iter().map(String::as_str)))?;
            self.answers
                .iter()
                .map(|answer| self.distribution(table.require(answer)?, scope))
                .collect()
        };
        let reward = |stage: &Stage| scope.number(stage.reward.at(round)).map(Number);
        Ok(ProcessStep {
            transitions: self
                .stages
                .iter()
                .map(rows)
                .collect::<Result<_, InputError>>()?,
            rewards: self.stages.iter().map(reward).collect::<Result<_, _>>()?,
        })
    }

    /// Reads the name of a state, or a table of states and their probabilities.
    fn distribution(&self, value: &Value, scope: &Scope) -> Result<Vec<Number>, InputError> {
        let mut chances = vec![Rational::zero(); self.names.len()];
        if let Ok(table) = value.table() {
            for (name, written) in table.entries() {
                let chance = scope.number(written)?;
                if chance.is_negative() {
                    return Err(written.error("a probability cannot be negative"));
                }
                chances[name.place_among(&self.names, "state")?] = chance;
            }
        } else {
            chances[value.place_among(&self.names, "state")?] = Rational::one();
        }
        match chances.iter().sum::<Rational>() {
            sum if sum.is_one() => Ok(chances.into_iter().map(Number).collect()),
            sum => Err(value.error(format!(
                "these probabilities sum to {}, and must sum to exactly 1: write 1/3 and not 0.333",
                quoted(&sum.to_string())
            ))),
        }
    }
}

impl Stage {
    fn read(value: &Value) -> Result<Self, InputError> {
        let table = value.table()?.only(&["signal", "next", "reward", "last"])?;
        Ok(Self {
            signal: table
                .get("signal")
                .map_or(Ok(""), Value::expression)?
                .to_owned(),
            next: Cycle::read(table.require("next")?)?,
            reward: Cycle::or_zero(table.get("reward"))?,
            last: table
                .get("last")
                .cloned()
                .unwrap_or_else(|| Value::named("last", "0")),
        })
    }
}
