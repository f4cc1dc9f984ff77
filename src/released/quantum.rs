//! The problems of protocols, games and magic-state tests, each as a [`Problem`].

use super::model::Problem;
use crate::problem::{Family, ProblemError};
use crate::quantum::{Game, Magic, Protocol};
use std::sync::Arc;

fn in_format_1(family: &(impl Family + Clone + 'static)) -> Result<Problem, ProblemError> {
    let cause = "a `model::Problem` cannot state this: use the constructors of `seqbound::Problem`";
    let problem = crate::Problem::of_any_size(Arc::new(family.clone()))?;
    Problem::of(problem, || ProblemError::Invalid(cause.into()))
}

impl Protocol {
    /// The type-I error. It is linear in the state, so pure product states attain it.
    pub fn problem(&self) -> Result<Problem, ProblemError> {
        in_format_1(self)
    }
}

impl Game {
    /// The greatest expected score. An adaptive player's comes with its proof, by the recursion.
    pub fn problem(&self) -> Result<Problem, ProblemError> {
        in_format_1(self)
    }
}

impl Magic {
    /// The type-I error plus the greatest chance that copies of a state beyond the margin fail.
    ///
    /// The parameters are the Bloch vector and then, for all facets, three signs.
    pub fn problem(&self) -> Result<Problem, ProblemError> {
        in_format_1(self)
    }
}
