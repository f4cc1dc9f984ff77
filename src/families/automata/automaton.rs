//! An unknown automaton with inputs and outputs, whose memory is classical or quantum.

use super::instruments::Instruments;
use crate::poly::hermitian::places;
use crate::poly::{Hermitian, Poly, int};
use crate::problem::{Chart, Family, Hints, Model, ProblemError, Variable};
use clap::Args;
use std::collections::BTreeMap;
use std::ops::Range;

/// The most states whose relabellings are all listed. Six would have 720.
const MAX_SYMMETRIC_STATES: usize = 5;
/// The most products of an entry of a Choi matrix and one of a state, over all the rounds that differ.
const MAX_PRODUCTS: usize = 1_000_000;

/// What an automaton remembers from one round to the next.
#[derive(Args, Clone, Copy, Debug)]
pub(crate) struct Memory {
    /// The automaton's number of states
    #[arg(long, value_name = "D")]
    pub states: usize,
    /// Make the automaton quantum: D levels, and any instrument for each input
    #[arg(long = "quantum", id = "quantum")]
    pub is_quantum: bool,
}

impl Memory {
    pub(crate) fn classical(states: usize) -> Self {
        Self {
            states,
            is_quantum: false,
        }
    }

    /// `d3` for three states, or `q3` for three levels.
    pub(crate) fn label(self) -> String {
        format!("{}{}", if self.is_quantum { 'q' } else { 'd' }, self.states)
    }

    /// Refuses an automaton with no states.
    pub(crate) fn check(self) -> Result<(), ProblemError> {
        let cause = "the number of states is 0: give at least 1";
        (self.states > 0)
            .then_some(())
            .ok_or_else(|| ProblemError::Invalid(cause.into()))
    }
}

/// A family whose unknown is one automaton.
pub(crate) trait AboutAutomaton: Family {
    /// The automaton, with as many copies of its state as the model has.
    fn automaton(&self) -> Result<Automaton, ProblemError>;
}

/// The sizes of an automaton, and of the state of the model that it is part of.
///
/// For each input and state a classical one has a row of probabilities, by output and then next state. All but
/// the last of a row are parameters. The model's state is `copies` vectors over the automaton's states, or for a
/// quantum one the coordinates of as many unnormalised density matrices.
pub(crate) struct Automaton {
    states: usize,
    inputs: usize,
    outputs: usize,
    copies: usize,
    instruments: Option<Instruments>,
}

impl Automaton {
    pub(crate) fn new(
        memory: Memory,
        inputs: usize,
        outputs: usize,
        copies: usize,
    ) -> Result<Self, ProblemError> {
        memory.check()?;
        let states = memory.states;
        if memory.is_quantum {
            return Self::quantum(Instruments::new(states, inputs, outputs)?, copies);
        }
        let [d, y, b, t] = [states, inputs, outputs, copies].map(|n| n as u128);
        ProblemError::check_variables((y * d).saturating_mul(b * d - 1).saturating_add(t * d))?;
        Ok(Self {
            states,
            inputs,
            outputs,
            copies,
            instruments: None,
        })
    }

    pub(crate) fn quantum(instruments: Instruments, copies: usize) -> Result<Self, ProblemError> {
        let states = instruments.levels;
        ProblemError::check_variables(
            (instruments.parameters.len() + copies * states * states) as u128,
        )?;
        Ok(Self {
            states,
            inputs: instruments.choi.len(),
            outputs: instruments.choi[0].len(),
            copies,
            instruments: Some(instruments),
        })
    }

    /// The number of coordinates in one copy of the state.
    pub(crate) fn size(&self) -> usize {
        self.states
            .pow(if self.instruments.is_some() { 2 } else { 1 })
    }

    /// The probability that one copy of the state stands for.
    pub(crate) fn mass(&self, copy: &[Poly]) -> Poly {
        let counts = places(self.states).map(|(i, j, _)| i == j || self.instruments.is_none());
        copy.iter()
            .zip(counts)
            .filter(|(_, counts)| *counts)
            .map(|(x, _)| x.clone())
            .sum()
    }

