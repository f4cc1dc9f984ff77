//! Numbers, matrices, tables and displayed lines in LaTeX, such that they fit a column of a journal.

use crate::cli::latex::{self, width};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use seqbound::poly::Rational;
use seqbound::verifier::format::{Complex, Number};
use seqbound::verifier::text::{self, Rounding};
use std::cell::Cell;

/// A fraction with more characters than this is long.
const SHORT_FRACTION: usize = 16;
/// The significant digits of the decimal that stands for one.
pub const DIGITS: usize = 9;
/// A column of a two-column page holds about this many digits.
pub const COLUMN: usize = 48;
/// A matrix or a table cannot break across pages, so one with more rows is written as a list.
const MOST_ROWS: usize = 32;

/// Whether a fraction is short enough for a paper.
pub fn is_short(value: &Rational) -> bool {
    value.to_string().len() <= SHORT_FRACTION
}

/// The entries of a matrix that are not zero, by rows.
pub struct Sparse {
    shape: [usize; 2],
    entries: Vec<([usize; 2], [Rational; 2])>,
}

impl Sparse {
    /// The matrix with this many columns, in which each row lists some columns with their real and imaginary parts.
    pub fn new<Row: IntoIterator<Item = (usize, [Rational; 2])>>(
        columns: usize,
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        let (mut shape, mut entries) = ([0, columns], Vec::new());
        for row in rows {
            entries.extend(row.into_iter().map(|(j, entry)| ([shape[0], j], entry)));
            shape[0] += 1;
        }
        entries.retain(|(_, parts)| !parts.iter().all(Zero::is_zero));
        Self { shape, entries }
    }

    pub fn complex(rows: &[Vec<Complex>]) -> Self {
        Self::dense(rows, |Complex(re, im)| [re.0.clone(), im.0.clone()])
    }

    pub fn real(rows: &[impl AsRef<[Number]>]) -> Self {
        Self::dense(rows, |Number(re)| [re.clone(), Rational::zero()])
    }

    fn dense<T>(rows: &[impl AsRef<[T]>], parts: fn(&T) -> [Rational; 2]) -> Self {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        Self::new(
            columns,
            rows.iter()
                .map(|row| row.as_ref().iter().map(parts).enumerate()),
        )
    }

    pub fn is_zero(&self) -> bool {
        self.entries.is_empty()
    }

    /// The least common denominator, if it has few digits.
    fn denominator(&self) -> Option<BigInt> {
        const MOST_BITS: u64 = 24;
        let mut parts = self.entries.iter().flat_map(|(_, parts)| parts);
        parts.try_fold(BigInt::one(), |common, part| {
            let is_small = |denominator: &BigInt| denominator.bits() <= MOST_BITS;
            is_small(part.denom())
                .then(|| common.lcm(part.denom()))
                .filter(is_small)
        })
    }
}

/// Writes the numbers of a statement or a strategy, and remembers whether it has cut one short.
pub struct Numbers {
    exact: bool,
    /// The imaginary unit.
    unit: &'static str,
    has_cut: Cell<bool>,
}

impl Numbers {
    /// Unless `exact`, a long fraction becomes its first decimal digits, and dots.
    pub fn new(exact: bool, variables: &[String]) -> Self {
        let is_taken = variables.iter().any(|name| name == "i");
        let unit = if is_taken { "\\sqrt{-1}" } else { "i" };
        Self {
            exact,
            unit,
            has_cut: Cell::new(false),
        }
    }

    pub fn has_cut(&self) -> bool {
        self.has_cut.get()
    }

    pub fn real(&self, value: &Rational) -> String {
        let [down, up] =
            [Rounding::Down, Rounding::Up].map(|side| text::decimal(&value.abs(), DIGITS, side));
        let (sign, fraction) = (
            if value.is_negative() { "-" } else { "" },
            value.abs().to_string(),
        );
        if down == up && down.len() < fraction.len() && !self.exact {
            return latex::number(&format!("{sign}{down}"));
        }
        if self.exact || is_short(value) {
            return latex::number(&value.to_string());
        }
        self.has_cut.set(true);
        let (digits, exponent) = down.split_at(down.find('e').unwrap_or(down.len()));
        // The zeros at the end are digits too, and without a point the dots would read as more of a whole number.
        let point = if digits.contains('.') { "" } else { "." };
        let written = digits.trim_start_matches(['0', '.']).replace('.', "").len();
        let zeros = "0".repeat(DIGITS.saturating_sub(written));
        if written > DIGITS {
            let rest = digits[1..].get(..DIGITS - 1).unwrap_or_default();
            return format!(
                "{sign}{}.{rest}\\ldots\\times10^{{{}}}",
                &digits[..1],
                written - 1
            );
        }
        let power = exponent
            .strip_prefix('e')
            .map(|power| format!("\\times10^{{{power}}}"));
        format!(
            "{sign}{digits}{point}{zeros}\\ldots{}",
            power.unwrap_or_default()
        )
    }

    /// A coefficient times a factor, which is empty for 1, as a term of [`latex::sum`].
    pub fn term(&self, coefficient: &Rational, factor: &str) -> (bool, String) {
        let size = coefficient.abs();
        let term = match factor {
            "" => self.real(&size),
            _ if size.is_one() => factor.into(),
            _ => format!("{}\\,{factor}", self.real(&size)),
        };
        (coefficient.is_negative(), term)
    }

