//! A theorem for people and as JSON. Here alone a cost is turned round: its bounds are minus those of the reward.

use super::Theorem;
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

    /// The bound for all rounds in the statement's own sense, and its limit.
    fn formula(&self, formula: &Formula) -> (Formula, Option<BigRational>) {
        let coefficients = formula.coefficients.iter().map(|c| Number(self.in_own_sense(&c.0))).collect();
        (Formula { coefficients, ..formula.clone() }, self.limit().map(|limit| self.in_own_sense(&limit)))
    }

    /// The line of `verify --json` for a file of this name.
    pub fn to_json(&self, file: &str) -> Value {
        let mut line = match self.claim() {
            Claim::Interval { .. } => json!({
                "lower": self.lower().as_ref().map(fraction),
                "upper": self.upper().as_ref().map(fraction),
            }),
            Claim::AllRounds(formula) => {
                let (formula, limit) = self.formula(formula);
                json!({"from": formula.from, "limit": limit.as_ref().map(fraction), "formula": text::formula(&formula)})
            }
        };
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

    /// The theorem for people. A list of names that does not fit is ignored, and long fractions are shown as decimals,
    /// the bounds outward, unless `exact`.
    pub fn lay_out(&self, names: &Names, exact: bool) -> String {
        let bound = |value: &BigRational, side| text::readable(value, side, exact);
        let (optimum, beyond, outward, missing) = match self.sense() {
            Sense::Max => ("maximum", "at most", Rounding::Up, "lower"),
            Sense::Min => ("minimum", "at least", Rounding::Down, "upper"),
        };
        let mut lines = vec![description::lay_out(&self.lifted.statement, &self.names, names, exact)];
        lines.extend(
            self.figures.iter().map(|(figure, value)| format!("{} = {}", figure.words(), bound(value, Rounding::Up))),
        );
        lines.extend(self.lower().map(|lower| format!("lower = {}", bound(&lower, Rounding::Down))));
        lines.extend(self.upper().map(|upper| format!("upper = {}", bound(&upper, Rounding::Up))));
        match (self.claim(), self.bounds()) {
            (Claim::AllRounds(formula), _) => {
                let (formula, limit) = self.formula(formula);
                let shown = text::formula_rounded(&formula, (!exact).then_some(outward));
                lines.push(format!("for all N >= {}, the {optimum} is {beyond} {shown}", formula.from));
                lines.push(limit.map_or("this bound has no finite limit".into(), |limit| {
                    format!("this bound tends to {}, which need not be the limit of the {optimum}", bound(&limit, outward))
                }));
                lines.push(format!("no strategy is given, so {NO_RUN}"));
            }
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
