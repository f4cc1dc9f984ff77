//! `seqbound show`.

mod page;
mod proof;

use super::certificate::{FIGURES, verified, width};
use super::{Failure, output};
use clap::Args;
use num_traits::Zero;
use page::{Notation, Page};
use seqbound::verifier::format::{Claim, Statement, Strategy};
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

A file that does not verify is not shown, and the exit code is that of `verify`.")]
pub struct Arguments {
    /// A certificate
    file: PathBuf,
    /// Plain text, or a whole LaTeX document
    #[arg(long, value_enum, default_value_t = Notation::Text)]
    format: Notation,
    /// Cut long numbers to this many significant digits [default: exact]
    #[arg(long = "digits", value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    significant: Option<u8>,
    /// Leave out the value functions
    #[arg(long)]
    no_proof: bool,
    #[command(flatten)]
    limits: Limits,
}

/// Verifies the file, and prints what it proves and how.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let theorem = verified(&arguments.file, &arguments.limits)?;
    let body = theorem.body();
    let mut page = Page::new(
        arguments.format,
        arguments.significant.map(usize::from),
        theorem.variable_names(),
    );
    page.heading("Theorem");
    page.words(&format!("Maximise {}.", theorem.statement()));
    claim(&mut page, &theorem);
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
        strategy(&mut page, played);
    }
    if !arguments.no_proof {
        page.heading("Proof of the upper bound");
        proof::case(&mut page, &body.proof.case);
    }
    output::print(page.finish())?;
    Ok(ExitCode::SUCCESS)
}

fn claim(page: &mut Page, theorem: &Theorem) {
    match theorem.claim() {
        Claim::Interval { upper, .. } if width(theorem).is_some_and(|width| width.is_zero()) => {
            page.line("The maximum is exactly $@$.", [page.exact(&upper.0)]);
        }
        Claim::Interval { lower, upper } => {
            if let Some(lower) = lower {
                page.line(
                    "The maximum is at least $@$.",
                    [page.number(&lower.0, Rounding::Down)],
                );
            }
            page.line(
                "The maximum is at most $@$.",
                [page.number(&upper.0, Rounding::Up)],
            );
        }
        Claim::AllRounds(formula) => {
            let values = [page.exact(formula.from), page.formula(formula)];
            page.line("For all $N \\ge @$, the maximum is at most $@$.", values);
            if let Some(limit) = theorem.limit() {
                page.line("This bound tends to $@$.", [page.exact(limit)]);
            }
        }
    }
    for (figure, _, heading) in FIGURES {
        if let Some(value) = theorem.figure(figure) {
            page.line(
                &format!("{heading}: $@$"),
                [page.number(value, Rounding::Up)],
            );
        }
    }
}

/// What an automaton's variables mean.
fn legend(page: &mut Page, statement: &Statement) {
    let (transition, entry) = match statement {
        Statement::Tick { .. } => (
            "$@$ is the probability of emitting 0 and going from state $i$ to $j$. What is left of a row emits 1.",
            "A[i][j]",
        ),
        Statement::Sequence { .. } | Statement::Coupled(_) => (
            "$@$ is the probability of emitting $b$ and going from state $i$ to $j$, on input $y$. Symbols are \
             numbered from 0 in sorted order. The last $b$ with the last $j$ takes what is left.",
            "P(j,b|i,y)",
        ),
        _ => return,
    };
    let (state, coordinate) = match statement {
        Statement::Coupled(_) => (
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
    page.line(state, [page.symbol(coordinate)]);
}

fn strategy(
    page: &mut Page,
    Strategy {
        parameters,
        controls,
    }: &Strategy,
) {
    page.words("This run earns at least the lower bound.");
    for (i, value) in parameters.iter().enumerate() {
        page.line("$@$", [page.assignment(i, [&value.0].into_iter())]);
    }
    let mut first = 1;
    for alike in controls
        .chunk_by(|a, b| a == b)
        .filter(|alike| !alike[0].is_empty())
    {
        let values = page.assignment(parameters.len(), alike[0].iter().map(|value| &value.0));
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
