//! The table of problems with known optima.

use seqbound::Rational;
use seqbound::verifier::text;
use serde::{Deserialize, Deserializer, de::Error};

/// The folder that the table's paths start from.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const TABLE: &str = include_str!("../problems/optima.tsv");

/// A row of the table.
#[derive(Deserialize)]
pub struct Known {
    pub name: String,
    /// With commas between.
    tags: String,
    /// The arguments of `seqbound prove`, with spaces between.
    pub prove: String,
    /// For all numbers of rounds, its limit or else its average a round.
    #[serde(deserialize_with = "exact")]
    pub optimum: Rational,
    /// The true optimum is at most this far from `optimum`.
    #[serde(deserialize_with = "exact")]
    pub known_to: Rational,
    /// The width to aim for.
    #[serde(deserialize_with = "exact")]
    pub width: Rational,
    /// The time limit.
    pub seconds: f64,
}

/// How a theorem compares with the known optimum.
pub struct Score {
    pub holds_optimum: bool,
    /// Of the interval, if it has two ends. For a theorem for all numbers of rounds with one side, from its limit to the optimum.
    pub width: Option<Rational>,
}

/// Every row.
pub fn known() -> Result<Vec<Known>, csv::Error> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_reader(TABLE.as_bytes());
    reader.deserialize().collect()
}

fn exact<'de, D: Deserializer<'de>>(cell: D) -> Result<Rational, D::Error> {
    let written = String::deserialize(cell)?;
    text::parse(&written).ok_or_else(|| D::Error::custom(format!("`{written}` is not a number")))
}

impl Known {
    /// Whether this is its name or one of its tags.
    pub fn answers_to(&self, word: &str) -> bool {
        self.name == word || self.tags.split(',').any(|tag| tag == word)
    }

    /// Judges the line of `verify --json`.
    pub fn score(&self, line: &serde_json::Value) -> Score {
        let number = |key: &str| line[key].as_str().and_then(text::parse);
        let (least, greatest) = (
            &self.optimum - &self.known_to,
            &self.optimum + &self.known_to,
        );
        let both = |key: &str| number(key).zip(number(&format!("strategy_{key}")));
        let (lower, upper, width) = match (number("limit"), line["sense"] == "min") {
            (_, is_cost) if both("average").or(both("limit")).is_some() => {
                let (proved, reached) = both("average").or(both("limit")).unzip();
                let (lower, upper) = if is_cost {
                    (proved, reached)
                } else {
                    (reached, proved)
                };
                let width = upper.as_ref().zip(lower.as_ref()).map(|(a, b)| a - b);
                (lower, upper, width)
            }
            (Some(limit), true) => (Some(limit.clone()), None, Some(&self.optimum - limit)),
            (Some(limit), false) => (None, Some(limit.clone()), Some(limit - &self.optimum)),
            (None, _) => {
                let (lower, upper) = (number("lower"), number("upper"));
                let width = upper.as_ref().zip(lower.as_ref()).map(|(a, b)| a - b);
                (lower, upper, width)
            }
        };
        Score {
            holds_optimum: lower.is_none_or(|lower| lower <= greatest)
                && upper.is_none_or(|upper| upper >= least),
            width: width.map(|width| width.max(Rational::default())),
        }
    }
}
