//! What a solver is asked, and what it answers.

use super::Point;
use super::dense::largest;
use std::time::Instant;

/// About the least that double precision reaches on most programmes.
const DEFAULT_TOLERANCE: f64 = 1e-9;

/// Which solver runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Backend {
    /// The one that is expected to be faster.
    #[default]
    Auto,
    /// The interior-point method that eliminates one group at a time.
    Chain,
    /// Clarabel, a general conic solver. It ignores [`Options::start`] and gives no checkpoint.
    Clarabel,
}

/// The arithmetic that the solver works in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Precision {
    /// About 16 digits.
    #[default]
    Double,
    /// About 31 digits. The built-in solver runs, whatever the backend.
    DoubleDouble,
}

/// How to solve a programme.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// Which solver runs.
    pub backend: Backend,
    /// The arithmetic that it works in.
    pub precision: Precision,
    /// It stops when the gap and both infeasibilities are below this. The data should be of order 1.
    pub tolerance: f64,
    /// The solver stops then, even within an iteration.
    pub deadline: Option<Instant>,
    /// A [`Solution::checkpoint`] of a programme of the same shape, whose right-hand side may differ a little.
    pub start: Option<&'a Point>,
    /// Called with each iterate.
    pub observe: Option<&'a (dyn Fn(&Iteration) + Sync)>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            backend: Backend::default(),
            precision: Precision::default(),
            tolerance: DEFAULT_TOLERANCE,
            deadline: None,
            start: None,
            observe: None,
        }
    }
}

/// How good an iterate is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Iteration {
    /// The number of steps that led to it.
    pub number: usize,
    /// cost·v.
    pub primal_objective: f64,
    /// rhs·y.
    pub dual_objective: f64,
    /// The larger of ⟨X, Z⟩ and the difference of the objectives; relative to the primal objective where that exceeds 1.
    pub gap: f64,
    /// The largest entry of |rhs - A(X) - Bv|; relative to the largest of |rhs| where that exceeds 1.
    pub primal_infeasibility: f64,
    /// The largest entry of |Z + A*(y)| and |cost - Bᵀy|; relative to the largest of |cost| where that exceeds 1.
    pub dual_infeasibility: f64,
}

impl Iteration {
    /// The largest of the gap and the two infeasibilities, or infinity if one is not a number.
    pub fn error(&self) -> f64 {
        largest(&[self.gap, self.primal_infeasibility, self.dual_infeasibility])
    }
}

/// Why the solver stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The tolerance is met.
    Optimal,
    /// The iterates stopped improving. The best of them may well be good enough.
    Stalled,
    /// The deadline passed.
    OutOfTime,
    /// No point satisfies the constraints of the minimisation: y is nearly a ray of the dual.
    Infeasible,
    /// The dual has no feasible point, so the minimisation is unbounded if it is feasible: (v, X) is nearly a ray.
    Unbounded,
}

/// What a solver found.
#[derive(Clone, Debug)]
pub struct Solution {
    /// Why it stopped.
    pub status: Status,
    /// How good `point` is.
    pub last: Iteration,
    /// The best iterate, with X and Z positive definite.
    pub point: Point,
    /// An earlier iterate, with a gap of about 1e-5 or else the last, to start from again in either precision.
    pub checkpoint: Option<Point>,
}

/// Says whether an iterate serves its purpose, although it may miss the tolerance.
pub(crate) type Enough<'a> = &'a (dyn Fn(&Iteration) -> bool + Sync);
