//! The regularisation of a Cholesky factorisation.

use crate::budget::Budget;
use crate::sdp::dense::Real;

/// By how much the diagonal of a matrix is raised, relative to itself.
///
/// Near the optimum rounding errors make the matrices indefinite. Refinement undoes the shift's effect on the step.
pub struct Shift(f64);

impl Shift {
    const GROWTH: f64 = 8.0;
    const LARGEST: f64 = 1e2;

    /// The smallest shift that has an effect.
    pub fn new<T: Real>() -> Self {
        Self(T::EPSILON)
    }

    /// Raises the shift until `factor` succeeds with it, and keeps it for the next time.
    pub fn retry(&mut self, budget: &Budget, mut factor: impl FnMut(f64) -> bool) -> Option<()> {
        while !factor(self.0) {
            budget.check().ok()?;
            self.0 *= Self::GROWTH;
            (self.0 <= Self::LARGEST).then_some(())?;
        }
        Some(())
    }
}
