//! The variable α by which an induction counts rounds.

use crate::poly::{Monomial, Poly, Rational, int};
use seqbound_verifier::format::Clock;

/// One tick of a clock, `α ↦ γα/q`.
pub struct ClockStep {
    pub variable: usize,
    pub rate: Rational,
    pub denominator: Poly,
}

impl ClockStep {
    pub fn new(clock: &Clock, variable: usize) -> Self {
        let (rate, denominator) = match clock {
            Clock::Harmonic => (int(1), Poly::integer(1) + Poly::variable(variable)),
            Clock::Geometric(rate) => (rate.0.clone(), Poly::integer(1)),
        };
        Self {
            variable,
            rate,
            denominator,
        }
    }

    /// The degree in α.
    pub fn degree(&self, poly: &Poly) -> usize {
        poly.degree_in(|v| v == self.variable)
    }

    /// `q^degree·poly(γα/q)`.
    pub fn after(&self, poly: &Poly, degree: usize) -> Poly {
        let term = |(monomial, coefficient): (&Monomial, &Rational)| {
            let power = monomial.degree_in(|v| v == self.variable);
            Poly::term(monomial.clone(), coefficient * self.rate.pow(power as i32))
                * self.denominator.pow(degree - power)
        };
        poly.terms().map(term).sum()
    }

    /// `poly` at one value of α.
    pub fn fix(&self, poly: &Poly, alpha: &Rational) -> Poly {
        let alpha = Poly::constant(alpha.clone());
        poly.substitute(|v| (v == self.variable).then_some(&alpha))
    }
}
