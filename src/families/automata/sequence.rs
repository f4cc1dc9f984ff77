//! How likely can an automaton be to emit a given word?

use super::automaton::{AboutAutomaton, Automaton, Memory};
use crate::poly::Poly;
use crate::problem::input::keys::rounds::distinct;
use crate::problem::{Family, Model, Phase, Problem, ProblemError};
use seqbound_verifier::format::v2::Statement;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The greatest probability that an automaton emits `word` when it is fed `inputs`.
///
/// Each character is a symbol, and the alphabets are the characters that occur.
#[derive(Debug)]
pub(crate) struct Sequence {
    pub memory: Memory,
    pub word: String,
    pub inputs: Option<String>,
}

/// The problem of a [`Sequence`].
pub(crate) fn problem(
    memory: Memory,
    word: &str,
    inputs: Option<&str>,
) -> Result<Problem, ProblemError> {
    let (word, inputs) = (word.into(), inputs.map(Into::into));
    Problem::of(Arc::new(Sequence {
        memory,
        word,
        inputs,
    }))
}

impl Family for Sequence {
    fn state(&self) -> Result<Problem, ProblemError> {
        check_word(&self.word, self.inputs.as_deref())?;
        let automaton = self.automaton()?;
        let model = model(&automaton, &self.word, self.inputs.as_deref());
        let statement = Statement::Sequence {
            states: self.memory.states as u32,
            quantum: self.memory.is_quantum,
            word: self.word.clone(),
            inputs: self.inputs.clone(),
        };
        Ok(Problem::new(statement, model, automaton.hints()))
    }
}

impl AboutAutomaton for Sequence {
    fn automaton(&self) -> Result<Automaton, ProblemError> {
        let inputs = self.inputs.as_deref().map_or(1, |inputs| symbols(inputs).0);
        Automaton::new(self.memory, inputs, symbols(&self.word).0, 1)
    }
}

/// The model whose total is the probability of a word.
fn model(automaton: &Automaton, word: &str, inputs: Option<&str>) -> Model {
    let (_, emitted) = symbols(word);
    let fed = inputs.map_or(vec![0; emitted.len()], |inputs| symbols(inputs).1);
    let (kinds, schedule) = distinct(fed.into_iter().zip(emitted));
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
pub(crate) fn check_word(word: &str, inputs: Option<&str>) -> Result<(), ProblemError> {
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
