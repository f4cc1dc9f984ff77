//! The command line of `verify`.

use crate::limits::Limits;
use crate::text;
use clap::Parser;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::path::PathBuf;

/// Rechecks seqbound certificates in exact arithmetic, and prints what each one proves.
#[derive(Parser)]
#[command(name = "verify", version)]
#[command(after_help = "\
Examples:
  verify certs/tick_d3_L10.cbor
  verify certs/tick_d3_L10.cbor --expect-upper 0.10547 --json
  verify certs/ghz_all.cbor --at 1000

Exit code: 0 if every file is a complete proof, 1 if a proof is wrong or misses an \
    expectation, 2 if a file is unreadable, malformed or past a limit, or says nothing of --at N.")]
#[non_exhaustive]
pub struct Arguments {
    /// Certificates to check; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print one JSON object a file, with exact numbers
    #[arg(long)]
    pub json: bool,
    /// Print the model, each inequality and the size of its witness (on stderr with --json)
    #[arg(long)]
    pub explain: bool,
    /// Print long fractions in full, and not as decimals
    #[arg(long)]
    pub exact: bool,
    /// Evaluate the bounds for this number of rounds, such as 50 or 1e30
    #[arg(long, value_name = "N", value_parser = whole_number)]
    pub at: Option<BigInt>,
    /// Fail unless the upper bound is at most X: at --at N if given, else for every N that the proof covers
    #[arg(long, value_name = "X", value_parser = number, allow_hyphen_values = true)]
    pub expect_upper: Option<BigRational>,
    /// Fail unless the lower bound is at least X; for a cost, that is the proved one
    #[arg(long, value_name = "X", value_parser = number, allow_hyphen_values = true)]
    pub expect_lower: Option<BigRational>,
    /// Fail unless the proof covers all N and the limit of its bound is at most X, or for a cost at least X
    #[arg(long, value_name = "X", value_parser = number, allow_hyphen_values = true)]
    pub expect_limit: Option<BigRational>,
    /// The most that a file may ask
    #[command(flatten)]
    pub limits: Limits,
}

fn number(written: &str) -> Result<BigRational, &'static str> {
    text::parse(written).ok_or("expected a number such as 0.25, 1e-6 or 27/256")
}

fn whole_number(written: &str) -> Result<BigInt, &'static str> {
    let whole = text::parse(written).filter(BigRational::is_integer);
    whole.map(|n| n.to_integer()).ok_or("expected a whole number such as 50 or 1e30")
}
