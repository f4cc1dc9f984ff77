//! A design's problem as a [`Problem`].

use super::model::Problem;
use crate::policy::Design;
use crate::poly::Rational;
use crate::problem::ProblemError;

impl Design {
    /// The problem of a policy for [`crate::prove::prove`], unless it needs version 2 of the certificate format.
    pub fn problem(&self, policy: &[Rational]) -> Result<Problem, ProblemError> {
        let cause = "this model does not fit a `model::Problem`: use `Design::stated`";
        Problem::of(self.stated(policy)?, || ProblemError::Invalid(cause.into()))
    }
}
