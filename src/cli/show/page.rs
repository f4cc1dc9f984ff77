//! A page of words and mathematics, in plain text or LaTeX.

use super::typeset::{self, Numbers, Sparse};
use crate::cli::certificate::compare;
use crate::cli::latex;
use num_traits::{One, Signed};
use seqbound::poly::Rational;
use seqbound::verifier::format::{Formula, Number, Term};
use seqbound::verifier::text::{self, Rounding};

/// The digits of the decimal that stands for a long fraction.
const BRIEF_DIGITS: usize = 12;

/// The letters that the page's own sentences use for indices and value functions.
const OWN_LETTERS: &str = "cijkUVW";
/// Those that stand in for one that a variable has. No sentence uses them.
const SPARE_INDICES: &str = "nmlrpq";
const SPARE_FUNCTIONS: &str = "FGHJQR";

/// Which numbers are cut to decimals.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    /// None.
    Exact,
    /// Long fractions in the bounds and the strategy.
    Brief,
    /// All that this many significant digits make shorter.
    Digits(usize),
}

/// How a page is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Text,
    Latex,
}

impl Notation {
    fn name(self, name: &str) -> String {
        match self {
            Self::Text => name.into(),
            Self::Latex => latex::name(name),
        }
    }
}

/// Some mathematics, in the notation of the page that made it.
pub struct Math(String);

/// A page being written.
pub struct Page {
    notation: Notation,
    precision: Precision,
    /// Of all variables and then the clock, in the notation.
    names: Vec<String>,
    /// Each of our letters that a variable has too, with the symbol that replaces it.
    replaced: Vec<(char, String)>,
    /// The indentation of the next line.
    pub depth: usize,
    lines: Vec<String>,
}

impl Page {
    /// An empty page about variables with these printable names.
    pub fn new(notation: Notation, precision: Precision, names: &[String]) -> Self {
        let clock = text::unused_letter("ατσ", |letter| names.iter().any(|name| name == letter));
        let replaced = replaced_letters(names);
        let names = names
            .iter()
            .map(|name| text::variable(name))
            .chain([clock])
            .map(|name| notation.name(&name))
            .collect();
        Self {
            notation,
            precision,
            names,
            replaced,
            depth: 0,
            lines: Vec::new(),
        }
    }

    /// Names this many more variables, which a proof numbers just before the clock.
    pub fn add_records(&mut self, count: usize) -> Vec<Math> {
        let (notation, first) = (self.notation, self.names.len() - 1);
        let mut stem = "y".to_owned();
        let named =
            |stem: &str| Vec::from_iter((0..count).map(|i| notation.name(&format!("{stem}[{i}]"))));
        while named(&stem).iter().any(|name| self.names.contains(name)) {
            stem.push('y');
        }
        let names = named(&stem);
        self.names.splice(first..first, names.clone());
        names.into_iter().map(Math).collect()
    }

    /// Starts a section.
    pub fn heading(&mut self, title: &str) {
        let gap = if self.lines.is_empty() { "" } else { "\n" };
        self.lines
            .push(self.either(format!("{gap}{title}"), format!("\\section*{{{title}}}")));
        self.depth = 1;
    }

    /// Adds a line that is shown as it is, whoever wrote it.
    pub fn words(&mut self, words: &str) {
        self.push(&self.either(words.into(), latex::text(words)));
    }

    /// Adds a table of anyone's text, whose first row has the headings. Plain text has it as these lines.
    pub fn table(&mut self, rows: &[Vec<String>], plain: &str) {
        if self.notation == Notation::Text {
            return plain.lines().for_each(|line| self.words(line));
        }
        let row = |cells: &Vec<String>| Vec::from_iter(cells.iter().map(|cell| latex::text(cell)));
        self.source(latex::wrapped(&typeset::table(&Vec::from_iter(
            rows.iter().map(row),
        ))));
    }

