//! The ids by which witnesses name constraints.

use serde::{Deserialize, Serialize};

/// An inequality or a matrix that a witness may assume.
///
/// An id does not depend on what else is assumed. So a witness stays correct within a further cut, beside further
/// guards, or in an induction that has a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Constraint {
    /// One of the model's inequalities on its parameters and controls.
    Common(usize),
    /// The cut of an enclosing case, counted from the root.
    Cut(usize),
    /// One of the inequalities that hold of the state by the statement's meaning.
    Fact(usize),
    /// A guard of the piece, or an invariant of the position, at which the inequality is taken.
    Guard(usize),
    /// `α > 0`.
    Clock,
    /// `α ≤ α_max`.
    ClockRange,
    /// One of the inequalities of [`Model::constraints`](crate::problem::Model::constraints): the definitions of the
    /// derived parameters, the conditions of the round's phase, and those of round N.
    Condition(usize),
    /// An enclosing cut of a piece's tree, counted from its root.
    TreeCut(usize),
    Matrix(Matrix),
    Transpose(Matrix),
}

/// A matrix that is positive semidefinite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Matrix {
    /// One of the model's, in its parameters and controls.
    Common(usize),
    /// One in the state, by the statement's meaning.
    Fact(usize),
    /// One in the state and the records, which the proof shows.
    Lemma(usize),
    /// One of the round's phase, or of round N.
    Condition(usize),
}

impl Matrix {
    /// The matrix, and then its transpose.
    pub fn with_transpose(self) -> [Constraint; 2] {
        [Constraint::Matrix(self), Constraint::Transpose(self)]
    }
}
