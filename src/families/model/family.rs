//! The family of the models that a user spells out.

use super::builder::Builder;
use crate::problem::{Family, Problem, ProblemError};
use std::sync::Arc;

/// A model, and its number of rounds unless all numbers are meant.
#[derive(Debug)]
struct Explicit(Builder, Option<usize>);

impl Family for Explicit {
    fn state(&self) -> Result<Problem, ProblemError> {
        Ok(self.0.assemble(self.1)?.0)
    }
}

impl Builder {
    /// The problem for this number of rounds, or for every number at once if that is `None`.
    pub(crate) fn stated(&self, rounds: Option<usize>) -> Result<Problem, ProblemError> {
        Problem::of(Arc::new(Explicit(self.clone(), rounds)))
    }
}
