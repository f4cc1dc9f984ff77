//! The public constructors of [`Problem`], for the families that a program can name.

use super::automata::automaton::Memory;
use super::automata::tick::Tick;
use super::automata::{process, sequence, sum};
use super::model;
use super::model::builder::Builder;
use super::quantum::game::rules::Game;
use super::quantum::magic::rules::Magic;
use super::quantum::protocol::rules::Protocol;
use crate::problem::input::{Table, read_bytes};
use crate::problem::{Problem, ProblemError, Rounds};
use std::path::Path;
use std::sync::Arc;

impl Problem {
    /// The greatest probability that an automaton emits `0…01` of this length, or of every length.
    pub fn tick(states: usize, length: Option<usize>) -> Result<Self, ProblemError> {
        let memory = Memory::classical(states);
        Self::of(Arc::new(Tick { memory, length }))
    }

    /// The greatest probability that an automaton emits `word` when it is fed `inputs`.
    pub fn sequence(states: usize, word: &str, inputs: Option<&str>) -> Result<Self, ProblemError> {
        sequence::problem(Memory::classical(states), word, inputs)
    }

    /// The greatest weighted sum of the probabilities that one automaton emits several words.
    ///
    /// A term is `weight*outputs|inputs`, where the weight and the inputs are optional, as in
    /// `01|00 + 10|10 - 1/2*10|11`.
    pub fn sum(states: usize, sum: &str) -> Result<Self, ProblemError> {
        sum::problem(Memory::classical(states), sum)
    }

    /// The best total of a model over this many rounds, or over every number at once.
    pub fn model(model: &Builder, rounds: Option<usize>) -> Result<Self, ProblemError> {
        model.stated(rounds)
    }

    /// The best total of the model in a file.
    pub fn read_model(path: &Path, rounds: Rounds) -> Result<Self, ProblemError> {
        model::file::problem(Table::read(path)?, rounds)
    }

    /// The best total of the model in the text or the bytes of a file, which errors call `name`.
    pub fn parse_model(
        name: &str,
        contents: impl AsRef<[u8]>,
        rounds: Rounds,
    ) -> Result<Self, ProblemError> {
        model::file::problem(Table::parse(name, contents.as_ref())?, rounds)
    }

    /// The greatest expected reward of an automaton that is coupled to the process in a file, which is in TOML
    /// or in the `.POMDP` format.
    pub fn read_process(path: &Path, states: usize, rounds: Rounds) -> Result<Self, ProblemError> {
        Self::parse_process(&path.to_string_lossy(), read_bytes(path)?, states, rounds)
    }

    /// The greatest expected reward against the process in the text or the bytes of a file, which errors call `name`.
    pub fn parse_process(
        name: &str,
        contents: impl AsRef<[u8]>,
        states: usize,
        rounds: Rounds,
    ) -> Result<Self, ProblemError> {
        process::flags::problem(name, contents.as_ref(), Memory::classical(states), rounds)
    }

    /// The type-I error of a protocol.
    pub fn protocol(protocol: &Protocol) -> Result<Self, ProblemError> {
        Self::of(Arc::new(protocol.clone()))
    }

    /// The best player's expected score in a game.
    pub fn game(game: &Game) -> Result<Self, ProblemError> {
        Self::of(Arc::new(game.clone()))
    }

    /// The sum of the two errors of a test for magic states.
    pub fn magic(test: &Magic) -> Result<Self, ProblemError> {
        Self::of(Arc::new(test.clone()))
    }
}
