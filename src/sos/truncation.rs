//! Which sums of squares a witness may be made of.

use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The Positivstellensatz: how many constraints on one class of variables a product may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Form {
    /// One.
    Putinar,
    /// Two.
    #[default]
    Mixed,
    /// Any number.
    Schmuedgen,
}

/// The finite part of a domain's preordering in which a witness is looked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Truncation {
    pub form: Form,
    /// What is added to the least degree that could work.
    pub raise: usize,
    /// Whether each variable keeps the degree that it has in the target, made even.
    pub is_sparse: bool,
    /// Whether the only products of two constraints are those of opposite sides of a box. These few blocks will do
    /// where there need be no tight bound.
    pub is_lean: bool,
    /// Whether the product of all the matrices, which have trace 1, is the only multiplier.
    pub is_multilinear: bool,
    /// Whether a basis has only 1 and the monomials whose squares are in the target.
    pub has_plain_squares: bool,
}

/// Three classes of variables, each with a degree of its own: these two, and all other variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Classes {
    /// Variables in which the target is often linear, however high its degree in the others.
    pub state: Range<usize>,
    /// The last variable, α, whose degree is never raised.
    pub clock: usize,
}
