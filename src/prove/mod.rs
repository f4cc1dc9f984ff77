//! The whole method: find a strategy, relax, solve, round, and have the verifier check the result.

mod all_rounds;
mod attempt;
mod cells;
mod certificate;
mod context;
mod finite;
mod forward;
mod invariants;
mod known;
mod ladder;
mod moments;
mod nonnegative;
mod options;
pub(crate) mod outline;
mod regions;
mod simplify;
mod step;
mod target;

pub use crate::files::{check_writable, write_atomically};
pub use certificate::Certificate;
pub use context::spare_memory;
pub use options::{Event, Exactness, Method, Observer, Options, SchemeKind};

use crate::budget::Interruption;
use crate::model::Problem;
use crate::sdp::{Programme, SdpError};
use context::Context;
use seqbound_verifier::format::Body;
use seqbound_verifier::{Limits, describe};

/// A verified certificate, and how it compares with what was asked for.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best proof found.
    pub certificate: Certificate,
    /// Why the interval is wider than [`Options::gap`], if it is.
    pub too_wide: Option<String>,
    /// Why its ends differ, if they do and [`Exactness::Required`] was asked for.
    pub inexact: Option<String>,
    /// The costliest programme that was solved, if [`Options::keep_programme`] was set.
    pub programme: Option<Programme>,
    /// What stopped the search before it was done, if anything did.
    pub interruption: Option<Interruption>,
    /// All else that matters to the result, such as a claim that could not be proved.
    pub notes: Vec<String>,
}

/// Why there is no certificate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// The options make no sense, or not for this problem.
    #[error("{0}")]
    Options(String),
    /// The verifier would refuse the statement itself.
    #[error("the problem cannot be certified: {0}")]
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
    #[error("the verifier refused the certificate, so nothing is claimed: {0}")]
    Refused(#[from] seqbound_verifier::Error),
}

/// What a search hands to the verifier.
struct Found {
    body: Body,
    too_wide: Option<String>,
    inexact: Option<String>,
}

/// Proves the best bound on a problem that the options allow.
pub fn prove(problem: &Problem, options: &Options) -> Result<Outcome, ProveError> {
    options.check()?;
    describe(&problem.statement, &Limits::default()).map_err(ProveError::Statement)?;
    let context = Context::new(problem, options);
    let found = match (known::proof(problem, options), problem.model.rounds) {
        (Some(found), _) => found,
        (None, Some(rounds)) => finite::prove(&context, rounds)?,
        (None, None) => all_rounds::prove(&context)?,
    };
    context.stage("verifying");
    let programme = context.into_programme();
    let certificate = Certificate::new(&found.body)?;
    Ok(Outcome {
        certificate,
        too_wide: found.too_wide,
        inexact: found.inexact,
        programme,
        interruption: None,
        notes: Vec::new(),
    })
}