    /// The variables of one copy.
    pub(crate) fn copy(&self, copy: usize) -> Vec<Poly> {
        (0..self.size())
            .map(|i| Poly::variable(self.coordinate(copy, i)))
            .collect()
    }

    /// A copy in which the automaton is in its first state with this probability.
    pub(crate) fn initial(&self, chance: Poly) -> Vec<Poly> {
        let mut copy = vec![Poly::default(); self.size()];
        copy[0] = chance;
        copy
    }

    /// The unknown instruments, if it is quantum.
    pub(crate) fn into_instruments(self) -> Option<Instruments> {
        self.instruments
    }

    /// Refuses a quantum automaton that makes too many moves, over all the rounds that differ.
    pub(crate) fn check_moves(&self, moves: usize) -> Result<(), ProblemError> {
        let entries = (self.instruments.as_ref()).map_or(0, |all| 4 * all.levels.pow(4));
        let what = "the moves of the automaton × the entries of its Choi matrices";
        ProblemError::check_size(what, moves as u128 * entries as u128, MAX_PRODUCTS)
    }

    /// The number of parameters in a row.
    fn width(&self) -> usize {
        self.outputs * self.states - 1
    }

    /// Each `[input, state, output, next]`, in the order of the rows.
    fn entries(&self) -> impl Iterator<Item = [usize; 4]> {
        let (d, row) = (self.states, self.width() + 1);
        (0..self.inputs * d * row).map(move |i| [i / row / d, i / row % d, i % row / d, i % d])
    }

    /// The number of an entry's parameter, unless it is the last of its row.
    fn parameter(&self, [input, state, output, next]: [usize; 4]) -> Option<usize> {
        let column = output * self.states + next;
        (column < self.width()).then(|| (input * self.states + state) * self.width() + column)
    }

    /// P(next, output | state, input).
    fn probability(&self, entry: [usize; 4]) -> Poly {
        let first = (entry[0] * self.states + entry[1]) * self.width();
        let others = (first..first + self.width()).map(Poly::variable);
        self.parameter(entry)
            .map_or_else(|| Poly::integer(1) - others.sum::<Poly>(), Poly::variable)
    }

    fn coordinate(&self, copy: usize, state: usize) -> usize {
        let parameters = match &self.instruments {
            Some(instruments) => instruments.parameters.len(),
            None => self.inputs * self.states * self.width(),
        };
        parameters + copy * self.size() + state
    }

    /// What becomes of one copy of the state while `output` is emitted.
    pub(crate) fn flow(&self, copy: usize, input: usize, output: usize) -> Vec<Poly> {
        let weights = self.copy(copy);
        if let Some(instruments) = &self.instruments {
            let state = Hermitian::from_coordinates(self.states, weights);
            return instruments
                .image(input, output, &state)
                .coordinates()
                .cloned()
                .collect();
        }
        let into = |next| {
            let term = |(state, weight)| weight * self.probability([input, state, output, next]);
            weights.iter().enumerate().map(term).sum()
        };
        (0..self.states).map(into).collect()
    }

    /// That these copies have a mass of at most 1, and if they are classical that no weight is negative.
    pub(crate) fn facts(&self, copies: Range<usize>) -> Vec<Poly> {
        let mass: Poly = copies.clone().map(|copy| self.mass(&self.copy(copy))).sum();
        let weights = copies
            .filter(|_| self.instruments.is_none())
            .flat_map(|copy| self.copy(copy));
        weights.chain([Poly::integer(1) - mass]).collect()
    }

