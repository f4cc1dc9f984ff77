//! A target with no protocol yet.

use super::file::KEYS;
use super::null::Null;
use super::target;
use crate::families::quantum::file::keys::{dimension, probability};
use crate::families::quantum::file::operators::Operators;
use crate::problem::input::{Table, Value};
use crate::problem::{ProblemError, Rounds};
use seqbound_verifier::format::{self, Number};

/// A state that a test is to accept, and the null hypothesis that it is to rule out.
#[derive(Clone, Debug)]
pub struct Target {
    pub(crate) state: format::Target,
    pub(crate) dimension: usize,
    pub(crate) rounds: usize,
    pub(crate) null: Null,
    pub(crate) warnings: Vec<String>,
}

impl Target {
    /// The noiseless `ghz`, `w` or `cluster` state of this many qubits.
    pub fn named(name: &str, rounds: usize) -> Result<Self, ProblemError> {
        ProblemError::check_rounds(Some(rounds))?;
        Ok(Self {
            state: target::noiseless(name, 2)?,
            dimension: 2,
            rounds,
            null: Null::default(),
            warnings: Vec::new(),
        })
    }

    /// The `[target]` in the bytes of a protocol file, which errors call `name`. The file needs no memory or steps.
    pub fn parse(name: &str, bytes: &[u8], rounds: Rounds) -> Result<Self, ProblemError> {
        Self::from_table(Table::parse(name, bytes)?, rounds)
    }

    pub(crate) fn from_table(file: Table, rounds: Rounds) -> Result<Self, ProblemError> {
        let file = file.only(&KEYS)?;
        let table = file.require("target")?.table()?;
        let unfixed = || ProblemError::Invalid("a target needs a fixed number of rounds".into());
        let rounds = rounds.resolve(&file)?.ok_or_else(unfixed)?;
        let mut operators = Operators::for_file(dimension(&file)?, &file)?;
        Ok(Self {
            state: target::read(table, &mut operators, Some(rounds))?,
            dimension: operators.dimension,
            rounds,
            null: Null::of_file(&file)?,
            warnings: Vec::from_iter(operators.moves.warning()),
        })
    }

    /// With each system depolarised with a probability such as `0.01` or `1/3`.
    pub fn with_noise(mut self, noise: &str) -> Result<Self, ProblemError> {
        self.state.noise = Number(probability(&Value::named("the noise", noise))?);
        Ok(self)
    }

    /// Against this null hypothesis.
    #[must_use]
    pub fn with_null(self, null: Null) -> Self {
        Self { null, ..self }
    }
}
