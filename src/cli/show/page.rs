//! A page of words and mathematics, in plain text or LaTeX.

use crate::cli::latex;
use clap::ValueEnum;
use num_traits::{One, Signed};
use seqbound::poly::Rational;
use seqbound::verifier::format::{Formula, Term};
use seqbound::verifier::text::{self, Rounding};

/// Lines of LaTeX source are broken at the first space past this column, as TeX cannot read very long ones.
const COLUMNS: usize = 100;

/// A value of `--format`.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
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
    /// Significant digits, unless numbers are exact.
    digits: Option<usize>,
    /// Of all variables and then the clock, in the notation.
    names: Vec<String>,
    /// The indentation of the next line.
    pub depth: usize,
    lines: Vec<String>,
}

impl Page {
    /// An empty page about variables with these printable names.
    pub fn new(notation: Notation, digits: Option<usize>, names: &[String]) -> Self {
        let mut clock = "α".to_owned();
        while names.contains(&clock) {
            clock.push('\'');
        }
        let names = names
            .iter()
            .cloned()
            .chain([clock])
            .map(|name| notation.name(&name))
            .collect();
        Self {
            notation,
            digits,
            names,
            depth: 0,
            lines: Vec::new(),
        }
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

    /// Adds a sentence of ours. Between dollar signs it has mathematics in LaTeX, where each `@` takes a value.
    pub fn line<const N: usize>(&mut self, sentence: &str, values: [Math; N]) {
        let plain = [
            ("$", ""),
            ("\\ge", ">="),
            ("\\le", "<="),
            ("\\bmod", "mod"),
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

    fn push(&mut self, line: &str) {
        self.lines.push(match self.notation {
            Notation::Text => format!("{}{line}", "  ".repeat(self.depth)),
            Notation::Latex => {
                let margin = self.depth.saturating_sub(1);
                format!(
                    "{{\\leftskip={margin}em \\hangindent=2em {}\\par}}",
                    wrapped(line)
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
        let document =
            format!("{preamble}\n\\begin{{document}}\n\\raggedright\n{body}\n\\end{{document}}");
        self.either(body, document)
    }

    /// A name such as `A[i][j]`.
    pub fn symbol(&self, name: &str) -> Math {
        Math(self.notation.name(name))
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

    /// A number, rounded to that side if the page rounds and that makes it shorter.
    pub fn number(&self, value: &Rational, side: Rounding) -> Math {
        let exact = value.to_string();
        let rounded = self.digits.map(|digits| text::decimal(value, digits, side));
        self.exact(
            rounded
                .filter(|rounded| rounded.len() < exact.len())
                .unwrap_or(exact),
        )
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

    /// `x = 1, y = 2`, for the variables from `first` on.
    pub fn assignment<'a>(&self, first: usize, values: impl Iterator<Item = &'a Rational>) -> Math {
        let equation = |(i, value)| {
            format!(
                "{} = {}",
                self.names[first + i],
                self.number(value, Rounding::Down).0
            )
        };
        let comma = self.either(", ".into(), ",\\allowbreak\\; ".into());
        Math(Vec::from_iter(values.enumerate().map(equation)).join(&comma))
    }
}

fn wrapped(line: &str) -> String {
    let (mut source, mut column) = (String::new(), 0);
    for word in line.split(' ').filter(|word| !word.is_empty()) {
        if column > COLUMNS {
            source.push('\n');
            column = 0;
        } else if column > 0 {
            source.push(' ');
        }
        source.push_str(word);
        column += word.len() + 1;
    }
    source
}
