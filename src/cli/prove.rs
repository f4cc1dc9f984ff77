//! `seqbound prove`.

use super::failure::{Failure, SHORT};
use super::family::{Family, Named};
use super::output;
use super::progress::Progress;
use super::search::SearchFlags;
use clap::Args;
use seqbound::prove::{Outcome, prove};
use seqbound::sdp::{self, Programme};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The arguments of `prove`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound prove tick --states 3 --length 10
  seqbound prove ghz --all-rounds --json
  seqbound prove model examples/models/fishery.toml --gap 1e-8 -o fishery.cbor

Exit code: 0 with a verified certificate, 1 if --exact was not met, 2 for bad input, 3 if no bound was found.")]
pub struct Arguments {
    #[command(subcommand)]
    family: Family,
    /// One proof for every number of rounds from some N0 on
    #[arg(long, global = true)]
    all_rounds: bool,
    /// The certificate to write [default: named after the problem]
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write the costliest programme that was solved, in SDPA sparse format
    #[arg(long, global = true, value_name = "FILE")]
    export_sdpa: Option<PathBuf>,
    /// Print the result as one line of JSON
    #[arg(long, global = true)]
    json: bool,
    /// Show no progress
    #[arg(short, long, global = true)]
    quiet: bool,
    #[command(flatten)]
    search: SearchFlags,
}

/// States the problem, proves it, and writes what the verifier accepted.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let Named { problem, name } = arguments.family.state(arguments.all_rounds)?;
    let path = arguments
        .output
        .clone()
        .unwrap_or_else(|| format!("{name}.cbor").into());
    [&path]
        .into_iter()
        .chain(&arguments.export_sdpa)
        .try_for_each(|path| output::check_writable(path))?;

    if arguments
        .export_sdpa
        .as_ref()
        .is_some_and(|export| output::is_same(export, &path))
    {
        return Err(Failure::unwritable(
            &path,
            "--export-sdpa would overwrite the certificate",
        ));
    }

    let progress = Progress::new(arguments.quiet);
    let mut options = arguments.search.options();
    options.observer = Some(progress.observer());
    options.keep_programme = arguments.export_sdpa.is_some();
    let outcome = prove(&problem, &options)?;
    shortfalls(&outcome, options.gap).for_each(|note| progress.note(&note));
    drop(progress);

    output::publish(&outcome.certificate, &path, arguments.json)?;
    if let Some(path) = &arguments.export_sdpa {
        export(outcome.programme.as_ref(), path)?;
    }
    Ok(if outcome.inexact.is_some() {
        ExitCode::from(SHORT)
    } else {
        ExitCode::SUCCESS
    })
}

/// How an outcome falls short of what was asked for.
pub fn shortfalls(outcome: &Outcome, gap: f64) -> impl Iterator<Item = String> {
    let wide = outcome
        .too_wide
        .iter()
        .map(move |cause| format!("the interval is wider than --gap {gap:e}: {cause}"));
    wide.chain(
        outcome
            .inexact
            .iter()
            .map(|cause| format!("the bound is not exact: {cause}")),
    )
}

fn export(programme: Option<&Programme>, path: &Path) -> Result<(), Failure> {
    let programme = programme
        .ok_or_else(|| Failure::no_result("the proof needed no programme, so none was exported"))?;
    let mut bytes = Vec::new();
    sdp::write_sdpa(programme, &mut bytes).map_err(|error| Failure::unwritable(path, error))?;
    output::write(path, &bytes)
}
