//! The subcommands, and the threads that they run on.

use super::failure::Failure;
use super::{
    check, completions, eigenvalue, optimize, output, prove, repeat, report, shadow, show, solve,
    sweep,
};
use crate::budget::threads;
use clap::{CommandFactory, Parser, Subcommand};
use rayon::ThreadPool;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::process::ExitCode;

/// More threads than this are a slip of the hand.
const MAX_THREADS: usize = 1024;

const EXAMPLES: &str = "\
Examples:
  seqbound prove tick --states 3 --length 10
  seqbound prove sequence --states 2 --word 00101
  seqbound prove model examples/models/fishery.toml --gap 1e-8
  seqbound prove tick --states 2 --all-rounds
  seqbound sweep tick --states 2 --length 3..20 -o results
  seqbound report results

Check a certificate with `verify FILE`, or against its problem with `seqbound check`.";

/// Proves exact, checkable bounds on time-ordered processes.
#[derive(Parser)]
#[command(name = "seqbound", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
enum Command {
    /// Prove a bound and write its certificate
    Prove(Box<prove::Arguments>),
    /// Verify a certificate, and confirm that it is about a given problem
    Check(Box<check::Arguments>),
    /// Prove many problems into a folder, keeping what is already there
    Sweep(Box<sweep::Arguments>),
    /// Make tables and plots of verified certificates
    Report(report::Arguments),
    /// Print a certificate's theorem, strategy and value functions
    Show(show::Arguments),
    /// Design a policy by gradient descent on its bound, and certify it
    Optimize(Box<optimize::Arguments>),
    /// Give the p-value and the errors of a certified test that is run many times
    Repeat(repeat::Arguments),
    /// Estimate how often the best state of all passes a protocol
    Eigenvalue(eigenvalue::Arguments),
    /// Compare the GHZ game with Pauli shadow tomography
    Shadow(shadow::Arguments),
    /// Solve a semidefinite programme in SDPA sparse format, in floating point
    Solve(solve::Arguments),
    /// Print shell completions, for this command or for `verify`
    Completions(completions::Arguments),
}

/// Runs the command line with these words, of which the first is its name.
pub fn main(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let cli = Cli::parse_from(words);
    let ended = thread_pool(cli.threads).and_then(|pool| pool.install(|| run(cli.command)));
    ended.unwrap_or_else(|failure| {
        output::remark(format_args!("error: {failure}"));
        failure.code().into()
    })
}

/// A pool of this many threads, or of one for each core, as far as they fit. It is never rayon's global one,
/// whose threads would be missing from a forked process.
pub fn thread_pool(count: Option<NonZeroUsize>) -> Result<ThreadPool, Failure> {
    if let Some(count) = count.filter(|count| count.get() > MAX_THREADS) {
        return Err(Failure::input(format!(
            "--threads is {count}: give at most {MAX_THREADS}"
        )));
    }
    threads::pool(count.map_or_else(threads::default_count, NonZeroUsize::get))
        .map_err(|error| Failure::input(format!("no thread can start: {error}")))
}

fn run(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Prove(arguments) => prove::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Show(arguments) => show::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments, Cli::command()),
        Command::Optimize(arguments) => optimize::run(&arguments),
        Command::Repeat(arguments) => repeat::run(&arguments),
        Command::Eigenvalue(arguments) => eigenvalue::run(&arguments),
        Command::Shadow(arguments) => shadow::run(&arguments),
        Command::Solve(arguments) => solve::run(&arguments),
    }
}
