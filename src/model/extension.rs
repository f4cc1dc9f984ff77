//! What a model may have beyond the fields of [`Model`](super::Model), which are released and cannot grow.

use crate::poly::{Hermitian, Poly, Rational};
use std::collections::BTreeMap;

/// Derived quantities, constraints that may mention the state, matrix constraints, and a discount.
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
    /// For each phase, the last reward and the ending if round N is of that phase. It is empty unless N is open and
    /// the rounds differ, and the model's own are then those of round 1's phase.
    pub endings: Vec<(Poly, Conditions)>,
    /// The reward of round k counts this to the power k − 1.
    pub discount: Option<Rational>,
    /// Matrices in the parameters and the controls that are positive semidefinite in every round.
    pub matrices: Vec<Hermitian>,
    /// Matrices in the state that the statement itself keeps positive semidefinite, with a trace of at most 1.
    pub facts: Vec<Hermitian>,
    /// The density matrix that the controls stand for, if the total is linear in that of each round. The
    /// model's own constraints say as much, so only the Kronecker relaxation needs it.
    pub source: Option<Hermitian>,
    /// Coordinates in which the model has more symmetries than in its own.
    pub chart: Option<Chart>,
}

/// Other coordinates for the parameters, with the same ranges, and the model's symmetries in them.
#[derive(Clone, Debug)]
pub(crate) struct Chart {
    /// Some parameters, each with the polynomial that takes its place. Doing this twice changes nothing.
    pub exchanges: BTreeMap<usize, Poly>,
    /// A group of renamings of the new coordinates and the state.
    pub symmetries: Vec<Vec<usize>>,
}

impl Chart {
    /// A polynomial in either coordinates, as one in the others.
    pub fn exchanged(&self, poly: &Poly) -> Poly {
        poly.substitute(|v| self.exchanges.get(&v))
    }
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
    /// Each is positive semidefinite.
    pub matrices: Vec<Hermitian>,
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
    Absolute(Poly),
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
            matrices: Vec::new(),
        },
        endings: Vec::new(),
        discount: None,
        matrices: Vec::new(),
        facts: Vec::new(),
        source: None,
        chart: None,
    };

    /// The matrices that a run must keep positive semidefinite, in any round.
    pub fn all_matrices(&self) -> impl Iterator<Item = &Hermitian> {
        let conditions = self.phases.iter().chain([&self.ending]);
        self.matrices
            .iter()
            .chain(conditions.flat_map(|conditions| &conditions.matrices))
    }

    pub fn has_matrices(&self) -> bool {
        self.all_matrices().next().is_some()
    }

    /// Whether a constraint may mention the state, or differ from round to round.
    pub fn restricts_runs(&self) -> bool {
        let mut all = self.phases.iter().chain([&self.ending]);
        all.any(|conditions| *conditions != Conditions::default())
    }

    /// What holds in a round of this phase, which may be round N.
    pub fn conditions_of(&self, phase: usize, is_last: bool) -> impl Iterator<Item = &Conditions> {
        let ending = self.endings.get(phase).map_or(&self.ending, |own| &own.1);
        (self.phases.get(phase).into_iter()).chain(is_last.then_some(ending))
    }

    /// How many of the model's controls are derived quantities.
    pub fn derived_controls(&self) -> usize {
        self.phases.first().map_or(0, |phase| phase.derived.len()) + self.ending.derived.len()
    }

    /// Whether there is nothing but a discount, if that.
    pub fn is_plain(&self) -> bool {
        !self.restricts_runs() && self.derived_parameters.is_empty() && !self.has_matrices()
    }

    /// What a reward is worth one round earlier.
    pub fn discounted(&self, reward: Poly) -> Poly {
        match &self.discount {
            Some(discount) => reward.scaled(discount),
            None => reward,
        }
    }

    /// The inequalities and the equalities that a proof lists after the model's own, in a round with these
    /// conditions.
    pub fn constraints(&self, conditions: &[&Conditions]) -> (Vec<Poly>, Vec<Poly>) {
        let once = Conditions {
            derived: self.derived_parameters.clone(),
            ..Conditions::default()
        };
        listed([&once].into_iter().chain(conditions.iter().copied()))
    }

    /// The inequalities and the equalities of all kinds of round together.
    pub fn round_constraints(&self) -> (Vec<Poly>, Vec<Poly>) {
        listed(self.phases.iter().chain([&self.ending]))
    }
}

impl Conditions {
    /// The inequalities and the equalities, each list beginning with the definitions.
    pub fn constraints(&self) -> (Vec<Poly>, Vec<Poly>) {
        listed([self])
    }
}

fn listed<'a>(all: impl IntoIterator<Item = &'a Conditions>) -> (Vec<Poly>, Vec<Poly>) {
    let (mut inequalities, mut equalities) = (Vec::new(), Vec::new());
    for conditions in all {
        for (signs, equation) in conditions.derived.iter().map(Derived::definitions) {
            inequalities.extend(signs);
            equalities.push(equation);
        }
        inequalities.extend_from_slice(&conditions.inequalities);
        equalities.extend_from_slice(&conditions.equalities);
    }
    (inequalities, equalities)
}

impl Derived {
    /// The inequalities and the equality by which a proof knows it.
    pub fn definitions(&self) -> (Vec<Poly>, Poly) {
        let y = &Poly::variable(self.variable);
        match &self.operation {
            Operation::Root(p) => (vec![y.clone()], y * y - p),
            Operation::Quotient(p, q) => (Vec::new(), q * y - p),
            Operation::Maximum(a, b) => (vec![y - a, y - b], (y - a) * (y - b)),
            Operation::Minimum(a, b) => (vec![a - y, b - y], (y - a) * (y - b)),
            Operation::Absolute(p) => (vec![y - p, y + p], y * y - p * p),
        }
    }
}

impl Operation {
    /// What it is applied to.
    pub fn arguments(&self) -> impl Iterator<Item = &Poly> {
        let (first, second) = match self {
            Self::Root(p) | Self::Absolute(p) => (p, None),
            Self::Quotient(a, b) | Self::Maximum(a, b) | Self::Minimum(a, b) => (a, Some(b)),
        };
        [first].into_iter().chain(second)
    }

    /// The same, applied to the images of its arguments.
    pub fn try_map<E>(&self, image: impl Fn(&Poly) -> Result<Poly, E>) -> Result<Self, E> {
        Ok(match self {
            Self::Root(p) => Self::Root(image(p)?),
            Self::Absolute(p) => Self::Absolute(image(p)?),
            Self::Quotient(p, q) => Self::Quotient(image(p)?, image(q)?),
            Self::Maximum(a, b) => Self::Maximum(image(a)?, image(b)?),
            Self::Minimum(a, b) => Self::Minimum(image(a)?, image(b)?),
        })
    }

    /// As [`Operation::try_map`], where nothing can fail.
    pub fn map(&self, image: impl Fn(&Poly) -> Poly) -> Self {
        let Ok(mapped) = self.try_map(|poly| Ok::<_, std::convert::Infallible>(image(poly)));
        mapped
    }

    /// Whether there are arguments at which it has no value.
    pub fn can_be_undefined(&self) -> bool {
        matches!(self, Self::Root(_) | Self::Quotient(..))
    }

    /// How a message calls it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Root(_) => "root",
            Self::Quotient(..) => "quotient",
            Self::Maximum(..) => "maximum",
            Self::Minimum(..) => "minimum",
            Self::Absolute(_) => "absolute value",
        }
    }
}
