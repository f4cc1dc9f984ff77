//! `seqbound sweep`.

mod problems;
mod ranges;
mod settle;
mod subcommands;

use super::certificate::{Bounds, is_cost, is_exact};
use super::failure::{Failure, NO_RESULT, SHORT};
use super::flags::{Printing, Replacing};
use super::output;
use super::result::{Finished, meets};
use super::search::SearchFlags;
use super::signals::Signals;
use super::store::{Standing, make_folder};
use clap::Args;
use problems::{Job, Problems};
use ranges::Shard;
use seqbound::verifier::text::{self, Rounding};
use seqbound::{Exactness, Rational};
use serde_json::json;
use settle::{Setting, settle};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

/// An exact optimum with more characters than this is shown between two decimals.
const EXACT_FRACTION: usize = 48;
/// The digits of those decimals, and of any other bound: enough to tell the ends of an interval of 1e-10 apart.
const DIGITS: usize = 12;

/// The arguments of `sweep`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound sweep tick --states 2 --length 3..50 -o results
  seqbound sweep sequence --states 2 --binary 3..7 --nontrivial -o words
  seqbound sweep ghz --rounds 5..35:5 --shard 2/4 -o results
  seqbound sweep tick --states 1..3 --all-rounds -o results

Run it again to resume. --time-limit is for each problem. Ctrl-C writes the best bound so far, and stops.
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
    #[command(flatten)]
    replacing: Replacing,
    #[command(flatten)]
    printing: Printing,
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
    let Printing { json, quiet } = arguments.printing;
    let jobs = arguments.shard.deal(arguments.problems.jobs()?);
    let signals = Signals::catch();
    let setting = Setting {
        folder: &arguments.output,
        inputs: arguments.problems.files(),
        options: arguments.search.options(signals.cancel()),
        signals: &signals,
        force: arguments.replacing.force,
        quiet,
    };
    setting.options.check()?;
    if arguments.list {
        jobs.iter().try_for_each(output::print)?;
        return Ok(ExitCode::SUCCESS);
    }
    make_folder(setting.folder)?;

    let mut tally = Tally::default();
    for (done, job) in jobs.iter().enumerate() {
        if let Some(signal) = signals.received() {
            output::remark(format_args!(
                "note: {signal} stopped the sweep with {} of {} problems left: run it again to go on",
                jobs.len() - done,
                jobs.len()
            ));
            tally.code = tally.code.max(NO_RESULT);
            break;
        }
        if !quiet {
            output::remark(format_args!("[{}/{}] {job}", done + 1, jobs.len()));
        }
        tally.attempt(job, &setting, json)?;
    }
    let Tally {
        proved,
        kept,
        short,
        failed,
        code,
    } = tally;
    if !quiet || short + failed > 0 {
        output::remark(format_args!(
            "{proved} proved, {kept} kept, {failed} failed; {short} wider than asked"
        ));
    }
    Ok(code.into())
}

impl Tally {
    /// Settles one problem, counts it, and prints its line.
    fn attempt(&mut self, job: &Job, setting: &Setting, json: bool) -> Result<(), Failure> {
        let started = Instant::now();
        // Not even a fault of the prover on one problem may cost the rest of a night's run.
        let work = std::panic::AssertUnwindSafe(|| settle(&job.state()?, setting, started));
        let settled = std::panic::catch_unwind(work)
            .unwrap_or_else(|_| Err(Failure::no_result("the prover met an internal error")));
        let finished = match settled {
            Ok(finished) => finished,
            Err(failure) => return self.fail(job, &failure, json),
        };
        let standing = &finished.standing;
        // A formula has no width. Its notes say if it is far from the estimate.
        let short =
            standing.theorem.rounds().is_some() && !meets(&standing.theorem, &setting.options);
        self.kept += usize::from(standing.kept);
        self.proved += usize::from(!standing.kept);
        self.short += usize::from(short);
        if short && setting.options.exactness == Exactness::Required {
            self.code = self.code.max(SHORT);
        }
        self.code = finished.exit_code(self.code).max(self.code);
        let seconds = started.elapsed().as_secs_f64();
        output::print(match json {
            true => json_line(&finished, short, seconds),
            false => line(standing, short, seconds),
        })
    }

    fn fail(&mut self, job: &Job, failure: &Failure, json: bool) -> Result<(), Failure> {
        (self.failed, self.code) = (self.failed + 1, self.code.max(failure.code()));
        output::remark(format_args!("error: {job}: {failure}"));
        if json {
            let (problem, reason) = (job.to_string(), failure.to_string());
            let line =
                json!({"status": "failed", "valid": false, "problem": problem, "reason": reason});
            output::print(text::json(&line))?;
        }
        Ok(())
    }
}

fn line(standing: &Standing, short: bool, seconds: f64) -> String {
    let (down, up) = (
        |x: &Rational| text::decimal(x, DIGITS, Rounding::Down),
        |x: &Rational| text::decimal(x, DIGITS, Rounding::Up),
    );
    let theorem = &standing.theorem;
    let claim = match &Bounds::of(theorem) {
        Bounds::Interval { lower, upper } => match (lower, upper) {
            (Some(lower), Some(upper)) => {
                let between = format!("between {} and {}", down(lower), up(upper));
                match upper.to_string() {
                    _ if !is_exact(theorem) => between,
                    fraction if fraction.len() <= EXACT_FRACTION => format!("exact, {fraction}"),
                    _ => format!("exact, {between}"),
                }
            }
            _ => (lower
                .iter()
                .map(|lower| format!("at least {}", down(lower))))
            .chain(upper.iter().map(|upper| format!("at most {}", up(upper))))
            .collect(),
        },
        Bounds::AllRounds { formula, .. } => format!("bounded by {}", text::formula(formula)),
    };
    let sense = if is_cost(theorem) { "least cost " } else { "" };
    let file = output::shown(&standing.path);
    let short = if short { ", wider than asked" } else { "" };
    format!(
        "{file}: {sense}{claim} ({}, {seconds:.1} s{short})",
        standing.status()
    )
}

/// The line of `verify --json`, and what the sweep did.
fn json_line(finished: &Finished, short: bool, seconds: f64) -> String {
    let mut line = finished.json();
    line["too_wide"] = short.into();
    line["seconds"] = ((seconds * 1e3).round() / 1e3).into();
    text::json(&line)
}
