//! A theorem for people and as JSON. Here alone a cost is turned round: its bounds are minus those of the reward.

use super::{LongRun, Theorem};
use crate::description;
use crate::format::v2::{Claim, Formula, Names, Number, Sense};
use crate::text::{self, Rounding, decimal, fraction};
use num_rational::BigRational;
use num_traits::Zero;
use serde_json::{Value, json};
use std::fmt;

/// What a theorem with no strategy leaves open.
const NO_RUN: &str = "no run is shown to exist";

impl Theorem {
    /// A total reward in the statement's own sense: as it is, or as a cost.
    pub fn in_own_sense(&self, reward: &BigRational) -> BigRational {
        if self.sense() == Sense::Min { std::ops::Neg::neg(reward) } else { reward.clone() }
    }

    /// At most the optimum, for a fixed number of rounds. For a cost the proof gives it, and otherwise the strategy.
    pub fn lower(&self) -> Option<BigRational> {
        self.bounds()[0].take()
    }

    /// At least the optimum, for a fixed number of rounds. For a cost the strategy gives it, and otherwise the proof.
    pub fn upper(&self) -> Option<BigRational> {
        self.bounds()[1].take()
    }

    fn bounds(&self) -> [Option<BigRational>; 2] {
        let Claim::Interval { lower, upper } = self.claim() else { return [None, None] };
        let [reached, proved] = [lower.as_ref(), Some(upper)].map(|bound| Some(self.in_own_sense(&bound?.0)));
        if self.sense() == Sense::Min { [proved, reached] } else { [reached, proved] }
    }

    /// A formula for the total reward, in the statement's own sense.
    pub fn formula_in_own_sense(&self, formula: &Formula) -> Formula {
        let coefficients = formula.coefficients.iter().map(|c| Number(self.in_own_sense(&c.0))).collect();
        Formula { coefficients, ..formula.clone() }
    }

    /// The line of `verify --json` for a file of this name.
    pub fn to_json(&self, file: &str) -> Value {
        let mut line = match self.claim() {
            Claim::Interval { .. } => json!({
                "lower": self.lower().as_ref().map(fraction),
                "upper": self.upper().as_ref().map(fraction),
            }),
            Claim::AllRounds(formula) => self.side_as_json("", formula),
        };
        if let Some(Value::Object(fields)) = self.attained().map(|side| self.side_as_json("strategy_", &side.formula)) {
            fields.into_iter().for_each(|(key, value)| line[key] = value);
        }
        for (figure, value) in &self.figures {
            line[figure.key()] = fraction(value).into();
        }
        if self.sense() == Sense::Min {
            line["sense"] = "min".into();
        }
        line["file"] = file.into();
        line["valid"] = true.into();
        line["statement"] = description::line(&self.lifted.statement, &self.names).into();
        line["sha256"] = self.sha256().into();
        line
    }

    /// One side of a theorem for all N. It has an average only where a two-sided theorem has a total that grows.
    fn side_as_json(&self, prefix: &str, formula: &Formula) -> Value {
        let formula = self.formula_in_own_sense(formula);
        let mut fields = json!({});
        fields[format!("{prefix}from")] = formula.from.into();
        fields[format!("{prefix}limit")] = formula.limit().as_ref().map(fraction).into();
        fields[format!("{prefix}formula")] = text::formula(&formula).into();
        if self.long_run().is_some_and(|long_run| long_run.power == 1) {
            fields[format!("{prefix}average")] = formula.limit_over(1).as_ref().map(fraction).into();
        }
        fields
    }

