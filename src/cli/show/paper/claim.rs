//! The bounds of a theorem, as inequalities. Every decimal is rounded outward.

use super::writer::Writer;
use crate::cli::certificate::{FIGURES, is_exact, width};
use crate::cli::latex;
use crate::cli::show::typeset;
use seqbound::poly::Rational;
use seqbound::verifier::format::{Claim, Formula};
use seqbound::verifier::text::{self, Rounding};
use seqbound::verifier::{Figure, LongRun};

/// An optimum that is known exactly keeps its fraction up to this many characters.
const EXACT_FRACTION: usize = 48;

/// How bounds are written.
#[derive(Clone, Copy)]
struct Style {
    digits: usize,
    /// Whether long fractions are given too.
    exact: bool,
}

/// Writes what is proved of the optimum with this symbol.
pub fn write(writer: &mut Writer, optimum: &str, digits: usize, exact: bool) {
    let (theorem, style) = (writer.theorem, Style { digits, exact });
    let has_strategy = width(theorem).is_some() || theorem.attained().is_some();
    if let Claim::AllRounds(formula) = theorem.claim() {
        for_all_rounds(writer, optimum, formula, style);
    } else {
        writer.say("Then");
        writer.display(&format!(
            "{}.",
            style.between(theorem.lower(), optimum, theorem.upper())
        ));
        if is_exact(theorem)
            && theorem
                .upper()
                .is_some_and(|value| !style.shows_exactly(&value))
        {
            writer.say(
                "The value is known exactly, as a long fraction that the certificate has in full.",
            );
        }
    }
    for (figure, heading) in FIGURES {
        let Some(value) = theorem.figure(figure).cloned() else {
            continue;
        };
        let (lead, symbol) = match figure {
            Figure::TypeI => ("The first error is", "e_{\\mathrm{I}}"),
            Figure::TypeIiUpper => ("The second has the bound", "e_{\\mathrm{II}}"),
            Figure::TypeIi => (
                "The target is missed with the probability",
                "e_{\\mathrm{II}}",
            ),
            Figure::TypeIiIfPositive => (
                "If the target is a state, it is missed with the probability",
                "e_{\\mathrm{II}}",
            ),
            _ => (heading, "e"),
        };
        let lower = (figure != Figure::TypeIiUpper).then(|| value.clone());
        writer.say(lead);
        writer.display(&format!("{}.", style.between(lower, symbol, Some(value))));
    }
    if !has_strategy {
        writer.say("The certificate gives no strategy, so it does not show that a run exists.");
    }
}

fn for_all_rounds(writer: &mut Writer, optimum: &str, proved: &Formula, style: Style) {
    let theorem = writer.theorem;
    let proved = theorem.formula_in_own_sense(proved);
    let reached = theorem
        .attained()
        .map(|attained| theorem.formula_in_own_sense(&attained.formula));
    let [outward, inward] = writer.by_sense(
        [Rounding::Up, Rounding::Down],
        [Rounding::Down, Rounding::Up],
    );
    // Every power of the clock is positive, so a formula moves as its coefficients do.
    let written = |formula: &Formula, side| {
        latex::formula_with(formula, |value| style.one_number(value, side))
    };
    let inequality = |formula: &Formula, side| {
        let relation = if side == Rounding::Up { "\\le" } else { "\\ge" };
        format!("{optimum} {relation} {}", written(formula, side))
    };
    writer.say(format!("Then for all $N \\ge {}$,", proved.from));
    match &reached {
        Some(reached)
            if reached.from <= proved.from
                && written(reached, inward) == written(&proved, outward) =>
        {
            writer.display(&format!("{optimum} = {}.", written(&proved, outward)));
        }
        Some(reached) => {
            writer.display(&format!("{},", inequality(&proved, outward)));
            writer.say(format!(
                "and one strategy shows that for all $N \\ge {}$,",
                reached.from
            ));
            writer.display(&format!("{}.", inequality(reached, inward)));
        }
        None => writer.display(&format!("{}.", inequality(&proved, outward))),
    }
    if let Some(LongRun {
        power,
        lower,
        upper,
        ..
    }) = theorem.long_run()
    {
        let scaled = match power {
            0 => optimum.to_owned(),
            1 => format!("{optimum}/N"),
            _ => format!("{optimum}/N^{{{power}}}"),
        };
        let limit = if text::difference(&lower, &upper).numer().bits() == 0 {
            writer.say("In the limit of many rounds,");
            format!("\\lim_{{N\\to\\infty}} {scaled}")
        } else {
            writer.say(format!(
                "Every limit point $L^\\star$ of ${scaled}$ as $N \\to \\infty$ has"
            ));
            "L^\\star".into()
        };
        writer.display(&format!(
            "{}.",
            style.between(Some(lower), &limit, Some(upper))
        ));
    } else if let Some(limit) = proved.limit() {
        writer.say("In particular,");
        writer.display(&match outward {
            Rounding::Up => format!(
                "{}.",
                style.between(
                    None,
                    &format!("\\limsup_{{N\\to\\infty}} {optimum}"),
                    Some(limit)
                )
            ),
            Rounding::Down => format!(
                "{}.",
                style.between(
                    Some(limit),
                    &format!("\\liminf_{{N\\to\\infty}} {optimum}"),
                    None
                )
            ),
        });
    }
}

