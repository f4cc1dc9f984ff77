//! The quantum problems that `prove` can be given.

use super::failure::Failure;
use super::named::{Named, Source, count, file_rounds, parsed, stem, suffix};
use clap::{Args, Subcommand};
use seqbound::{Game, Magic, Problem, Protocol};
use std::path::{Path, PathBuf};

/// A protocol, a game or a test for magic states.
#[derive(Subcommand, Clone, Debug)]
pub enum Quantum {
    /// The errors of the automaton-guided GHZ game
    #[command(after_help = "Example: seqbound prove ghz --rounds 35 --noise 0.01")]
    Ghz(ProtocolFlags),
    /// The errors of the bit-sequence protocol
    #[command(after_help = "Example: seqbound prove bit-sequence --rounds 10")]
    BitSequence(ProtocolFlags),
    /// The errors of the entanglement-detection protocol in a file
    #[command(after_help = "Example: seqbound prove protocol examples/protocols/cluster-wire.toml")]
    Protocol {
        /// The protocol, in TOML
        file: PathBuf,
        #[command(flatten)]
        flags: ProtocolFlags,
    },
    /// The best player's score in the preparation game in a file
    #[command(after_help = "Example: seqbound prove game examples/games/pattern.toml")]
    Game(File),
    /// The sum of the errors of the test for magic states in a file
    #[command(after_help = "Example: seqbound prove magic examples/games/magic-test.toml")]
    Magic(File),
}

/// What may be changed in a protocol.
#[derive(Args, Clone, Debug)]
pub struct ProtocolFlags {
    /// The number of systems that are measured
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
    /// Give the type-II error on this state: ghz, w or cluster
    #[arg(long, value_name = "STATE")]
    target: Option<String>,
    /// Depolarise each system of the target with this probability
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    noise: Option<String>,
}

/// A file and its number of rounds.
#[derive(Args, Clone, Debug)]
pub struct File {
    /// The description, in TOML
    file: PathBuf,
    /// The number of rounds [default: the file's]
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
}

impl Quantum {
    /// The file that states the problem, if one does.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Protocol { file, .. } => Some(file),
            Self::Game(given) | Self::Magic(given) => Some(&given.file),
            Self::Ghz(_) | Self::BitSequence(_) => None,
        }
    }

    /// Reads and states the problem, with any `source` in place of the file.
    pub fn state(&self, all_rounds: bool, source: Option<Source>) -> Result<Named, Failure> {
        let in_file = |given| file_rounds(given, all_rounds);
        // A built-in protocol has no number of rounds of its own.
        let given = |given| count("--rounds", given, all_rounds).and_then(in_file);
        let (stem, problem) = match self {
            Self::Ghz(flags) => (
                "ghz".into(),
                flags.apply(Protocol::ghz(given(flags.rounds)?)?)?,
            ),
            Self::BitSequence(flags) => {
                let protocol = Protocol::bit_sequence(given(flags.rounds)?)?;
                ("bit_sequence".into(), flags.apply(protocol)?)
            }
            Self::Protocol { file, flags } => {
                let rounds = in_file(flags.rounds)?;
                let protocol = parsed(file, source, |name, text| {
                    Protocol::parse(name, text, rounds)
                })?;
                (stem(file), flags.apply(protocol)?)
            }
            Self::Game(File { file, rounds }) => {
                let rounds = in_file(*rounds)?;
                let game = parsed(file, source, |name, text| Game::parse(name, text, rounds))?;
                (stem(file), Problem::game(&game)?)
            }
            Self::Magic(File { file, rounds }) => {
                let rounds = in_file(*rounds)?;
                let test = parsed(file, source, |name, text| Magic::parse(name, text, rounds))?;
                (stem(file), Problem::magic(&test)?)
            }
        };
        let name = format!("{stem}_{}", suffix('N', problem.rounds()));
        Ok(Named { problem, name })
    }
}

impl ProtocolFlags {
    fn apply(&self, mut protocol: Protocol) -> Result<Problem, Failure> {
        if let Some(target) = &self.target {
            protocol = protocol.with_target(target)?;
        }
        if let Some(noise) = &self.noise {
            protocol = protocol.with_noise(noise)?;
        }
        Ok(Problem::protocol(&protocol)?)
    }
}
