//! Tables in Markdown and in LaTeX.

use super::table::{Cell, Table};
use crate::cli::latex;
use seqbound::verifier::text;
use std::path::Path;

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
        Cell::File(path) => latex::text(&name(path)),
    };
    let table = |table: &Table| {
        let line = |row: &Vec<Cell>| {
            format!(
                "{} \\\\\n",
                Vec::from_iter(row.iter().map(cell)).join(" & ")
            )
        };
        let rows: String = table.rows.iter().map(line).collect();
        let head = format!("\\hline\n{} \\\\\n\\hline", table.headers.join(" & "));
        let note = table
            .note
            .as_ref()
            .map_or(String::new(), |note| format!(". {note}"));
        format!(
            "\n\\begin{{longtable}}{{{}}}\n\\caption{{{}}} \\\\\n{head}\n\\endfirsthead\n{head}\n\\endhead\n\
             {rows}\\hline\n\\end{{longtable}}\n",
            "l".repeat(table.headers.len()),
            latex::text(&format!("{}{note}", table.title))
        )
    };
    format!(
        "% Needs \\usepackage{{longtable}}.\n\\begingroup\\small\\renewcommand{{\\arraystretch}}{{1.3}}\n{}\\endgroup\n",
        tables.iter().map(table).collect::<String>()
    )
}
