//! The model of an automaton that is coupled to a process.

use crate::families::automata::automaton::{AboutAutomaton, Automaton, Memory};
use crate::poly::{Poly, Rational, int, product};
use crate::problem::{Family, Hints, Model, Phase, Problem, ProblemError};
use num_traits::{One, Zero};
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{Names, Pomdp, Process, ProcessStep, Sense, Statement};
use std::collections::BTreeSet;

/// About the most terms of the dynamics.
const MAX_TERMS: usize = 1_000_000;

/// Some signals, ascending, with their probabilities.
pub(crate) type Signals = Vec<(u32, Number)>;

/// The greatest expected reward of an automaton that is coupled to a process.
#[derive(Debug)]
pub(crate) struct Coupled {
    pub process: Process,
    /// If there is this, the process's own signals are those of round 1 alone.
    pub later: Option<Later>,
    pub remarks: Remarks,
}

/// What a statement of the kind `pomdp` has beyond its process.
#[derive(Debug)]
pub(crate) struct Later {
    pub sense: Sense,
    /// By the state entered and the last answer.
    pub signals: Vec<Vec<Signals>>,
}

/// What a process file says beyond the statement.
#[derive(Debug, Default)]
pub(crate) struct Remarks {
    pub names: Names,
    /// Its invariants, which are in the variables of a classical automaton.
    pub hints: Hints,
    pub warnings: Vec<String>,
}

/// The event that one copy of the automaton's state is joint with.
#[derive(Clone, Copy)]
pub(crate) struct Event {
    /// The state of the process.
    pub state: usize,
    /// The signal that it shows, if that depends on the last answer.
    pub signal: Option<u32>,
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
        let process = self.process.clone();
        let statement = match &self.later {
            Some(Later { sense, signals }) => Statement::Pomdp(Pomdp {
                process,
                sense: *sense,
                signals: signals.clone(),
            }),
            None => Statement::Process(process),
        };
        Ok(Problem {
            names: names.clone(),
            warnings,
            ..Problem::new(statement, self.model(&automaton), hints)
        })
    }

    fn check_size(&self) -> Result<(), ProblemError> {
        self.check_terms()?;
        self.automaton()?.check_moves(self.moves())
    }
}

impl AboutAutomaton for Coupled {
    fn automaton(&self) -> Result<Automaton, ProblemError> {
        self.automaton_with(Memory {
            states: self.process.states as usize,
            is_quantum: self.process.quantum,
        })
    }
}

impl Coupled {
    /// The most probabilities of one table, zeros included, over all the rounds that differ.
    pub(crate) const MAX_ENTRIES: usize = 2_000_000;

    pub(crate) fn check_entries(entries: u128) -> Result<(), ProblemError> {
        ProblemError::check_size(
            "the number of transition probabilities",
            entries,
            Self::MAX_ENTRIES,
        )
    }

    pub(crate) fn check_terms(&self) -> Result<(), ProblemError> {
        let states = u128::from(self.process.states);
        let what = "the transitions × their signals × states², over all the rounds that differ,";
        ProblemError::check_size(what, self.moves() as u128 * states * states, MAX_TERMS)
    }

    pub(crate) fn automaton_with(&self, memory: Memory) -> Result<Automaton, ProblemError> {
        let states = 0..self.process.start.len();
        let greatest = states
            .filter_map(|state| self.shown_in(state).pop_last())
            .max();
        let inputs = greatest.map_or(1, |input| input as usize + 1);
        Automaton::new(
            memory,
            inputs,
            self.process.outputs as usize,
            self.events().len(),
        )
    }

    /// The signals of a state that has been entered after an answer.
    pub(crate) fn signals_after(&self, state: usize, answer: usize) -> &Signals {
        (self.later.as_ref()).map_or(&self.process.signals[state], |later| {
            &later.signals[state][answer]
        })
    }

    /// Each signal that a state lists, for any round.
    fn shown_in(&self, state: usize) -> BTreeSet<u32> {
        let later = self.later.iter().flat_map(|later| &later.signals[state]);
        later
            .chain([&self.process.signals[state]])
            .flatten()
            .map(|(signal, _)| *signal)
            .collect()
    }

    /// The event of each copy of the automaton's state, ascending.
    pub(crate) fn events(&self) -> Vec<Event> {
        let of_state = |state| match self.later {
            Some(_) => Vec::from_iter(self.shown_in(state).into_iter().map(|y| Event {
                state,
                signal: Some(y),
            })),
            None => vec![Event {
                state,
                signal: None,
            }],
        };
        (0..self.process.start.len()).flat_map(of_state).collect()
    }

