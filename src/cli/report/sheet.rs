//! One table of everything, as CSV.

use super::entry::{Bounds, Entry};
use super::table::{WIDTH_DIGITS, decimal};
use crate::cli::certificate::FIGURES;
use crate::cli::failure::Failure;
use num_traits::Zero;
use seqbound::poly::Rational;
use seqbound::verifier::text::{self, Rounding};

/// A header, and a row for each entry. With `mark_fractions`, an apostrophe keeps 4/27 from becoming a date.
pub fn csv(entries: &[Entry], digits: usize, mark_fractions: bool) -> Result<String, Failure> {
    let mut writer = csv::WriterBuilder::new();
    // Quoted, a semicolon or a tab starts no new cell in a spreadsheet that also splits at those.
    let mut writer = writer
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(Vec::new());
    for (i, entry) in entries.iter().enumerate() {
        let (headers, cells): (Vec<_>, Vec<_>) =
            row(entry, digits, mark_fractions).into_iter().unzip();
        if i == 0 {
            writer.write_record(headers).map_err(Failure::no_result)?;
        }
        writer
            .write_record(cells.into_iter().map(Option::unwrap_or_default))
            .map_err(Failure::no_result)?;
    }
    let bytes = writer.into_inner().map_err(Failure::no_result)?;
    String::from_utf8(bytes).map_err(Failure::no_result)
}

fn row(entry: &Entry, digits: usize, mark_fractions: bool) -> Vec<(&'static str, Option<String>)> {
    let interval = entry.interval();
    let (formula, limit) = match &entry.bounds {
        Bounds::AllRounds(formula, limit, _) => (Some(formula), limit.as_ref()),
        Bounds::Interval(_) => (None, None),
    };
    let lower = interval.and_then(|interval| interval.lower.as_ref());
    let upper = interval.and_then(|interval| interval.upper.as_ref());
    let width = interval.and_then(|interval| interval.width.as_ref());
    let up = |value: &Rational| decimal(value, digits, Rounding::Up);
    let (sense, outward) = match entry.group.is_cost() {
        true => ("min", Rounding::Down),
        false => ("max", Rounding::Up),
    };
    let mark = if mark_fractions { "'" } else { "" };
    let fraction = |value| format!("{mark}{}", text::fraction(value));
    // A spreadsheet would drop a word's leading zeros.
    let word = |word: &String| format!("'{}", text::escape(word));
    let mut row = vec![
        ("problem", Some(literal(&entry.group.title()))),
        ("states", entry.states.map(|states| states.to_string())),
        (
            "rounds",
            interval.map(|interval| interval.rounds.to_string()),
        ),
        ("word", entry.word.as_ref().map(|given| word(&given.0))),
        (
            "inputs",
            entry
                .word
                .as_ref()
                .and_then(|given| given.1.as_ref())
                .map(word),
        ),
        (
            "lower",
            lower.map(|lower| decimal(lower, digits, Rounding::Down)),
        ),
        ("upper", upper.map(up)),
        (
            "width",
            width.map(|width| decimal(width, WIDTH_DIGITS, Rounding::Up)),
        ),
        ("exact", Some(width.is_some_and(Zero::is_zero).to_string())),
        ("lower_fraction", lower.map(fraction)),
        ("upper_fraction", upper.map(fraction)),
        ("from", formula.map(|formula| formula.from.to_string())),
        (
            "formula",
            formula.map(|formula| literal(&text::formula(formula))),
        ),
        ("limit", limit.map(|limit| decimal(limit, digits, outward))),
    ];
    row.extend(
        FIGURES
            .iter()
            .zip(&entry.figures)
            .map(|((figure, _), value)| (figure.key(), value.as_ref().map(up))),
    );
    row.extend([
        ("file", Some(literal(&entry.path.to_string_lossy()))),
        ("sha256", Some(entry.sha256.clone())),
        ("statement", Some(literal(&entry.statement))),
        ("sense", Some(sense.into())),
    ]);
    row
}

/// Text that no spreadsheet takes for a formula or a value. Dropping a leading apostrophe always restores it.
fn literal(text: &str) -> String {
    let text = text::escape(text);
    let is_live = text
        .trim_start()
        .starts_with(['=', '+', '-', '@', '\'', '＝', '＋', '－', '＠']);
    if is_live || reads_as_value(&text) {
        format!("'{text}")
    } else {
        text
    }
}

/// Whether text could pass, in some language, for a number, a date, a time, a truth value or an error.
fn reads_as_value(text: &str) -> bool {
    let text = text.trim().to_lowercase();
    let words = text.split(|c: char| !c.is_alphabetic());
    // A month and "pm", or the T and the Z of a timestamp.
    let has_few_words = words.filter(|word| !word.is_empty()).count() <= 2;
    let is_plain = text
        .chars()
        .all(|c| c.is_alphanumeric() || " /-+.,:%()$€£¥".contains(c));
    let is_numeric = text.contains(char::is_numeric) && has_few_words && is_plain;
    (is_numeric && !text.ends_with(".cbor"))
        || text.starts_with('#')
        || text == "true"
        || text == "false"
}
