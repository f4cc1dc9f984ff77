//! `seqbound prove`.

use super::failure::{Failure, SHORT};
use super::family::Family;
use super::flags::{Printing, Replacing};
use super::named::Named;
use super::output;
use super::progress::Progress;
use super::result::{Finished, meets};
use super::search::SearchFlags;
use super::signals::Signals;
use super::store::{Claimed, Store};
use clap::Args;
use seqbound::Problem;
use seqbound::sdp::{self, Programme};
use seqbound::verifier::text;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

/// The arguments of `prove`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound prove tick --states 3 --length 10
  seqbound prove ghz --all-rounds --json
  seqbound prove model examples/models/fishery.toml --gap 1e-8 -o fishery.cbor

A narrower certificate of the same problem stays. Ctrl-C writes the best bound so far, and a second one quits.
Exit code: 0 with a verified certificate, 1 if --exact was not met, 2 for bad input or if a file had to go
elsewhere, 3 if no bound was found.")]
pub struct Arguments {
    #[command(subcommand)]
    family: Family,
    /// One proof for every number of rounds from some N0 on
    #[arg(long, global = true)]
    all_rounds: bool,
    /// The certificate to write [default: named after the problem]
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Store the file's names for states, signals and answers in the certificate, which then has format 2
    #[arg(long, global = true)]
    names: bool,
    /// Also write the costliest programme that was solved, in SDPA sparse format
    #[arg(long, global = true, value_name = "FILE")]
    export_sdpa: Option<PathBuf>,
    #[command(flatten)]
    replacing: Replacing,
    #[command(flatten)]
    printing: Printing,
    /// As --json, which prints the line of `verify --json`, with `status` and `notes` added
    #[arg(long, global = true)]
    notes: bool,
    #[command(flatten)]
    search: SearchFlags,
}

/// States the problem, proves it, and writes what the verifier accepted.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let (started, signals) = (Instant::now(), Signals::catch());
    let Named { problem, name } = arguments.family.state(arguments.all_rounds)?;
    let problem = if arguments.names {
        problem.with_stored_names()
    } else {
        problem
    };
    let path = (arguments.output.clone()).unwrap_or_else(|| format!("{name}.cbor").into());
    let mut store = Store::new(arguments.replacing.force)
        .reading("the problem's file", arguments.family.file());
    let mut slot = store.certificate(&path)?;
    let mut exported = (arguments.export_sdpa.as_ref())
        .map(|path| store.file("the programme", path))
        .transpose()?;

    let mut options = arguments.search.options(signals.cancel());
    options.keep_programme = exported.is_some();
    let outcome = Progress::new(arguments.printing.quiet).prove(&problem, &options, started)?;
    let standing = slot.offer(&outcome.certificate)?;
    let mut finished = Finished::new(standing, &outcome, &options, &signals);
    let export =
        (exported.as_mut()).map_or(Ok(()), |file| export(outcome.programme.as_ref(), file));
    (finished.misplaced).extend(exported.iter().filter_map(Claimed::misplaced).cloned());
    let files: Vec<_> = [slot.file()]
        .into_iter()
        .chain(&exported)
        .map(Claimed::path)
        .collect();
    let printed = output::print_about(&files, arguments.result(&finished, &problem));
    // A quiet run that did all that was asked need not say that the file was better still.
    let is_all_well = finished.standing.kept
        && finished.notes.len() == 1
        && finished.misplaced.is_empty()
        && meets(outcome.certificate.theorem(), &options);
    if !(arguments.printing.quiet && is_all_well) {
        finished.tell("");
    }
    printed.and(export)?;
    let is_short = outcome.inexact.is_some() && !meets(&finished.standing.theorem, &options);
    Ok(finished.exit_code(if is_short { SHORT } else { 0 }).into())
}

impl Arguments {
    fn result(&self, finished: &Finished, problem: &Problem) -> String {
        match (self.printing.json, self.notes) {
            (_, true) => text::json(&finished.json()),
            (true, _) => text::json(&finished.verifier_line()),
            _ => finished.text(problem),
        }
    }
}

fn export(programme: Option<&Programme>, file: &mut Claimed) -> Result<(), Failure> {
    let programme = programme
        .ok_or_else(|| Failure::no_result("the proof needed no programme, so none was exported"))?;
    let mut bytes = Vec::new();
    sdp::write_sdpa(programme, &mut bytes)
        .map_err(|error| Failure::unwritable(file.path(), error))?;
    file.deliver(bytes);
    Ok(())
}
