//! Bounds on a polynomial by interval arithmetic, and their witnesses, with no solver.
//!
//! Each variable gets an interval: from its own constraints, from those that tie it to others, or from its definition.
//! The ends are lemmas with witnesses of their own, so they can stand wherever the facets of a box can.

mod derived;
mod lemma;
mod ranges;

use crate::poly::{Poly, Rational};
use crate::proof::Witnesses;
use crate::sos::{Assignment, Domain, Inequality};
use lemma::Bound;
use ranges::Ranges;

/// The intervals of a domain, under each admissible assignment of its finite variables.
pub struct Intervals(Vec<(Assignment, Ranges)>);

/// What a polynomial is at least, under each of those assignments.
pub struct LowerBound<'a>(Vec<(Bound, Poly, &'a Domain)>);

impl Intervals {
    /// There are none if the assignments are too many.
    pub fn new(domain: &Domain) -> Option<Self> {
        let choices = domain.choices().ok()?.into_iter();
        let with_ranges = |(assignment, domain)| (assignment, derived::ranges(domain));
        Some(Self(choices.map(with_ranges).collect()))
    }

    /// A bound from below, unless the polynomial needs an end that some interval lacks.
    pub fn lower(&self, poly: &Poly) -> Option<LowerBound<'_>> {
        let mut bounds = Vec::new();
        for (assignment, ranges) in &self.0 {
            let poly = poly.substitute(|v| assignment.get(&v));
            bounds.push((ranges.lower(&poly)?, poly, &ranges.domain));
        }
        Some(LowerBound(bounds))
    }
}

impl LowerBound<'_> {
    /// The least number that it shows the polynomial to need for the sum to be at least 0.
    pub fn shortfall(&self) -> Rational {
        let least = self.0.iter().map(|(bound, ..)| &bound.least).min();
        -least.cloned().unwrap_or_default()
    }

    /// Whether it rests on a step that overestimates, or leaves out a curved constraint. Sums of squares may then do
    /// better.
    pub fn is_loose(&self) -> bool {
        (self.0.iter())
            .any(|(bound, _, domain)| bound.lemma.is_loose() || derived::is_curved(domain))
    }

    /// The witnesses of the polynomial plus a number, if that makes up the shortfall and they are not too long.
    pub fn witnesses(&self, number: &Rational) -> Option<Witnesses> {
        (*number >= self.shortfall()).then_some(())?;
        let witness = |(bound, poly, domain): &(Bound, Poly, &Domain)| {
            let target = poly + Poly::constant(number.clone());
            bound.lowered_to(-number).lemma.witness(&target, domain)
        };
        self.0.iter().map(witness).collect()
    }
}

/// The witnesses of an inequality with no unknowns, if intervals show it without a divisor.
pub fn witnesses(inequality: &Inequality) -> Option<Witnesses> {
    let intervals = Intervals::new(&inequality.domain)?;
    let bound = intervals.lower(&inequality.target.constant)?;
    let witnesses = bound.witnesses(&Rational::default())?;
    (witnesses.iter().all(|witness| witness.divisor.is_none())).then_some(witnesses)
}
