//! The same question as a problem asks of a classical automaton, for a quantum one.

use super::automaton::{Automaton, word_model};
use super::instruments::Instruments;
use super::stated::Problem;
use super::{Hints, ProblemError, process, sum};
use seqbound_verifier::format::v2::Statement;
use std::collections::BTreeSet;

/// The most products of an entry of a Choi matrix and one of a state, over all the rounds that differ.
const MAX_PRODUCTS: usize = 1_000_000;

impl Problem {
    /// The same problem for a quantum automaton, with as many levels as the classical one has states. It starts
    /// in `|0⟩`, and for each input it has any instrument, the same in every round.
    ///
    /// # Errors
    /// If the problem is about no automaton, or the instruments have too many unknowns.
    pub fn with_quantum_automaton(mut self) -> Result<Self, ProblemError> {
        let instruments = instruments(&self.statement)?;
        let entries = 4 * instruments.levels.pow(4) as u128;
        let check = |moves: usize| {
            let what = "the moves of the automaton × the entries of its Choi matrices";
            ProblemError::check_size(what, moves as u128 * entries, MAX_PRODUCTS)
        };
        let copies = match &self.statement {
            Statement::Sum(sum) => sum.terms.len(),
            Statement::Process(process) => process.start.len(),
            _ => 1,
        };
        let automaton = Automaton::quantum(instruments, copies)?;
        let discount = self.model.discount.take();
        self.model = match &mut self.statement {
            Statement::Tick { quantum, .. } => {
                *quantum = true;
                automaton.until_tick(self.model.rounds)
            }
            Statement::Sequence {
                quantum,
                word,
                inputs,
                ..
            } => {
                *quantum = true;
                word_model(&automaton, word, inputs.as_deref())
            }
            Statement::Sum(stated) => {
                check(
                    stated
                        .terms
                        .iter()
                        .map(|term| term.word.chars().count())
                        .sum(),
                )?;
                stated.quantum = true;
                sum::model(stated, &automaton)
            }
            Statement::Process(stated) => {
                check(process::moves(stated))?;
                stated.quantum = true;
                process::model(stated, &automaton)
            }
            _ => unreachable!("no other statement has instruments"),
        };
        (self.model.matrices, self.model.matrix_facts) = automaton.matrices();
        self.model.discount = discount;
        if matches!(self.statement, Statement::Process(_))
            && (!self.hints.claims.is_empty() || self.hints.induction.is_some())
        {
            let warning = "the invariants are about a classical automaton, so they are not used";
            self.warnings.push(warning.into());
        }
        self.hints = Hints::default();
        if let Statement::Process(stated) = &self.statement {
            let weights = stated.last.clone();
            self.end_with(|phase| process::expected(&automaton, &phase.next, &weights));
        }
        Ok(self)
    }
}

/// The unknown instruments of a statement about an automaton.
pub(crate) fn instruments(statement: &Statement) -> Result<Instruments, ProblemError> {
    fn alphabet<'a>(words: impl IntoIterator<Item = &'a String>) -> usize {
        BTreeSet::from_iter(words.into_iter().flat_map(|word| word.chars()))
            .len()
            .max(1)
    }
    match statement {
        Statement::Tick { states, .. } => Instruments::until_tick(*states as usize),
        Statement::Sequence {
            states,
            word,
            inputs,
            ..
        } => Instruments::new(*states as usize, alphabet(inputs), alphabet([word])),
        Statement::Sum(sum) => {
            let inputs = alphabet(sum.terms.iter().flat_map(|term| &term.inputs));
            Instruments::new(sum.states as usize, inputs, alphabet([&sum.outputs]))
        }
        Statement::Process(process) => {
            let inputs = process
                .signals
                .iter()
                .flatten()
                .map(|(input, _)| *input as usize + 1);
            Instruments::new(
                process.states as usize,
                inputs.max().unwrap_or(1),
                process.outputs as usize,
            )
        }
        _ => Err(ProblemError::Invalid(
            "only a word, a sum of words or a process has an automaton that could be quantum"
                .into(),
        )),
    }
}
