//! What a theorem says of the optimum, and what its variables mean.

use super::page::Page;
use crate::cli::certificate::{Bounds, FIGURES, is_cost, is_exact, width};
use seqbound::Theorem;
use seqbound::verifier::format::v2::{Body, Pomdp, Process, Statement, Sum};
use seqbound::verifier::text::Rounding;

/// Writes the bounds, and then the other figures.
pub fn write(page: &mut Page, theorem: &Theorem) {
    let (optimum, proved_side, outward) = match is_cost(theorem) {
        true => ("minimum", "at least", Rounding::Down),
        false => ("maximum", "at most", Rounding::Up),
    };
    let is_exact = is_exact(theorem);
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
            if let Some(limit) = limit.filter(|_| theorem.long_run().is_none()) {
                let about = if page.rounds(&limit) {
                    format!("{proved_side} ")
                } else {
                    String::new()
                };
                page.line(
                    &format!("This bound tends to {about}$@$, which need not be the limit of the {optimum}."),
                    [page.brief(&limit, outward)],
                );
            }
        }
    }
    if theorem.attained().is_none() && width(theorem).is_none() {
        page.words("No strategy is given, so no run is shown to exist.");
    }
    for (figure, heading) in FIGURES {
        if let Some(value) = theorem.figure(figure) {
            let about = if page.rounds(value) { "at most " } else { "" };
            page.line(
                &format!("{heading}: {about}$@$"),
                [page.brief(value, Rounding::Up)],
            );
        }
    }
}

/// Says which number each input and output of an automaton has, and each state of its process.
pub fn numbering(page: &mut Page, theorem: &Theorem) {
    let Body {
        statement, names, ..
    } = theorem.lifted();
    if !matches!(statement, Statement::Process(_) | Statement::Pomdp(_)) {
        return page.words("Symbols are numbered from 0 in sorted order.");
    }
    page.words("The input is the signal and the output is the answer. They and the process's states are numbered from 0, in the problem's order.");
    for (what, names) in [
        ("States", &names.process),
        ("Signals", &names.signals),
        ("Answers", &names.answers),
    ] {
        let numbered = names
            .iter()
            .enumerate()
            .map(|(n, name)| format!("{n} is \"{}\"", name.escape_default()));
        if !names.is_empty() {
            page.words(&format!("{what}: {}", Vec::from_iter(numbered).join(", ")));
        }
    }
}

/// What an automaton's variables mean.
pub fn legend(page: &mut Page, theorem: &Theorem) {
    let statement = &theorem.lifted().statement;
    let (transition, entry) = match statement {
        Statement::Tick { quantum: false, .. } => (
            "$@$ is the probability of emitting 0 and going from state $i$ to $j$. What is left of a row emits 1.",
            "A[i][j]",
        ),
        Statement::Sequence { quantum: false, .. }
        | Statement::Sum(Sum { quantum: false, .. })
        | Statement::Process(Process { quantum: false, .. })
        | Statement::Pomdp(Pomdp {
            process: Process { quantum: false, .. },
            ..
        }) => (
            "$@$ is the probability of emitting $b$ and going from state $i$ to $j$, on input $y$. \
             The last $b$ with the last $j$ takes what is left.",
            "P(j,b|i,y)",
        ),
        _ => return,
    };
    let (state, coordinate) = match statement {
        Statement::Process(_) => (
            "$@$ is the probability that the process is in state $t$ and the automaton in state $i$.",
            "s[t][i]",
        ),
        Statement::Pomdp(_) => (
            "$@$ is the probability that the process is in state $t$ and shows the signal $y$, and the automaton is in state $i$.",
            "s[t,y][i]",
        ),
        _ => (
            "$@$ is the probability that the automaton has emitted the word so far and is in state $i$.",
            "s[i]",
        ),
    };
    page.heading("Variables");
    page.words("The automaton starts in state 0.");
    page.line(transition, [page.symbol(entry)]);
    if !matches!(statement, Statement::Tick { .. }) {
        numbering(page, theorem);
    }
    match statement {
        Statement::Sum(_) => page.words("Each term has coordinates of its own: the probabilities that its word has been emitted so far, by state."),
        _ => page.line(state, [page.symbol(coordinate)]),
    }
}