impl Style {
    /// The decimal on this side, and whether it is the value itself.
    fn decimal(self, value: &Rational, side: Rounding) -> (String, bool) {
        let [down, up] =
            [Rounding::Down, Rounding::Up].map(|side| text::decimal(value, self.digits, side));
        let terminates = down == up;
        (if side == Rounding::Up { up } else { down }, terminates)
    }

    /// The fraction if it is short, and otherwise the decimal on this side.
    fn one_number(self, value: &Rational, side: Rounding) -> String {
        match self.exact || typeset::is_short(value) {
            true => value.to_string(),
            false => self.decimal(value, side).0,
        }
    }

    fn shows_exactly(self, value: &Rational) -> bool {
        self.exact
            || value.to_string().len() <= EXACT_FRACTION
            || self.decimal(value, Rounding::Up).1
    }

    /// The symbol between its bounds, as in `0.148148148 \le \frac{4}{27} \le P \le 0.1481482`.
    fn between(self, lower: Option<Rational>, symbol: &str, upper: Option<Rational>) -> String {
        let fraction = |value: &Rational| latex::number(&value.to_string());
        match (lower, upper) {
            (Some(lower), Some(value))
                if lower.to_string() == value.to_string() && self.shows_exactly(&value) =>
            {
                let [(down, terminates), (up, _)] =
                    [Rounding::Down, Rounding::Up].map(|side| self.decimal(&value, side));
                let [down, up] = [down, up].map(|decimal| latex::number(&decimal));
                match terminates {
                    _ if value.is_integer() && typeset::is_short(&value) => {
                        format!("{symbol} = {value}")
                    }
                    true if !self.exact && !typeset::is_short(&value) => format!("{symbol} = {up}"),
                    true => format!("{symbol} = {} = {up}", fraction(&value)),
                    false => format!(
                        "{symbol} = {} \\in [{down},\\allowbreak\\, {up}]",
                        fraction(&value)
                    ),
                }
            }
            (Some(lower), None) => format!(
                "{symbol} \\ge {}",
                self.end(&lower, Rounding::Down, "\\ge").join(" ")
            ),
            (lower, upper) => {
                let mut chain = Vec::new();
                if let Some(lower) = lower {
                    chain.extend(self.end(&lower, Rounding::Down, "\\le").into_iter().rev());
                    chain.push("\\le".into());
                }
                chain.push(symbol.into());
                if let Some(upper) = upper {
                    chain.push("\\le".into());
                    chain.extend(self.end(&upper, Rounding::Up, "\\le"));
                }
                chain.join(" ")
            }
        }
    }

    /// One bound from the inside out: the fraction if it is short, `=` or this relation, and the decimal.
    fn end(self, value: &Rational, side: Rounding, relation: &str) -> Vec<String> {
        let (decimal, terminates) = self.decimal(value, side);
        let [fraction, decimal] = [value.to_string(), decimal].map(|number| latex::number(&number));
        match self.exact || typeset::is_short(value) {
            true if value.is_integer() => vec![fraction],
            true => vec![
                fraction,
                if terminates { "=" } else { relation }.into(),
                decimal,
            ],
            false => vec![decimal],
        }
    }
}
