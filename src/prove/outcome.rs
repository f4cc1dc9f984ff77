//! How a search ends.

use super::certificate::Certificate;
use crate::budget::Interruption;
use crate::sdp::Programme;

/// A verified certificate, and how it compares with what was asked for.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best proof found.
    pub certificate: Certificate,
    /// Why the interval is wider than [`Options::gap`](super::Options::gap) or the relative gap allow, if it is, and what to try.
    pub too_wide: Option<String>,
    /// Why its ends differ, if they do and [`Exactness::Required`](super::Exactness) was asked for.
    pub inexact: Option<String>,
    /// The costliest programme that was solved, if it was asked for.
    pub programme: Option<Programme>,
    /// What stopped the search before it was done, if anything did.
    pub interruption: Option<Interruption>,
    /// All else that matters to the result, such as a claim that could not be proved. Each was also sent
    /// as an [`Event::Note`](super::Event).
    pub notes: Vec<String>,
    /// For all rounds, where the best strategies that were found are heading. It is not proved.
    pub estimate: Option<Estimate>,
    /// For all rounds, a remark if no one strategy seems to keep up with the best for each N. That is no shortfall of
    /// the search, so it is not among the notes.
    pub unmatched: Option<String>,
}

/// That the optimum for N rounds seems to be about `coefficient·N^power` when N is large.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// 0 if the optimum seems to have a limit.
    pub power: usize,
    /// Of a reward, or of a cost if one is minimised.
    pub coefficient: f64,
    /// How far off the extrapolation may be. A search that misses the best strategy can be further off.
    pub error: f64,
}

/// In words, with the digits that the error leaves in no doubt.
impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let places = (-self.error.log10()).floor().clamp(2.0, 9.0) as usize;
        let digits = format!("{:.places$}", self.coefficient);
        let number = match digits.trim_end_matches('0').trim_end_matches('.') {
            "-0" => "0",
            number => number,
        };
        f.write_str("the best strategies found suggest ")?;
        match self.power {
            0 => write!(f, "the limit {number}"),
            1 => write!(f, "{number} a round"),
            power => write!(f, "{number}*N^{power}"),
        }
    }
}
