//! `seqbound show`.

mod extent;
mod kraus;
mod page;
mod picture;
mod pieces;
mod proof;

use super::certificate::{Bounds, FIGURES, is_cost, verified, width};
use super::failure::Failure;
use super::flags::Replacing;
use super::output;
use super::store::Store;
use clap::Args;
use num_traits::Zero;
use page::{Notation, Page, Precision};
use seqbound::quantum::Kraus;
use seqbound::verifier::format::v2::{Process, Statement, Strategy, Sum};
use seqbound::verifier::text::Rounding;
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
    claim(&mut page, theorem);
    page.words(&format!("Verified, with sha256 {}", theorem.sha256()));
    if let Some(digits) = arguments.significant {
        page.words(&format!(
            "Long numbers are cut to {digits} digits: bounds outward, so that they still hold."
        ));
        page.words("The strategy and the proof hold only with the exact numbers.");
    }
    legend(&mut page, &body.statement);
    if let Some(played) = &body.proof.strategy {
        page.heading("Strategy");
        strategy(&mut page, played, theorem);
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

fn claim(page: &mut Page, theorem: &Theorem) {
    let (optimum, proved_side, outward) = match is_cost(theorem) {
        true => ("minimum", "at least", Rounding::Down),
        false => ("maximum", "at most", Rounding::Up),
    };
    let is_exact = width(theorem).is_some_and(|width| width.is_zero());
    match Bounds::of(theorem) {
        Bounds::Interval {
            upper: Some(value), ..
        } if is_exact && !page.rounds(&value) => {
            page.line(
                &format!("The {optimum} is exactly $@$."),
                [page.brief(&value, outward)],
            );
        }
        Bounds::Interval { lower, upper } => {
            for (bound, words, side) in [
                (lower, "at least", Rounding::Down),
                (upper, "at most", Rounding::Up),
            ] {
                if let Some(bound) = bound {
                    page.line(
                        &format!("The {optimum} is {words} $@$."),
                        [page.brief(&bound, side)],
                    );
                }
            }
            if is_exact {
                page.words("It is known exactly, as a long fraction that --exact prints.");
            }
        }
        Bounds::AllRounds { formula, limit } => {
            let values = [page.exact(formula.from), page.formula(&formula)];
            page.line(
                &format!("For all $N \\ge @$, the {optimum} is {proved_side} $@$."),
                values,
            );
            if let Some(limit) = limit {
                let about = if page.rounds(&limit) {
                    format!("{proved_side} ")
                } else {
                    String::new()
                };
                page.line(
                    &format!("This bound tends to {about}$@$."),
                    [page.brief(&limit, outward)],
                );
            }
        }
    }
    if width(theorem).is_none() {
        page.words("No strategy is given, so no run is shown to exist.");
    }
    for (figure, _, heading) in FIGURES {
        if let Some(value) = theorem.figure(figure) {
            let about = if page.rounds(value) { "at most " } else { "" };
            page.line(
                &format!("{heading}: {about}$@$"),
                [page.brief(value, Rounding::Up)],
            );
        }
    }
}

/// What an automaton's variables mean.
fn legend(page: &mut Page, statement: &Statement) {
    let (transition, entry) = match statement {
        Statement::Tick { quantum: false, .. } => (
            "$@$ is the probability of emitting 0 and going from state $i$ to $j$. What is left of a row emits 1.",
            "A[i][j]",
        ),
        Statement::Sequence { quantum: false, .. }
        | Statement::Sum(Sum { quantum: false, .. })
        | Statement::Process(Process { quantum: false, .. }) => (
            "$@$ is the probability of emitting $b$ and going from state $i$ to $j$, on input $y$. Symbols are \
             numbered from 0 in sorted order. The last $b$ with the last $j$ takes what is left.",
            "P(j,b|i,y)",
        ),
        _ => return,
    };
    let (state, coordinate) = match statement {
        Statement::Process(_) => (
            "$@$ is the probability that the process is in state $t$ and it in $i$.",
            "s[t][i]",
        ),
        _ => (
            "$@$ is the probability that it has emitted the word so far and is in state $i$.",
            "s[i]",
        ),
    };
    page.heading("Variables");
    page.words("The automaton starts in state 0.");
    page.line(transition, [page.symbol(entry)]);
    match statement {
        Statement::Sum(_) => page.words("Each term has coordinates of its own: the probabilities that its word has been emitted so far, by state."),
        _ => page.line(state, [page.symbol(coordinate)]),
    }
}

fn strategy(page: &mut Page, played: &Strategy, theorem: &Theorem) {
    let Strategy {
        parameters,
        controls,
        precision,
    } = played;
    page.words(match is_cost(theorem) {
        true => "This run costs at most the upper bound.",
        false => "This run earns at least the lower bound.",
    });
    if let Some(bits) = precision {
        page.words(&format!(
            "The verifier follows it in intervals, rounded outward to {bits} bits."
        ));
    }
    let mut values = parameters.iter().chain(controls.iter().flatten());
    if values.any(|value| page.rounds(&value.0)) {
        page.words("Long fractions are shown as decimals, and --exact prints them in full.");
    }
    if let Some(operators) = Kraus::of(theorem) {
        return kraus::write(page, &operators);
    }
    for (name, value) in theorem
        .parameter_names()
        .chunks(1)
        .zip(parameters.chunks(1))
    {
        page.line("$@$", [page.assignment(name, value)]);
    }
    let mut first = 1;
    for alike in controls
        .chunk_by(|a, b| a == b)
        .filter(|alike| !alike[0].is_empty())
    {
        let values = page.assignment(theorem.control_names(), &alike[0]);
        match alike.len() {
            1 => page.line("Round @: $@$", [page.exact(first), values]),
            count => page.line(
                "Rounds @ to @: $@$",
                [page.exact(first), page.exact(first + count - 1), values],
            ),
        }
        first += alike.len();
    }
}
