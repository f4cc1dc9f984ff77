//! `seqbound repeat`.

use super::certificate::verified;
use super::failure::Failure;
use super::flags::number;
use super::output;
use clap::{ArgGroup, Args};
use seqbound::poly::Rational;
use seqbound::quantum::{Errors, Repetition};
use seqbound::verifier::Limits;
use seqbound::verifier::text::{self, Rounding};
use std::path::PathBuf;
use std::process::ExitCode;

/// The digits of an error's bound: enough to quote.
const DIGITS: usize = 6;

/// The arguments of `repeat`.
#[derive(Args)]
#[command(group(ArgGroup::new("question").required(true).args(["runs", "type_i"])))]
#[command(after_help = "\
Examples:
  seqbound repeat ghz_N5.cbor --runs 50 --threshold 45
  seqbound repeat ghz_N5.cbor --type-i 1e-6 --type-ii 1e-6")]
pub struct Arguments {
    /// A certificate of a protocol with a target, or of a test for magic states
    certificate: PathBuf,
    /// Bound the errors of this many runs
    #[arg(long, value_name = "N", requires = "threshold")]
    runs: Option<usize>,
    /// Accept if at least this many of them do
    #[arg(long, value_name = "K", requires = "runs", conflicts_with = "type_i")]
    threshold: Option<usize>,
    /// Find the fewest runs with at most this type-I error
    #[arg(long, value_name = "E", requires = "type_ii", value_parser = number, allow_negative_numbers = true)]
    type_i: Option<Rational>,
    /// And at most this type-II error
    #[arg(long, value_name = "E", requires = "type_i", conflicts_with = "runs", value_parser = number, allow_negative_numbers = true)]
    type_ii: Option<Rational>,
    /// Print one line of JSON, with exact numbers
    #[arg(long)]
    json: bool,
}

/// Verifies the certificate, and prints the errors of the repeated test.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let single = Errors::of(&verified(&arguments.certificate, &Limits::default())?)?;
    let wanted = arguments.type_i.clone().zip(arguments.type_ii.clone());
    let Repetition {
        runs,
        threshold,
        errors,
        ..
    } = match wanted {
        Some((type_i, type_ii)) => Repetition::fewest(&single, &Errors { type_i, type_ii })?,
        None => Repetition::new(
            &single,
            arguments.runs.unwrap_or(0),
            arguments.threshold.unwrap_or(0),
        )?,
    };
    output::print(if arguments.json {
        text::json(&serde_json::json!({
            "runs": runs,
            "threshold": threshold,
            "type_i": text::fraction(&errors.type_i),
            "type_ii": text::fraction(&errors.type_ii),
        }))
    } else {
        let [type_i, type_ii] = [errors.type_i, errors.type_ii]
            .map(|error| text::decimal(&error, DIGITS, Rounding::Up));
        format!(
            "Accept if at least {threshold} of {runs} runs do.\n  type-I error <= {type_i}\n  type-II error <= {type_ii}"
        )
    })?;
    Ok(ExitCode::SUCCESS)
}
