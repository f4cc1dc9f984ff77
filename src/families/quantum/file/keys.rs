//! Dimensions, probabilities, keywords and invariants.

use crate::families::quantum::algebra::density::complete;
use crate::poly::{Poly, Rational, int};
use crate::problem::Hints;
use crate::problem::input::keys::induction;
use crate::problem::input::{InputError, Scope, Table, Value, quoted};
use num_traits::Signed;

/// The most levels of a system. It keeps the tables of a file quick to check.
const MAX_DIMENSION: usize = 8;

/// The dimension of each system of a file.
pub(crate) fn dimension(file: &Table) -> Result<usize, InputError> {
    (file.get("dimension")).map_or(Ok(2), |d| d.count(2..=MAX_DIMENSION))
}

/// A number from 0 to 1.
pub(crate) fn probability(value: &Value) -> Result<Rational, InputError> {
    let number = value.number()?;
    if number.is_negative() || number > int(1) {
        return Err(value.error(format!(
            "a probability is from 0 to 1, and this is {number}"
        )));
    }
    Ok(number)
}

/// The meaning of one of the format's own words, in any case.
pub(crate) fn keyword<T: Clone>(
    value: &Value,
    what: &str,
    words: &[(&str, T)],
) -> Result<T, InputError> {
    let text = value.expression()?;
    let found = words
        .iter()
        .find(|(word, _)| word.eq_ignore_ascii_case(text.trim()));
    found.map(|(_, meaning)| meaning.clone()).ok_or_else(|| {
        let known: Vec<_> = words.iter().map(|(word, _)| quoted(word)).collect();
        value.error(format!(
            "unknown {what} {}: give one of {}",
            quoted(text),
            known.join(", ")
        ))
    })
}

/// The invariants of a file, in which the name of each memory state is its probability. The first is variable `first`.
pub(crate) fn invariants(
    file: &Table,
    mut scope: Scope,
    memory: &[String],
    first: usize,
) -> Result<Hints, InputError> {
    let state = first..first + memory.len() - 1;
    let chances = complete(state.clone().map(Poly::variable).collect());
    for (name, chance) in memory.iter().zip(chances) {
        scope.bind(name, chance);
    }
    induction::advice(file, &scope, &state)
}
