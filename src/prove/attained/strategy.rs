//! A strategy for every number of rounds.

use crate::poly::{Poly, Rational};

/// Parameters, and controls that repeat after a prefix. Derived quantities are not listed.
#[derive(Clone, PartialEq)]
pub struct Periodic {
    pub parameters: Vec<Rational>,
    /// The controls of the first rounds.
    pub prefix: Vec<Vec<Rational>>,
    /// Those of the later ones in turn, as polynomials in the state. Its length is a multiple of the rounds' period.
    pub cycle: Vec<Vec<Poly>>,
}

impl Periodic {
    /// The one that plays these rounds once, and then those over and over.
    pub fn new(parameters: &[Rational], prefix: &[Vec<Rational>], cycle: &[Vec<Rational>]) -> Self {
        let constants =
            |controls: &Vec<Rational>| controls.iter().cloned().map(Poly::constant).collect();
        Self {
            parameters: parameters.to_vec(),
            prefix: prefix.to_vec(),
            cycle: cycle.iter().map(constants).collect(),
        }
    }

    /// Whether a control depends on the state.
    pub fn has_feedback(&self) -> bool {
        self.cycle
            .iter()
            .flatten()
            .any(|control| control.degree() > 0)
    }
}
