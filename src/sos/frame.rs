//! The change of variables that brings every range to about [-1, 1] or [0, 1] for the solver.

use crate::poly::{Poly, Rational, int};
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;

/// An interval that holds a variable.
pub type Extent = (Rational, Rational);

/// `x = shift + width·y` for each variable that moves, where x may be a coordinate of a chart. A variable keeps
/// its number.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    inward: BTreeMap<usize, Poly>,
    outward: BTreeMap<usize, Poly>,
}

impl Frame {
    /// Maps the extent of `variable` to [-1, 1], where monomials are best conditioned.
    pub(crate) fn centre(&mut self, variable: usize, (low, high): &Extent) {
        self.set(variable, (low + high) / int(2), (high - low) / int(2));
    }

    /// Maps the extent into [-1, 1] and keeps 0 in place, and with it sparsity and homogeneity.
    pub(crate) fn stretch(&mut self, variable: usize, extent: &Extent) {
        self.anchor(variable, &Rational::zero(), extent);
    }

    /// Maps the extent into [-1, 1], and `point` to 0.
    pub(crate) fn anchor(&mut self, variable: usize, point: &Rational, (low, high): &Extent) {
        let width = (low - point).abs().max((high - point).abs());
        self.set(variable, point.clone(), width);
    }

    fn set(&mut self, variable: usize, shift: Rational, width: Rational) {
        let width = if width.is_positive() {
            width
        } else {
            Rational::one()
        };
        if shift.is_zero() && width.is_one() {
            self.inward.remove(&variable);
            self.outward.remove(&variable);
            return;
        }
        let (x, shift) = (Poly::variable(variable), Poly::constant(shift));
        self.inward.insert(variable, x.scaled(&width) + &shift);
        self.outward
            .insert(variable, (x - shift).scaled(&width.recip()));
    }

    /// Takes the variables that it has moved so far as the coordinates of a chart, in which these polynomials take
    /// the place of some variables. Doing that twice must change nothing.
    pub(crate) fn start_from(&mut self, exchanges: &BTreeMap<usize, Poly>) {
        let scaled = self.clone();
        self.outward = exchanges.clone();
        (self.outward).extend(
            scaled
                .outward
                .iter()
                .map(|(&v, y)| (v, apply(exchanges, y))),
        );
        (self.inward).extend(exchanges.iter().map(|(&v, x)| (v, scaled.inward(x))));
    }

    /// A polynomial in the model's variables, as one in the solver's.
    pub fn inward(&self, poly: &Poly) -> Poly {
        apply(&self.inward, poly)
    }

    /// A polynomial in the solver's variables, as one in the model's.
    pub fn outward(&self, poly: &Poly) -> Poly {
        apply(&self.outward, poly)
    }

    /// A point in the model's variables, in the solver's.
    pub fn locate(&self, point: &[Rational]) -> Vec<Rational> {
        let coordinate = |(v, x): (usize, &Rational)| {
            self.outward
                .get(&v)
                .map_or_else(|| x.clone(), |y| y.evaluate(point))
        };
        point.iter().enumerate().map(coordinate).collect()
    }
}

fn apply(images: &BTreeMap<usize, Poly>, poly: &Poly) -> Poly {
    if images.is_empty() {
        poly.clone()
    } else {
        poly.substitute(|v| images.get(&v))
    }
}
