//! The problems that `prove` can be given.

use super::failure::Failure;
use super::named::{Named, Source, count, digest, file_rounds, parsed, spelt, stem, suffix};
use super::quantum::Quantum;
use clap::{ArgGroup, Subcommand};
use seqbound::Problem;
use std::path::{Path, PathBuf};

/// A problem as the user states it.
#[derive(Subcommand, Clone, Debug)]
pub enum Family {
    /// The greatest probability that an automaton emits 0...01
    #[command(after_help = "Example: seqbound prove tick --states 3 --length 10")]
    Tick {
        /// The automaton's number of states
        #[arg(long, value_name = "D")]
        states: usize,
        /// Make the automaton quantum: D levels, and any instrument for each input
        #[arg(long)]
        quantum: bool,
        /// The length of the word
        #[arg(long, value_name = "L")]
        length: Option<usize>,
    },
    /// The greatest probability that an automaton emits a word, or a weighted sum of such probabilities
    #[command(group(ArgGroup::new("selection").required(true).args(["word", "sum"])))]
    #[command(after_help = "\
Examples:
  seqbound prove sequence --states 2 --word 00101
  seqbound prove sequence --states 2 --sum '01|00+10|10-1/2*10|11'")]
    Sequence {
        /// The automaton's number of states
        #[arg(long, value_name = "D")]
        states: usize,
        /// Make the automaton quantum: D levels, and any instrument for each input
        #[arg(long)]
        quantum: bool,
        /// The outputs, one character each
        #[arg(long)]
        word: Option<String>,
        /// The inputs that it is fed, one character for each output
        #[arg(long, value_name = "WORD")]
        inputs: Option<String>,
        /// Terms WEIGHT*OUTPUTS|INPUTS for one automaton, where the weight and the inputs are optional
        #[arg(long, value_name = "TERMS", allow_hyphen_values = true, conflicts_with_all = ["word", "inputs"])]
        sum: Option<String>,
    },
    /// The greatest total reward, or the least total cost, of the model in a file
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
        /// Make the automaton quantum: D levels, and any instrument for each input
        #[arg(long)]
        quantum: bool,
        /// The number of rounds, in place of the file's
        #[arg(long, value_name = "N")]
        rounds: Option<usize>,
    },
    #[command(flatten)]
    Quantum(Quantum),
}

impl Family {
    /// The file that states the problem, if one does.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Model { file, .. } | Self::Process { file, .. } => Some(file),
            Self::Quantum(quantum) => quantum.file(),
            Self::Tick { .. } | Self::Sequence { .. } => None,
        }
    }

    /// Reads and states the problem.
    pub fn state(&self, all_rounds: bool) -> Result<Named, Failure> {
        self.state_from(all_rounds, None)
    }

    /// Reads and states the problem, with any `source` in place of its file.
    pub fn state_from(&self, all_rounds: bool, source: Option<Source>) -> Result<Named, Failure> {
        let mut named = self.classical(all_rounds, source)?;
        if let Self::Tick { quantum: true, .. }
        | Self::Sequence { quantum: true, .. }
        | Self::Process { quantum: true, .. } = self
        {
            named.problem = named.problem.with_quantum_automaton()?;
        }
        Ok(named)
    }

    /// `d3` for three states, or `q3` for three levels.
    fn size(&self) -> String {
        match self {
            Self::Tick {
                states, quantum, ..
            }
            | Self::Sequence {
                states, quantum, ..
            }
            | Self::Process {
                states, quantum, ..
            } => {
                format!("{}{states}", if *quantum { 'q' } else { 'd' })
            }
            Self::Model { .. } | Self::Quantum(_) => String::new(),
        }
    }

    /// The problem with any automaton in it taken as classical.
    fn classical(&self, all_rounds: bool, source: Option<Source>) -> Result<Named, Failure> {
        let size = self.size();
        match self {
            Self::Quantum(quantum) => quantum.state(all_rounds, source),
            Self::Sequence { .. } if all_rounds => Err(Failure::input(
                "a word has one length: leave out --all-rounds",
            )),
            Self::Sequence {
                states,
                sum: Some(sum),
                ..
            } => Ok(Named {
                problem: Problem::sum(*states, sum)?,
                name: format!("sum_{size}_{}", digest(&sum.replace(' ', ""))),
            }),
            Self::Sequence {
                states,
                word,
                inputs,
                ..
            } => {
                let word = word.as_deref().unwrap_or_default();
                let fed = inputs
                    .iter()
                    .map(|inputs| format!("_on_{}", spelt(inputs)))
                    .collect::<String>();
                let name = format!("sequence_{size}_{}{fed}", spelt(word));
                Ok(Named {
                    problem: Problem::sequence(*states, word, inputs.as_deref())?,
                    name,
                })
            }
            Self::Model { file, rounds } => {
                let rounds = file_rounds(*rounds, all_rounds)?;
                let problem = parsed(file, source, |name, text| {
                    Problem::parse_model(name, text, rounds)
                })?;
                let name = format!("{}_{}", stem(file), suffix('N', problem.rounds()));
                Ok(Named { problem, name })
            }
            Self::Process {
                file,
                states,
                rounds,
                ..
            } => {
                let rounds = file_rounds(*rounds, all_rounds)?;
                let problem = parsed(file, source, |name, text| {
                    Problem::parse_process(name, text, *states, rounds)
                })?;
                let name = format!("{}_{size}_{}", stem(file), suffix('N', problem.rounds()));
                Ok(Named { problem, name })
            }
            Self::Tick { states, length, .. } => {
                let length = count("--length", *length, all_rounds)?;
                Ok(Named {
                    problem: Problem::tick(*states, length)?,
                    name: format!("tick_{size}_{}", suffix('L', length)),
                })
            }
        }
    }
}
