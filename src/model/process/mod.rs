//! An unknown automaton coupled to a known process, which `docs/automata.md` gives the file for.

mod file;

use super::automaton::Automaton;
use super::input::Table;
use super::{Model, Phase, Problem, ProblemError, Rounds, stated};
use crate::poly::Poly;
use num_traits::{One, Zero};
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{Process, ProcessStep, Statement};
use std::path::Path;

/// About the most terms of the dynamics.
const MAX_TERMS: usize = 1_000_000;

/// Reads a process file: the greatest expected reward of an automaton with this many states.
///
/// One with payoffs, random signals or a discount needs `seqbound::Problem::read_process`.
pub fn read_process(path: &Path, states: usize, rounds: Rounds) -> Result<Problem, ProblemError> {
    in_format_1(Table::read(path)?, states, rounds)
}

/// Reads the text or the bytes of a process file, which errors call `name`.
pub fn parse_process(
    name: &str,
    contents: impl AsRef<[u8]>,
    states: usize,
    rounds: Rounds,
) -> Result<Problem, ProblemError> {
    in_format_1(Table::parse(name, contents.as_ref())?, states, rounds)
}

fn in_format_1(file: Table, states: usize, rounds: Rounds) -> Result<Problem, ProblemError> {
    let refusal = file.error(
        "a `model::Problem` has no payoffs, random signals or discount: \
         use `seqbound::Problem::read_process` or `seqbound::Problem::parse_process`",
    );
    assemble(file::read(file, states, rounds)?).into_format_1(|| refusal.into())
}

/// The problem that a process file states, unless it would take long to write out.
pub(crate) fn problem(
    file: Table,
    states: usize,
    rounds: Rounds,
) -> Result<stated::Problem, ProblemError> {
    let read = file::read(file, states, rounds)?;
    let process = &read.process;
    let rows = process
        .steps
        .iter()
        .flat_map(|step| step.transitions.iter().zip(&process.signals));
    let chances =
        |rows: &Vec<Vec<Number>>| rows.iter().flatten().filter(|p| !p.0.is_zero()).count();
    let moves: usize = rows
        .map(|(rows, signals)| chances(rows) * signals.len())
        .sum();
    let what = "the transitions × their signals × states², over all the rounds that differ,";
    ProblemError::check_size(what, (moves * states * states) as u128, MAX_TERMS)?;
    Ok(assemble(read))
}

fn assemble(read: file::Read) -> stated::Problem {
    let model = model(&read.process, &read.automaton);
    let discount = Some(read.process.discount.0.clone());
    let statement = Statement::Process(read.process);
    let mut problem = stated::Problem::new(statement, model, read.automaton.hints());
    problem.extension.discount = discount.filter(|discount| !discount.is_one());
    (problem.names, problem.warnings) = (read.names, read.warnings);
    problem
}

/// The joint distribution of the process's and the automaton's states, as a sequential model.
fn model(process: &Process, automaton: &Automaton) -> Model {
    let d = process.states as usize;
    let weighted = |next: &[Poly], weights: &[Number]| -> Poly {
        next.iter()
            .enumerate()
            .map(|(i, chance)| chance.scaled(&weights[i / d].0))
            .sum()
    };
    // The weight in a state of the process with which the automaton gives an answer and enters a state.
    let flow = |from: usize, answer, state| -> Poly {
        let signals = process.signals[from].iter();
        signals
            .map(|(input, p)| {
                automaton
                    .flow(from, *input as usize, answer, state)
                    .scaled(&p.0)
            })
            .sum()
    };
    let phase = |step: &ProcessStep| {
        let mut next = vec![Poly::default(); process.start.len() * d];
        let mut paid = Poly::default();
        for (from, rows) in step.transitions.iter().enumerate() {
            for (answer, state) in (0..rows.len() * d).map(|i| (i / d, i % d)) {
                let flow = flow(from, answer, state);
                let chances = rows[answer].iter().enumerate();
                for (to, chance) in chances.filter(|(_, p)| !p.0.is_zero()) {
                    next[to * d + state].add_scaled(&flow, &chance.0);
                }
                if let Some(payoffs) = step.payoffs.get(from) {
                    paid.add_scaled(&flow, &payoffs[answer].0);
                }
            }
        }
        Phase {
            reward: weighted(&next, &step.rewards) + paid,
            next,
        }
    };
    let phases: Vec<_> = process.steps.iter().map(phase).collect();
    let rounds = process.rounds.map(|rounds| rounds as usize);
    let start = |i: usize| {
        if i.is_multiple_of(d) {
            Poly::constant(process.start[i / d].0.clone())
        } else {
            Poly::default()
        }
    };
    Model {
        rounds,
        start: (0..process.start.len() * d).map(start).collect(),
        last: weighted(
            &phases[(rounds.unwrap_or(1) - 1) % phases.len()].next,
            &process.last,
        ),
        schedule: (0..phases.len()).collect(),
        phases,
        ..automaton.model(|t, state| format!("s{t}_{state}"))
    }
}
