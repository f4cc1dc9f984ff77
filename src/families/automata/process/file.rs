//! The process file.

use super::coupled::{Coupled, Later, Remarks, Signals};
use crate::families::automata::automaton::Memory;
use crate::poly::{Poly, Rational, int};
use crate::problem::input::keys::rounds::distinct;
use crate::problem::input::keys::timeline::{Cycle, Timeline};
use crate::problem::input::keys::{discount, induction};
use crate::problem::input::{
    InputError, Scope, Table, Tolerance, Value, look_alikes, quoted, storable,
};
use crate::problem::{Hints, ProblemError, Rounds};
use num_traits::{Signed, Zero};
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{Names, Process, ProcessStep, Sense};

const KEYS: [&str; 10] = [
    "rounds",
    "discount",
    "tolerance",
    "answers",
    "start",
    "first_signal",
    "definitions",
    "process",
    "invariants",
    "induction",
];

/// Reads a process file, for an automaton with this memory.
pub(crate) fn read(file: Table, memory: Memory, rounds: Rounds) -> Result<Coupled, ProblemError> {
    let file = file.only(&KEYS)?;
    let rounds = rounds.resolve(&file)?;
    let written = Written::read(&file)?;
    let mut timeline = Timeline::new(rounds);
    for (name, meaning) in file.named("definitions", Cycle::read)? {
        timeline.define(&name, &meaning)?;
    }
    let signals = written.signals(&timeline)?;
    let (size, answers) = (written.states.len(), written.answers.len());
    memory.check()?;

    let states = written.states.iter();
    let cycles = states.flat_map(|state| [&state.next, &state.reward, &state.payoff]);
    let length = timeline.length(cycles)?;
    Coupled::check_entries(length as u128 * (size * size * answers) as u128)?;
    let mut warnings = [
        look_alikes("signal", &signals.places),
        look_alikes("answer", file.items("answers")),
        look_alikes(
            "state",
            file.section("process")?.entries().map(|(name, _)| name),
        ),
    ]
    .concat();
    warnings.extend(discount::misplaced(&file)?);
    let start = file.require("start")?;
    let last = (written.states.iter()).map(|state| timeline.number(&state.last).map(Number));
    let process = Process {
        states: u32::try_from(memory.states).unwrap_or(u32::MAX),
        quantum: memory.is_quantum,
        rounds: rounds.map(|rounds| rounds as u64),
        discount: Number(discount::read(
            file.get("discount"),
            &timeline,
            &mut warnings,
        )?),
        outputs: answers as u32,
        signals: signals.first,
        start: written.distribution(start, timeline.constant(start)?)?,
        last: last.collect::<Result<_, _>>()?,
        steps: (1..=length)
            .map(|round| written.step(round, timeline.enter(round)?))
            .collect::<Result<_, _>>()?,
    };
    warnings.extend(written.tolerance.warning());
    let has_signals = signals.names != [""];
    let names = Names {
        process: storable(&written.names),
        signals: storable(if has_signals { &signals.names } else { &[] }),
        answers: storable(&written.answers),
        ..Names::default()
    };
    let later = (signals.later).map(|signals| Later {
        sense: Sense::Max,
        signals,
    });
    let remarks = Remarks {
        names,
        warnings,
        ..Remarks::default()
    };
    let mut coupled = Coupled {
        process,
        later,
        remarks,
    };
    coupled.remarks.hints = advice(&file, &timeline, &written.names, &coupled)?;
    Ok(coupled)
}

/// The invariants. In them the name of a state of the process is its probability, `NAME_0` that of this state with the
/// automaton's state 0, and the automaton's parameters have the names that a certificate shows.
fn advice(
    file: &Table,
    timeline: &Timeline,
    names: &[String],
    coupled: &Coupled,
) -> Result<Hints, ProblemError> {
    let automaton = coupled.automaton_with(Memory::classical(coupled.process.states as usize))?;
    let (model, mut scope) = (automaton.model(|_, _| String::new()), timeline.constants());
    for (v, parameter) in model.parameters.iter().enumerate() {
        scope.bind(&parameter.name, Poly::variable(v));
    }
    let mut joint = vec![vec![Poly::default(); automaton.size()]; names.len()];
    for (copy, event) in coupled.events().into_iter().enumerate() {
        (joint[event.state].iter_mut().zip(automaton.copy(copy))).for_each(|(sum, x)| *sum += &x);
    }
    for (name, copy) in names.iter().zip(&joint) {
        (copy.iter().enumerate()).for_each(|(i, x)| scope.bind(&format!("{name}_{i}"), x.clone()));
    }
    for (name, copy) in names.iter().zip(&joint) {
        scope.bind(name, automaton.mass(copy));
    }
    Ok(induction::advice(file, &scope, &model.state_indices())?)
}

