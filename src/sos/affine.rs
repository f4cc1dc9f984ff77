//! Polynomials whose coefficients are still to be chosen.

use crate::poly::{Poly, Rational, int};
use std::collections::BTreeMap;

/// The polynomial `constant + Σ v_j·terms[j]` in a system's unknowns v.
#[derive(Clone, Debug, Default)]
pub struct Affine {
    /// The part that is known.
    pub constant: Poly,
    /// What each unknown multiplies.
    pub terms: BTreeMap<usize, Poly>,
}

impl Affine {
    /// The image under a linear map of polynomials.
    pub fn map(&self, linear: impl Fn(&Poly) -> Poly) -> Self {
        let terms = self.terms.iter().map(|(&j, poly)| (j, linear(poly)));
        Self {
            constant: linear(&self.constant),
            terms: terms.filter(|(_, poly)| !poly.is_zero()).collect(),
        }
    }

    /// The sum.
    pub fn plus(self, other: &Self) -> Self {
        self.plus_scaled(other, &int(1))
    }

    /// The difference.
    pub fn minus(self, other: &Self) -> Self {
        self.plus_scaled(other, &int(-1))
    }

    fn plus_scaled(mut self, other: &Self, factor: &Rational) -> Self {
        self.constant.add_scaled(&other.constant, factor);
        for (&j, poly) in &other.terms {
            self.terms.entry(j).or_default().add_scaled(poly, factor);
        }
        self.terms.retain(|_, poly| !poly.is_zero());
        self
    }

    /// The constant and then each term.
    pub fn parts(&self) -> impl Iterator<Item = &Poly> {
        std::iter::once(&self.constant).chain(self.terms.values())
    }

    /// The polynomial for these values of the unknowns.
    pub fn at(&self, unknowns: &[Rational]) -> Poly {
        let mut sum = self.constant.clone();
        for (&j, poly) in &self.terms {
            sum.add_scaled(poly, &unknowns[j]);
        }
        sum
    }

    /// The number for these values of the unknowns, if it has no variables.
    pub fn number_at(&self, unknowns: &[Rational]) -> Rational {
        self.at(unknowns).evaluate(&[])
    }
}

impl From<Poly> for Affine {
    fn from(constant: Poly) -> Self {
        Self {
            constant,
            terms: BTreeMap::new(),
        }
    }
}
