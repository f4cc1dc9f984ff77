//! A statement in words: on one line, which users pin, or laid out for people.
//!
//! Everything here takes a statement whose model has been derived, and which is therefore well formed.

mod automaton;
mod model;
mod referee;

use crate::error::{Result, well_formed};
use crate::format::v2::{Names, Number, Statement, Term};
use crate::limits::LONGEST_NAME;
use crate::text::{self, Rounding, quote};
use num_traits::{One, Signed};
use std::cell::Cell;
use std::collections::BTreeSet;

/// A name is repeated throughout a table, so a number stands for one that is longer than this when it is quoted.
const LONGEST_LABEL: usize = 48;

/// What is optimised, on one line, exactly, and with numbers in place of all names but those of the variables.
pub(crate) fn line(statement: &Statement, variables: &[String]) -> String {
    Writer { variables, names: &Names::default(), laid_out: false, exact: true, rounded: Cell::new(false) }
        .write(statement)
}

/// The same for people, as a sentence and indented lines below it.
pub(crate) fn lay_out(statement: &Statement, variables: &[String], names: &Names, exact: bool) -> String {
    let writer = Writer { variables, names, laid_out: true, exact, rounded: Cell::new(false) };
    let verb = if statement.sense() == crate::format::v2::Sense::Min { "Minimise" } else { "Maximise" };
    let text = writer.write(statement);
    let stop = if text.contains('\n') { "" } else { "." };
    let note = if writer.rounded.get() {
        "\n  (~ marks a long fraction, cut to 12 digits; `verify --exact` shows it)"
    } else {
        ""
    };
    format!("{verb} {text}{stop}{note}")
}