/// A process as its file has it.
struct Written {
    answers: Vec<String>,
    names: Vec<String>,
    states: Vec<State>,
    /// The signal of round 1, if that has its own.
    first_signal: Option<Value>,
    tolerance: Tolerance,
}

/// One state of the process.
struct State {
    signal: Value,
    /// The signals that take its place after some answers.
    signal_after: Option<Table>,
    next: Cycle,
    reward: Cycle,
    payoff: Cycle,
    last: Value,
}

/// The signals that can be sent, numbered in the order of their first appearance.
struct Sent {
    names: Vec<String>,
    /// Each mention of one.
    places: Vec<Value>,
    /// For each state of the process, its signals in round 1.
    first: Vec<Signals>,
    /// Unless those serve in every round, the signals of each state after each answer.
    later: Option<Vec<Vec<Signals>>>,
}

impl Written {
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
        let process = file.require("process")?;
        let (names, states): (Vec<_>, Vec<_>) =
            file.named("process", State::read)?.into_iter().unzip();
        if states.is_empty() {
            return Err(process.error("give at least one state, as a table [process.NAME]"));
        }
        let names = names
            .iter()
            .map(|name| name.text().map(str::to_owned))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            answers,
            names,
            states,
            first_signal: file
                .get("first_signal")
                .cloned()
                .map(checked_signal)
                .transpose()?,
            tolerance: Tolerance::read(file)?,
        })
    }

    fn signals(&self, timeline: &Timeline) -> Result<Sent, InputError> {
        let has_later = self.first_signal.is_some()
            || self.states.iter().any(|state| state.signal_after.is_some());
        // For each state: its signal in round 1, and after each answer.
        let mut written = Vec::new();
        for state in &self.states {
            let mut own = vec![&state.signal; if has_later { 1 + self.answers.len() } else { 1 }];
            own[0] = self.first_signal.as_ref().unwrap_or(own[0]);
            for (answer, signal) in state.signal_after.iter().flat_map(Table::entries) {
                own[1 + answer.place_among(&self.answers, "answer")?] = signal;
            }
            written.push(own);
        }
        let (mut places, mut sent) = (Vec::new(), Vec::new());
        for (state, own) in written.iter().enumerate() {
            for (when, &signal) in own.iter().enumerate() {
                // A name is no expression, so only a table can change with the round.
                let scope = match checked_signal(signal.clone())?.table() {
                    Ok(_) => timeline.constant(signal)?,
                    Err(_) => &Scope::default(),
                };
                for (name, chance) in chances(signal, scope, &self.tolerance)? {
                    if !chance.is_zero() {
                        places.push(name);
                        sent.push((state, when, chance));
                    }
                }
            }
        }
        let spelt = places
            .iter()
            .map(|name| name.expression().map(str::to_owned));
        let (names, numbers) = distinct(spelt.collect::<Result<Vec<_>, _>>()?);
        let mut rows = Vec::from_iter(written.iter().map(|own| vec![Signals::new(); own.len()]));
        for ((state, when, chance), number) in sent.into_iter().zip(numbers) {
            rows[state][when].push((number as u32, Number(chance)));
        }
        (rows.iter_mut().flatten()).for_each(|row| row.sort_by_key(|&(number, _)| number));
        let first = rows.iter_mut().map(|own| own.remove(0)).collect();
        Ok(Sent {
            names,
            places,
            first,
            later: has_later.then_some(rows),
        })
    }

    fn step(&self, round: usize, scope: &Scope) -> Result<ProcessStep, InputError> {
        let rows = |state: &State| {
            let next = state.next.at(round);
            let Ok(table) = next.table() else {
                return Ok(vec![self.distribution(next, scope)?; self.answers.len()]);
            };
            let table = table.only(&Vec::from_iter(self.answers.iter().map(String::as_str)))?;
            self.answers
                .iter()
                .map(|answer| self.distribution(table.require(answer)?, scope))
                .collect()
        };
        let reward = |state: &State| scope.number(state.reward.at(round)).map(Number);
        let payoffs = |state: &State| self.payoffs(state.payoff.at(round), scope);
        let mut step = ProcessStep {
            transitions: (self.states.iter().map(rows)).collect::<Result<_, InputError>>()?,
            rewards: self.states.iter().map(reward).collect::<Result<_, _>>()?,
            payoffs: self.states.iter().map(payoffs).collect::<Result<_, _>>()?,
        };
        if step.payoffs.iter().flatten().all(|x| x.0.is_zero()) {
            step.payoffs.clear();
        }
        Ok(step)
    }

    /// Reads a table of answers and what each earns, in which those left out earn 0, or one number for all.
    fn payoffs(&self, value: &Value, scope: &Scope) -> Result<Vec<Number>, InputError> {
        let mut payoffs = vec![Number(int(0)); self.answers.len()];
        if let Ok(table) = value.table() {
            for (answer, earned) in table.entries() {
                payoffs[answer.place_among(&self.answers, "answer")?].0 = scope.number(earned)?;
            }
        } else if value.expression().ok() != Some("0") {
            // The default is not read, and so does not count against the limit on work.
            payoffs.fill(Number(scope.number(value)?));
        }
        Ok(payoffs)
    }

    /// Reads the name of a state, or a table of states and their probabilities.
    fn distribution(&self, value: &Value, scope: &Scope) -> Result<Vec<Number>, InputError> {
        let mut distribution = vec![Number(int(0)); self.names.len()];
        for (name, chance) in chances(value, scope, &self.tolerance)? {
            distribution[name.place_among(&self.names, "state")?] = Number(chance);
        }
        Ok(distribution)
    }
}

