//! The efforts that an argument proposes.

use crate::prove::obstacle::Obstacle;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fmt::Display;

/// What a rival of the chain is expected to take at first. Chains that take less go before it, as their certificates
/// are the smallest and every released verifier reads them.
const HANDICAP: f64 = 3e7;

/// One effort at one argument, such as the chain of degree 3. Only that argument can read its details.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Effort {
    /// The name of the argument.
    pub argument: String,
    /// What the user is told it is.
    pub label: String,
    details: Vec<u8>,
}

impl Effort {
    pub(super) fn new(argument: &str, details: &(impl Serialize + Display)) -> Self {
        Self {
            argument: argument.to_owned(),
            label: details.to_string(),
            details: serde_cbor::to_vec(details).expect("an effort is plain data"),
        }
    }

    pub(super) fn read<A: DeserializeOwned>(&self) -> Result<A, Obstacle> {
        serde_cbor::from_slice(&self.details).map_err(|_| Obstacle::Unknown(self.argument.clone()))
    }
}

/// Efforts at one argument, each stronger and more costly than the one before.
///
/// Ladders whose formulas have the same shape compete for the same cases, and the first of them says when to cut.
#[derive(Clone, Debug, Default)]
pub struct Ladder {
    pub efforts: Vec<Effort>,
    /// The work that the first step is expected to take.
    pub first_work: f64,
    /// Whether each step proposes the next, so that there are more than it lists.
    pub is_open_ended: bool,
    /// Whether its first step takes at least the work of that of the ladder before it, so that it need not be built
    /// to learn as much.
    pub outweighs_previous: bool,
    /// Whether its bound is the optimum itself, so that it goes first when equal bounds are required.
    pub is_exact: bool,
    /// Whether its first step on each case goes before those of all other ladders.
    pub goes_first: bool,
    /// Whether no other ladder is tried while this one has the least estimate and its steps make progress.
    pub keeps_lead: bool,
    /// If a better proof of a case can shrink a step that was too large, the work to expect of trying again.
    pub retry_work: Option<f64>,
    /// The shape of its bound, if that is a formula for all N.
    pub shape: Option<FormulaShape>,
}

impl Ladder {
    /// A ladder whose first step is expected to take this much work.
    pub fn new(efforts: impl IntoIterator<Item = Effort>, first_work: f64) -> Self {
        Self {
            efforts: efforts.into_iter().collect(),
            first_work,
            ..Self::default()
        }
    }

    /// A ladder that waits while the first one has steps that take only moments.
    pub fn rival(efforts: impl IntoIterator<Item = Effort>) -> Self {
        Self::new(efforts, HANDICAP)
    }
}

/// What all the formulas of a ladder have in common. Proofs of different cases can be joined only if they share it.
#[derive(Clone, Debug, PartialEq)]
pub struct FormulaShape {
    /// How the bound depends on N, in words. The shapes of one kind differ in `from` and `variant` alone.
    pub kind: String,
    /// The first N of the theorem.
    pub from: usize,
    /// Any other difference between shapes of one kind, in words.
    pub variant: String,
    /// The power of N with which the bound grows.
    pub growth: usize,
    /// Whether the limit cannot lie below the optimum at N = `from`.
    pub is_flat: bool,
}
