//! What a model may have beyond the fields of [`Model`](super::Model), which are released and cannot grow.
#![allow(dead_code)]

use crate::poly::{Poly, Rational};

/// Derived quantities, constraints that may mention the state, and a discount.
///
/// A derived quantity is a variable of the model: one of its last parameters, or one of its last
/// controls. A strategy does not choose it, but a proof treats it as it does any other unknown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extension {
    /// The definitions of the last parameters, in order.
    pub derived_parameters: Vec<Derived>,
    /// For each of the model's phases, what holds in its rounds. It is empty if nothing does.
    pub phases: Vec<Conditions>,
    /// What holds in round N as well, written in that round's state and controls. Its derived
    /// quantities are the very last controls, and mean nothing in earlier rounds.
    pub ending: Conditions,
    /// The reward of round k counts this to the power k − 1.
    pub discount: Option<Rational>,
}

/// What a round must meet, in the parameters and its own controls and state.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Conditions {
    /// Each may use those before it.
    pub derived: Vec<Derived>,
    /// Each is at least 0.
    pub inequalities: Vec<Poly>,
    /// Each is 0.
    pub equalities: Vec<Poly>,
}

/// A variable of the model, and its definition.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Derived {
    pub variable: usize,
    pub operation: Operation,
}

/// A function that is not a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// `√p`, for `p ≥ 0`.
    Root(Poly),
    /// `p/q`, for `q ≠ 0`.
    Quotient(Poly, Poly),
    Maximum(Poly, Poly),
    Minimum(Poly, Poly),
}

impl Extension {
    /// That of a model which certificate format 1 can state.
    pub const NONE: &Self = &Self {
        derived_parameters: Vec::new(),
        phases: Vec::new(),
        ending: Conditions {
            derived: Vec::new(),
            inequalities: Vec::new(),
            equalities: Vec::new(),
        },
        discount: None,
    };
}