    pub fn unit(&self) -> &'static str {
        self.unit
    }

    fn complex(&self, [re, im]: &[Rational; 2]) -> String {
        let parts = [(re, ""), (im, self.unit)]
            .into_iter()
            .filter(|(part, _)| !part.is_zero());
        latex::sum(parts.map(|(part, factor)| self.term(part, factor)))
    }

    /// An equation that defines the matrix of this name, with a common denominator drawn out if that is narrower. One
    /// that is too large for a column is given by its entries.
    pub fn matrix(&self, name: &str, matrix: &Sparse) -> String {
        let [height, breadth] = matrix.shape;
        let written = |scale: &Rational| {
            let mut cells = vec![vec!["0".to_owned(); breadth]; height];
            for ([i, j], parts) in &matrix.entries {
                cells[*i][*j] = self.complex(&[&parts[0] * scale, &parts[1] * scale]);
            }
            let factor = if scale.is_one() {
                String::new()
            } else {
                latex::number(&scale.recip().to_string())
            };
            (
                width(&factor) + array_width(&cells),
                format!("{name} = {factor}{}", array(&cells)),
            )
        };
        if height <= MOST_ROWS && breadth <= COLUMN {
            let plain = written(&Rational::one());
            let drawn = matrix.denominator().map(|common| written(&common.into()));
            // The factor itself takes this much room.
            let narrower = drawn
                .filter(|drawn| drawn.0 <= plain.0 + 1)
                .unwrap_or(plain);
            if narrower.0 <= COLUMN {
                return format!("${}$", narrower.1);
            }
        }
        let entries = matrix
            .entries
            .iter()
            .map(|(place, parts)| (*place, self.complex(parts)));
        by_entries(name, matrix.shape, entries)
    }
}

/// A matrix in words, from the entries that are not zero.
pub fn by_entries(
    name: &str,
    [height, breadth]: [usize; 2],
    entries: impl Iterator<Item = ([usize; 2], String)>,
) -> String {
    let listed = entries.map(|([i, j], entry)| format!("$({i}, {j})\\colon {entry}$"));
    match Vec::from_iter(listed).join(", ") {
        listed if listed.is_empty() => format!("${name} = 0$"),
        listed => format!(
            "${name}$ is ${height} \\times {breadth}$, with the entries {listed}, and otherwise $0$"
        ),
    }
}

/// A matrix of these cells, in math mode.
pub fn array(cells: &[Vec<String>]) -> String {
    let columns = "c".repeat(cells.first().map_or(1, Vec::len).max(1));
    let rows = Vec::from_iter(cells.iter().map(|row| row.join(" & "))).join(" \\\\[2pt] ");
    format!("\\left(\\begin{{array}}{{@{{}}{columns}@{{}}}} {rows} \\end{{array}}\\right)")
}

/// About how many digits these cells are wide, with the gaps between them.
pub fn array_width(cells: &[Vec<String>]) -> usize {
    const GAP: usize = 2;
    let widest = |j: usize| {
        cells
            .iter()
            .filter_map(|row| row.get(j))
            .map(|cell| width(cell))
            .max()
    };
    (0..).map_while(widest).map(|width| width + GAP).sum()
}

/// Lines that are set off from the text. Unlike displayed equations, they break where they are too long.
pub fn lines(lines: &[String]) -> String {
    let items = String::from_iter(lines.iter().map(|line| format!("\\item\\relax {line}\n")));
    format!(
        "\\begin{{list}}{{}}{{\\leftmargin=1.5em \\itemindent=-0.5em \\topsep=3pt \\itemsep=3pt \\parsep=0pt}}\
         \\raggedright \\lineskiplimit=2pt \\lineskip=2pt\n{items}\\end{{list}}"
    )
}

/// A table whose first row has the headings, or a line for each row if it is too large.
pub fn table(rows: &[Vec<String>]) -> String {
    let (headings, body) = (&rows[0], &rows[1..]);
    if array_width(rows) > COLUMN || body.len() > MOST_ROWS {
        let line = |row: &Vec<String>| {
            let cells = headings
                .iter()
                .zip(row)
                .filter(|(_, cell)| !cell.is_empty());
            Vec::from_iter(cells.map(|(heading, cell)| format!("{heading}: {cell}"))).join("; ")
        };
        return lines(&Vec::from_iter(body.iter().map(line)));
    }
    let row = |cells: &Vec<String>| format!("{} \\\\\n", cells.join(" & "));
    format!(
        "\\begin{{center}}\\renewcommand{{\\arraystretch}}{{1.25}}\\tabcolsep=5pt\n\\begin{{tabular}}{{{}}}\n{}\\hline\n{}\
         \\end{{tabular}}\\end{{center}}",
        "c".repeat(headings.len()),
        row(headings),
        String::from_iter(body.iter().map(row))
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_number_shows_its_own_first_digits() {
        let tail = text::parse("1/3000000000000000000000000000001").unwrap();
        for (value, written) in [
            ("0.5", "0.500000000\\ldots"),
            ("-2", "-1.99999999\\ldots"),
            ("120", "120.000000\\ldots"),
            ("0.00123", "0.00123000000\\ldots"),
            ("2e-9", "2.00000000\\ldots\\times10^{-9}"),
            ("123456789123", "1.23456789\\ldots\\times10^{11}"),
        ] {
            let numbers = Numbers::new(false, &[]);
            assert_eq!(
                numbers.real(&(text::parse(value).unwrap() + &tail)),
                written
            );
            assert!(numbers.has_cut());
        }
    }
}
