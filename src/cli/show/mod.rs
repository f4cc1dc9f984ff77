//! `seqbound show`.

mod attained;
mod claim;
mod extent;
mod html;
mod page;
mod paper;
mod picture;
mod pieces;
mod proof;
mod strategy;
mod typeset;

use super::certificate::{is_cost, read};
use super::failure::Failure;
use super::flags::Replacing;
use super::output;
use super::store::Store;
use clap::{Args, ValueEnum};
use page::{Notation, Page, Precision};
use seqbound::verifier::format::v2::Case;
use seqbound::verifier::{Limits, Theorem, verify};
use std::path::PathBuf;
use std::process::ExitCode;

/// The arguments of `show`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound show certs/tick_d3_L10.cbor --no-proof
  seqbound show certs/tick_d2_L5.cbor --digits 4
  seqbound show certs/tick_d2_L5.cbor --format latex > proof.tex
  seqbound show certs/tick_d2_L5.cbor --format latex --fragment -o theorem.tex
  seqbound show certs/tick_d2_L5.cbor --format html -o proof.html
  seqbound show fishery_N6.cbor --no-proof --plot fishery.svg

A file that does not verify is not shown, and the exit code is that of `verify`.")]
pub struct Arguments {
    /// A certificate
    file: PathBuf,
    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// In LaTeX, the theorem alone, for \input
    #[arg(long, conflicts_with = "all_pieces")]
    fragment: bool,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Cut long numbers to this many significant digits [default: only long bounds and strategies, to 12; in a LaTeX theorem, 9]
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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Plain text
    Text,
    /// A whole document, which needs no package
    Latex,
    /// A page that holds the certificate, and verifies it in a browser
    Html,
}

/// Verifies the file, and prints what it proves and how.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    if arguments.fragment && arguments.format != Format::Latex {
        return Err(Failure::input("--fragment needs --format latex"));
    }
    let mut store =
        Store::new(arguments.replacing.force).reading("the certificate", [&arguments.file]);
    let plot = arguments
        .plot
        .as_ref()
        .map(|path| store.file("the plot", path))
        .transpose()?;
    let destination = (arguments.output.as_ref())
        .map(|path| store.file("the output", path))
        .transpose()?;
    let bytes = read(&arguments.file, &arguments.limits)?;
    let theorem = verify(&bytes, &arguments.limits)
        .map_err(|error| Failure::rejected(&output::shown(&arguments.file), &error))?;
    if let Some(file) = &plot {
        let (svg, left_out) = picture::picture(&theorem)?;
        file.write(svg)?;
        if left_out > 0 {
            output::remark(format_args!(
                "note: {file} leaves out the last {left_out} coordinates"
            ));
        }
    }
    let text = match arguments.format {
        Format::Text => written(&theorem, Notation::Text, arguments)?,
        Format::Latex if arguments.fragment => fragment(&theorem, arguments),
        Format::Latex => written(&theorem, Notation::Latex, arguments)?,
        Format::Html => {
            if arguments.limits != Limits::default()
                && let Err(error) = verify(&bytes, &Limits::default())
            {
                output::remark(format_args!(
                    "note: the page has the default limits, and will refuse this file as {error}"
                ));
            }
            html::page(&arguments.file, &bytes)
        }
    };
    match destination {
        Some(file) => file.write(text + "\n")?,
        None => output::print_about(&Vec::from_iter(plot.as_ref().map(|file| file.path())), text)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn fragment(theorem: &Theorem, arguments: &Arguments) -> String {
    let digits = arguments.significant.map_or(typeset::DIGITS, usize::from);
    paper::fragment(theorem, &arguments.file, digits, arguments.exact)
}

/// The theorem, the strategy and the proof.
fn written(
    theorem: &Theorem,
    notation: Notation,
    arguments: &Arguments,
) -> Result<String, Failure> {
    let (body, limits) = (theorem.lifted(), &arguments.limits);
    let precision = match arguments.significant {
        Some(digits) => Precision::Digits(digits.into()),
        None if arguments.exact => Precision::Exact,
        None => Precision::Brief,
    };
    let mut page = Page::new(notation, precision, theorem.variable_names());
    if notation == Notation::Latex {
        page.source(fragment(theorem, arguments) + "\n\\raggedright");
    } else {
        page.heading("Theorem");
        let statement = (body.statement.lay_out(&body.names, arguments.exact, limits))
            .map_err(|error| Failure::rejected(&output::shown(&arguments.file), &error))?;
        statement.lines().for_each(|line| page.words(line));
        claim::write(&mut page, theorem);
        if let Some(attained) = theorem.attained() {
            attained::claim(&mut page, attained, theorem);
        }
        page.words(&format!("Verified, with sha256 {}", theorem.sha256()));
    }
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
        if notation == Notation::Text {
            page.heading("What is maximised, in one line");
            page.words(theorem.statement());
        }
    }
    Ok(page.finish())
}
