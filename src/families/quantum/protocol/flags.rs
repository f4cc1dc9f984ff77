//! The subcommands for the built-in protocols, and for one in a file.

use super::rules::Protocol;
use crate::families::command::{Flags, Named, Request, stem};
use crate::problem::{Problem, ProblemError};
use clap::Args;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What may be changed in a protocol.
#[derive(Args, Debug)]
struct Changes {
    /// The number of systems that are measured
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
    /// Give the type-II error on this state: ghz, w or cluster
    #[arg(long, value_name = "STATE")]
    target: Option<String>,
    /// Depolarise each system of the target with this probability
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    noise: Option<String>,
    /// The states that should not pass: separable, or biseparable for up to 6 qubits [default: the file's, or separable]
    #[arg(long, value_name = "STATES")]
    null: Option<String>,
}

impl Changes {
    fn apply(&self, stem: &str, mut protocol: Protocol) -> Result<Named, ProblemError> {
        if let Some(target) = &self.target {
            protocol = protocol.with_target(target)?;
        }
        if let Some(noise) = &self.noise {
            protocol = protocol.with_noise(noise)?;
        }
        if let Some(null) = &self.null {
            protocol = protocol.with_null(null.parse()?);
        }
        let stem = format!("{stem}{}", protocol.null.suffix());
        Ok(Named::by_rounds(&stem, Problem::of(Arc::new(protocol))?))
    }
}

/// The errors of the automaton-guided GHZ game
#[derive(Args, Debug)]
#[command(after_help = "Example: seqbound prove ghz --rounds 35 --noise 0.01")]
pub(crate) struct GhzFlags {
    #[command(flatten)]
    changes: Changes,
}

impl Flags for GhzFlags {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        let protocol = Protocol::ghz(request.rounds(self.changes.rounds)?)?;
        self.changes.apply("ghz", protocol)
    }
}

/// The errors of the bit-sequence protocol
#[derive(Args, Debug)]
#[command(after_help = "Example: seqbound prove bit-sequence --rounds 10")]
pub(crate) struct BitSequenceFlags {
    #[command(flatten)]
    changes: Changes,
}

impl Flags for BitSequenceFlags {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        let protocol = Protocol::bit_sequence(request.rounds(self.changes.rounds)?)?;
        self.changes.apply("bit_sequence", protocol)
    }
}

/// The errors of the entanglement-detection protocol in a file
#[derive(Args, Debug)]
#[command(after_help = "Example: seqbound prove protocol examples/protocols/cluster-wire.toml")]
pub(crate) struct ProtocolFlags {
    /// The protocol, in TOML
    file: PathBuf,
    #[command(flatten)]
    changes: Changes,
}

impl Flags for ProtocolFlags {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        let (file, rounds) = request.read(&self.file, self.changes.rounds)?;
        self.changes
            .apply(&stem(&self.file), Protocol::from_table(file, rounds)?)
    }

    fn file(&self) -> Option<&Path> {
        Some(&self.file)
    }
}
