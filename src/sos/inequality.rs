//! One polynomial inequality, and how to look for its witness.

use super::affine::Affine;
use super::domain::Domain;
use super::frame::Frame;
use super::truncation::{Classes, Form, Truncation};
use crate::poly::Rational;

/// The demand that `target ≥ 0` on a domain.
#[derive(Clone, Debug, Default)]
pub struct Inequality {
    /// In the model's variables.
    pub target: Affine,
    /// Where it must hold.
    pub domain: Domain,
    pub(crate) truncation: Truncation,
    pub(crate) frame: Frame,
    pub(crate) classes: Classes,
    /// A group of renamings that fix the target and permute the constraints.
    pub(crate) symmetries: Vec<Vec<usize>>,
    /// Whether to divide the target by all the factors of α that it has.
    pub(crate) factor_clock: bool,
}

impl Inequality {
    /// The size of the known part of the target, roughly.
    pub fn size(&self) -> Rational {
        self.frame.inward(&self.target.constant).height()
    }

    /// A copy with a number added to its target.
    pub(crate) fn plus(&self, number: &Affine) -> Self {
        Self {
            target: self.target.clone().plus(number),
            ..self.clone()
        }
    }

    /// A copy that is to be met with few blocks of low degree.
    pub(crate) fn leaner(&self) -> Self {
        let mut lean = self.clone();
        (lean.truncation.is_lean, lean.truncation.is_sparse) = (true, true);
        lean
    }

    /// A copy that is to be met by squares in those monomials whose own squares the target has. A sum of
    /// squares in free variables has only singular Gram matrices, and in all monomials their kernel can be
    /// irrational although the target was written with fractions.
    pub(crate) fn in_plain_squares(&self) -> Self {
        let mut plain = self.with_effort(Form::Putinar, 0);
        plain.truncation.has_plain_squares = true;
        plain
    }

    /// A copy with another Positivstellensatz and degree.
    pub fn with_effort(&self, form: Form, raise: usize) -> Self {
        let mut other = self.clone();
        (other.truncation.form, other.truncation.raise) = (form, raise);
        other
    }
}