    /// Adds LaTeX as it is, and nothing to plain text.
    pub fn source(&mut self, latex: String) {
        self.lines
            .extend((self.notation == Notation::Latex).then_some(latex));
    }

    /// Sets a matrix as one, and says whether it could: plain text has no way to.
    pub fn matrix(&mut self, name: &str, matrix: &Sparse) -> bool {
        let is_typeset = self.notation == Notation::Latex;
        if is_typeset {
            self.push(&Numbers::new(self.is_exact(), &[]).matrix(name, matrix));
        }
        is_typeset
    }

    /// Adds a sentence of ours. Between dollar signs it has mathematics in LaTeX, where each `@` takes a value.
    pub fn line<const N: usize>(&mut self, sentence: &str, values: [Math; N]) {
        let sentence = &self.with_unused_letters(sentence);
        let plain = [
            ("$", ""),
            ("\\ge", ">="),
            ("\\le", "<="),
            ("\\bmod", "mod"),
            ("\\sqrt{w}", "sqrt(w)"),
            ("{", ""),
            ("}", ""),
        ];
        let plain = plain.iter().fold(sentence.to_owned(), |text, (from, to)| {
            text.replace(from, to)
        });
        let sentence = self.either(plain, sentence.into());
        let values = values.iter().map(|value| value.0.as_str()).chain([""]);
        self.push(
            &sentence
                .split('@')
                .zip(values)
                .flat_map(<[&str; 2]>::from)
                .collect::<String>(),
        );
    }

    /// A sentence of ours, in whose mathematics no letter is also a variable.
    fn with_unused_letters(&self, sentence: &str) -> String {
        let (mut written, mut is_math, mut is_command) = (String::new(), false, false);
        for c in sentence.chars() {
            is_math ^= c == '$';
            is_command = c == '\\' || (is_command && c.is_ascii_alphabetic());
            match self.replaced.iter().find(|(letter, _)| *letter == c) {
                Some((_, symbol)) if is_math && !is_command => written.push_str(symbol),
                _ => written.push(c),
            }
        }
        written
    }

    fn push(&mut self, line: &str) {
        self.lines.push(match self.notation {
            Notation::Text => format!("{}{line}", "  ".repeat(self.depth)),
            Notation::Latex => {
                let margin = self.depth.saturating_sub(1);
                format!(
                    "{{\\leftskip={margin}em \\hangindent=2em {}\\par}}",
                    latex::wrapped(line)
                )
            }
        });
    }

    fn either(&self, text: String, latex: String) -> String {
        if self.notation == Notation::Text {
            text
        } else {
            latex
        }
    }

    /// The finished page.
    pub fn finish(self) -> String {
        let body = self.lines.join("\n");
        let preamble = "\\documentclass{article}\n\\parindent=0pt \\parskip=4pt \\lineskiplimit=2pt \\lineskip=3pt";
        let document = format!("{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}");
        self.either(body, document)
    }

    /// A name such as `A[i][j]`.
    pub fn symbol(&self, name: &str) -> Math {
        Math(self.notation.name(name))
    }

    /// The name of a variable, by its number.
    pub fn variable(&self, number: usize) -> Math {
        Math(self.names[number].clone())
    }

    /// The name of α.
    pub fn clock(&self) -> Math {
        Math(self.names[self.names.len() - 1].clone())
    }

    /// A number that is never rounded.
    pub fn exact(&self, value: impl ToString) -> Math {
        let written = value.to_string();
        Math(self.either(written.clone(), latex::number(&written)))
    }

    /// A number of the proof, rounded to that side if the page has few digits.
    pub fn number(&self, value: &Rational, side: Rounding) -> Math {
        match self.precision {
            Precision::Digits(_) => self.brief(value, side),
            _ => self.exact(value),
        }
    }

    /// A bound, or a number of the strategy, rounded to that side if it is long.
    pub fn brief(&self, value: &Rational, side: Rounding) -> Math {
        self.exact(self.cut(value, side).unwrap_or_else(|| value.to_string()))
    }

