//! Policies: numbers that are chosen before the worst case is, by gradient descent on its bound.
//!
//! A [`Design`] is a problem for each policy. A [`Run`] descends from several starts, in floating
//! point. Its best policy is exact, and [`crate::prove::prove`] certifies that policy's problem.
//!
//! ```
//! use seqbound::model::{Builder, Domain};
//! use seqbound::policy::{Design, Run, Set};
//! use seqbound::poly::{int, to_f64};
//!
//! // The best guess at an unknown between 0 and 1 is 1/2.
//! let model = Builder::new()
//!     .parameter("truth", Domain::range(0, 1))
//!     .reward("(guess - truth)^2");
//! let design = Design::model(model, 1, vec![("guess".into(), Set::range(int(0), int(1))?)])?;
//! let mut run = Run::new(&design, design.options())?;
//! while !run.is_finished() {
//!     run.advance()?;
//! }
//! let best = run.best().expect("a finished run has a policy");
//! let outcome = seqbound::prove::prove(&design.problem(&best.policy)?, &Default::default())?;
//! assert!(to_f64(&outcome.certificate.theorem().upper_at(1)?) < 0.251);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chain;
mod checkpoint;
mod design;
mod dual;
mod file;
mod magic;
mod model;
mod one_sided;
mod options;
mod povm;
mod run;
mod sampled;
mod set;
mod walker;

pub use design::{Design, Slope};
pub use options::{Gradient, Options, Rule};
pub use run::{Best, Run, Sample, Stage};
pub use set::Set;

use crate::model::ProblemError;
use crate::relax::TooLarge;
use crate::sdp::SdpError;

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
}

impl From<TooLarge> for PolicyError {
    fn from(error: TooLarge) -> Self {
        Self::TooLarge(error.to_string())
    }
}

impl From<SdpError> for PolicyError {
    fn from(error: SdpError) -> Self {
        Self::NoBound(error.to_string())
    }
}
