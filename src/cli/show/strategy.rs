//! The strategy that attains a bound.

use super::claim;
use super::page::Page;
use super::typeset::Sparse;
use crate::cli::certificate::is_cost;
use num_traits::{Signed, Zero};
use seqbound::quantum::{Amplitude, Kraus};
use seqbound::verifier::format::v2::{Number, Product, Strategy};
use seqbound::verifier::text::Rounding;
use seqbound::{Move, Statement, Theorem};

/// Writes the parameters and each round's controls, or a quantum automaton's instruments.
pub fn write(page: &mut Page, played: &Strategy, theorem: &Theorem) {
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
    choices(page, parameters, controls, theorem);
}

/// Writes the parameters, as a controller or as instruments if they are those, and the controls from round 1 on.
pub fn choices(
    page: &mut Page,
    parameters: &[Number],
    controls: &[Vec<Number>],
    theorem: &Theorem,
) {
    let mut values = parameters.iter().chain(controls.iter().flatten());
    if values.any(|value| page.rounds(&value.0)) {
        page.words("Long fractions are shown as decimals, and --exact prints them in full.");
    }
    if let Some(operators) = Kraus::of(theorem) {
        return instruments(page, &operators, theorem);
    }
    if let Some(moves) = Move::of(theorem) {
        page.words(
            "The controller starts in state 0, and draws its answer and its next state together.",
        );
        let mut rows = vec![Move::HEADERS.map(String::from).to_vec()];
        rows.extend(
            moves
                .iter()
                .map(|line| line.cells(page.is_exact()).to_vec()),
        );
        page.table(&rows, &Move::table(&moves, page.is_exact()));
        if theorem.attained().is_some() {
            return;
        }
    }
    if let Statement::Tick { states, .. } = theorem.lifted().statement
        && page.matrix(
            "A",
            &Sparse::real(&Vec::from_iter(parameters.chunks(states as usize))),
        )
    {
        return;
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

/// Writes a state that is a product across a bipartition of so many systems.
pub fn product(page: &mut Page, product: &Product, systems: usize) {
    page.words("The product of these vectors, once it is normalised, passes with at least the lower bound.");
    for (part, amplitudes) in product.factors(systems) {
        let part = Vec::from_iter(part.iter().map(usize::to_string)).join(", ");
        let amplitudes = amplitudes
            .iter()
            .map(|z| entry(page, &Amplitude::new(z.0.0.clone(), z.1.0.clone())));
        page.words(&format!(
            "Systems {part}: [{}]",
            Vec::from_iter(amplitudes).join(", ")
        ));
    }
}

/// Writes each map's operators, row by row.
fn instruments(page: &mut Page, operators: &[Kraus], theorem: &Theorem) {
    page.line(
        "The automaton starts in level 0. Each map has the Kraus operators $\\sqrt{w} M$, with $M$ listed by rows.",
        [],
    );
    claim::numbering(page, theorem);
    for map in operators.chunk_by(|a, b| (a.input, a.output) == (b.input, b.output)) {
        page.line(
            "Output @ on input @:",
            [page.exact(map[0].output), page.exact(map[0].input)],
        );
        page.depth += 1;
        for Kraus { weight, matrix, .. } in map {
            page.line("$w = @$", [page.brief(weight, Rounding::Down)]);
            page.depth += 1;
            let side = matrix.dimension();
            let row = |i| (0..side).map(move |j| matrix.entry(i, j));
            let parts = |i| row(i).map(|z| [z.re.clone(), z.im.clone()]).enumerate();
            if !page.matrix("M", &Sparse::new(side, (0..side).map(parts))) {
                for i in 0..side {
                    let entries = Vec::from_iter(row(i).map(|z| entry(page, z)));
                    page.words(&format!("[{}]", entries.join(", ")));
                }
            }
            page.depth -= 1;
        }
        page.depth -= 1;
    }
}

fn entry(page: &Page, z: &Amplitude) -> String {
    let (re, im) = (page.plain(&z.re), page.plain(&z.im.abs()));
    match (z.im.is_zero(), z.im.is_negative()) {
        (true, _) => re,
        (_, true) => format!("{re} - {im}*i"),
        (_, false) => format!("{re} + {im}*i"),
    }
}
