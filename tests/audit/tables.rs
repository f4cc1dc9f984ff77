//! Markdown tables against the theorems that they quote. `docs/contributing/development.md` gives the convention.

// The tests of `report` include this file too.
#[path = "series.rs"]
mod series;

use crate::Checked;
use seqbound::poly::{Rational, int};
use seqbound_verifier::Theorem;
use seqbound_verifier::text::{Rounding, parse};
use serde_json::Value;
use std::collections::BTreeMap;
use std::iter::repeat;

/// The faults of a page, each after its line number. Theorems are listed by paths such as `certs/ghz_all.cbor`.
pub fn check(page: &str, theorems: &BTreeMap<String, Theorem>) -> Vec<String> {
    let (mut faults, mut header, mut fenced) = (Vec::new(), None::<Vec<String>>, false);
    for (number, line) in (1..).zip(page.lines()) {
        fenced ^= line.trim_start().starts_with("```");
        if fenced || !line.contains('|') {
            header = None;
        } else if let Some(header) = &header {
            faults.extend(
                row(line, header, theorems)
                    .err()
                    .map(|fault| format!("{number}: {fault}")),
            );
        } else {
            header = Some(cells(line));
        }
    }
    faults
}

fn cells(line: &str) -> Vec<String> {
    let line = line.replace("\\|", "").replace("**", "").replace('`', "");
    line.trim()
        .trim_start_matches('|')
        .split('|')
        .map(|cell| cell.trim().into())
        .collect()
}

fn row(line: &str, header: &[String], theorems: &BTreeMap<String, Theorem>) -> Checked {
    if stems(line).next().is_none() {
        return Ok(());
    }
    for cells in series::expand(header, cells(line))? {
        for stem in cells.iter().flat_map(|cell| stems(cell)) {
            let file = format!("certs/{stem}.cbor");
            let theorem = theorems
                .get(&file)
                .ok_or(format!("{file} is not a verified certificate"))?;
            let columns = header.iter().map(String::as_str).chain(repeat(""));
            for (column, cell) in columns.zip(&cells) {
                if !["", "-", "–", "—"].contains(&cell.as_str()) {
                    check_cell(&column.to_lowercase(), cell, stem, theorem)?;
                }
            }
        }
    }
    Ok(())
}

fn check_cell(column: &str, cell: &str, stem: &str, theorem: &Theorem) -> Checked {
    let file = format!("certs/{stem}.cbor");
    let reported = theorem.to_json(&file);
    let is_true = match column {
        "l" | "n" => Some(
            theorem
                .rounds()
                .is_some_and(|rounds| cell.parse() == Ok(rounds)),
        ),
        letter if letter.len() == 1 => {
            let part = format!("{letter}{cell}");
            Some(
                stem.split('_')
                    .any(|other| other.eq_ignore_ascii_case(&part)),
            )
        }
        _ => agrees(column, cell, &reported),
    };
    let fault = match is_true {
        Some(true) => None,
        Some(false) => Some(format!(
            "the {column} of {file} is not {cell}: verify reports {reported}"
        )),
        None => unchecked_figure(cell, stem, theorem).map(|figure| {
            format!("the figure {figure} under `{column}` cannot be checked against {file}")
        }),
    };
    fault.map_or(Ok(()), |fault| Err(fault.into()))
}

/// The names of the certificates that a text mentions, apart from `certs/*.cbor`.
fn stems(text: &str) -> impl Iterator<Item = &str> {
    let paths = text.split("certs/").skip(1);
    let stems = paths.filter_map(|rest| Some(rest.split_once(".cbor")?.0));
    stems.filter(|stem| *stem != "*" && !stem.contains(['`', '|']))
}

/// A word of a label that has a digit, but is neither the certificate's name, nor a whole number in that name or
/// in the first line of its theorem, nor a name or a fraction of its statement.
fn unchecked_figure<'a>(label: &'a str, stem: &str, theorem: &Theorem) -> Option<&'a str> {
    let text = theorem.to_string();
    let title = format!("{stem} {}", text.lines().next().unwrap());
    let numbers: Vec<_> = title.split(|c: char| !c.is_ascii_digit()).collect();
    // `report` names a problem by its variables, its words and its margin or noise.
    let of_statement = theorem
        .statement()
        .split(|c: char| c.is_whitespace() || "\"(),;".contains(c));
    let names: Vec<_> = of_statement
        .filter(|word| word.parse::<u64>().is_err() && !word.contains('.'))
        .collect();
    let is_known = |word: &str| {
        word == stem || word.ends_with(".cbor") || numbers.contains(&word) || names.contains(&word)
    };
    let words = label.split(|c: char| c.is_whitespace() || "[]()".contains(c));
    (words.map(|word| word.trim_end_matches([',', ';', ':', '.'])))
        .find(|word| word.contains(char::is_numeric) && !is_known(word))
}

/// Whether a cell is true to the line of `verify --json`, unless its column is a label.
fn agrees(column: &str, cell: &str, reported: &Value) -> Option<bool> {
    let exact = |key: &str| reported[key].as_str().and_then(parse);
    let (value, rounding) = match column.trim_end_matches(" bound") {
        "word" => {
            let statement = reported["statement"].as_str()?.replace('"', "");
            return Some(statement.contains(&format!("word {cell} ")));
        }
        "from" => {
            return Some(
                reported["from"]
                    .as_u64()
                    .is_some_and(|from| cell.parse() == Ok(from)),
            );
        }
        "formula" => return Some(reported["formula"] == cell),
        "maximum" => {
            let is_exact = exact("lower").is_some() && exact("lower") == exact("upper");
            return Some(is_exact && parse(cell) == exact("upper"));
        }
        "lower" => (exact("lower"), Rounding::Down),
        key @ ("upper" | "limit") => (exact(key), Rounding::Up),
        "width" => (
            exact("upper")
                .zip(exact("lower"))
                .map(|(upper, lower)| upper - lower),
            Rounding::Up,
        ),
        "type-i error" | "e_i" => (exact("type_i"), Rounding::Up),
        "type-ii error on the target" => (exact("type_ii"), Rounding::Up),
        "bound on the type-ii error" | "e_ii" => (exact("type_ii_upper"), Rounding::Up),
        _ => return None,
    };
    let cell = if column == "width" && cell == "exact" {
        "0".into()
    } else {
        cell.replace('−', "-")
    };
    let figures: Vec<_> = cell
        .split(['=', '≤', '≥'])
        .map(str::trim)
        .filter(|figure| !figure.is_empty())
        .collect();
    Some(value.is_some_and(|value| {
        !figures.is_empty() && figures.iter().all(|figure| shows(figure, &value, rounding))
    }))
}

/// Whether the figure is the value, or a decimal that is the value rounded to that side at its last digit.
fn shows(figure: &str, value: &Rational, rounding: Rounding) -> bool {
    let Some(shown) = parse(figure) else {
        return false;
    };
    if !figure.contains(['.', 'e']) {
        return shown == *value;
    }
    let (mantissa, exponent) = figure.split_once('e').unwrap_or((figure, "0"));
    let places = mantissa
        .split_once('.')
        .map_or(0, |(_, places)| places.len());
    let unit = parse(&format!("1e{exponent}")).unwrap() / int(10).pow(places as i32);
    let excess = if rounding == Rounding::Up {
        shown - value
    } else {
        value - shown
    };
    int(0) <= excess && excess < unit
}
