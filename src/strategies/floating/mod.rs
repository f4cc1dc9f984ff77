//! The total and the constraints of a model in floating point, with gradients, and descent within a box.

pub(crate) mod axis;
pub(crate) mod descent;
pub(crate) mod evaluator;
pub(crate) mod objective;
pub(crate) mod semidefinite;
pub(crate) mod tape;
