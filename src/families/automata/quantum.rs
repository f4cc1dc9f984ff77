//! From a statement about an automaton to the family that asks its question of a quantum one.

use super::automaton::{AboutAutomaton, Memory};
use super::process::coupled::{Coupled, Later, Remarks};
use super::sequence::Sequence;
use super::tick::Tick;
use crate::problem::{Problem, ProblemError};
use seqbound_verifier::format::v2::{Pomdp, Process, Statement, Sum};
use std::sync::Arc;

impl Problem {
    /// Asks this problem's question of a quantum automaton, with as many levels as the classical one has states.
    /// It starts in `|0⟩`, and for each input it has any instrument, the same in every round.
    ///
    /// # Errors
    /// If the problem is about no automaton, or the instruments have too many unknowns.
    pub fn with_quantum_automaton(self) -> Result<Self, ProblemError> {
        let remarks = Remarks {
            names: self.names,
            hints: self.hints,
            warnings: self.warnings,
        };
        Ok(Self {
            stores_names: self.stores_names,
            ..Self::of(family(self.statement, remarks)?)?
        })
    }
}

/// Only a process has any use for the remarks.
pub(crate) fn family(
    statement: Statement,
    remarks: Remarks,
) -> Result<Arc<dyn AboutAutomaton>, ProblemError> {
    let memory = |levels: u32| Memory {
        states: levels as usize,
        is_quantum: true,
    };
    Ok(match statement {
        Statement::Tick { states, length, .. } => Arc::new(Tick {
            memory: memory(states),
            length: length.map(|length| length as usize),
        }),
        Statement::Sequence {
            states,
            word,
            inputs,
            ..
        } => Arc::new(Sequence {
            memory: memory(states),
            word,
            inputs,
        }),
        Statement::Sum(sum) => Arc::new(Sum {
            quantum: true,
            ..sum
        }),
        Statement::Process(process) => Arc::new(Coupled {
            process: Process {
                quantum: true,
                ..process
            },
            later: None,
            remarks,
        }),
        Statement::Pomdp(Pomdp {
            process,
            sense,
            signals,
        }) => Arc::new(Coupled {
            process: Process {
                quantum: true,
                ..process
            },
            later: Some(Later { sense, signals }),
            remarks,
        }),
        _ => {
            let cause =
                "only a word, a sum of words or a process has an automaton that could be quantum";
            return Err(ProblemError::Invalid(cause.into()));
        }
    })
}
