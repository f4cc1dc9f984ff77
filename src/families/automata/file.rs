//! A model file that names an automaton's problem, in place of spelling its model out.

use super::automaton::Memory;
use super::tick::Tick;
use super::{sequence, sum};
use crate::problem::input::{Table, Value};
use crate::problem::{Problem, ProblemError, Rounds};
use std::sync::Arc;

/// The table that makes a file one of these.
pub(crate) const AUTOMATON: &str = "automaton";

/// The problem of a word, of a sum of words or, if neither is given, of the one-tick word.
pub(crate) fn problem(file: Table, rounds: Rounds) -> Result<Problem, ProblemError> {
    let file = file.only(&["rounds", AUTOMATON])?;
    let table = file.section(AUTOMATON)?;
    table.refuse_misplaced(&["rounds"], "[automaton]")?;
    let table = table.only(&["states", "levels", "word", "inputs", "sum"])?;
    let (size, is_quantum) = match (table.get("states"), table.get("levels")) {
        (Some(states), None) => (states, false),
        (None, Some(levels)) => (levels, true),
        _ => {
            let cause = "give either `states`, or `levels` for a quantum automaton";
            return Err(table.error(cause).into());
        }
    };
    let states = size.count(0..=u32::MAX as usize)?;
    let memory = Memory { states, is_quantum };
    let text = |key| table.get(key).map(Value::text).transpose();
    let has_rounds = rounds != Rounds::AsInFile || file.get("rounds").is_some();
    match (text("word")?, text("inputs")?, text("sum")?) {
        (None, None, None) => Problem::of(Arc::new(Tick {
            memory,
            length: rounds.resolve(&file)?,
        })),
        _ if has_rounds => {
            let cause = "a word has one length: leave out `rounds`, --rounds and --all-rounds";
            Err(table.error(cause).into())
        }
        (Some(word), inputs, None) => sequence::problem(memory, word, inputs),
        (None, None, Some(terms)) => sum::problem(memory, terms),
        _ => Err(table
            .error("give either `sum`, or `word` with any `inputs`")
            .into()),
    }
}
