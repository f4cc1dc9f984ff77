//! A problem as the prover takes it: checked, and free to grow.

use super::{Extension, Hints, Model, ProblemError, validate};
use seqbound_verifier::format::Statement;

/// A problem that is ready to be proved.
///
/// It can only be made from input that has been checked, so that no problem makes the prover panic.
#[derive(Clone, Debug)]
pub struct Problem {
    /// What the certificate will be about.
    pub(crate) statement: Statement,
    /// The statement as a sequential model whose total is to be maximised. The verifier derives its own,
    /// and the two must agree.
    pub(crate) model: Model,
    #[allow(dead_code)]
    pub(crate) extension: Extension,
    pub(crate) hints: Hints,
}

impl Problem {
    /// The number of rounds, or `None` for all numbers at once.
    pub fn rounds(&self) -> Option<usize> {
        self.model.rounds
    }
}

/// The one way from a problem whose fields anyone may have set.
impl TryFrom<super::Problem> for Problem {
    type Error = ProblemError;

    fn try_from(problem: super::Problem) -> Result<Self, ProblemError> {
        validate::model(&problem.model)?;
        validate::hints(&problem.hints, &problem.model)?;
        Ok(Self {
            statement: problem.statement,
            model: problem.model,
            extension: Extension::default(),
            hints: problem.hints,
        })
    }
}
