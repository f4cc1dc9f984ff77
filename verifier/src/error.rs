//! Why a file is not accepted.

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why there is no theorem. Text from the file appears only escaped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are not a certificate, or its statement is not a problem.
    #[error("malformed certificate: {0}")]
    Malformed(String),
    /// Checking would pass one of the [`Limits`](crate::Limits).
    #[error("past the {name} limit of {limit}; --max-{name} raises it")]
    Limit {
        /// The limit's field.
        name: &'static str,
        /// Its value.
        limit: u64,
    },
    /// The proof is wrong.
    #[error("{}{}{flaw}", place.join(", "), if place.is_empty() { "" } else { ": " })]
    Invalid {
        /// The step at fault, from the outside in.
        place: Vec<String>,
        /// What is wrong with it.
        flaw: Flaw,
    },
    /// The theorem says nothing of the number of rounds that was asked about.
    #[error("{0}")]
    NotCovered(String),
}

/// What is wrong with a step of a proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// A witness does not add up to its inequality.
    #[error("the identity fails: its sides differ by {difference} in the coefficient of {monomial}")]
    Identity {
        /// The first monomial at which the sides differ.
        monomial: String,
        /// By how much, as a decimal.
        difference: String,
    },
    /// A matrix has a negative eigenvalue.
    #[error("it is not positive semidefinite")]
    NotSemidefinite,
    /// An index points past its table.
    #[error("there is no {table} {index}")]
    Index {
        /// What the table holds.
        table: &'static str,
        /// The index.
        index: usize,
    },
    /// A list is too short or too long.
    #[error("the number of {what} is {found}, and must be {expected}")]
    Count {
        /// What the list holds.
        what: &'static str,
        /// Its length.
        found: usize,
        /// The length that the rule needs.
        expected: usize,
    },
    /// A polynomial mentions a variable that its role forbids.
    #[error("{role} may not mention {variable}")]
    Scope {
        /// What the polynomial is for.
        role: &'static str,
        /// The variable.
        variable: String,
    },
    /// A side condition of a rule fails.
    #[error("{0}")]
    Condition(&'static str),
    /// The claim is stronger than what the proof shows.
    #[error("the claimed {side} bound is stronger than the proved one, by {excess}")]
    Overclaimed {
        /// `lower` or `upper`.
        side: &'static str,
        /// By how much, as a decimal.
        excess: String,
    },
    /// The strategy is not admissible.
    #[error("it violates {0}")]
    Infeasible(String),
}

impl Error {
    /// The exit code of `verify`: 1 for a wrong proof, and 2 for a file or a question that cannot be judged.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Invalid { .. } => 1,
            _ => 2,
        }
    }

    /// Names the step that encloses the place of a flaw.
    pub(crate) fn within(mut self, step: impl ToString) -> Self {
        if let Self::Invalid { place, .. } = &mut self {
            place.insert(0, step.to_string());
        }
        self
    }
}

impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Self {
        let place = Vec::new();
        Self::Invalid { place, flaw }
    }
}

/// A condition on the form of the file or of its statement.
pub(crate) fn well_formed(holds: bool, otherwise: &str) -> Result<()> {
    holds.then_some(()).ok_or_else(|| Error::Malformed(otherwise.into()))
}

/// A side condition of a rule.
pub(crate) fn require(holds: bool, otherwise: &'static str) -> Result<()> {
    holds.then_some(()).ok_or_else(|| Flaw::Condition(otherwise).into())
}

/// That a list of the proof has the length that its rule needs.
pub(crate) fn count(what: &'static str, found: usize, expected: usize) -> Result<()> {
    let flaw = Flaw::Count { what, found, expected };
    (found == expected).then_some(()).ok_or_else(|| flaw.into())
}

/// The entry of a table that the proof refers to.
pub(crate) fn lookup<'a, T>(table: &'static str, entries: &'a [T], index: u32) -> Result<&'a T> {
    let index = index as usize;
    entries.get(index).ok_or_else(|| Flaw::Index { table, index }.into())
}
