//! The argument for the proved bound, without the sums of squares that support each step.

use super::page::Page;
use super::pieces;
use seqbound::verifier::format::v2::{
    Backward, Case, Clock, Formula, Forward, Invariant, Lemma, Record,
};
use seqbound::verifier::text::Rounding;

/// Writes a case, and the cases within it.
pub fn case(page: &mut Page, argument: &Case, listing: &pieces::Listing) {
    match argument {
        Case::Split { cut, below, above } => {
            for (sentence, side) in [("Case $@ \\le 0$:", below), ("Case $@ \\ge 0$:", above)] {
                page.line(sentence, [page.polynomial(cut)]);
                page.depth += 1;
                case(page, side, listing);
                page.depth -= 1;
            }
        }
        Case::Pieces {
            bound,
            root,
            layers,
        } => pieces::write(page, &bound.0, root, layers, listing),
        Case::Direct { bound, .. } => {
            let sentence = "One inequality in the unknowns of all rounds bounds the total by $@$.";
            page.line(sentence, [page.number(&bound.0, Rounding::Up)]);
        }
        Case::Forward { formula, positions } => forward(page, formula, positions),
        Case::Backward { formula, positions } => backward(page, formula, positions),
        Case::Augmented {
            records,
            lemmas,
            case: within,
        } => {
            augmented(page, records, lemmas);
            case(page, within, listing);
        }
        Case::Bipartitions { multipliers, .. } => page.words(&format!(
            "Let M be the operator of \"entangled\", and e the bound. For each of the {} bipartitions there is a \
             semidefinite Q, such that e - M less the partial transpose of Q is semidefinite too.",
            multipliers.len()
        )),
        _ => page.words("`verify --explain` describes this argument."),
    }
}

fn augmented(page: &mut Page, records: &[Record], lemmas: &[Lemma]) {
    let variables = page.add_records(records.len());
    for (record, variable) in records.iter().zip(variables) {
        let values = [
            variable,
            page.polynomial(&record.start),
            page.polynomial(&record.next),
        ];
        page.line(
            "Record: $@$ starts at $@$, and a round takes it to $@$",
            values,
        );
    }
    for lemma in lemmas {
        page.words("Lemma: in every round, the Hermitian matrix with these coordinates is positive semidefinite.");
        page.depth += 1;
        for coordinate in &lemma.matrix {
            page.line("$@$", [page.polynomial(coordinate)]);
        }
        page.depth -= 1;
    }
}

fn forward(page: &mut Page, formula: &Formula, positions: &[Forward]) {
    page.line("Forward induction, over the number $j$ of the round.", []);
    clock(page, &formula.clock);
    each_position(page, positions, |page, position| {
        facts(page, &position.invariants, positions.len())
    });
    let sentence = "So the reward of round $N \\ge @$, which is the total, is at most $@$.";
    page.line(sentence, [page.exact(formula.from), page.formula(formula)]);
}

fn backward(page: &mut Page, formula: &Formula, positions: &[Backward]) {
    page.line(
        "Backward induction: with $j$ rounds left, at most $U_j$ can be earned.",
        [],
    );
    clock(page, &formula.clock);
    each_position(page, positions, |page, position| {
        facts(page, &position.invariants, positions.len());
        for (j, listed) in (1..).zip(&position.prefix) {
            page.line(
                "$U_{@} = @$",
                [page.exact(j), page.polynomial(&listed.value)],
            );
        }
        cycle(page, formula, position);
    });
    page.line(
        "So the total of $N \\ge @$ rounds is at most $@$.",
        [page.exact(formula.from), page.formula(formula)],
    );
}

/// Where the rounds differ, an induction has a part for each position in their period.
fn each_position<T>(page: &mut Page, positions: &[T], write: impl Fn(&mut Page, &T)) {
    if let [only] = positions {
        return write(page, only);
    }
    for (first, position) in (1..).zip(positions) {
        let rounds = [0, 1].map(|periods| page.exact(first + periods * positions.len()));
        page.line("In rounds @, @ and so on:", rounds);
        page.depth += 1;
        write(page, position);
        page.depth -= 1;
    }
}

fn cycle(page: &mut Page, formula: &Formula, Backward { cycle, .. }: &Backward) {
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
}

fn clock(page: &mut Page, clock: &Clock) {
    match clock {
        Clock::Harmonic => page.line("Let $@ = 1/j$.", [page.clock()]),
        Clock::Geometric(gamma) => {
            page.line("Let $@ = (@)^j$.", [page.clock(), page.exact(&gamma.0)])
        }
    }
}

/// The invariants of one of this many positions, which hold only in its own rounds.
fn facts(page: &mut Page, invariants: &[Invariant], positions: usize) {
    let rounds = if positions == 1 {
        "every round"
    } else {
        "these rounds"
    };
    for invariant in invariants {
        page.line(
            &format!("Invariant: in {rounds}, $@ \\ge 0$"),
            [page.polynomial(&invariant.fact)],
        );
    }
}
