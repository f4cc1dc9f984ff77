//! A theorem in the parts that the page shows. All its words and numbers are the verifier's.

use crate::strategy;
use num_rational::BigRational;
use seqbound_verifier::format::v2::Sense;
use seqbound_verifier::text::{self, Rounding};
use seqbound_verifier::{Error, Theorem};
use serde_json::{Value, json};

/// The significant digits of a decimal, as `verify` prints them.
pub const DIGITS: usize = 12;

/// The message for a file that is verified.
pub fn verified(theorem: &Theorem) -> Value {
    let [brief, exact] = [false, true].map(|exact| {
        json!({"text": theorem.lay_out(&theorem.lifted().names, exact), "strategy": strategy::of(theorem, exact)})
    });
    json!({
        "kind": "verified",
        "json": theorem.to_json(""),
        "version": theorem.version(),
        "bounds": bounds([theorem.lower(), theorem.upper()]),
        "exact": (exact != brief).then_some(exact),
        "brief": brief,
    })
}

/// What a theorem for all N says of this whole number of rounds.
pub fn bounds_at(theorem: &Theorem, rounds: &BigRational) -> Result<Value, Error> {
    let rewards = [theorem.attained_at(rounds.to_integer())?, Some(theorem.upper_at(rounds.to_integer())?)];
    let [reached, proved] = rewards.map(|reward| Some(theorem.in_own_sense(&reward?)));
    Ok(bounds(if theorem.sense() == Sense::Min { [proved, reached] } else { [reached, proved] }))
}

/// A lower and an upper bound, where they exist, each as a fraction and as a decimal on its own side.
fn bounds([lower, upper]: [Option<BigRational>; 2]) -> Value {
    let bound = |side: &str, value: BigRational, rounding| {
        let decimal = |rounding| text::decimal(&value, DIGITS, rounding);
        json!({
            "side": side,
            "fraction": value.to_string(),
            "short": text::is_short(&value),
            "decimal": decimal(rounding),
            "rounded": decimal(Rounding::Down) != decimal(Rounding::Up),
        })
    };
    let lower = lower.map(|value| bound("lower", value, Rounding::Down));
    lower.into_iter().chain(upper.map(|value| bound("upper", value, Rounding::Up))).collect()
}
