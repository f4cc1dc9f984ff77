//! The problems that `prove` can be given.

use super::Failure;
use clap::Subcommand;
use seqbound::model::{self, Problem};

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
fn count(flag: &str, given: Option<usize>, all_rounds: bool) -> Result<Option<usize>, Failure> {
    match (given, all_rounds) {
        (Some(_), true) => Err(Failure::input(format!(
            "give either {flag} or --all-rounds, not both"
        ))),
        (None, false) => Err(Failure::input(format!("give {flag} or --all-rounds"))),
        _ => Ok(given),
    }
}

/// `L10`, or `all`.
fn suffix(letter: char, rounds: Option<usize>) -> String {
    rounds.map_or("all".into(), |rounds| format!("{letter}{rounds}"))
}
