//! Tables in Markdown and in LaTeX.

use super::table::{Cell, Table};
use crate::cli::latex;
use seqbound::verifier::text;
use std::path::Path;

/// The digits that a line of a LaTeX table holds: on the narrowest usual page, and in smaller type with 1-inch margins.
const NARROW_PAGE: usize = 72;
const WIDE_PAGE: usize = 108;
/// The gap between two columns, in digits.
const GAP: usize = 2;

/// Tables under headings. With `link`, each file is a link to that text followed by its path.
pub fn markdown(tables: &[Table], link: Option<&str>) -> String {
    let cell = |cell: &Cell| match cell {
        Cell::Empty => "–".into(),
        Cell::Text(text) => literal(text),
        Cell::Number(number) => number.clone(),
        Cell::Compared(fraction, relation, decimal) => format!("{fraction} {relation} {decimal}"),
        Cell::Formula(formula) => format!("`{}`", text::formula(formula)),
        Cell::File(path) => match link {
            Some(base) => format!("[{}]({})", literal(&name(path)), address(base, path)),
            None => literal(&text::escape(&slashed(path))),
        },
    };
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let table = |table: &Table| {
        let headers = line(table.headers.iter().map(ToString::to_string).collect());
        let rule = "|---".repeat(table.headers.len());
        let rows: String = table
            .rows
            .iter()
            .map(|row| line(row.iter().map(cell).collect()))
            .collect();
        let note = table
            .note
            .as_ref()
            .map_or(String::new(), |note| format!("{}\n\n", literal(note)));
        format!(
            "## {}\n\n{note}{headers}{rule}|\n{rows}",
            literal(&table.title)
        )
    };
    Vec::from_iter(tables.iter().map(table)).join("\n")
}

/// Text in which no character is markup.
fn literal(text: &str) -> String {
    let characters: Vec<_> = text.chars().collect();
    let is_letter = |at: Option<usize>| {
        at.and_then(|at| characters.get(at))
            .is_some_and(|c| c.is_alphanumeric())
    };
    let shown = |(i, &c): (usize, &char)| match c {
        // Within a word it starts no emphasis.
        '_' if is_letter(i.checked_sub(1)) && is_letter(Some(i + 1)) => c.to_string(),
        // Not every renderer takes a backslash before these.
        '|' | '<' | '>' | '&' | '~' | '$' | ':' | '@' => format!("&#{};", u32::from(c)),
        '\\' | '`' | '*' | '_' | '[' | ']' | '{' | '}' | '#' | '!' => format!("\\{c}"),
        _ => c.to_string(),
    };
    characters.iter().enumerate().map(shown).collect()
}

/// A link's destination. The base is the caller's own, and may be a web address.
fn address(base: &str, path: &Path) -> String {
    let encoded = |text: &str, kept: &[u8]| -> String {
        let byte = |byte: u8| match byte.is_ascii_alphanumeric() || kept.contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        text.bytes().map(byte).collect()
    };
    let slash = if base.is_empty() || base.ends_with('/') {
        ""
    } else {
        "/"
    };
    format!(
        "{}{slash}{}",
        encoded(base, b"-._~/:%"),
        encoded(&slashed(path), b"-._~/")
    )
}

fn slashed(path: &Path) -> String {
    let path = path.strip_prefix(".").unwrap_or(path);
    path.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

fn name(path: &Path) -> String {
    text::escape(&path.file_stem().unwrap_or_default().to_string_lossy())
}

/// Tables to `\input`, which may run over several pages.
pub fn latex(tables: &[Table]) -> String {
    let cell = |cell: &Cell| match cell {
        Cell::Empty => "--".into(),
        Cell::Text(text) => latex::text(text),
        Cell::Number(number) => format!("${}$", latex::number(number)),
        Cell::Compared(fraction, relation, decimal) => {
            let relation = relation
                .to_string()
                .replace('≤', "\\le")
                .replace('≥', "\\ge");
            format!(
                "${} {relation} {}$",
                latex::number(fraction),
                latex::number(decimal)
            )
        }
        Cell::Formula(formula) => format!("${}$", latex::formula(formula)),
        Cell::File(path) => latex::breakable(&name(path)),
    };
    let table = |table: &Table| {
        let mut rows = vec![Vec::from_iter(
            table.headers.iter().map(ToString::to_string),
        )];
        rows.extend(table.rows.iter().map(|row| row.iter().map(cell).collect()));
        // A problem is named in the first of its rows.
        if table.headers.first() == Some(&"Problem") {
            for i in (2..rows.len()).rev() {
                if rows[i][0] == rows[i - 1][0] {
                    rows[i][0].clear();
                }
            }
        }
        let note = table
            .note
            .as_ref()
            .map_or(String::new(), |note| format!(". {note}"));
        longtable(&latex::text(&format!("{}{note}", table.title)), &rows)
    };
    format!(
        "% Needs \\usepackage{{longtable}}.\n\\begingroup\\small\\renewcommand{{\\arraystretch}}{{1.3}}\n{}\\endgroup\n",
        tables.iter().map(table).collect::<String>()
    )
}

/// A table whose first row has the headers. If it is too wide for a page, it gets smaller type and cells that wrap.
fn longtable(caption: &str, rows: &[Vec<String>]) -> String {
    let widest = |column: usize, width: fn(&str) -> usize| {
        rows.iter()
            .map(|row| width(&row[column]))
            .max()
            .unwrap_or(0)
    };
    let columns = 0..rows[0].len();
    let natural = Vec::from_iter(columns.clone().map(|column| widest(column, latex::width)));
    let fits = natural.iter().map(|width| width + GAP).sum::<usize>() <= NARROW_PAGE;
    let line = |row: &Vec<String>| match fits {
        true => format!("{} \\\\\n", row.join(" & ")),
        false => format!(
            "\\raggedright {} \\tabularnewline\n",
            row.join(" & \\raggedright ")
        ),
    };
    let (mut size, mut layout) = ("", "l".repeat(natural.len()));
    if !fits {
        // The headers give way first and then the widest columns, down to their longest words.
        let of_body = |column: usize| {
            rows[1..]
                .iter()
                .map(|row| latex::width(&row[column]))
                .max()
                .unwrap_or(0)
        };
        let natural = Vec::from_iter(columns.clone().map(of_body));
        let longest_word = |cell: &str| cell.split([' ', '_']).map(latex::width).max().unwrap_or(0);
        let least = Vec::from_iter(columns.map(|column| widest(column, longest_word)));
        let capped = |cap: usize| {
            natural
                .iter()
                .zip(&least)
                .map(move |(&natural, &least)| natural.min(cap).max(least) + GAP)
        };
        let cap = (1..=WIDE_PAGE)
            .rev()
            .find(|&cap| capped(cap).sum::<usize>() <= WIDE_PAGE)
            .unwrap_or(1);
        let total = capped(cap).sum::<usize>();
        let column =
            |width: usize| format!("p{{\\dimexpr\\linewidth*{width}/{total}-2\\tabcolsep\\relax}}");
        (size, layout) = (
            "\\footnotesize\\tabcolsep=3pt\n",
            capped(cap).map(column).collect(),
        );
    }
    let head = format!("\\hline\n{}\\hline", line(&rows[0]));
    format!(
        "\n{{{size}\\begin{{longtable}}{{{layout}}}\n\\caption{{{caption}}} \\\\\n{head}\n\\endfirsthead\n{head}\n\\endhead\n\
         {}\\hline\n\\end{{longtable}}}}\n",
        String::from_iter(rows[1..].iter().map(line))
    )
}
