//! The problems that `prove` can be given.

use super::Failure;
use clap::Subcommand;
use seqbound::model::{self, Problem, Rounds};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};

/// A longer word is abbreviated in a file name.
const MAX_SPELLING: usize = 64;

/// A problem as the user states it.
#[derive(Subcommand, Clone, Debug)]
pub enum Family {
    /// The greatest probability that an automaton emits 0...01
    #[command(after_help = "Example: seqbound prove tick --states 3 --length 10")]
    Tick {
        /// The automaton's number of states
        #[arg(long, value_name = "D")]
        states: usize,
        /// The length of the word
        #[arg(long, value_name = "L")]
        length: Option<usize>,
    },
    /// The greatest probability that an automaton emits a word
    #[command(after_help = "Example: seqbound prove sequence --states 2 --word 00101")]
    Sequence {
        /// The automaton's number of states
        #[arg(long, value_name = "D")]
        states: usize,
        /// The outputs, one character each
        #[arg(long)]
        word: String,
        /// The inputs that it is fed, one character for each output
        #[arg(long, value_name = "WORD")]
        inputs: Option<String>,
    },
    /// The greatest total reward of the model in a file
    #[command(after_help = "Example: seqbound prove model examples/models/fishery.toml")]
    Model {
        /// The model, in TOML
        file: PathBuf,
        /// The number of rounds, in place of the file's
        #[arg(long, value_name = "N")]
        rounds: Option<usize>,
    },
    /// The greatest expected reward of an automaton coupled to a known process
    #[command(
        after_help = "Example: seqbound prove process examples/processes/lock.toml --states 2"
    )]
    Process {
        /// The process, in TOML
        file: PathBuf,
        /// The automaton's number of states
        #[arg(long, value_name = "D")]
        states: usize,
        /// The number of rounds, in place of the file's
        #[arg(long, value_name = "N")]
        rounds: Option<usize>,
    },
    #[command(flatten)]
    Quantum(super::quantum::Quantum),
}

/// A problem, and the name of its certificate without the extension.
pub struct Named {
    pub problem: Problem,
    pub name: String,
}

impl Family {
    /// Reads and states the problem.
    pub fn state(&self, all_rounds: bool) -> Result<Named, Failure> {
        match self {
            Self::Quantum(quantum) => quantum.state(all_rounds),
            Self::Sequence { .. } if all_rounds => Err(Failure::input(
                "a word has one length: leave out --all-rounds",
            )),
            Self::Sequence {
                states,
                word,
                inputs,
            } => {
                let fed = inputs
                    .iter()
                    .map(|inputs| format!("_on_{}", spelt(inputs)))
                    .collect::<String>();
                let name = format!("sequence_d{states}_{}{fed}", spelt(word));
                Ok(Named {
                    problem: model::sequence(*states, word, inputs.as_deref())?,
                    name,
                })
            }
            Self::Model { file, rounds } => {
                let problem = model::read_model(file, file_rounds(*rounds, all_rounds)?)?;
                let name = format!("{}_{}", stem(file), suffix('N', problem.model.rounds));
                Ok(Named { problem, name })
            }
            Self::Process {
                file,
                states,
                rounds,
            } => {
                let problem =
                    model::read_process(file, *states, file_rounds(*rounds, all_rounds)?)?;
                let name = format!(
                    "{}_d{states}_{}",
                    stem(file),
                    suffix('N', problem.model.rounds)
                );
                Ok(Named { problem, name })
            }
            Self::Tick { states, length } => {
                let length = count("--length", *length, all_rounds)?;
                Ok(Named {
                    problem: model::tick(*states, length)?,
                    name: format!("tick_d{states}_{}", suffix('L', length)),
                })
            }
        }
    }
}

/// The number of rounds, which must be given unless all are meant.
pub fn count(flag: &str, given: Option<usize>, all_rounds: bool) -> Result<Option<usize>, Failure> {
    match (given, all_rounds) {
        (Some(_), true) => Err(Failure::input(format!(
            "give either {flag} or --all-rounds, not both"
        ))),
        (None, false) => Err(Failure::input(format!("give {flag} or --all-rounds"))),
        _ => Ok(given),
    }
}

/// The number of rounds for a file, which has its own.
pub fn file_rounds(given: Option<usize>, all_rounds: bool) -> Result<Rounds, Failure> {
    if given.is_none() && !all_rounds {
        return Ok(Rounds::AsInFile);
    }
    Ok(count("--rounds", given, all_rounds)?.map_or(Rounds::All, Rounds::Exactly))
}

/// A file's name without its folder and extension.
pub fn stem(file: &Path) -> String {
    file.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// `L10`, or `all`.
pub fn suffix(letter: char, rounds: Option<usize>) -> String {
    rounds.map_or("all".into(), |rounds| format!("{letter}{rounds}"))
}

/// A word as part of a file name on any system. Different words are spelt differently.
fn spelt(word: &str) -> String {
    let plain = |c: char| c.is_ascii_digit() || c.is_ascii_lowercase();
    let spelt: String = word
        .chars()
        .map(|c| {
            if plain(c) {
                c.to_string()
            } else {
                format!("-{:x}-", u32::from(c))
            }
        })
        .collect();
    if spelt.len() <= MAX_SPELLING {
        return spelt;
    }
    let digest: String = Sha256::digest(word)[..8]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    format!("{}_{digest}", &spelt[..MAX_SPELLING / 2])
}
