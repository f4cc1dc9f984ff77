//! The protocol file.

use super::null::Null;
use super::rules::Protocol;
use super::target;
use crate::families::quantum::file::keys::invariants;
use crate::families::quantum::file::keys::probability;
use crate::families::quantum::file::referee::{Names, Reader};
use crate::problem::input::{Scope, Table, Value};
use crate::problem::{ProblemError, Rounds};
use seqbound_verifier::format::Number;
use std::path::Path;

pub(crate) const GHZ_FILE: &str = include_str!("../../../../examples/protocols/ghz.toml");
pub(crate) const BIT_SEQUENCE_FILE: &str =
    include_str!("../../../../examples/protocols/bit-sequence.toml");

pub(super) const KEYS: [&str; 12] = [
    "rounds",
    "null",
    "dimension",
    "tolerance",
    "memory",
    "start",
    "measurements",
    "step",
    "decision",
    "target",
    "invariants",
    "induction",
];

impl Protocol {
    /// Reads a protocol file. For all numbers of rounds at once, its target is left out.
    pub fn read(path: &Path, rounds: Rounds) -> Result<Self, ProblemError> {
        Self::from_table(Table::read(path)?, rounds)
    }

    /// Reads the bytes of a protocol file, which errors call `name`.
    pub fn parse(name: &str, bytes: &[u8], rounds: Rounds) -> Result<Self, ProblemError> {
        Self::from_table(Table::parse(name, bytes)?, rounds)
    }

    /// The automaton-guided GHZ game, with the GHZ state as its target.
    pub fn ghz(rounds: Rounds) -> Result<Self, ProblemError> {
        Self::parse("ghz", GHZ_FILE.as_bytes(), rounds)
    }

    /// The bit-sequence protocol, in which each outcome is the next setting.
    pub fn bit_sequence(rounds: Rounds) -> Result<Self, ProblemError> {
        Self::parse("bit-sequence", BIT_SEQUENCE_FILE.as_bytes(), rounds)
    }

    /// This protocol with a noiseless `ghz`, `w` or `cluster` state as its target.
    pub fn with_target(mut self, name: &str) -> Result<Self, ProblemError> {
        if self.referee.rounds.is_none() {
            return Err(ProblemError::Invalid(
                "a target needs a fixed number of rounds".into(),
            ));
        }
        self.target = Some(target::noiseless(name, self.referee.dimension)?);
        Ok(self)
    }

    /// This protocol with its type-I error taken over the states of another null hypothesis.
    #[must_use]
    pub fn with_null(self, null: Null) -> Self {
        Self { null, ..self }
    }

    /// This protocol with each system of its target depolarised with a probability such as `0.01` or `1/3`.
    pub fn with_noise(mut self, noise: &str) -> Result<Self, ProblemError> {
        let cause = "noise needs a target state and a fixed number of rounds";
        let target = self
            .target
            .as_mut()
            .ok_or_else(|| ProblemError::Invalid(cause.into()))?;
        target.noise = Number(probability(&Value::named("the noise", noise))?);
        Ok(self)
    }

    pub(super) fn from_table(file: Table, rounds: Rounds) -> Result<Self, ProblemError> {
        let file = file.only(&KEYS)?;
        let rounds = rounds.resolve(&file)?;
        let mut reader = Reader::new(&file, "memory", "memory state")?;
        let target = match file.get("target") {
            Some(target) => Some(target::read(
                target.table()?,
                &mut reader.operators,
                rounds,
            )?),
            None => None,
        };
        let steps = reader.steps(&file)?;
        let last = file.require("decision")?.table()?;
        if let Some(listed) = last.get("rounds") {
            return Err(listed.error("the decision is always the last round").into());
        }
        let decision = reader.step(
            &last,
            "say",
            &Names::new("verdict", &["entangled", "separable"]),
        )?;
        let referee = reader.referee(&file, steps, rounds, 1)?;

        let first = referee.dimension.pow(2) - 1;
        Ok(Self {
            hints: invariants(&file, Scope::default(), &referee.memory, first)?,
            referee,
            decision,
            null: Null::of_file(&file)?,
            target: target.filter(|_| rounds.is_some()),
        })
    }
}
