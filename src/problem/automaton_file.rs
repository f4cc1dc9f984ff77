//! A model file that names an automaton's problem, in place of spelling its model out.

use super::input::{Table, Value};
use super::stated::Problem;
use super::{ProblemError, Rounds};

/// The table that makes a file one of these.
pub(super) const AUTOMATON: &str = "automaton";

/// The problem of a word, of a sum of words or, if neither is given, of the one-tick word.
pub(super) fn problem(file: Table, rounds: Rounds) -> Result<Problem, ProblemError> {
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
    let size = size.count(0..=u32::MAX as usize)?;
    let text = |key| table.get(key).map(Value::text).transpose();
    let has_rounds = rounds != Rounds::AsInFile || file.get("rounds").is_some();
    let problem = match (text("word")?, text("inputs")?, text("sum")?) {
        (None, None, None) => super::tick(size, rounds.resolve(&file)?),
        _ if has_rounds => {
            let cause = "a word has one length: leave out `rounds`, --rounds and --all-rounds";
            Err(table.error(cause).into())
        }
        (Some(word), inputs, None) => super::word_problem(size, word, inputs),
        (None, None, Some(sum)) => super::sum::sum(size, sum),
        _ => Err(table
            .error("give either `sum`, or `word` with any `inputs`")
            .into()),
    }?;
    match is_quantum {
        true => problem.with_quantum_automaton(),
        false => Ok(problem),
    }
}
