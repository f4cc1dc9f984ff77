//! The one strategy of a theorem for all N.

use super::page::Page;
use super::strategy;
use crate::cli::certificate::is_cost;
use crate::cli::failure::Failure;
use crate::cli::plot::{Mark, Plot, Series};
use num_traits::Zero;
use seqbound::poly::to_f64;
use seqbound::verifier::format::v3::Attained;
use seqbound::verifier::text::Rounding;
use seqbound::{Rational, Theorem};

/// Both formulas are drawn up to this N.
const DRAWN_ROUNDS: u32 = 200;
/// Larger values are left out, as their differences might overflow.
const MAX_VALUE: f64 = 1e100;

/// Writes what the strategy reaches, and what both sides say of many rounds.
pub fn claim(page: &mut Page, attained: &Attained, theorem: &Theorem) {
    let (optimum, side) = match is_cost(theorem) {
        true => ("minimum", "at most"),
        false => ("maximum", "at least"),
    };
    let formula = theorem.formula_in_own_sense(&attained.formula);
    page.line(
        &format!("For all $N \\ge @$, one strategy shows that the {optimum} is {side} $@$."),
        [page.exact(formula.from), page.formula(&formula)],
    );
    let Some(limits) = theorem.long_run() else {
        return;
    };
    let subject = match limits.power {
        0 => format!("In the limit of many rounds, the {optimum}"),
        1 => format!("In the limit of many rounds, the {optimum}'s average a round"),
        power => format!("In the limit of many rounds, the {optimum} over $N^{{{power}}}$"),
    };
    let ends = [
        page.brief(&limits.lower, Rounding::Down),
        page.brief(&limits.upper, Rounding::Up),
    ];
    match (&limits.upper - &limits.lower).is_zero() && !page.rounds(&limits.upper) {
        true => page.line(&format!("{subject} is exactly $@$."), ends),
        false => page.line(&format!("{subject} lies between $@$ and $@$."), ends),
    }
}

/// Writes the parameters, the controls of the prefix and those of the cycle.
pub fn write(page: &mut Page, attained: &Attained, theorem: &Theorem) {
    let Attained {
        parameters,
        prefix,
        cycle,
        ..
    } = attained;
    page.words("This one strategy serves every N: a run of N rounds is its first N.");
    strategy::choices(page, parameters, prefix, theorem);
    for (turn, first) in cycle
        .iter()
        .zip(prefix.len() + 1..)
        .filter(|(turn, _)| !turn.controls.is_empty())
    {
        match cycle.len() {
            1 => page.line("From round @ on:", [page.exact(first)]),
            period => page.line(
                "Rounds @, @, ...:",
                [page.exact(first), page.exact(first + period)],
            ),
        }
        page.depth += 1;
        for (name, control) in theorem.control_names().iter().zip(&turn.controls) {
            page.line("$@ = @$", [page.symbol(name), page.polynomial(control)]);
        }
        page.depth -= 1;
    }
}

/// The text of an SVG file with both formulas.
pub fn picture(theorem: &Theorem) -> Result<String, Failure> {
    let curve = |side: &str, at: &dyn Fn(u32) -> Option<Rational>| {
        let point = |n| Some((f64::from(n), to_f64(&theorem.in_own_sense(&at(n)?))));
        let points = (1..=DRAWN_ROUNDS)
            .filter_map(point)
            .filter(|point| point.1.abs() < MAX_VALUE);
        Series {
            label: format!("{side} bound"),
            points: points.collect(),
            bars: Vec::new(),
            mark: Mark::Curve,
        }
    };
    let [optimum, proved, reached] = if is_cost(theorem) {
        ["minimum", "lower", "upper"]
    } else {
        ["maximum", "upper", "lower"]
    };
    let mut series = vec![
        curve(proved, &|n| theorem.upper_at(n).ok()),
        curve(reached, &|n| theorem.attained_at(n).ok()?),
    ];
    series.retain(|series| !series.points.is_empty());
    if series.is_empty() {
        return Err(Failure::input(format!(
            "there is nothing to draw up to N = {DRAWN_ROUNDS}"
        )));
    }
    Plot {
        title: "Both sides for all N",
        axes: ["rounds N", optimum],
        series,
    }
    .to_svg()
}
