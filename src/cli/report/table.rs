//! The tables for people, before they are written in Markdown or LaTeX.

use super::entry::{Bounds, Entry, Interval};
use super::naming::letters;
use crate::cli::certificate::FIGURES;
use num_traits::Zero;
use seqbound::Move;
use seqbound::poly::Rational;
use seqbound::verifier::format::Formula;
use seqbound::verifier::text::{self, Rounding};
use std::collections::BTreeMap;
use std::path::Path;

/// A fraction with more characters than this is shown as a decimal alone.
const SHORT_FRACTION: usize = 16;
/// An optimum that is known exactly keeps its fraction up to this many characters.
const EXACT_FRACTION: usize = 48;
/// The significant digits of a width.
pub const WIDTH_DIGITS: usize = 2;

/// A titled table. No column is empty throughout.
pub struct Table<'a> {
    pub title: String,
    /// How to read it, where the headers could mislead.
    pub note: Option<String>,
    pub headers: Vec<&'static str>,
    pub rows: Vec<Vec<Cell<'a>>>,
}

/// What a cell holds.
pub enum Cell<'a> {
    Empty,
    /// Anyone's text, free of control characters.
    Text(String),
    /// A whole number, a fraction or a decimal.
    Number(String),
    /// A fraction, how it compares with a decimal (`=`, `≤` or `≥`), and that decimal.
    Compared(String, char, String),
    Formula(&'a Formula),
    File(&'a Path),
}

/// A row, with the header of each cell.
type Row<'a> = Vec<(&'static str, Cell<'a>)>;

/// A table for each family, then those of the bounds for all numbers of rounds. The entries must be in order.
pub fn tables(entries: &[Entry], digits: usize, with_files: bool) -> Vec<Table<'_>> {
    let file = |path| with_files.then_some(("Certificate", Cell::File(path)));
    let (mut families, mut inductions) = (Vec::<(&str, Vec<Row>)>::new(), [Vec::new(), Vec::new()]);
    let names = names(entries);
    for (entry, name) in entries.iter().zip(&names) {
        let family = entry.group.family();
        match &entry.bounds {
            Bounds::Interval(interval) => {
                let mut row = interval_row(entry, name, interval, digits);
                row.extend(file(&entry.path));
                match families.iter_mut().find(|table| table.0 == family) {
                    Some((_, rows)) => rows.push(row),
                    None => families.push((family, vec![row])),
                }
            }
            Bounds::AllRounds(formula, limit, _) => {
                let mut row = formula_row(entry, name, formula, limit.as_ref(), digits);
                row.extend(file(&entry.path));
                inductions[usize::from(entry.group.is_cost())].push(row);
            }
        }
    }
    let mut tables = Vec::from_iter(
        families
            .into_iter()
            .filter_map(|(family, rows)| Table::new(family.into(), rows)),
    );
    let senses = [
        ("Upper", "maximum", "at most"),
        ("Lower", "minimum", "at least"),
    ];
    for ((side, optimum, beyond), rows) in senses.into_iter().zip(inductions) {
        let title = format!("{side} bounds for every number of rounds N");
        let mut note = format!(
            "From the given N on, the {optimum} is {beyond} the formula. A limit is that of the formula, and need \
             not be that of the {optimum}."
        );
        let Some(table) = Table::new(title, rows) else {
            continue;
        };
        if table.headers.contains(&"Strategy formula") {
            note.push_str(" One strategy reaches its own formula, so in the long run the optimum lies between the two limits, or its average a round between the two averages.");
        }
        tables.push(Table {
            note: Some(note),
            ..table
        });
    }
    tables.extend(
        entries
            .iter()
            .zip(&names)
            .filter_map(|(entry, name)| controller(entry, name)),
    );
    tables
}

/// The name of each entry's problem. Different statements of one name get a letter each.
fn names(entries: &[Entry]) -> Vec<String> {
    let mut statements = BTreeMap::<_, Vec<_>>::new();
    let key = |entry: &Entry| (entry.group.family(), entry.group.name());
    let mut number = |entry: &Entry| {
        let known = statements.entry(key(entry)).or_default();
        let place = known.iter().position(|other| *other == entry.fingerprint);
        place.unwrap_or_else(|| {
            known.push(entry.fingerprint);
            known.len() - 1
        })
    };
    let numbers = Vec::from_iter(entries.iter().map(&mut number));
    let name = |(entry, number): (&Entry, usize)| match statements[&key(entry)].len() {
        1 => entry.group.name(),
        _ => format!("{} ({})", entry.group.name(), letters(number)),
    };
    entries.iter().zip(numbers).map(name).collect()
}

/// The automaton of a theorem about a process for all numbers of rounds.
fn controller<'a>(entry: &'a Entry, name: &str) -> Option<Table<'a>> {
    let Bounds::AllRounds(.., theorem) = &entry.bounds else {
        return None;
    };
    let row = |line: &Move| {
        Move::HEADERS
            .into_iter()
            .zip(line.cells(false).map(Cell::Text))
            .collect()
    };
    let title = format!("Process, {name}: the controller for every N");
    let note =
        Some("It starts in state 0, and draws its answer and its next state together.".into());
    Table::new(title, Move::of(theorem)?.iter().map(row).collect())
        .map(|table| Table { note, ..table })
}

