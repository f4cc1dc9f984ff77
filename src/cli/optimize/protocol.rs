//! The arguments of `optimize protocol`.

use crate::cli::failure::Failure;
use crate::cli::named::{Source, parsed, stem};
use clap::Args;
use seqbound::policy::ProtocolOptions;
use seqbound::quantum::Target;
use seqbound::{Design, Rounds};
use std::path::{Path, PathBuf};

const NAMED: [&str; 3] = ["ghz", "w", "cluster"];

/// What the test is for, and what it may do.
#[derive(Args)]
pub struct ProtocolFlags {
    /// The state to accept: ghz, w, cluster, or a file with a [target]
    #[arg(long, value_name = "STATE")]
    target: PathBuf,
    /// The number of systems [default: the file's]
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
    /// The test's number of memory states
    #[arg(long, value_name = "T", default_value_t = ProtocolOptions::default().memory)]
    memory: usize,
    /// Depolarise each system of the target with this probability
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    noise: Option<String>,
    /// The states that should not pass: separable, or biseparable for up to 6 qubits [default: the file's, or separable]
    #[arg(long, value_name = "STATES")]
    null: Option<String>,
    /// Keep to random choices among projective measurements
    #[arg(long)]
    projective: bool,
    /// Let this many steps take turns, so that the test has any length [default: none up to 16 rounds, and then 2]
    #[arg(long, value_name = "P")]
    period: Option<usize>,
    /// Design a test whose steps take turns at about this many rounds, and prove it at all of them [default: 32]
    #[arg(long, value_name = "N")]
    design_rounds: Option<usize>,
}

impl ProtocolFlags {
    /// The name of the target, if it is built in.
    fn name(&self) -> Option<&'static str> {
        NAMED
            .into_iter()
            .find(|name| self.target.as_os_str().eq_ignore_ascii_case(name))
    }

    /// The file of the target, unless it is built in.
    pub fn file(&self) -> Option<&Path> {
        self.name().is_none().then_some(&self.target)
    }

    /// The design and the name of its certificate, with any `source` in place of the file.
    pub fn state(&self, source: Option<Source>) -> Result<(Design, String), Failure> {
        let mut target = match (self.name(), self.rounds) {
            (Some(name), Some(rounds)) => Target::named(name, rounds)?,
            (Some(_), None) => return Err(Failure::input("give --rounds, the number of qubits")),
            (None, _) if source.is_none() && !self.target.exists() => {
                return Err(Failure::input(format!(
                    "the target {} is neither ghz, w, cluster nor a file",
                    crate::cli::output::shown(&self.target)
                )));
            }
            (None, rounds) => parsed(&self.target, source, |name, text| {
                Target::parse(name, text, rounds.map_or(Rounds::AsInFile, Rounds::Exactly))
            })?,
        };
        if let Some(noise) = &self.noise {
            target = target.with_noise(noise)?;
        }
        if let Some(null) = &self.null {
            target = target.with_null(null.parse()?);
        }
        let mut options = ProtocolOptions::default();
        (options.memory, options.is_projective) = (self.memory, self.projective);
        (options.period, options.design_rounds) = (self.period, self.design_rounds);
        let name = format!(
            "{}{}{}_T{}_N{}",
            self.name().map_or_else(|| stem(&self.target), String::from),
            target.null.suffix(),
            if self.projective { "_projective" } else { "" },
            self.memory,
            target.rounds
        );
        Ok((Design::protocol(&target, &options)?, name))
    }
}
