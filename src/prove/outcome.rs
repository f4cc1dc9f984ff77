//! How a search ends.

use super::Certificate;
use crate::budget::Interruption;
use crate::problem::ProblemError;
use crate::sdp::{Programme, SdpError};
use crate::sos::{Excess, TooLarge};

/// A verified certificate, and how it compares with what was asked for.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best proof found.
    pub certificate: Certificate,
    /// Why the interval is wider than [`Options::gap`](super::Options::gap), if it is, and what to try.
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

/// Why there is no certificate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// The options make no sense, or not for this problem.
    #[error("{0}")]
    Options(String),
    /// The problem was put together by hand, and its parts do not fit.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The verifier would refuse the statement itself.
    #[error("the problem cannot be certified: {}", refusal(.0))]
    Statement(seqbound_verifier::Error),
    /// No value of the parameters and controls meets the constraints.
    #[error("the domain is empty: no parameters and controls meet all the constraints")]
    EmptyDomain,
    /// Even the smallest relaxation is too large.
    #[error("the smallest relaxation is too large: {0}. Try fewer states, variables or rounds")]
    TooLarge(String),
    /// The search ended without any bound.
    #[error("no bound was proved: {0}")]
    NoBound(String),
    /// The solver refused a programme.
    #[error("the solver failed: {0}. Try another --solver")]
    Solver(#[from] SdpError),
    /// The verifier did not accept what the prover made.
    #[error("the verifier refused the certificate, so nothing is claimed: {}", refusal(.0))]
    Refused(#[from] seqbound_verifier::Error),
}

/// The verifier's reason, without advice about flags that only `verify` has.
pub(super) fn refusal(error: &seqbound_verifier::Error) -> String {
    match error {
        seqbound_verifier::Error::Limit { name, .. } => {
            format!("it is past the verifier's default limit on {name}; try fewer rounds")
        }
        other => other.to_string(),
    }
}

/// Why a search went no further, and what to try next.
#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum Obstacle {
    #[error("{}. {}", .0, after(*.0))]
    Interrupted(Interruption),
    #[error(
        "the next relaxation ({label}) is too large: {excess}. {}",
        instead(excess)
    )]
    TooLarge { label: String, excess: Excess },
    #[error(
        "no further degree or cut was found to help after {0}. Try narrower ranges, --multipliers schmuedgen or a wider --gap"
    )]
    Stuck(String),
    #[error("the solver failed: {0}. Try another --solver")]
    Solver(String),
    #[error("no run meets the constraints")]
    NoRun,
    #[error("{0}")]
    Other(String),
}

impl Obstacle {
    /// That of a relaxation, which the user knows by this label, that was not built.
    pub fn unbuilt(label: &str, TooLarge(excess): TooLarge) -> Self {
        match excess {
            Excess::Interrupted(interruption) => Self::Interrupted(interruption),
            excess => Self::TooLarge {
                label: label.to_owned(),
                excess,
            },
        }
    }

    /// Its first sentence, without the advice.
    pub fn cause(&self) -> String {
        let text = self.to_string();
        text.split(". ").next().unwrap_or_default().to_owned()
    }

    /// The error of a search that met this before it had any bound.
    pub fn without_bound(self) -> ProveError {
        match self {
            Self::TooLarge { excess, .. } if !matches!(excess, Excess::Time(_)) => {
                ProveError::TooLarge(excess.to_string())
            }
            Self::Interrupted(Interruption::Memory) => {
                ProveError::TooLarge(Interruption::Memory.to_string())
            }
            Self::Stuck(label) => ProveError::NoBound(format!(
                "no relaxation up to {label} gave one. The total may be unbounded: try giving every \
                 variable a range, or another --solver or --degree"
            )),
            other => ProveError::NoBound(other.to_string()),
        }
    }
}

fn after(interruption: Interruption) -> &'static str {
    match interruption {
        Interruption::Time => "Try a greater --time-limit",
        Interruption::Memory => "Try again with more memory, or a greater --max-memory",
        Interruption::Cancelled => "Run it again to go further",
    }
}

fn instead(excess: &Excess) -> &'static str {
    match excess {
        Excess::Time(_) => after(Interruption::Time),
        Excess::Memory(_) => after(Interruption::Memory),
        _ => "Try fewer rounds or variables, or a wider --gap",
    }
}
