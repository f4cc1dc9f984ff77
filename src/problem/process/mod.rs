//! An unknown automaton coupled to a known process, which `docs/automata.md` gives the file for.

mod file;

use super::automaton::Automaton;
use super::input::Table;
use super::{Model, Phase, Problem, ProblemError, Rounds};
use crate::poly::Poly;
use num_traits::{One, Zero};
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{Process, ProcessStep, Statement};

/// About the most terms of the dynamics.
const MAX_TERMS: usize = 1_000_000;

/// The problem that a process file states, however large.
pub(crate) fn unlimited(
    file: Table,
    states: usize,
    rounds: Rounds,
) -> Result<Problem, ProblemError> {
    Ok(assemble(file::read(file, states, rounds)?))
}

/// The problem that a process file states, unless it would take long to write out.
pub(crate) fn problem(file: Table, states: usize, rounds: Rounds) -> Result<Problem, ProblemError> {
    let read = file::read(file, states, rounds)?;
    let what = "the transitions × their signals × states², over all the rounds that differ,";
    ProblemError::check_size(
        what,
        (moves(&read.process) * states * states) as u128,
        MAX_TERMS,
    )?;
    Ok(assemble(read))
}

/// The transitions that can happen, each as often as its state has signals.
pub(super) fn moves(process: &Process) -> usize {
    let rows = process
        .steps
        .iter()
        .flat_map(|step| step.transitions.iter().zip(&process.signals));
    let chances =
        |rows: &Vec<Vec<Number>>| rows.iter().flatten().filter(|p| !p.0.is_zero()).count();
    rows.map(|(rows, signals)| chances(rows) * signals.len())
        .sum()
}

fn assemble(read: file::Read) -> Problem {
    let model = model(&read.process, &read.automaton);
    let discount = Some(read.process.discount.0.clone());
    let weights = read.process.last.clone();
    let statement = Statement::Process(read.process);
    let mut problem = read.automaton.problem(statement, model);
    (problem.hints.claims, problem.hints.induction) = (read.advice.claims, read.advice.induction);
    problem.end_with(|phase| expected(&read.automaton, &phase.next, &weights));
    problem.model.discount = discount.filter(|discount| !discount.is_one());
    (problem.names, problem.warnings) = (read.names, read.warnings);
    problem
}

/// The mean of a number for each state of the process.
pub(super) fn expected(automaton: &Automaton, state: &[Poly], weights: &[Number]) -> Poly {
    let copies = state.chunks(automaton.size()).zip(weights);
    copies
        .map(|(copy, weight)| automaton.mass(copy).scaled(&weight.0))
        .sum()
}

/// The joint distribution of the process's and the automaton's states, as a sequential model.
pub(super) fn model(process: &Process, automaton: &Automaton) -> Model {
    let size = automaton.size();
    let add = |sum: &mut [Poly], copy: &[Poly], chance: &Number| {
        (sum.iter_mut().zip(copy)).for_each(|(sum, x)| sum.add_scaled(x, &chance.0));
    };
    // What becomes of the automaton in a state of the process, if it gives an answer.
    let flow = |from: usize, answer| {
        let mut sum = vec![Poly::default(); size];
        for (input, chance) in &process.signals[from] {
            add(
                &mut sum,
                &automaton.flow(from, *input as usize, answer),
                chance,
            );
        }
        sum
    };
    let phase = |step: &ProcessStep| {
        let mut next = vec![Poly::default(); process.start.len() * size];
        let mut paid = Poly::default();
        for (from, rows) in step.transitions.iter().enumerate() {
            for (answer, chances) in rows.iter().enumerate() {
                let flow = flow(from, answer);
                for (to, chance) in next
                    .chunks_mut(size)
                    .zip(chances)
                    .filter(|(_, p)| !p.0.is_zero())
                {
                    add(to, &flow, chance);
                }
                if let Some(payoffs) = step.payoffs.get(from) {
                    paid.add_scaled(&automaton.mass(&flow), &payoffs[answer].0);
                }
            }
        }
        Phase {
            reward: expected(automaton, &next, &step.rewards) + paid,
            next,
        }
    };
    let phases: Vec<_> = process.steps.iter().map(phase).collect();
    let rounds = process.rounds.map(|rounds| rounds as usize);
    let start = |chance: &Number| automaton.initial(Poly::constant(chance.0.clone()));
    Model {
        rounds,
        start: process.start.iter().flat_map(start).collect(),
        last: expected(
            automaton,
            &phases[(rounds.unwrap_or(1) - 1) % phases.len()].next,
            &process.last,
        ),
        schedule: (0..phases.len()).collect(),
        phases,
        ..automaton.model(|t, state| format!("s{t}_{state}"))
    }
}
