//! `seqbound repeat`.

use super::certificate::verified;
use super::failure::Failure;
use super::flags::number;
use super::output;
use clap::{ArgGroup, Args};
use seqbound::Theorem;
use seqbound::poly::Rational;
use seqbound::quantum::{Significance, Trial};
use seqbound::verifier::text::{self, Rounding};
use seqbound::verifier::{Figure, Limits};
use std::path::PathBuf;
use std::process::ExitCode;

/// The digits of an error's bound: enough to quote.
const DIGITS: usize = 6;

/// The arguments of `repeat`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound repeat ghz_N5.cbor --runs 50 --threshold 45
  seqbound repeat ghz_N5.cbor --type-i 1e-6 --type-ii 1e-6")]
pub struct Arguments {
    /// A certificate whose total is a probability of passing, such as that of a protocol or a game
    certificate: PathBuf,
    #[command(flatten)]
    question: Question,
    /// Print one line of JSON, with the bounds as fractions
    #[arg(long)]
    json: bool,
}

/// What is asked of a certificate.
#[derive(Args)]
#[command(group(ArgGroup::new("asked").required(true).args(["runs", "type_i"])))]
pub struct Question {
    /// Bound the errors of this many runs
    #[arg(long, value_name = "N", requires = "threshold")]
    runs: Option<usize>,
    /// Accept if at least this many of them do. The type-I error is the p-value of so many passes
    #[arg(long, value_name = "K", requires = "runs", conflicts_with = "type_i")]
    threshold: Option<usize>,
    /// Find the fewest runs with at most this type-I error, or p-value
    #[arg(long, value_name = "E", value_parser = number, allow_negative_numbers = true)]
    type_i: Option<Rational>,
    /// And at most this type-II error [default: every run must pass]
    #[arg(long, value_name = "E", requires = "type_i", conflicts_with = "runs", value_parser = number, allow_negative_numbers = true)]
    type_ii: Option<Rational>,
    /// The number of rounds in a run, for a certificate of all of them [default: the worst]
    #[arg(long, value_name = "N")]
    rounds: Option<u64>,
    /// Take the total for a probability of passing, though its statement does not show it to be one
    #[arg(long)]
    is_probability: bool,
}

/// A single run, and the repeated test that answers a question about it.
#[non_exhaustive]
pub struct Repeated {
    /// The single run.
    pub trial: Trial,
    /// The repeated test.
    pub test: Significance,
}

impl Question {
    /// The answer that this theorem gives.
    pub fn answer(&self, theorem: &Theorem) -> Result<Repeated, Failure> {
        let trial = Trial::of(theorem, self.rounds, self.is_probability)?;
        let test = match &self.type_i {
            Some(type_i) => trial.fewest(type_i, self.type_ii.as_ref())?,
            None => trial.repeated(self.runs.unwrap_or(0), self.threshold.unwrap_or(0))?,
        };
        Ok(Repeated { trial, test })
    }
}

impl Repeated {
    fn json(&self) -> String {
        let mut line = serde_json::json!({
            "runs": self.test.runs,
            "threshold": self.test.threshold,
            "null": self.trial.null,
            "type_i": text::fraction(&self.test.type_i),
        });
        if let Some(type_ii) = &self.test.type_ii {
            let figure = match self.trial.assumes_a_state {
                true => Figure::TypeIiIfPositive,
                false => Figure::TypeIi,
            };
            line[figure.key()] = text::fraction(type_ii).into();
        }
        text::json(&line)
    }
}

impl std::fmt::Display for Repeated {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Significance {
            runs, threshold, ..
        } = self.test;
        let shown = |error| text::decimal(error, DIGITS, Rounding::Up);
        let type_i = shown(&self.test.type_i);
        write!(
            f,
            "Accept if at least {threshold} of {runs} runs do.\n  type-I error <= {type_i}"
        )?;
        if let Some(type_ii) = &self.test.type_ii {
            let proviso = if self.trial.assumes_a_state {
                ", if the target is a state"
            } else {
                ""
            };
            write!(f, "\n  type-II error <= {}{proviso}", shown(type_ii))?;
        }
        write!(
            f,
            "\nSo {threshold} passes have a p-value of at most {type_i}, under the null hypothesis that {}.",
            self.trial.null
        )
    }
}

/// Verifies the certificate, and prints the errors of the repeated test.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let theorem = verified(&arguments.certificate, &Limits::default())?;
    let repeated = arguments.question.answer(&theorem)?;
    output::print(match arguments.json {
        true => repeated.json(),
        false => repeated.to_string(),
    })?;
    Ok(ExitCode::SUCCESS)
}
