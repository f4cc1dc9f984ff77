//! The subcommand `process`, and the choice between its two kinds of file.

use super::{file, pomdp};
use crate::families::automata::automaton::Memory;
use crate::families::command::{Flags, Named, Request, stem};
use crate::problem::input::Table;
use crate::problem::{Problem, ProblemError, Rounds};
use clap::Args;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The problem in the bytes of a process file or a `.POMDP` file, which errors call `name`.
pub(crate) fn problem(
    name: &str,
    bytes: &[u8],
    memory: Memory,
    rounds: Rounds,
) -> Result<Problem, ProblemError> {
    Problem::of(Arc::new(match pomdp::is_pomdp(name, bytes) {
        true => pomdp::read(name, bytes, memory, rounds)?,
        false => file::read(Table::parse(name, bytes)?, memory, rounds)?,
    }))
}

/// The greatest expected reward of an automaton coupled to a known process
#[derive(Args, Debug)]
#[command(after_help = "\
Examples:
  seqbound prove process examples/processes/lock.toml --states 2
  seqbound prove process examples/processes/pump.POMDP --states 1 --all-rounds")]
pub(crate) struct ProcessFlags {
    /// The process, in TOML or in the .POMDP format
    file: PathBuf,
    #[command(flatten)]
    memory: Memory,
    /// The number of rounds, in place of the file's
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
}

impl Flags for ProcessFlags {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        let rounds = request.rounds_of_file(self.rounds)?;
        let (name, bytes) = request.contents(&self.file)?;
        let stem = format!("{}_{}", stem(&self.file), self.memory.label());
        Ok(Named::by_rounds(
            &stem,
            problem(&name, &bytes, self.memory, rounds)?,
        ))
    }

    fn file(&self) -> Option<&Path> {
        Some(&self.file)
    }
}
