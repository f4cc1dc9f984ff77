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
}

impl Writer<'_> {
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
        match discount.0.is_one() {
            true => String::new(),
            false => format!(", where round k counts ({})^(k - 1),", self.number(discount)),
        }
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

/// For each kind of round, a heading that says when it is played, such as "rounds 2, 5 of every 6".
pub(super) fn turns(schedule: impl ExactSizeIterator<Item = usize>, kinds: usize, rounds: Option<u64>) -> Vec<String> {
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
