//! The prover's entry point for a [`model::Problem`].

use super::model;
use crate::Problem;
use crate::prove::{Options, Outcome, ProveError};

/// [`Problem::prove`], for a problem that has not been checked. Its certificate is of format 1.
pub fn prove(problem: &model::Problem, options: &Options) -> Result<Outcome, ProveError> {
    let options = Options {
        prefers_format_1: true,
        ..options.clone()
    };
    Problem::try_from(problem.clone())?.prove(&options)
}