    /// A number for a line of words, rounded down if it is long.
    pub fn plain(&self, value: &Rational) -> String {
        self.cut(value, Rounding::Down)
            .unwrap_or_else(|| value.to_string())
    }

    /// Whether every number is printed in full.
    pub fn is_exact(&self) -> bool {
        self.precision == Precision::Exact
    }

    /// Whether [`Page::brief`] changes this number's value.
    pub fn rounds(&self, value: &Rational) -> bool {
        self.cut(value, Rounding::Down)
            .is_some_and(|cut| text::parse(&cut).is_none_or(|cut| compare(&cut, value).is_ne()))
    }

    fn cut(&self, value: &Rational, side: Rounding) -> Option<String> {
        let length = value.to_string().len();
        let digits = match self.precision {
            Precision::Digits(digits) => digits,
            Precision::Brief if !text::is_short(value) => BRIEF_DIGITS,
            _ => return None,
        };
        Some(text::decimal(value, digits, side)).filter(|cut| cut.len() < length)
    }

    /// A polynomial in the variables and the clock.
    pub fn polynomial(&self, terms: &[Term]) -> Math {
        let times = self.either("*".into(), "\\,".into());
        let term = |Term(coefficient, powers): &Term| {
            let size = coefficient.0.abs();
            let size =
                (!size.is_one() || powers.is_empty()).then(|| self.number(&size, Rounding::Down).0);
            let factors = size
                .into_iter()
                .chain(powers.iter().map(|power| self.power(*power)));
            (
                coefficient.0.is_negative(),
                Vec::from_iter(factors).join(&times),
            )
        };
        Math(latex::sum(terms.iter().map(term)))
    }

    fn power(&self, (variable, exponent): (u32, u32)) -> String {
        let name = &self.names[variable as usize];
        match exponent {
            1 => name.clone(),
            _ => self.either(
                format!("{name}^{exponent}"),
                format!("{name}^{{{exponent}}}"),
            ),
        }
    }

    /// A bound as a function of N. It is never rounded.
    pub fn formula(&self, formula: &Formula) -> Math {
        Math(self.either(text::formula(formula), latex::formula(formula)))
    }

    /// `x = 1, y ≈ 0.333`, for the variables of these names.
    pub fn assignment(&self, names: &[String], values: &[Number]) -> Math {
        let equation = |(name, Number(value)): (&String, &Number)| {
            let relation = match self.rounds(value) {
                true => self.either("≈".into(), "\\approx".into()),
                false => "=".into(),
            };
            let value = self.brief(value, Rounding::Down).0;
            format!(
                "{} {relation} {value}",
                self.notation.name(&text::variable(name))
            )
        };
        let comma = self.either(", ".into(), ",\\allowbreak\\; ".into());
        Math(Vec::from_iter(names.iter().zip(values).map(equation)).join(&comma))
    }
}

/// A symbol for each of our letters that is one of these names, or for a function begins one such as `V_2`.
fn replaced_letters(names: &[String]) -> Vec<(char, String)> {
    let is_named = |symbol: &str| {
        let is_function = symbol.starts_with(char::is_uppercase);
        let mut rests = names.iter().filter_map(|name| name.strip_prefix(symbol));
        rests.any(|rest| rest.is_empty() || (is_function && rest.starts_with('_')))
    };
    let mut replaced: Vec<(char, String)> = Vec::new();
    for letter in OWN_LETTERS
        .chars()
        .filter(|letter| is_named(&letter.to_string()))
    {
        let spare = if letter.is_uppercase() {
            SPARE_FUNCTIONS
        } else {
            SPARE_INDICES
        };
        let is_taken =
            |symbol: &str| is_named(symbol) || replaced.iter().any(|(_, used)| used == symbol);
        replaced.push((letter, text::unused_letter(spare, is_taken)));
    }
    replaced
}