/// Reads one name, which is certain, or a table of names and their probabilities.
fn chances(
    value: &Value,
    scope: &Scope,
    tolerance: &Tolerance,
) -> Result<Vec<(Value, Rational)>, InputError> {
    let Ok(table) = value.table() else {
        return Ok(vec![(value.clone(), int(1))]);
    };
    let chance = |(_, written): (&Value, &Value)| match scope.number(written)? {
        chance if chance.is_negative() => Err(written.error("a probability cannot be negative")),
        chance => Ok(chance),
    };
    let written = table.entries().map(chance).collect::<Result<_, _>>()?;
    let chances = tolerance.distribution(written).map_err(|sum| {
        value.error(format!(
            "these probabilities sum to {}, and must sum to exactly 1: write 1/3 and not 0.333, \
             or give a greater `tolerance`",
            quoted(&sum.to_string())
        ))
    })?;
    Ok(table
        .entries()
        .map(|(name, _)| name.clone())
        .zip(chances)
        .collect())
}

fn checked_signal(signal: Value) -> Result<Value, InputError> {
    match signal.table().is_ok() || signal.expression().is_ok() {
        true => Ok(signal),
        false => Err(signal.error("expected a name, or a table of names and their probabilities")),
    }
}

impl State {
    fn read(value: &Value) -> Result<Self, InputError> {
        let table = value.table()?;
        table.refuse_misplaced(
            &[
                "rounds",
                "discount",
                "tolerance",
                "answers",
                "start",
                "first_signal",
                "invariants",
            ],
            "a state of the process",
        )?;
        let table = table.only(&["signal", "next", "reward", "payoff", "last", "signal_after"])?;
        let or = |key, default| {
            table
                .get(key)
                .cloned()
                .unwrap_or_else(|| Value::named(key, default))
        };
        let signal = checked_signal(or("signal", ""))?;
        // A list of numbers would take turns by round, where its author surely meant one for each answer.
        let by_round = table.get("payoff").and_then(|payoff| payoff.list().ok());
        if let Some(number) = by_round
            .into_iter()
            .flatten()
            .find(|item| item.table().is_err())
        {
            let cause = "name the answers, as in `payoff = { listen = -1, open = 10 }`: \
                         a list has one such table for each round";
            return Err(number.error(cause));
        }
        Ok(Self {
            signal,
            signal_after: table.get("signal_after").map(Value::table).transpose()?,
            next: Cycle::read(table.require("next")?)?,
            reward: Cycle::or_zero(table.get("reward"))?,
            payoff: Cycle::or_zero(table.get("payoff"))?,
            last: or("last", "0"),
        })
    }
}
