//! The strategy of a quantum automaton.

use super::page::Page;
use num_traits::{Signed, Zero};
use seqbound::quantum::{Amplitude, Kraus};
use seqbound::verifier::text::Rounding;

/// Writes each map's operators, row by row.
pub fn write(page: &mut Page, operators: &[Kraus]) {
    page.words(
        "The automaton starts in level 0. Each map has the Kraus operators sqrt(w) M, with M listed by rows. \
         Symbols are numbered from 0 in sorted order.",
    );
    for map in operators.chunk_by(|a, b| (a.input, a.output) == (b.input, b.output)) {
        page.line(
            "Output @ on input @:",
            [page.exact(map[0].output), page.exact(map[0].input)],
        );
        page.depth += 1;
        for Kraus { weight, matrix, .. } in map {
            page.line("$w = @$", [page.brief(weight, Rounding::Down)]);
            page.depth += 1;
            for i in 0..matrix.dimension() {
                let row = (0..matrix.dimension()).map(|j| entry(page, matrix.entry(i, j)));
                page.words(&format!("[{}]", Vec::from_iter(row).join(", ")));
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
