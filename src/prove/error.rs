//! Why there is no certificate.

use crate::problem::ProblemError;
use crate::sdp::SdpError;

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

impl ProveError {
    /// Adds to the lack of a bound that a run with about this total was found.
    pub(super) fn beside_run(self, total: f64) -> Self {
        let plain = (1e-4..1e9).contains(&total.abs()) || total == 0.0;
        let number = match plain {
            true => format!("{total:.9}"),
            false => format!("{total:.8e}"),
        };
        let add = |cause| format!("{cause}. The best run found has an estimated total of {number}");
        match self {
            Self::TooLarge(cause) => Self::TooLarge(add(cause)),
            Self::NoBound(cause) => Self::NoBound(add(cause)),
            other => other,
        }
    }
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
