//! The argument for the upper bound, without the sums of squares that support each step.

use super::page::Page;
use seqbound::verifier::format::{Backward, Case, Clock, Forward, Invariant, Round};
use seqbound::verifier::text::Rounding;

/// Writes a case, and the cases within it.
pub fn case(page: &mut Page, argument: &Case) {
    match argument {
        Case::Split { cut, below, above } => {
            for (sentence, side) in [("Case $@ \\le 0$:", below), ("Case $@ \\ge 0$:", above)] {
                page.line(sentence, [page.polynomial(cut)]);
                page.depth += 1;
                case(page, side);
                page.depth -= 1;
            }
        }
        Case::Chain { bound, rounds } => {
            page.line(
                "Bellman chain: from round $k$ on, at most $V_k$ can be earned.",
                [],
            );
            page.line("$V_1 = @$", [page.number(&bound.0, Rounding::Up)]);
            chain(page, rounds);
        }
        Case::Direct { bound, .. } => {
            let sentence = "One inequality in the unknowns of all rounds bounds the total by $@$.";
            page.line(sentence, [page.number(&bound.0, Rounding::Up)]);
        }
        Case::Forward(induction) => forward(page, induction),
        Case::Backward(induction) => backward(page, induction),
    }
}

/// Each round holds what the next one starts from, and nothing follows the last.
fn chain(page: &mut Page, rounds: &[Round]) {
    for (k, round) in (2..=rounds.len()).zip(rounds) {
        page.line(
            "$V_{@} = @$",
            [page.exact(k), page.polynomial(&round.next_value)],
        );
        for lemma in &round.lemmas {
            page.line(
                "Lemma: in round @, $@ \\ge 0$",
                [page.exact(k), page.polynomial(&lemma.fact)],
            );
        }
    }
}

fn forward(
    page: &mut Page,
    Forward {
        formula,
        invariants,
        ..
    }: &Forward,
) {
    page.line("Forward induction, over the number $j$ of the round.", []);
    clock(page, &formula.clock);
    facts(page, invariants);
    let sentence = "So the reward of round $N \\ge @$, which is the total, is at most $@$.";
    page.line(sentence, [page.exact(formula.from), page.formula(formula)]);
}

fn backward(
    page: &mut Page,
    Backward {
        formula,
        invariants,
        prefix,
        cycle,
        ..
    }: &Backward,
) {
    page.line(
        "Backward induction: with $j$ rounds left, at most $U_j$ can be earned.",
        [],
    );
    clock(page, &formula.clock);
    facts(page, invariants);
    for (j, listed) in (1..).zip(prefix) {
        page.line(
            "$U_{@} = @$",
            [page.exact(j), page.polynomial(&listed.value)],
        );
    }
    let from = formula.from;
    if formula.growth == 0 {
        page.line(
            "For $j \\ge @$, at most $W_c$ can be earned.",
            [page.exact(from)],
        );
    } else if formula.growth == 1 {
        page.line(
            "For $j \\ge @$, at most $W_c/@$ can be earned.",
            [page.exact(from), page.clock()],
        );
    } else {
        let values = [page.exact(from), page.clock(), page.exact(formula.growth)];
        page.line("For $j \\ge @$, at most $W_c/@^{@}$ can be earned.", values);
    }
    match cycle.len() {
        1 => page.line("The cycle has one phase, $c = 0$.", []),
        period => page.line(
            "The phase is $c = (j - @) \\bmod @$.",
            [page.exact(from), page.exact(period)],
        ),
    }
    for (c, phase) in cycle.iter().enumerate() {
        page.line(
            "$W_{@} = @$",
            [page.exact(c), page.polynomial(&phase.value)],
        );
    }
    page.line(
        "So the total of $N \\ge @$ rounds is at most $@$.",
        [page.exact(from), page.formula(formula)],
    );
}

fn clock(page: &mut Page, clock: &Clock) {
    match clock {
        Clock::Harmonic => page.line("Let $@ = 1/j$.", [page.clock()]),
        Clock::Geometric(gamma) => {
            page.line("Let $@ = (@)^j$.", [page.clock(), page.exact(&gamma.0)])
        }
    }
}

fn facts(page: &mut Page, invariants: &[Invariant]) {
    for invariant in invariants {
        page.line(
            "Invariant: in every round, $@ \\ge 0$",
            [page.polynomial(&invariant.fact)],
        );
    }
}
