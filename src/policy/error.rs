//! The errors of this module.

use crate::budget::Interruption;
use crate::problem::ProblemError;
use crate::sdp::SdpError;
use crate::sos::{Excess, TooLarge};

/// Why a policy cannot be evaluated or searched for.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PolicyError {
    /// The design, or the policy that it was given, makes no sense.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The options make no sense.
    #[error("{0}")]
    Options(String),
    /// The relaxation is too large to solve in every step.
    #[error("the relaxation is too large to descend on: {0}. Try a lower degree")]
    TooLarge(String),
    /// The relaxation gave no bound, or no derivative.
    #[error("the relaxation gave no bound: {0}")]
    NoBound(String),
    /// A checkpoint cannot be resumed.
    #[error("{0}")]
    Checkpoint(String),
    /// A limit of [`Run::limit`](super::Run::limit) ended a step before it was done.
    #[error(transparent)]
    Interrupted(#[from] Interruption),
}

impl From<TooLarge> for PolicyError {
    fn from(error: TooLarge) -> Self {
        match error.0 {
            Excess::Interrupted(cause) => cause.into(),
            excess => Self::TooLarge(excess.to_string()),
        }
    }
}

impl From<SdpError> for PolicyError {
    fn from(error: SdpError) -> Self {
        Self::NoBound(error.to_string())
    }
}
