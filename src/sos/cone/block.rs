//! One Gram matrix of an identity.

use crate::poly::{Monomial, Poly, Rational};

/// The term `multiplier·zᵀQz`.
#[derive(Debug)]
pub struct Block {
    /// The inequalities whose product is the multiplier.
    pub constraints: Vec<usize>,
    /// That product, in the solver's variables.
    pub multiplier: Poly,
    /// The vector z, ascending.
    pub basis: Vec<Monomial>,
    /// The entries of Q, grouped by the monomial `z_i·z_j`.
    pub slots: Vec<Slot>,
}

/// The entries of a Gram matrix that belong to one monomial.
#[derive(Debug)]
pub struct Slot {
    /// Positions `(i, j)` with `i ≤ j`.
    pub entries: Vec<(usize, usize)>,
    /// The rows of the multiplier times the monomial.
    pub rows: Vec<(usize, Rational)>,
}

impl Block {
    pub(super) fn reaches_a_row(&self) -> bool {
        self.slots.iter().any(|slot| !slot.rows.is_empty())
    }
}
