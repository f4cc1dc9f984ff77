//! What a prover may ask of its own statement. These calls have the work budget of the largest file, so they do not
//! suit a stranger's.

use crate::description;
use crate::error::Result;
use crate::format::{self, v2};
use crate::limits::{Budget, Limits};
use crate::model::Model;
use crate::rules;
use num_rational::BigRational;

/// A statement in words, or the reason why no certificate of it could be accepted. It has the work budget of the
/// largest file, so it suits a prover's own statement and not a stranger's.
pub fn describe(statement: &format::Statement, limits: &Limits) -> Result<String> {
    let (lifted, budget) = (statement.clone().into(), Budget::generous(limits));
    Ok(description::line(&lifted, &Model::derive_for(1, &lifted, &budget)?.names))
}

impl v2::Statement {
    /// What is maximised or minimised, on one line, or the reason why no certificate of it could be accepted.
    pub fn describe(&self, limits: &Limits) -> Result<String> {
        Ok(description::line(self, &Model::derive(self, &Budget::generous(limits))?.names))
    }

    /// The statement for people, in lines that begin "Maximise" or "Minimise". A list of names that does not fit is
    /// ignored. Long fractions are shown as decimals unless `exact`.
    pub fn lay_out(&self, names: &v2::Names, exact: bool, limits: &Limits) -> Result<String> {
        Ok(description::lay_out(self, &Model::derive(self, &Budget::generous(limits))?.names, names, exact))
    }

    /// The ends of the interval that the verifier finds for a strategy's total reward, or why it is no run.
    pub fn play(&self, strategy: &v2::Strategy, limits: &Limits) -> Result<[BigRational; 2]> {
        let budget = Budget::generous(limits);
        let total = rules::play(&Model::derive(self, &budget)?, strategy, &budget)?;
        Ok([total.low().reduced_constant(&budget)?, total.high().reduced_constant(&budget)?])
    }
}
