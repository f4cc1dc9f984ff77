//! Why a step or a search went no further.

use super::error::ProveError;
use crate::budget::Interruption;
use crate::sos::{Excess, TooLarge};
use serde::{Deserialize, Serialize};
use std::fmt::Display;

/// How a search that ran to its end fell short.
#[derive(Debug, Default)]
pub struct Ending {
    pub obstacle: Option<Obstacle>,
    /// Why the last try for equal bounds failed.
    pub inexact: Option<String>,
}

/// A cause, and what to try next.
#[derive(Clone, Debug, thiserror::Error, Serialize, Deserialize)]
pub enum Obstacle {
    #[error("{}. {}", .0, after(*.0))]
    Interrupted(Interruption),
    #[error(
        "the next relaxation ({label}) is too large: {excess}. {}",
        instead(excess)
    )]
    TooLarge { label: String, excess: Excess },
    #[error(
        "no further degree or cut was found to help after {0}. Try narrower ranges, --multipliers schmuedgen or a wider gap"
    )]
    Stuck(String),
    #[error("the solver failed: {0}. Try another --solver")]
    Solver(String),
    #[error("no run meets the constraints")]
    NoRun,
    #[error("a better proof did not pass the verifier")]
    Refused,
    /// The step came from another version.
    #[error("this version has no such argument as `{0}`")]
    Unknown(String),
    #[error("{0}")]
    Other(String),
}

impl Obstacle {
    /// That of a relaxation, which the user knows by this name, that was not built.
    pub fn unbuilt(name: &impl Display, TooLarge(excess): TooLarge) -> Self {
        match excess {
            Excess::Interrupted(interruption) => Self::Interrupted(interruption),
            excess => Self::TooLarge {
                label: name.to_string(),
                excess,
            },
        }
    }

    /// The work that the step would take, if that was all that stood in its way.
    pub fn price(&self) -> Option<f64> {
        match self {
            Self::TooLarge {
                excess: Excess::Work(work),
                ..
            } => Some(*work),
            _ => None,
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
        _ => "Try fewer rounds or variables, or a wider gap",
    }
}