/// Each list of names must be empty, or name each of the things that the statement has, once.
pub(crate) fn check_names(statement: &Statement, names: &Names) -> Result<()> {
    let sizes = match statement {
        Statement::Protocol(protocol) => [protocol.referee.start.len(), 0, 0, 0],
        Statement::Game(game) => [game.referee.start.len(), 0, 0, 0],
        Statement::Process(process) => [0, process.signals.len(), process.inputs(), process.outputs as usize],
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

/// What to call each of this many things: its name in quotes if the names fit, and otherwise its number.
fn labels(names: &[String], size: usize, prefix: &str) -> Vec<String> {
    let names = if fits(names, size) { names } else { &[] };
    let quoted = |n: usize| names.get(n).map(|name| quote(name)).filter(|quoted| quoted.len() <= LONGEST_LABEL);
    (0..size).map(|n| quoted(n).unwrap_or_else(|| format!("{prefix}{n}"))).collect()
}

/// A heading, and what stands under it.
type Section = (String, Vec<String>);

struct Writer<'a> {
    variables: &'a [String],
    names: &'a Names,
    laid_out: bool,
    /// Whether long fractions are written out.
    exact: bool,
    /// Whether one has not been.
    rounded: Cell<bool>,
}

impl Writer<'_> {
    fn write(&self, statement: &Statement) -> String {
        match statement {
            Statement::Tick { states, quantum, length } => automaton::tick(*states, *quantum, *length),
            Statement::Sequence { states, quantum, word, inputs } => {
                automaton::sequence(*states, *quantum, word, inputs.as_deref())
            }
            Statement::Sum(sum) => self.sum(sum),
            Statement::Process(process) => self.process(process),
            Statement::Model(model) => self.model(model),
            Statement::Protocol(protocol) => self.protocol(protocol),
            Statement::Game(game) => self.game(game),
            Statement::Magic(magic) => self.magic(magic),
        }
    }

    /// The wording for people, or that of the one line.
    fn either<'w>(&self, laid_out: &'w str, on_one_line: &'w str) -> &'w str {
        if self.laid_out { laid_out } else { on_one_line }
    }

    /// The sections that are not empty: each item on a line of its own, or all on one line.
    fn sections(&self, sections: &[Section]) -> String {
        let section = |(heading, items): &Section| match self.laid_out {
            true => format!("\n  {}:\n    {}", heading.trim_end_matches(':'), items.join("\n    ")),
            false => format!("{heading} {}", items.join(", ")),
        };
        Vec::from_iter(sections.iter().filter(|section| !section.1.is_empty()).map(section)).join(self.either("", "; "))
    }

    fn number(&self, Number(value): &Number) -> String {
        if self.exact || text::is_short(value) {
            return value.to_string();
        }
        self.rounded.set(true);
        let (sign, inward) = if value.is_negative() { ("-", Rounding::Up) } else { ("", Rounding::Down) };
        format!("{sign}~{}", text::decimal(value, 12, inward).trim_start_matches('-'))
    }

    fn numbers(&self, numbers: &[Number]) -> String {
        format!("[{}]", text::list(numbers.iter().map(|number| self.number(number))))
    }

    /// The clause that follows the number of rounds, if they are discounted.
    fn discount(&self, discount: &Number) -> String {
        match discount.0.is_one() {
            true => String::new(),
            false => format!(", where round k counts ({})^(k - 1),", self.number(discount)),
        }
    }

    /// For people, the terms go by degree, and a positive one comes first.
    fn polynomial(&self, terms: &[Term], names: &[String]) -> String {
        let mut terms = Vec::from_iter(terms);
        if self.laid_out {
            terms.sort_by_key(|term| term.1.iter().map(|factor| u64::from(factor.1)).sum::<u64>());
            let first = terms.iter().position(|term| term.0.0.is_positive());
            first.into_iter().for_each(|first| terms[..=first].rotate_right(1));
        }
        text::sum(
            terms
                .into_iter()
                .map(|Term(coefficient, factors)| (self.number(coefficient), text::factors(factors, names))),
        )
    }

    /// A certain thing, or each possible one with its probability.
    fn distribution<'n>(&self, chances: impl IntoIterator<Item = (&'n String, &'n Number)>) -> String {
        let each = |(end, chance): (&String, &Number)| match self.number(chance).as_str() {
            "0" => None,
            "1" => Some(end.clone()),
            chance => Some(format!("{end} with probability {chance}")),
        };
        Vec::from_iter(chances.into_iter().filter_map(each)).join(" or ")
    }
}

/// The rows of a table, with its columns aligned.
fn table(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(String::len).max();
    let widths =
        Vec::from_iter((0..rows.first().map_or(0, Vec::len)).map(|c| width(c).unwrap_or(0).min(LONGEST_LABEL)));
    let line =
        |row: &Vec<String>| row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>();
    rows.iter().map(|row| line(row).trim_end().into()).collect()
}

/// "1 state" or "3 states".
fn counted(number: impl Into<u64>, noun: &str) -> String {
    let number = number.into();
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "5 rounds", or "N rounds" for all of them.
fn rounds(rounds: Option<u64>) -> String {
    rounds.map_or("N rounds".into(), |rounds| counted(rounds, "round"))
}

/// For each kind of round, a heading that says when it is played, such as "rounds 2, 5 of every 6".
fn turns(schedule: impl ExactSizeIterator<Item = usize>, kinds: usize, rounds: Option<u64>) -> Vec<String> {
    let (period, mut turns) = (schedule.len(), vec![Vec::new(); kinds]);
    (1..=period).zip(schedule).for_each(|(k, kind)| turns[kind].push(k));
    let repeats = if rounds.is_some_and(|rounds| rounds <= period as u64) {
        String::new()
    } else {
        format!(" of every {period}")
    };
    let heading = |turns: &Vec<usize>| match turns.len() {
        0 => "never".into(),
        all if all == period => "each round".into(),
        1 => format!("round {}{repeats}", turns[0]),
        _ => format!("rounds {}{repeats}", text::list(turns)),
    };
    turns.iter().map(heading).collect()
}
