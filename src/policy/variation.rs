//! Models as vectors: the start, dynamics and rewards can be added and scaled, as their derivatives need.

use crate::poly::{Poly, Rational, int};
use crate::problem::{Model, Phase};
use num_traits::Zero;

pub(super) fn polys(phase: &mut Phase) -> impl Iterator<Item = &mut Poly> {
    phase.next.iter_mut().chain([&mut phase.reward])
}

/// The polynomials of a model that a policy may change.
fn changeable(model: &mut Model) -> impl Iterator<Item = &mut Poly> {
    let rounds = model.phases.iter_mut().flat_map(polys);
    model
        .start
        .iter_mut()
        .chain(rounds)
        .chain([&mut model.last])
}

/// The model with `map` applied to its start, dynamics and rewards.
pub(super) fn mapped(model: &Model, map: impl Fn(&Poly) -> Poly) -> Model {
    let mut image = model.clone();
    changeable(&mut image).for_each(|poly| *poly = map(poly));
    image
}

pub(super) fn add_scaled(sum: &mut Model, other: &Model, factor: &Rational) {
    if !factor.is_zero() {
        for (poly, term) in changeable(sum).zip(changeable(&mut other.clone())) {
            poly.add_scaled(term, factor);
        }
    }
}

/// The sum of the monomials, in which nothing can cancel.
pub(super) fn support(poly: &Poly) -> Poly {
    poly.terms().map(|(m, _)| (m.clone(), int(1))).collect()
}