    /// What a theorem for all N says, line by line.
    fn for_all_rounds(&self, proved: &Formula, exact: bool) -> Vec<String> {
        let (optimum, beyond, within, outward, inward) = match self.sense() {
            Sense::Max => ("maximum", "at most", "at least", Rounding::Up, Rounding::Down),
            Sense::Min => ("minimum", "at least", "at most", Rounding::Down, Rounding::Up),
        };
        let (proved, bound) = (self.formula_in_own_sense(proved), |x: &_, side| text::readable(x, side, exact));
        let shown = |formula: &Formula, side| text::formula_rounded(formula, (!exact).then_some(side));
        let mut lines =
            vec![format!("for all N >= {}, the {optimum} is {beyond} {}", proved.from, shown(&proved, outward))];
        let reached = self.attained().map(|attained| self.formula_in_own_sense(&attained.formula));
        if let Some(reached) = &reached {
            let (from, formula) = (reached.from, shown(reached, inward));
            lines.push(format!("for all N >= {from}, one strategy shows that the {optimum} is {within} {formula}"));
            if text::formula(reached) == text::formula(&proved) && formula == text::formula(reached) {
                lines.push(format!("so for all N >= {}, the {optimum} is exactly {formula}", from.max(proved.from)));
            }
        }
        let Some(LongRun { power, lower, upper, .. }) = self.long_run() else {
            lines.push(proved.limit().map_or("this bound has no finite limit".into(), |limit| {
                format!("this bound tends to {}, which need not be the limit of the {optimum}", bound(&limit, outward))
            }));
            lines.extend(reached.is_none().then(|| format!("no strategy is given, so {NO_RUN}")));
            return lines;
        };
        let subject = match power {
            0 => format!("the {optimum}"),
            1 => format!("the {optimum}'s average a round"),
            _ => format!("the {optimum} over N^{power}"),
        };
        let (width, [low, high]) =
            (text::difference(&upper, &lower), [bound(&lower, Rounding::Down), bound(&upper, Rounding::Up)]);
        lines.push(match width.is_zero() {
            true if exact || text::is_short(&upper) => {
                format!("in the limit of many rounds, {subject} is exactly {upper}")
            }
            true => format!(
                "in the limit of many rounds, {subject} lies between {low} and {high}, which are the same fraction"
            ),
            false => format!(
                "in the limit of many rounds, {subject} lies between {low} and {high}, which are at most {} apart",
                decimal(&width, 2, Rounding::Up)
            ),
        });
        lines
    }

    /// The theorem for people. A list of names that does not fit is ignored, and long fractions are shown as decimals,
    /// the bounds outward, unless `exact`.
    pub fn lay_out(&self, names: &Names, exact: bool) -> String {
        let bound = |value: &BigRational, side| text::readable(value, side, exact);
        let (optimum, beyond, missing) = match self.sense() {
            Sense::Max => ("maximum", "at most", "lower"),
            Sense::Min => ("minimum", "at least", "upper"),
        };
        let mut lines = vec![description::lay_out(&self.lifted.statement, &self.names, names, exact)];
        lines.extend(
            self.figures.iter().map(|(figure, value)| format!("{} = {}", figure.words(), bound(value, Rounding::Up))),
        );
        lines.extend(self.lower().map(|lower| format!("lower = {}", bound(&lower, Rounding::Down))));
        lines.extend(self.upper().map(|upper| format!("upper = {}", bound(&upper, Rounding::Up))));
        match (self.claim(), self.bounds()) {
            (Claim::AllRounds(formula), _) => lines.extend(self.for_all_rounds(formula, exact)),
            (_, [Some(lower), Some(upper)]) => lines.push(match text::difference(&upper, &lower) {
                width if width.is_zero() && (exact || text::is_short(&upper)) => format!("the {optimum} is exactly {upper}"),
                width if width.is_zero() => format!("the {optimum} is known exactly: these bounds are the same fraction"),
                width => format!(
                    "the {optimum} lies between these bounds, which are at most {} apart",
                    decimal(&width, 2, Rounding::Up)
                ),
            }),
            _ => lines.push(format!(
                "the {optimum} is {beyond} this bound; no strategy is given, so there is no {missing} bound, and {NO_RUN}"
            )),
        }
        lines.join("\n  ")
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.lay_out(&self.lifted.names, false))
    }
}
