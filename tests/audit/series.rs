//! One row of a table that stands for many certificates, whose figures are one formula.

use crate::Checked;
use seqbound::Builder;

/// The rows that this one stands for: itself, unless its first header is a letter and its first cell lists
/// values for it, as `2 to 25` or `5, 35, 100` do. Those rows have no first cell.
pub fn expand(header: &[String], row: Vec<String>) -> Checked<Vec<Vec<String>>> {
    let (letter, listed) = (&header[0], &row[0]);
    if letter.len() != 1 || !(listed.contains(" to ") || listed.contains(',')) {
        return Ok(vec![row]);
    }
    let values: Vec<u32> = match listed.split_once(" to ") {
        Some((first, last)) => (first.parse()?..=last.parse()?).collect(),
        None => (listed.split(',').map(|value| value.trim().parse())).collect::<Result<_, _>>()?,
    };
    if values.is_empty() {
        return Err(format!("{listed} is an empty range").into());
    }
    let at = |value| {
        let cells = row[1..].iter().map(|cell| filled(cell, letter, value));
        [String::new()].into_iter().chain(cells).collect()
    };
    Ok(values.into_iter().map(at).collect())
}

/// A cell with its formula evaluated, which is all of it or its part in braces. Any other cell stays.
fn filled(cell: &str, letter: &str, value: u32) -> String {
    let braced = cell.split_once('{').and_then(|(before, rest)| {
        let (formula, after) = rest.split_once('}')?;
        Some((before, formula, after))
    });
    let (before, formula, after) = braced.unwrap_or(("", cell, ""));
    let model = Builder::new().define(letter, value.to_string());
    let problem = model.last_reward(formula).build(Some(1)).ok();
    match problem.and_then(|problem| problem.model.last.as_constant()) {
        Some(number) if formula.contains(letter) => format!("{before}{number}{after}"),
        _ => cell.into(),
    }
}