    /// The transitions that can happen, each as often as it has signals before it and, if they depend on it, after it.
    fn moves(&self) -> usize {
        let mut moves: usize = 0;
        for state in 0..self.process.start.len() {
            let rows = self
                .process
                .steps
                .iter()
                .flat_map(|step| step.transitions[state].iter().enumerate());
            let after = |(answer, chances): (usize, &Vec<Number>)| -> usize {
                let entered = (0..chances.len()).filter(|&to| !chances[to].0.is_zero());
                entered
                    .map(|to| {
                        self.later
                            .as_ref()
                            .map_or(1, |later| later.signals[to][answer].len())
                    })
                    .sum()
            };
            moves =
                moves.saturating_add(rows.map(after).sum::<usize>() * self.shown_in(state).len());
        }
        moves
    }

    /// The joint distribution of the process's and the automaton's states, as a sequential model.
    fn model(&self, automaton: &Automaton) -> Model {
        let (process, size, events) = (&self.process, automaton.size(), self.events());
        let numbered = Vec::from_iter(events.iter().enumerate());
        let by_state = Vec::from_iter(numbered.chunk_by(|a, b| a.1.state == b.1.state));
        let add = |sum: &mut [Poly], copy: &[Poly], chance: &Rational| {
            (sum.iter_mut().zip(copy)).for_each(|(sum, x)| sum.add_scaled(x, chance));
        };
        // The mean of a number for each state of the process.
        let expected = |state: &[Poly], weights: &[Number]| -> Poly {
            let copies = state.chunks(size).zip(&events);
            copies
                .map(|(copy, event)| automaton.mass(copy).scaled(&weights[event.state].0))
                .sum()
        };
        // What becomes of the automaton in a state of the process, if it gives an answer.
        let flow = |from: usize, answer| {
            let mut sum = vec![Poly::default(); size];
            for &(copy, event) in by_state[from] {
                let certain = event.signal.map(|signal| vec![(signal, Number(int(1)))]);
                for (input, chance) in certain.as_ref().unwrap_or(&process.signals[from]) {
                    add(
                        &mut sum,
                        &automaton.flow(copy, *input as usize, answer),
                        &chance.0,
                    );
                }
            }
            sum
        };
        let phase = |step: &ProcessStep| {
            let mut next = vec![Poly::default(); events.len() * size];
            let mut paid = Poly::default();
            for (from, rows) in step.transitions.iter().enumerate() {
                for (answer, chances) in rows.iter().enumerate() {
                    let flow = flow(from, answer);
                    for (entered, chance) in
                        by_state.iter().zip(chances).filter(|(_, p)| !p.0.is_zero())
                    {
                        for &(copy, event) in *entered {
                            let chance =
                                event.chance(&chance.0, self.signals_after(event.state, answer));
                            if !chance.is_zero() {
                                add(&mut next[copy * size..][..size], &flow, &chance);
                            }
                        }
                    }
                    if let Some(payoffs) = step.payoffs.get(from) {
                        paid.add_scaled(&automaton.mass(&flow), &payoffs[answer].0);
                    }
                }
            }
            Phase {
                reward: expected(&next, &step.rewards) + paid,
                next,
            }
        };
        let phases: Vec<_> = process.steps.iter().map(phase).collect();
        let rounds = process.rounds.map(|rounds| rounds as usize);
        let start = |event: &Event| {
            let chance = event.chance(&process.start[event.state].0, &process.signals[event.state]);
            automaton.initial(Poly::constant(chance))
        };
        let mut model = Model {
            rounds,
            discount: Some(process.discount.0.clone()).filter(|discount| !discount.is_one()),
            start: events.iter().flat_map(start).collect(),
            last: expected(
                &phases[(rounds.unwrap_or(1) - 1) % phases.len()].next,
                &process.last,
            ),
            schedule: (0..phases.len()).collect(),
            phases,
            ..automaton.model(|copy, state| format!("s{copy}_{state}"))
        };
        model.end_with(|phase| expected(&phase.next, &process.last));
        model
    }
}

impl Event {
    /// Its probability, from that of its state and the signals there.
    fn chance(&self, of_state: &Rational, signals: &Signals) -> Rational {
        let Some(signal) = self.signal else {
            return of_state.clone();
        };
        let place = signals.binary_search_by_key(&signal, |(signal, _)| *signal);
        place.map_or_else(|_| int(0), |place| product(of_state, &signals[place].1.0))
    }
}
