//! An unknown automaton with inputs and outputs, and how likely it can be to emit a given word.

use super::instruments::Instruments;
use super::tick::{check_states, relabellings};
use super::{Chart, Hints, Model, Phase, Problem, ProblemError, Variable};
use crate::poly::hermitian::places;
use crate::poly::{Hermitian, Poly, int};
use seqbound_verifier::format::{Statement, v2};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The sizes of an automaton, and of the state of the model that it is part of.
///
/// For each input and state a classical one has a row of probabilities, by output and then next state. All but
/// the last of a row are parameters. The model's state is `copies` vectors over the automaton's states, or for a
/// quantum one the coordinates of as many unnormalised density matrices.
pub(super) struct Automaton {
    states: usize,
    inputs: usize,
    outputs: usize,
    copies: usize,
    instruments: Option<Instruments>,
}

impl Automaton {
    pub(super) fn new(
        states: usize,
        inputs: usize,
        outputs: usize,
        copies: usize,
    ) -> Result<Self, ProblemError> {
        check_states(states)?;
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

    pub(super) fn quantum(instruments: Instruments, copies: usize) -> Result<Self, ProblemError> {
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
    pub(super) fn size(&self) -> usize {
        self.states
            .pow(if self.instruments.is_some() { 2 } else { 1 })
    }

    /// The probability that one copy of the state stands for.
    pub(super) fn mass(&self, copy: &[Poly]) -> Poly {
        let counts = places(self.states).map(|(i, j, _)| i == j || self.instruments.is_none());
        copy.iter()
            .zip(counts)
            .filter(|(_, counts)| *counts)
            .map(|(x, _)| x.clone())
            .sum()
    }

    /// The variables of one copy.
    fn copy(&self, copy: usize) -> Vec<Poly> {
        (0..self.size())
            .map(|i| Poly::variable(self.coordinate(copy, i)))
            .collect()
    }

    /// A copy in which the automaton is in its first state with this probability.
    pub(super) fn initial(&self, chance: Poly) -> Vec<Poly> {
        let mut copy = vec![Poly::default(); self.size()];
        copy[0] = chance;
        copy
    }

    /// The matrices that constrain the parameters, and those that are facts of the state.
    pub(super) fn matrices(&self) -> (Vec<Hermitian>, Vec<Hermitian>) {
        let Some(instruments) = &self.instruments else {
            return Default::default();
        };
        let density = |copy| Hermitian::from_coordinates(self.states, self.copy(copy));
        (
            instruments.constraints.clone(),
            (0..self.copies).map(density).collect(),
        )
    }

    /// The model of the word `0…01`, in which only the output 0 is followed.
    pub(super) fn until_tick(&self, rounds: Option<usize>) -> Model {
        let next = self.flow(0, 0, 0);
        Model {
            rounds,
            start: self.initial(Poly::integer(1)),
            last: self.mass(&self.copy(0)) - self.mass(&next),
            phases: vec![Phase {
                next,
                reward: Poly::default(),
            }],
            schedule: vec![0],
            ..self.model(|_, state| format!("s{state}"))
        }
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
    pub(super) fn flow(&self, copy: usize, input: usize, output: usize) -> Vec<Poly> {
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
    pub(super) fn facts(&self, copies: Range<usize>) -> Vec<Poly> {
        let mass: Poly = copies.clone().map(|copy| self.mass(&self.copy(copy))).sum();
        let weights = copies
            .filter(|_| self.instruments.is_none())
            .flat_map(|copy| self.copy(copy));
        weights.chain([Poly::integer(1) - mass]).collect()
    }

    /// The parameters, the constraints and the state, whose names `name(copy, state)` gives.
    pub(super) fn model(&self, name: impl Fn(usize, usize) -> String) -> Model {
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
        Model {
            parameters,
            state: (0..self.copies * size)
                .map(|i| name(i / size, i % size))
                .collect(),
            inequalities,
            facts: self.facts(0..self.copies),
            ..Model::default()
        }
    }

    /// The problem of a classical automaton in this model.
    pub(super) fn problem(&self, statement: impl Into<v2::Statement>, model: Model) -> Problem {
        let mut problem = Problem::new(statement, model, self.hints());
        problem.hints.chart = self.chart();
        problem
    }

    /// The cuts that no relabelling of the states changes: for each input and output, the chances of staying
    /// in a state and of leaving it. Only the relabellings that keep the first and the last state are symmetries
    /// without the chart.
    fn hints(&self) -> Hints {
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

/// The greatest probability that an automaton with this many states emits `word` when fed `inputs`.
///
/// Each character is a symbol, and the alphabets are the characters that occur.
pub(crate) fn word_problem(
    states: usize,
    word: &str,
    inputs: Option<&str>,
) -> Result<Problem, ProblemError> {
    check_word(word, inputs)?;
    let signals = inputs.map_or(1, |inputs| symbols(inputs).0);
    let automaton = Automaton::new(states, signals, symbols(word).0, 1)?;
    let model = word_model(&automaton, word, inputs);
    let statement = Statement::Sequence {
        states: states as u32,
        word: word.to_owned(),
        inputs: inputs.map(str::to_owned),
    };
    Ok(automaton.problem(statement, model))
}

/// The model whose total is the probability of a word.
pub(super) fn word_model(automaton: &Automaton, word: &str, inputs: Option<&str>) -> Model {
    let (_, emitted) = symbols(word);
    let fed = inputs.map_or(vec![0; emitted.len()], |inputs| symbols(inputs).1);
    let (kinds, schedule) = super::rounds::distinct(fed.into_iter().zip(emitted));
    let phase = |(input, output)| Phase {
        next: automaton.flow(0, input, output),
        reward: Poly::default(),
    };
    let phases: Vec<_> = kinds.into_iter().map(phase).collect();
    Model {
        rounds: Some(schedule.len()),
        start: automaton.initial(Poly::integer(1)),
        last: automaton.mass(&phases[schedule[schedule.len() - 1]].next),
        phases,
        schedule,
        ..automaton.model(|_, state| format!("s{state}"))
    }
}

/// Refuses a word that is no string of symbols, and inputs that do not match it.
pub(super) fn check_word(word: &str, inputs: Option<&str>) -> Result<(), ProblemError> {
    let emitted = length("word", word)?;
    match inputs.map_or(Ok(emitted), |inputs| length("input word", inputs))? {
        fed if fed == emitted => Ok(()),
        fed => Err(ProblemError::Invalid(format!(
            "the word has {emitted} symbols and the input word {fed}: give one input for each output"
        ))),
    }
}

fn length(what: &str, word: &str) -> Result<usize, ProblemError> {
    if word.is_empty() {
        return Err(ProblemError::Invalid(format!(
            "the {what} is empty: give at least one symbol"
        )));
    }
    ProblemError::check_rounds(Some(word.chars().count()))?;
    // A separator would count as a symbol, and silently change the problem.
    if let Some(separator) = word
        .chars()
        .find(|&c| c == ',' || c.is_whitespace() || c.is_control())
    {
        return Err(ProblemError::Invalid(format!(
            "the {what} holds {separator:?}: each character is one symbol, so write it with no separators"
        )));
    }
    Ok(word.chars().count())
}

/// The size of a word's alphabet, and the place in it of each character.
fn symbols(word: &str) -> (usize, Vec<usize>) {
    let alphabet = Vec::from_iter(word.chars().collect::<BTreeSet<_>>());
    let places = word
        .chars()
        .map(|c| alphabet.partition_point(|&other| other < c));
    (alphabet.len(), places.collect())
}
