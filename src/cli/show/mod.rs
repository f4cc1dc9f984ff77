//! `seqbound show`.

mod attained;
mod claim;
mod extent;
mod page;
mod picture;
mod pieces;
mod proof;
mod strategy;

use super::certificate::{is_cost, verified};
use super::failure::Failure;
use super::flags::Replacing;
use super::output;
use super::store::Store;
use clap::Args;
use page::{Notation, Page, Precision};
use seqbound::verifier::format::v2::Case;
use seqbound::verifier::{Limits, Theorem};
use std::path::PathBuf;
use std::process::ExitCode;

/// The arguments of `show`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound show certs/tick_d3_L10.cbor --no-proof
  seqbound show certs/tick_d2_L5.cbor --digits 4
  seqbound show certs/tick_d2_L5.cbor --format latex > proof.tex
  seqbound show fishery_N6.cbor --no-proof --plot fishery.svg

A file that does not verify is not shown, and the exit code is that of `verify`.")]
pub struct Arguments {
    /// A certificate
    file: PathBuf,
    /// Plain text, or a whole LaTeX document
    #[arg(long, value_enum, default_value_t = Notation::Text)]
    format: Notation,
    /// Cut long numbers to this many significant digits [default: only long bounds and strategies, to 12]
    #[arg(long = "digits", value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    significant: Option<u8>,
    /// Print every number in full
    #[arg(long, conflicts_with = "significant")]
    exact: bool,
    /// Leave out the value functions
    #[arg(long)]
    no_proof: bool,
    /// List every piece of a large proof, with its cuts
    #[arg(long, conflicts_with = "no_proof")]
    all_pieces: bool,
    /// Also draw the strategy's run and the proved reachable sets, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    replacing: Replacing,
    #[command(flatten)]
    limits: Limits,
}

/// Verifies the file, and prints what it proves and how.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let mut store =
        Store::new(arguments.replacing.force).reading("the certificate", [&arguments.file]);
    let plot = arguments
        .plot
        .as_ref()
        .map(|path| store.file("the plot", path))
        .transpose()?;
    let theorem = verified(&arguments.file, &arguments.limits)?;
    if let Some(file) = &plot {
        let (svg, left_out) = picture::picture(&theorem)?;
        file.write(svg)?;
        if left_out > 0 {
            output::remark(format_args!(
                "note: {file} leaves out the last {left_out} coordinates"
            ));
        }
    }
    let files = Vec::from_iter(plot.as_ref().map(|file| file.path()));
    output::print_about(&files, written(&theorem, arguments)?)?;
    Ok(ExitCode::SUCCESS)
}

fn written(theorem: &Theorem, arguments: &Arguments) -> Result<String, Failure> {
    let (body, limits) = (theorem.lifted(), &arguments.limits);
    let precision = match arguments.significant {
        Some(digits) => Precision::Digits(digits.into()),
        None if arguments.exact => Precision::Exact,
        None => Precision::Brief,
    };
    let mut page = Page::new(arguments.format, precision, theorem.variable_names());
    page.heading("Theorem");
    let statement = body.statement.lay_out(&body.names, arguments.exact, limits);
    page.verbatim(
        &statement.map_err(|error| Failure::rejected(&output::shown(&arguments.file), &error))?,
    );
    claim::write(&mut page, theorem);
    page.words(&format!("Verified, with sha256 {}", theorem.sha256()));
    if let Some(digits) = arguments.significant {
        page.words(&format!(
            "Long numbers are cut to {digits} digits: bounds outward, so that they still hold."
        ));
        page.words("The strategy and the proof hold only with the exact numbers.");
    }
    claim::legend(&mut page, theorem);
    if let Some(played) = &body.proof.strategy {
        page.heading("Strategy");
        strategy::write(&mut page, played, theorem);
    }
    if let Some(attained) = theorem.attained() {
        page.heading("Strategy");
        attained::write(&mut page, attained, theorem);
    }
    if let Case::Bipartitions {
        product: Some(product),
        ..
    } = &body.proof.case
    {
        page.heading("State");
        strategy::product(&mut page, product, theorem.rounds().unwrap_or(0));
    }
    if !arguments.no_proof {
        if is_cost(theorem) {
            page.heading("Proof of the lower bound");
            page.words("It bounds what can be earned, which is minus the cost.");
        } else {
            page.heading("Proof of the upper bound");
        }
        if theorem
            .variable_names()
            .iter()
            .any(|name| name.starts_with('#'))
        {
            page.words("#1, #2, ... stand for the roots, quotients and maxima, which `verify --explain` lists.");
        }
        proof::case(
            &mut page,
            &body.proof.case,
            &pieces::Listing::of(theorem, arguments.all_pieces),
        );
        page.heading("What is maximised, in one line");
        page.words(theorem.statement());
    }
    Ok(page.finish())
}
