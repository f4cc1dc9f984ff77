//! `seqbound check`.

mod difference;

use super::certificate::{is_about, verified};
use super::failure::Failure;
use super::family::Family;
use super::output::{self, shown};
use clap::Args;
use difference::Difference;
use seqbound::verifier::text;
use seqbound::{Limits, Problem, Statement, Theorem};
use serde_json::json;
use std::path::PathBuf;
use std::process::ExitCode;

/// The exit code for a sound certificate of another problem. Like a wrong proof, it shows nothing of this one.
const OTHER_PROBLEM: u8 = 1;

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
