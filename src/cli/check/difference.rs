//! Where the statement of a certificate differs from that of a problem.

use seqbound::{Limits, Names, Problem, Statement, Theorem};
use serde_cbor::Value;
use serde_cbor::value::{from_value, to_value};

/// Of a long line, this many characters are shown on each side of a difference.
const CONTEXT: usize = 50;

/// The first lines at which two statements differ, as they are laid out for people.
pub struct Difference {
    /// The heading that both lines stand under, if they are indented.
    heading: Option<String>,
    pub certificate: String,
    pub problem: String,
}

impl Difference {
    /// For a theorem that is not about the problem.
    pub fn between(theorem: &Theorem, problem: &Problem, limits: &Limits) -> Self {
        let (theirs, ours) = (&theorem.lifted().statement, problem.statement());
        // Names are no difference, so both get the problem's if they fit.
        let renamed = with_names_of(theirs, ours);
        let lay_out = |theirs: &Statement, names: &Names| {
            let [theirs, ours] = [theirs, ours].map(|side| side.lay_out(names, true, limits).ok());
            Self::in_lines(&theirs?, &ours?)
        };
        // Only the one line has the kinds of round that are never played.
        let on_one_line = |theirs: &Statement| {
            let [theirs, ours] = [theirs, ours].map(|side| side.describe(limits).ok());
            Self::in_lines(&theirs?, &ours?)
        };
        renamed
            .and_then(|renamed| {
                lay_out(&renamed, problem.names()).or_else(|| on_one_line(&renamed))
            })
            .or_else(|| lay_out(theirs, &Names::default()))
            .or_else(|| Self::in_lines(&format!("{theirs:?}"), &format!("{ours:?}")))
            .unwrap_or_else(|| unreachable!("statements that are written alike are equal"))
    }

    fn in_lines(certificate: &str, problem: &str) -> Option<Self> {
        let [theirs, ours] = [certificate, problem].map(|text| Vec::from_iter(text.lines()));
        let at = (0..theirs.len().max(ours.len())).find(|&i| theirs.get(i) != ours.get(i))?;
        let indent = |line: &str| line.len() - line.trim_start().len();
        let depth =
            [&theirs, &ours].map(|lines| lines.get(at).map_or(usize::MAX, |line| indent(line)));
        let is_heading = |line: &&&str| indent(line) < depth[0].min(depth[1]);
        let heading = ours[..at].iter().rfind(is_heading);
        let [theirs, ours] = [&theirs, &ours]
            .map(|lines| lines.get(at).map_or("(nothing more)", |line| line.trim()));
        let shared = theirs
            .chars()
            .zip(ours.chars())
            .take_while(|(a, b)| a == b)
            .count();
        Some(Self {
            heading: heading.map(|line| around(line.trim(), 0)),
            certificate: around(theirs, shared),
            problem: around(ours, shared),
        })
    }
}

impl std::fmt::Display for Difference {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.heading {
            Some(heading) => writeln!(out, "The first difference is under `{heading}`")?,
            None => writeln!(out, "The first difference is")?,
        }
        writeln!(out, "  in the certificate:  {}", self.certificate)?;
        write!(out, "  in the problem:      {}", self.problem)
    }
}

/// The part of a line that is near one of its characters.
fn around(line: &str, at: usize) -> String {
    let first = if at < 2 * CONTEXT { 0 } else { at - CONTEXT };
    let end = (at + CONTEXT).max(2 * CONTEXT);
    let part: String = line.chars().take(end).skip(first).collect();
    let dots = |is_cut: bool| if is_cut { "…" } else { "" };
    format!(
        "{}{part}{}",
        dots(first > 0),
        dots(line.chars().count() > end)
    )
}

/// A statement whose variables and measurements are called as those in the same places of another.
fn with_names_of(statement: &Statement, other: &Statement) -> Option<Statement> {
    fn copy_names(to: &mut Value, from: &Value) {
        match (to, from) {
            (Value::Array(to), Value::Array(from)) if to.len() == from.len() => {
                to.iter_mut()
                    .zip(from)
                    .for_each(|(to, from)| copy_names(to, from));
            }
            (Value::Map(to), Value::Map(from)) => {
                for (key, to) in to {
                    match (key, from.get(key)) {
                        (Value::Text(key), Some(name)) if key == "name" => *to = name.clone(),
                        (_, Some(from)) => copy_names(to, from),
                        (_, None) => {}
                    }
                }
            }
            _ => {}
        }
    }
    let mut value = to_value(statement).ok()?;
    copy_names(&mut value, &to_value(other).ok()?);
    from_value(value).ok()
}
