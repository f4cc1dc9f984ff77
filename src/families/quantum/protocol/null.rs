//! The states that a protocol should not call entangled.

use crate::families::quantum::file::keys::keyword;
use crate::problem::ProblemError;
use crate::problem::input::{InputError, Table, Value};

/// The most levels of all the systems together, if biseparable states are to be ruled out.
const MAX_LEVELS: usize = 64;
const NAMES: [(&str, Null); 2] = [
    ("separable", Null::Separable),
    ("biseparable", Null::Biseparable),
];

/// The null hypothesis of a test for entanglement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Null {
    /// Mixtures of products of a state for each system.
    #[default]
    Separable,
    /// Mixtures of states that are each a product across some bipartition. Any other state has genuine multipartite
    /// entanglement.
    Biseparable,
}

impl Null {
    /// What a file or a flag calls it.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    /// The one under a file's key `null`, or the default.
    pub(super) fn of_file(file: &Table) -> Result<Self, InputError> {
        file.get("null").map_or(Ok(Self::default()), Self::read)
    }

    fn read(value: &Value) -> Result<Self, InputError> {
        keyword(value, "null hypothesis", &NAMES)
    }

    /// What it adds to the name of a certificate.
    pub(crate) fn suffix(self) -> &'static str {
        match self {
            Self::Separable => "",
            Self::Biseparable => "_biseparable",
        }
    }

    /// Refuses a number of systems for which it cannot be bounded.
    pub(crate) fn check(self, dimension: usize, rounds: Option<usize>) -> Result<(), ProblemError> {
        let most = MAX_LEVELS.ilog(dimension) as usize;
        match (self, rounds) {
            (Self::Separable, _) => Ok(()),
            (_, Some(rounds)) if rounds >= 2 => {
                let what = match dimension {
                    2 => "the number of qubits, against biseparable states,",
                    _ => "the number of systems of this dimension, against biseparable states,",
                };
                ProblemError::check_size(what, rounds as u128, most)
            }
            _ => Err(ProblemError::Invalid(format!(
                "a bound over biseparable states needs a fixed number of rounds, from 2 to {most}"
            ))),
        }
    }
}

impl std::str::FromStr for Null {
    type Err = ProblemError;

    fn from_str(name: &str) -> Result<Self, ProblemError> {
        Ok(Self::read(&Value::named("the null", name))?)
    }
}
