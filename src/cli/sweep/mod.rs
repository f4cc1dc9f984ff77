//! `seqbound sweep`.

mod problems;
mod ranges;
mod settle;

use super::failure::{Failure, SHORT};
use super::output;
use super::search::SearchFlags;
use clap::Args;
use problems::{Job, Problems};
use ranges::Shard;
use seqbound::prove::{Exactness, Options};
use seqbound::verifier::format::Claim;
use seqbound::verifier::text::{self, Rounding};
use serde_json::json;
use settle::{Settled, settle};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

/// The arguments of `sweep`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound sweep tick --states 2 --length 3..50 -o results
  seqbound sweep sequence --states 2 --binary 3..7 --nontrivial -o words
  seqbound sweep ghz --rounds 5..35:5 --shard 2/4 -o results

Run it again to resume. --time-limit is for each problem.
Exit code: 0 if every problem has a verified certificate, else the highest that `prove` would give for one of them.")]
pub struct Arguments {
    #[command(flatten)]
    problems: Problems,
    /// The folder for the certificates, made if need be
    #[arg(short, long, global = true, value_name = "FOLDER", default_value = ".")]
    output: PathBuf,
    /// Take only problem I and every Nth after it, for I from 1 to N
    #[arg(long, global = true, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Print the problems and prove nothing
    #[arg(long, global = true, conflicts_with = "json")]
    list: bool,
    /// Print one line of JSON for each problem
    #[arg(long, global = true)]
    json: bool,
    /// Show no progress
    #[arg(short, long, global = true)]
    quiet: bool,
    #[command(flatten)]
    search: SearchFlags,
}

/// What has become of the problems so far.
#[derive(Default)]
struct Tally {
    proved: usize,
    kept: usize,
    short: usize,
    failed: usize,
    code: u8,
}

/// Settles each problem of the shard in turn, whatever became of the others.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let options = arguments.search.options();
    options.check()?;
    let jobs = arguments.shard.deal(arguments.problems.jobs()?);
    if arguments.list {
        jobs.iter().try_for_each(output::print)?;
        return Ok(ExitCode::SUCCESS);
    }
    output::make_folder(&arguments.output)?;

    let mut tally = Tally::default();
    for (number, job) in (1..).zip(&jobs) {
        if !arguments.quiet {
            output::remark(format_args!("[{number}/{}] {job}", jobs.len()));
        }
        let started = Instant::now();
        match attempt(job, &arguments.output, &options, arguments.quiet) {
            Ok(settled) => {
                tally.count(&settled, &options);
                let seconds = started.elapsed().as_secs_f64();
                output::print(if arguments.json {
                    json_line(&settled, seconds)
                } else {
                    line(&settled, seconds)
                })?;
            }
            Err(failure) => {
                (tally.failed, tally.code) = (tally.failed + 1, tally.code.max(failure.code()));
                output::remark(format_args!("error: {job}: {failure}"));
                if arguments.json {
                    let (problem, reason) = (job.to_string(), failure.to_string());
                    let line = json!({"status": "failed", "valid": false, "problem": problem, "reason": reason});
                    output::print(text::json(&line))?;
                }
            }
        }
    }
    let Tally {
        proved,
        kept,
        short,
        failed,
        code,
    } = tally;
    if !arguments.quiet || short + failed > 0 {
        output::remark(format_args!(
            "{proved} proved, {kept} kept, {failed} failed; {short} wider than asked"
        ));
    }
    Ok(code.into())
}

/// Not even a fault of the prover on one problem may cost the rest of a night's run.
fn attempt(job: &Job, folder: &Path, options: &Options, quiet: bool) -> Result<Settled, Failure> {
    let work = std::panic::AssertUnwindSafe(|| settle(job.state()?, folder, options, quiet));
    std::panic::catch_unwind(work)
        .unwrap_or_else(|_| Err(Failure::no_result("the prover met an internal error")))
}

impl Tally {
    fn count(&mut self, settled: &Settled, options: &Options) {
        self.kept += usize::from(settled.kept);
        self.proved += usize::from(!settled.kept);
        self.short += usize::from(settled.short);
        if settled.short && options.exactness == Exactness::Required {
            self.code = self.code.max(SHORT);
        }
    }
}

fn line(settled: &Settled, seconds: f64) -> String {
    let (down, up) = (
        |x| text::decimal(x, 12, Rounding::Down),
        |x| text::decimal(x, 12, Rounding::Up),
    );
    let claim = match settled.theorem.claim() {
        Claim::Interval {
            lower: Some(lower),
            upper,
        } if settled.is_exact() => {
            let short = Some(upper.0.to_string()).filter(|fraction| fraction.len() <= 48);
            format!(
                "exact, {}",
                short.unwrap_or_else(|| format!("between {} and {}", down(&lower.0), up(&upper.0)))
            )
        }
        Claim::Interval {
            lower: Some(lower),
            upper,
        } => format!("between {} and {}", down(&lower.0), up(&upper.0)),
        Claim::Interval { lower: None, upper } => format!("at most {}", up(&upper.0)),
        Claim::AllRounds(formula) => format!("at most {}", text::formula(formula)),
    };
    let file = text::escape(&settled.path.to_string_lossy());
    let short = if settled.short {
        ", wider than asked"
    } else {
        ""
    };
    format!(
        "{file}: {claim} ({}, {seconds:.1} s{short})",
        settled.status()
    )
}

/// The line of `verify --json`, and what the sweep did.
fn json_line(settled: &Settled, seconds: f64) -> String {
    let mut line = settled.theorem.to_json(&settled.path.to_string_lossy());
    line["status"] = settled.status().into();
    line["too_wide"] = settled.short.into();
    line["seconds"] = ((seconds * 1e3).round() / 1e3).into();
    text::json(&line)
}
