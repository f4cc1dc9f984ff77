//! What the author calls the things that a statement numbers.

use crate::error::{Result, well_formed};
use crate::format::v2::{Names, Statement};
use crate::limits::LONGEST_NAME;
use crate::text::quote;
use std::collections::BTreeSet;

/// A name is repeated throughout a table, so a number stands for one that is longer than this when it is quoted.
pub(super) const LONGEST_LABEL: usize = 48;

/// Each list of names must be empty, or name each of the things that the statement has, once.
pub(crate) fn check_names(statement: &Statement, names: &Names) -> Result<()> {
    let sizes = match statement {
        Statement::Protocol(protocol) | Statement::Biseparable(protocol) => [protocol.referee.start.len(), 0, 0, 0],
        Statement::Game(game) => [game.referee.start.len(), 0, 0, 0],
        Statement::Process(process) => [0, process.signals.len(), process.inputs(), process.outputs as usize],
        Statement::Pomdp(pomdp) => [0, pomdp.process.signals.len(), pomdp.inputs(), pomdp.process.outputs as usize],
        _ => [0; 4],
    };
    let mut lists = [&names.memory, &names.process, &names.signals, &names.answers].into_iter().zip(sizes);
    well_formed(
        lists.all(|(list, size)| list.is_empty() || fits(list, size)),
        "a list of names does not fit the statement",
    )
}

fn fits(names: &[String], size: usize) -> bool {
    names.len() == size
        && BTreeSet::from_iter(names).len() == size
        && names.iter().all(|name| name.len() <= LONGEST_NAME)
}

/// What to call each of this many things: its name in quotes if the names fit, and otherwise its number after
/// the prefix.
pub(super) fn labels(names: &[String], size: usize, prefix: &str) -> Vec<String> {
    let names = if fits(names, size) { names } else { &[] };
    let quoted = |n: usize| names.get(n).map(|name| quote(name)).filter(|quoted| quoted.len() <= LONGEST_LABEL);
    (0..size).map(|n| quoted(n).unwrap_or_else(|| format!("{prefix}{n}"))).collect()
}
