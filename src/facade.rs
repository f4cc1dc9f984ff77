//! The names at the root of the crate: all that it takes to state, prove, verify and design.

pub use crate::budget::allocator::Allocator;
pub use crate::budget::{Cancel, Interruption};
#[doc(hidden)]
pub use crate::cli::host;
pub use crate::families::model::builder::Builder;
pub use crate::files::is_same_file;
pub use crate::policy::{Best, Design, Options as DesignOptions, PolicyError, Run, Set};
pub use crate::poly::Rational;
pub use crate::problem::{Domain, Problem, ProblemError, Rounds};
pub use crate::prove::{
    Certificate, Estimate, Event, Exactness, Method, Observer, Options, Outcome, ProveError,
    SchemeKind, check_writable, write_atomically,
};
pub use crate::quantum::{Game, Magic, Protocol};
pub use crate::sdp::Backend;
pub use crate::sos::Form;
pub use seqbound_verifier::format::v2::{Names, Sense, Statement};
pub use seqbound_verifier::{Limits, Theorem, verify};

use crate::families::automata::automaton::Memory;
use crate::families::automata::tick::Tick;
use crate::families::automata::{process, sequence, sum};
use crate::families::model;
use crate::problem::input::Table;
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

    /// The greatest expected reward of an automaton that is coupled to the process in a file.
    pub fn read_process(path: &Path, states: usize, rounds: Rounds) -> Result<Self, ProblemError> {
        Self::process(Table::read(path)?, states, rounds)
    }

    /// The greatest expected reward against the process in the text or the bytes of a file, which errors call `name`.
    pub fn parse_process(
        name: &str,
        contents: impl AsRef<[u8]>,
        states: usize,
        rounds: Rounds,
    ) -> Result<Self, ProblemError> {
        Self::process(Table::parse(name, contents.as_ref())?, states, rounds)
    }

    fn process(file: Table, states: usize, rounds: Rounds) -> Result<Self, ProblemError> {
        Self::of(Arc::new(process::file::read(
            file,
            Memory::classical(states),
            rounds,
        )?))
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
