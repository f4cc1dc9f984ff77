//! What must hold in a round, and the quantities that are derived in it.

use crate::poly::{Hermitian, Poly};
use serde::{Deserialize, Serialize};

/// What a round must meet, in the parameters and its own controls and state.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Conditions {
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
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Derived {
    pub variable: usize,
    pub operation: Operation,
}

/// A function that is not a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Operation {
    /// `√p`, for `p ≥ 0`.
    Root(Poly),
    /// `p/q`, for `q ≠ 0`.
    Quotient(Poly, Poly),
    Maximum(Poly, Poly),
    Minimum(Poly, Poly),
    Absolute(Poly),
}

impl Conditions {
    /// The inequalities and the equalities, each list beginning with the definitions.
    pub fn constraints(&self) -> (Vec<Poly>, Vec<Poly>) {
        listed([self])
    }
}

/// The inequalities and the equalities of these conditions, in the order of a proof.
pub(super) fn listed<'a>(all: impl IntoIterator<Item = &'a Conditions>) -> (Vec<Poly>, Vec<Poly>) {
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

    /// This operation on the images of its arguments.
    pub fn try_map<E>(&self, image: impl Fn(&Poly) -> Result<Poly, E>) -> Result<Self, E> {
        Ok(match self {
            Self::Root(p) => Self::Root(image(p)?),
            Self::Absolute(p) => Self::Absolute(image(p)?),
            Self::Quotient(p, q) => Self::Quotient(image(p)?, image(q)?),
            Self::Maximum(a, b) => Self::Maximum(image(a)?, image(b)?),
            Self::Minimum(a, b) => Self::Minimum(image(a)?, image(b)?),
        })
    }

    /// This operation on the images of its arguments, where no image can fail.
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
