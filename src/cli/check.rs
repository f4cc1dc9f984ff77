//! `seqbound check`.

use super::certificate::{is_about, verified};
use super::failure::Failure;
use super::family::Family;
use super::output::{self, shown};
use clap::Args;
use seqbound::verifier::text;
use seqbound::{Limits, Names, Problem, Statement, Theorem};
use serde_cbor::Value;
use serde_cbor::value::{from_value, to_value};
use serde_json::json;
use std::path::PathBuf;
use std::process::ExitCode;

/// The exit code for a sound certificate of another problem. Like a wrong proof, it shows nothing of this one.
const OTHER_PROBLEM: u8 = 1;
/// Of a long line, this many characters are shown on each side of a difference.
const CONTEXT: usize = 50;

/// The arguments of `check`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound check certs/tick_d3_L10.cbor tick --states 3 --length 10
  seqbound check fishery_N6.cbor model examples/models/fishery.toml
  seqbound check certs/ghz_all.cbor ghz --all-rounds --json

The problem is stated as for `prove`.
Exit code: 0 if the certificate verifies and is about that problem, 1 if its proof is wrong or it is about another,
2 for bad input.")]
pub struct Arguments {
    /// A certificate
    certificate: PathBuf,
    #[command(subcommand)]
    family: Family,
    /// The problem is for every number of rounds
    #[arg(long, global = true)]
    all_rounds: bool,
    /// Print long fractions in full, and not as decimals
    #[arg(long, global = true)]
    exact: bool,
    /// Print the line of `verify --json`, with `matches` and any `difference`
    #[arg(long, global = true)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

/// The first lines at which two statements differ, as they are laid out for people.
struct Difference {
    /// The heading that both lines stand under, if they are indented.
    heading: Option<String>,
    certificate: String,
    problem: String,
}

/// Verifies the certificate, and compares its statement with the problem's.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let problem = arguments.family.state(arguments.all_rounds)?.problem;
    for warning in problem.warnings() {
        output::remark(format_args!("note: {warning}"));
    }
    let (path, limits) = (&arguments.certificate, &arguments.limits);
    let theorem = verified(path, limits)?;
    let matches = is_about(&theorem, problem.statement());
    let difference = (!matches).then(|| Difference::between(&theorem, &problem, limits));
    let name = shown(path);
    output::print(match &difference {
        _ if arguments.json => {
            let mut line = theorem.to_json(&path.to_string_lossy());
            line["matches"] = matches.into();
            if let Some(found) = &difference {
                line["difference"] =
                    json!({"certificate": found.certificate, "problem": found.problem});
            }
            text::json(&line)
        }
        Some(found) => format!("{name}: verified, but about ANOTHER problem\n{found}"),
        None => format!(
            "{name}: verified, and about this problem\n{}\n  sha256 {}",
            in_own_words(&theorem, &problem, arguments.exact, limits).trim_end(),
            theorem.sha256()
        ),
    })?;
    Ok(if matches {
        ExitCode::SUCCESS
    } else {
        OTHER_PROBLEM.into()
    })
}

/// The theorem with the problem's names throughout, in place of any that the certificate has for its variables.
fn in_own_words(theorem: &Theorem, problem: &Problem, exact: bool, limits: &Limits) -> String {
    let whole = theorem.lay_out(problem.names(), exact);
    let lay_out = |statement: &Statement| statement.lay_out(problem.names(), exact, limits).ok();
    match lay_out(&theorem.lifted().statement).zip(lay_out(problem.statement())) {
        Some((theirs, ours)) => whole.replacen(theirs.trim_end(), ours.trim_end(), 1),
        None => whole,
    }
}

impl Difference {
    fn between(theorem: &Theorem, problem: &Problem, limits: &Limits) -> Self {
        let (theirs, ours) = (&theorem.lifted().statement, problem.statement());
        // Names are no difference, so both get the problem's if they fit.
        let renamed = with_names_of(theirs, ours);
        let lay_out = |theirs: &Statement, names: &Names| {
            let [theirs, ours] = [theirs, ours].map(|side| side.lay_out(names, true, limits).ok());
            Self::in_lines(&theirs?, &ours?)
        };
        (renamed.and_then(|renamed| lay_out(&renamed, problem.names())))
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