    /// The parameters, the constraints and the state, whose names `name(copy, state)` gives.
    pub(crate) fn model(&self, name: impl Fn(usize, usize) -> String) -> Model {
        let variable = |[input, state, output, next]: [usize; 4]| {
            let given = if self.inputs > 1 {
                format!("_y{input}")
            } else {
                String::new()
            };
            Variable::within(format!("p{state}_{next}_b{output}{given}"), int(0), int(1))
        };
        let (parameters, inequalities) = match &self.instruments {
            Some(instruments) => (instruments.parameters.clone(), Vec::new()),
            None => (
                self.entries()
                    .filter(|&e| self.parameter(e).is_some())
                    .map(variable)
                    .collect(),
                self.entries()
                    .map(|entry| self.probability(entry))
                    .collect(),
            ),
        };
        let size = self.size();
        let density = |copy| Hermitian::from_coordinates(self.states, self.copy(copy));
        let (matrices, matrix_facts) = match &self.instruments {
            Some(all) => (
                all.constraints.clone(),
                (0..self.copies).map(density).collect(),
            ),
            None => Default::default(),
        };
        Model {
            matrices,
            matrix_facts,
            parameters,
            state: (0..self.copies * size)
                .map(|i| name(i / size, i % size))
                .collect(),
            inequalities,
            facts: self.facts(0..self.copies),
            ..Model::default()
        }
    }

    /// For a classical automaton, the cuts that no relabelling of the states changes: for each input and output, the chances of staying
    /// in a state and of leaving it. Only the relabellings that keep the first and the last state are symmetries
    /// without the chart.
    pub(crate) fn hints(&self) -> Hints {
        if self.instruments.is_some() {
            return Hints::default();
        }
        let (d, mut sums) = (self.states, BTreeMap::<_, Poly>::new());
        for entry @ [input, state, output, next] in self.entries() {
            let sum = sums.entry((input, output, state != next)).or_default();
            sum.add_scaled(&self.probability(entry), &int(1));
        }
        let kept =
            (relabellings(d).into_iter()).filter(|p| d > 3 && p[0] == 0 && p[d - 1] == d - 1);
        Hints {
            symmetries: kept.map(|p| self.renaming(&p)).collect(),
            cuts: sums.into_values().filter(|_| d > 1).collect(),
            chart: self.chart(),
            ..Hints::default()
        }
    }

    /// The coordinates that leave out of each row not its last entry, but that of the last output with no change
    /// of state. Every relabelling of the states permutes these.
    fn chart(&self) -> Option<Chart> {
        let symmetries = Vec::from_iter(relabellings(self.states).iter().map(|p| self.renaming(p)));
        let exchanges = (self.entries())
            .filter(|&entry| self.exchanged(entry) != entry)
            .filter_map(|entry| {
                Some((
                    self.parameter(entry)?,
                    self.probability(self.exchanged(entry)),
                ))
            });
        (symmetries.len() > 1).then(|| Chart {
            exchanges: exchanges.collect(),
            symmetries,
        })
    }

    /// The entry that stands in the place of this one in the chart, and so also where this one stands.
    fn exchanged(&self, [y, s, b, n]: [usize; 4]) -> [usize; 4] {
        let (is_last_output, last) = (b == self.outputs - 1, self.states - 1);
        match n {
            n if is_last_output && n == s => [y, s, b, last],
            n if is_last_output && n == last => [y, s, b, s],
            n => [y, s, b, n],
        }
    }

    /// What a relabelling of the states does to the coordinates of the chart, and to the model's state.
    fn renaming(&self, p: &[usize]) -> Vec<usize> {
        let d = self.states;
        let places = self
            .entries()
            .filter(|&entry| self.parameter(entry).is_some());
        let parameters = (places.map(|entry| self.exchanged(entry)))
            .filter_map(|[y, s, b, n]| self.parameter(self.exchanged([y, p[s], b, p[n]])));
        let state = (0..self.copies * d).map(|i| self.coordinate(i / d, p[i % d]));
        parameters.chain(state).collect()
    }
}

/// Every permutation of `0..states`, or none if there are too many.
pub(crate) fn relabellings(states: usize) -> Vec<Vec<usize>> {
    if states > MAX_SYMMETRIC_STATES {
        return Vec::new();
    }
    (0..states).fold(vec![Vec::new()], |shorter: Vec<Vec<usize>>, new| {
        let insert = |p: &Vec<usize>, at: usize| [&p[..at], &[new], &p[at..]].concat();
        shorter
            .iter()
            .flat_map(|p| (0..=new).rev().map(move |at| insert(p, at)))
            .collect()
    })
}
