//! The numbers, polynomials, tables and sections of which every statement is written.

use super::names::LONGEST_LABEL;
use crate::format::v2::{Names, Number, Term};
use crate::text::{self, Rounding};
use num_traits::{One, Signed};
use std::cell::Cell;

/// A heading, and what stands under it.
pub(super) type Section = (String, Vec<String>);

pub(super) struct Writer<'a> {
    pub variables: &'a [String],
    pub names: &'a Names,
    pub laid_out: bool,
    /// Whether long fractions are written out.
    pub exact: bool,
    /// Whether one has not been.
    pub rounded: Cell<bool>,
    /// Whether the statement has a kind of round that is never played.
    pub left_out: Cell<bool>,
}

impl<'a> Writer<'a> {
    pub fn new(variables: &'a [String], names: &'a Names, laid_out: bool, exact: bool) -> Self {
        Self { variables, names, laid_out, exact, rounded: Cell::new(false), left_out: Cell::new(false) }
    }

    pub fn has_variable(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| variable == name)
    }

    /// The wording for people, or that of the one line.
    pub fn either<'w>(&self, laid_out: &'w str, on_one_line: &'w str) -> &'w str {
        if self.laid_out { laid_out } else { on_one_line }
    }

    /// The sections that are not empty: each item on a line of its own, or all on one line.
    pub fn sections(&self, sections: &[Section]) -> String {
        let section = |(heading, items): &Section| match self.laid_out {
            true => format!("\n  {}:\n    {}", heading.trim_end_matches(':'), items.join("\n    ")),
            false => format!("{heading} {}", items.join(", ")),
        };
        Vec::from_iter(sections.iter().filter(|section| !section.1.is_empty()).map(section)).join(self.either("", "; "))
    }

    pub fn number(&self, Number(value): &Number) -> String {
        if self.exact || text::is_short(value) {
            return value.to_string();
        }
        self.rounded.set(true);
        let (sign, inward) = if value.is_negative() { ("-", Rounding::Up) } else { ("", Rounding::Down) };
        format!("{sign}~{}", text::decimal(value, 12, inward).trim_start_matches('-'))
    }

    pub fn numbers(&self, numbers: &[Number]) -> String {
        format!("[{}]", text::list(numbers.iter().map(|number| self.number(number))))
    }

    /// The clause that follows the number of rounds, if they are discounted.
    pub fn discount(&self, discount: &Number) -> String {
        if discount.0.is_one() {
            return String::new();
        }
        let k = text::unused_letter("ktjnm", |letter| self.has_variable(letter));
        format!(", where round {k} counts ({})^({k} - 1),", self.number(discount))
    }

    /// For each kind of round, a heading that says when it is played, such as "rounds 2, 5 of every 6", or none if it
    /// never is. With `but_last` the schedule does not govern the last round.
    pub fn turns(&self, schedule: &[u32], kinds: usize, rounds: Option<u64>, but_last: bool) -> Vec<Option<String>> {
        let governed = rounds.map(|rounds| rounds.saturating_sub(but_last.into()));
        let governed = governed.and_then(|governed| usize::try_from(governed).ok()).unwrap_or(usize::MAX);
        let (period, mut turns) = (schedule.len(), vec![Vec::new(); kinds]);
        let listed = period.min(governed);
        (1..=listed).zip(schedule).for_each(|(k, &kind)| turns[kind as usize].push(k));
        self.left_out.set(turns.iter().any(Vec::is_empty));
        let (each, before) = if but_last { (" but the last", ", before the last round") } else { ("", "") };
        let repeats = if governed > period { format!(" of every {period}{before}") } else { String::new() };
        let heading = |turns: &Vec<usize>| match turns.len() {
            0 => None,
            all if all == listed => Some(format!("each round{each}")),
            1 => Some(format!("round {}{repeats}", turns[0])),
            _ => Some(format!("rounds {}{repeats}", text::list(turns))),
        };
        turns.iter().map(heading).collect()
    }

    /// For people, the terms go by degree, and a positive one comes first.
    pub fn polynomial(&self, terms: &[Term], names: &[String]) -> String {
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
    pub fn distribution<'n>(&self, chances: impl IntoIterator<Item = (&'n String, &'n Number)>) -> String {
        let each = |(end, chance): (&String, &Number)| match self.number(chance).as_str() {
            "0" => None,
            "1" => Some(end.clone()),
            chance => Some(format!("{end} with probability {chance}")),
        };
        Vec::from_iter(chances.into_iter().filter_map(each)).join(" or ")
    }
}

/// The rows of a table, with its columns aligned.
pub(super) fn table(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(String::len).max();
    let widths =
        Vec::from_iter((0..rows.first().map_or(0, Vec::len)).map(|c| width(c).unwrap_or(0).min(LONGEST_LABEL)));
    let line =
        |row: &Vec<String>| row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>();
    rows.iter().map(|row| line(row).trim_end().into()).collect()
}

/// "1 state" or "3 states".
pub(super) fn counted(number: impl Into<u64>, noun: &str) -> String {
    let number = number.into();
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "5 rounds", or "N rounds" for all of them.
pub(super) fn rounds(rounds: Option<u64>) -> String {
    rounds.map_or("N rounds".into(), |rounds| counted(rounds, "round"))
}
