//! Markdown tables against the theorems that they quote. `docs/development.md` gives the convention.

use crate::Checked;
use seqbound::poly::{Rational, int};
use seqbound_verifier::Theorem;
use seqbound_verifier::text::{Rounding, parse};
use serde_json::Value;
use std::collections::BTreeMap;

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
            header = Some(cells(&line.to_lowercase()));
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
    let stems = line
        .split("certs/")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(".cbor")?.0));
    for stem in stems.filter(|stem| {
        stem.chars()
            .all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
    }) {
        let file = format!("certs/{stem}.cbor");
        let reported = theorems
            .get(&file)
            .ok_or(format!("{file} is not a verified certificate"))?
            .to_json(&file);
        for (column, cell) in header.iter().zip(cells(line)) {
            if !["", "-", "–", "—"].contains(&cell.as_str()) && !agrees(column, &cell, &reported)
            {
                return Err(format!(
                    "the {column} of {file} is not {cell}: verify reports {reported}"
                )
                .into());
            }
        }
    }
    Ok(())
}

/// Whether a cell is true to the line of `verify --json`. Columns with other headers may say anything.
fn agrees(column: &str, cell: &str, reported: &Value) -> bool {
    let exact = |key: &str| reported[key].as_str().and_then(parse);
    let (value, rounding) = match column.trim_end_matches(" bound") {
        "from" => {
            return reported["from"]
                .as_u64()
                .is_some_and(|from| cell.parse() == Ok(from));
        }
        "formula" => return reported["formula"] == cell,
        "lower" => (exact("lower"), Rounding::Down),
        key @ ("upper" | "limit") => (exact(key), Rounding::Up),
        "width" => (
            exact("upper")
                .zip(exact("lower"))
                .map(|(upper, lower)| upper - lower),
            Rounding::Up,
        ),
        "type-i error" => (exact("type_i"), Rounding::Up),
        "type-ii error on the target" => (exact("type_ii"), Rounding::Up),
        "bound on the type-ii error" => (exact("type_ii_upper"), Rounding::Up),
        _ => return true,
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
    value.is_some_and(|value| {
        !figures.is_empty() && figures.iter().all(|figure| shows(figure, &value, rounding))
    })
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
