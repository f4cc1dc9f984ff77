//! The command line. Each subcommand has a module, and none holds any mathematics.

mod certificate;
mod check;
mod completions;
mod eigenvalue;
mod failure;
mod family;
mod flags;
pub mod host;
mod latex;
mod named;
mod optimize;
mod output;
mod plot;
mod progress;
mod prove;
mod quantum;
mod repeat;
mod report;
mod result;
mod search;
mod shadow;
mod show;
mod signals;
mod solve;
mod store;
mod sweep;

use clap::{CommandFactory, Parser, Subcommand};
use failure::Failure;
use rayon::ThreadPoolBuilder;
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
    /// Bound the errors of a certified protocol that is run several times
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
    run(Cli::parse_from(words)).unwrap_or_else(|failure| {
        output::remark(format_args!("error: {failure}"));
        failure.code().into()
    })
}

/// A pool of this many threads, or of one for each core.
fn thread_pool(threads: Option<NonZeroUsize>) -> Result<ThreadPoolBuilder, Failure> {
    match threads.map_or(0, NonZeroUsize::get) {
        threads @ ..=MAX_THREADS => Ok(ThreadPoolBuilder::new().num_threads(threads)),
        threads => Err(Failure::input(format!(
            "--threads is {threads}: give at most {MAX_THREADS}"
        ))),
    }
}

fn run(cli: Cli) -> Result<ExitCode, Failure> {
    if cli.threads.is_some() {
        thread_pool(cli.threads)?
            .build_global()
            .map_err(Failure::input)?;
    }
    match cli.command {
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