impl<'a> Table<'a> {
    /// The table of these rows, if there are any. They must all have the same headers.
    fn new(title: String, rows: Vec<Row<'a>>) -> Option<Self> {
        let is_used = |column: &usize| {
            rows.iter()
                .any(|row| !matches!(row[*column].1, Cell::Empty))
        };
        let used = (0..rows.first()?.len()).filter(is_used);
        let headers: Vec<_> = used.map(|column| rows[0][column].0).collect();
        let cells = |row: Row<'a>| {
            row.into_iter()
                .filter(|cell| headers.contains(&cell.0))
                .map(|cell| cell.1)
                .collect()
        };
        let rows = rows.into_iter().map(cells).collect();
        Some(Self {
            title,
            note: None,
            headers,
            rows,
        })
    }
}

fn interval_row<'a>(entry: &Entry, name: &str, interval: &Interval, digits: usize) -> Row<'a> {
    let is_exact = interval.width.as_ref().is_some_and(Zero::is_zero);
    let (longest_lower, longest_upper) = if is_exact {
        (EXACT_FRACTION, EXACT_FRACTION)
    } else if entry.group.is_cost() {
        (0, SHORT_FRACTION)
    } else {
        (SHORT_FRACTION, 0)
    };
    let text =
        |word: Option<&String>| word.map_or(Cell::Empty, |word| Cell::Text(text::escape(word)));
    let lower = |lower| bound(lower, digits, Rounding::Down, longest_lower);
    let upper = |upper| bound(upper, digits, Rounding::Up, longest_upper);
    let width = match &interval.width {
        _ if is_exact => Cell::Text("exact".into()),
        Some(width) => bound(width, WIDTH_DIGITS, Rounding::Up, 0),
        None => Cell::Empty,
    };
    let mut row = vec![
        ("Problem", Cell::Text(name.into())),
        (
            entry.group.letter(),
            Cell::Number(interval.rounds.to_string()),
        ),
        ("Word", text(entry.word.as_ref().map(|word| &word.0))),
        (
            "Inputs",
            text(entry.word.as_ref().and_then(|word| word.1.as_ref())),
        ),
        ("Lower", interval.lower.as_ref().map_or(Cell::Empty, lower)),
        ("Upper", interval.upper.as_ref().map_or(Cell::Empty, upper)),
        ("Width", width),
    ];
    let figures = FIGURES.iter().zip(&entry.figures);
    row.extend(figures.map(|((_, heading), value)| (*heading, at_most(value.as_ref(), digits))));
    row
}

fn formula_row<'a>(
    entry: &'a Entry,
    name: &str,
    formula: &'a Formula,
    limit: Option<&Rational>,
    digits: usize,
) -> Row<'a> {
    let (outward, inward) = match entry.group.is_cost() {
        true => (Rounding::Down, Rounding::Up),
        false => (Rounding::Up, Rounding::Down),
    };
    let figure = |value: Option<Rational>, side| {
        value.map_or(Cell::Empty, |value| {
            bound(&value, digits, side, SHORT_FRACTION)
        })
    };
    let reached = entry.reached.as_ref();
    let grows = reached.is_some_and(|reached| reached.power().max(formula.power()) == Some(1));
    let average = |formula: &Formula| formula.limit_over(1).filter(|_| grows);
    vec![
        (
            "Problem",
            Cell::Text(format!("{}, {name}", entry.group.family())),
        ),
        ("From", Cell::Number(formula.from.to_string())),
        ("Formula", Cell::Formula(formula)),
        ("Limit", figure(limit.cloned(), outward)),
        ("Average", figure(average(formula), outward)),
        (
            "Strategy from",
            reached.map_or(Cell::Empty, |reached| {
                Cell::Number(reached.from.to_string())
            }),
        ),
        (
            "Strategy formula",
            reached.map_or(Cell::Empty, Cell::Formula),
        ),
        (
            "Strategy limit",
            figure(reached.and_then(Formula::limit), inward),
        ),
        (
            "Strategy average",
            figure(reached.and_then(average), inward),
        ),
    ]
}

fn at_most<'a>(value: Option<&Rational>, digits: usize) -> Cell<'a> {
    value.map_or(Cell::Empty, |value| {
        bound(value, digits, Rounding::Up, SHORT_FRACTION)
    })
}

/// A decimal on the given side of the value, after the fraction if that has at most `longest` characters.
fn bound<'a>(value: &Rational, digits: usize, side: Rounding, longest: usize) -> Cell<'a> {
    let (fraction, decimal) = (value.to_string(), decimal(value, digits, side));
    if fraction.len() > longest || fraction == decimal {
        return Cell::Number(decimal);
    }
    let relation = match side {
        _ if terminates(value, digits) => '=',
        Rounding::Down => '≥',
        Rounding::Up => '≤',
    };
    Cell::Compared(fraction, relation, decimal)
}

/// Whether this many digits give the value exactly.
fn terminates(value: &Rational, digits: usize) -> bool {
    text::decimal(value, digits, Rounding::Down) == text::decimal(value, digits, Rounding::Up)
}

/// A decimal on the given side of the value. It looks like a whole number only if the value is that number.
pub fn decimal(value: &Rational, digits: usize, side: Rounding) -> String {
    let shown = text::decimal(value, digits, side);
    if shown.contains(['.', 'e']) || terminates(value, digits) {
        shown
    } else if shown.trim_start_matches('-').len() < digits {
        format!("{shown}.0")
    } else {
        let mantissa = shown.trim_end_matches('0');
        format!("{mantissa}e{}", shown.len() - mantissa.len())
    }
}
