//! An unknown automaton with inputs and outputs, and how likely it can be to emit a given word.

use super::tick::relabellings;
use super::{Hints, Model, Phase, Problem, ProblemError, Variable};
use crate::poly::{Poly, int};
use seqbound_verifier::format::Statement;
use std::collections::BTreeSet;
use std::ops::Range;

/// The sizes of an automaton, and of the state of the model that it is part of.
///
/// For each input and state it has a row of probabilities, by output and then next state. All but the
/// last of a row are parameters. The model's state is `copies` vectors over the automaton's states.
pub(super) struct Automaton {
    states: usize,
    inputs: usize,
    outputs: usize,
    copies: usize,
}

impl Automaton {
    pub(super) fn new(
        states: usize,
        inputs: usize,
        outputs: usize,
        copies: usize,
    ) -> Result<Self, ProblemError> {
        if states == 0 {
            return Err(ProblemError::Invalid(
                "the number of states is 0: give at least 1".into(),
            ));
        }
        let [d, y, b, t] = [states, inputs, outputs, copies].map(|n| n as u128);
        ProblemError::check_variables((y * d).saturating_mul(b * d - 1).saturating_add(t * d))?;
        Ok(Self {
            states,
            inputs,
            outputs,
            copies,
        })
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
        self.inputs * self.states * self.width() + copy * self.states + state
    }

    /// The weight that passes from one copy of the state to `next`, while `output` is emitted.
    pub(super) fn flow(&self, copy: usize, input: usize, output: usize, next: usize) -> Poly {
        let term = |state| {
            Poly::variable(self.coordinate(copy, state))
                * self.probability([input, state, output, next])
        };
        (0..self.states).map(term).sum()
    }

    /// That the weights in these copies are at least 0, and sum to at most 1.
    pub(super) fn facts(&self, copies: Range<usize>) -> Vec<Poly> {
        let coordinates = self.coordinate(copies.start, 0)..self.coordinate(copies.end, 0);
        let weights = coordinates.map(Poly::variable);
        let rest = Poly::integer(1) - weights.clone().sum::<Poly>();
        weights.chain([rest]).collect()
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
        let coordinates =
            || (0..self.copies).flat_map(|copy| (0..self.states).map(move |state| (copy, state)));
        Model {
            parameters: self
                .entries()
                .filter(|&e| self.parameter(e).is_some())
                .map(variable)
                .collect(),
            state: coordinates()
                .map(|(copy, state)| name(copy, state))
                .collect(),
            inequalities: self
                .entries()
                .map(|entry| self.probability(entry))
                .collect(),
            facts: self.facts(0..self.copies),
            ..Model::default()
        }
    }

    /// The relabellings of the states that keep the first, where the automaton starts, and the last,
    /// whose entry in each row is no parameter.
    pub(super) fn hints(&self) -> Hints {
        let d = self.states;
        let rename = |p: Vec<usize>| {
            let parameters = self
                .entries()
                .filter_map(|[y, s, b, n]| self.parameter([y, p[s], b, p[n]]));
            let state = (0..self.copies * d).map(|i| self.coordinate(i / d, p[i % d]));
            parameters.chain(state).collect()
        };
        let kept = relabellings(d)
            .into_iter()
            .filter(|p| d > 3 && p[0] == 0 && p[d - 1] == d - 1);
        Hints {
            symmetries: kept.map(rename).collect(),
            ..Hints::default()
        }
    }
}

/// The greatest probability that an automaton with this many states emits `word` when fed `inputs`.
///
/// Each character is a symbol, and the alphabets are the characters that occur.
pub fn sequence(states: usize, word: &str, inputs: Option<&str>) -> Result<Problem, ProblemError> {
    check_word(word, inputs)?;
    let (outputs, emitted) = symbols(word);
    let (signals, fed) = inputs.map_or((1, vec![0; emitted.len()]), symbols);
    let automaton = Automaton::new(states, signals, outputs, 1)?;
    let (kinds, schedule) = super::rounds::distinct(fed.into_iter().zip(emitted));
    let phase = |(input, output)| Phase {
        next: (0..states)
            .map(|next| automaton.flow(0, input, output, next))
            .collect(),
        reward: Poly::default(),
    };
    let phases: Vec<_> = kinds.into_iter().map(phase).collect();
    let model = Model {
        rounds: Some(schedule.len()),
        start: (0..states)
            .map(|i| Poly::integer(i64::from(i == 0)))
            .collect(),
        last: phases[schedule[schedule.len() - 1]]
            .next
            .iter()
            .cloned()
            .sum(),
        phases,
        schedule,
        ..automaton.model(|_, state| format!("s{state}"))
    };
    let statement = Statement::Sequence {
        states: states as u32,
        word: word.to_owned(),
        inputs: inputs.map(str::to_owned),
    };
    Ok(Problem {
        statement,
        model,
        hints: automaton.hints(),
    })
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
