//! The model of an automaton that is coupled to a process.

use crate::families::automata::automaton::{AboutAutomaton, Automaton, Memory};
use crate::poly::Poly;
use crate::problem::{Family, Hints, Model, Phase, Problem, ProblemError};
use num_traits::{One, Zero};
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{Names, Process, ProcessStep, Statement};

/// About the most terms of the dynamics.
const MAX_TERMS: usize = 1_000_000;

/// The greatest expected reward of an automaton that is coupled to a process.
#[derive(Debug)]
pub(crate) struct Coupled {
    pub process: Process,
    pub remarks: Remarks,
}

/// What a process file says beyond the statement.
#[derive(Debug, Default)]
pub(crate) struct Remarks {
    pub names: Names,
    /// Its invariants, which are in the variables of a classical automaton.
    pub hints: Hints,
    pub warnings: Vec<String>,
}

impl Family for Coupled {
    fn state(&self) -> Result<Problem, ProblemError> {
        let (
            automaton,
            Remarks {
                names,
                hints: given,
                warnings,
            },
        ) = (self.automaton()?, &self.remarks);
        let (mut hints, mut warnings) = (automaton.hints(), warnings.clone());
        if !self.process.quantum {
            (hints.claims, hints.induction) = (given.claims.clone(), given.induction.clone());
            hints.wordings.clone_from(&given.wordings);
        } else if !given.claims.is_empty() || given.induction.is_some() {
            warnings.push(
                "the invariants are about a classical automaton, so they are not used".into(),
            );
        }
        let model = model(&self.process, &automaton);
        Ok(Problem {
            names: names.clone(),
            warnings,
            ..Problem::new(Statement::Process(self.process.clone()), model, hints)
        })
    }

    fn check_size(&self) -> Result<(), ProblemError> {
        let (moves, states) = (moves(&self.process), u128::from(self.process.states));
        let what = "the transitions × their signals × states², over all the rounds that differ,";
        ProblemError::check_size(what, moves as u128 * states * states, MAX_TERMS)?;
        self.automaton()?.check_moves(moves)
    }
}

impl AboutAutomaton for Coupled {
    fn automaton(&self) -> Result<Automaton, ProblemError> {
        let process = &self.process;
        let memory = Memory {
            states: process.states as usize,
            is_quantum: process.quantum,
        };
        let signals = process.signals.iter().flatten();
        let inputs = signals.map(|(input, _)| *input as usize + 1).max();
        Automaton::new(
            memory,
            inputs.unwrap_or(1),
            process.outputs as usize,
            process.start.len(),
        )
    }
}

/// The transitions that can happen, each as often as its state has signals.
fn moves(process: &Process) -> usize {
    let rows = process
        .steps
        .iter()
        .flat_map(|step| step.transitions.iter().zip(&process.signals));
    let chances =
        |rows: &Vec<Vec<Number>>| rows.iter().flatten().filter(|p| !p.0.is_zero()).count();
    rows.map(|(rows, signals)| chances(rows) * signals.len())
        .sum()
}

/// The mean of a number for each state of the process.
fn expected(automaton: &Automaton, state: &[Poly], weights: &[Number]) -> Poly {
    let copies = state.chunks(automaton.size()).zip(weights);
    copies
        .map(|(copy, weight)| automaton.mass(copy).scaled(&weight.0))
        .sum()
}

/// The joint distribution of the process's and the automaton's states, as a sequential model.
fn model(process: &Process, automaton: &Automaton) -> Model {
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
    let mut model = Model {
        rounds,
        discount: Some(process.discount.0.clone()).filter(|discount| !discount.is_one()),
        start: process.start.iter().flat_map(start).collect(),
        last: expected(
            automaton,
            &phases[(rounds.unwrap_or(1) - 1) % phases.len()].next,
            &process.last,
        ),
        schedule: (0..phases.len()).collect(),
        phases,
        ..automaton.model(|t, state| format!("s{t}_{state}"))
    };
    model.end_with(|phase| expected(automaton, &phase.next, &process.last));
    model
}
