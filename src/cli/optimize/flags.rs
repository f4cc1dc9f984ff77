//! The arguments of `optimize`.

use super::protocol::ProtocolFlags;
use crate::cli::failure::Failure;
use crate::cli::flags::{Allowance, Printing, Replacing, number, positive};
use crate::cli::named::{Source, parsed, stem};
use clap::{Args, Subcommand, ValueEnum};
use seqbound::policy::{Gradient, Rule};
use seqbound::quantum::Facets;
use seqbound::{Design, DesignOptions, Options, Rational, Rounds};
use std::path::{Path, PathBuf};

const SEARCH: &str = "Search";

/// The arguments of `optimize`.
#[derive(Args)]
#[command(after_help = "\
Beside FILE.cbor it writes FILE.policy.toml, which `prove` reads, and the learning curve as FILE.curve.csv
and FILE.curve.svg. An interrupted run leaves FILE.checkpoint.json, and the same command resumes it.
--time-limit covers the descent and the proof. Ctrl-C certifies the best policy so far, and a second one quits.

Example: seqbound optimize magic --states 2 --rounds 6 --delta 1/2

Exit code: 0 with a verified certificate, 2 for bad input or if a file had to go elsewhere, 3 if no bound was found.")]
pub struct Arguments {
    #[command(subcommand)]
    subject: Subject,
    /// The certificate to write [default: named after the problem]
    #[arg(short, long, global = true, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Start afresh, even if there is a checkpoint
    #[arg(long, global = true)]
    pub(super) restart: bool,
    /// Prove the final policy's bound to within this [default: 1e-6; for a protocol 1e-4, or 1e-3 against
    /// separable states of 4 systems or more]
    #[arg(long, global = true, value_parser = positive, allow_negative_numbers = true)]
    gap: Option<f64>,
    #[command(flatten)]
    allowance: Allowance,
    #[command(flatten)]
    pub(super) replacing: Replacing,
    #[command(flatten)]
    pub(super) printing: Printing,

    /// The seed of the random starts
    #[arg(long, global = true, value_name = "N", default_value_t = 0, help_heading = SEARCH)]
    seed: u64,
    /// The number of random starts [default: 32 for magic, 4 for a model, 12 to 240 for a protocol]
    #[arg(long, global = true, value_name = "N", help_heading = SEARCH)]
    starts: Option<usize>,
    /// The steps of descent on the bound [default: 60 for a model; 30 for magic, or 0 above 8 configurations].
    /// For a protocol, the times that each finalist is polished [default: 2 or 4]
    #[arg(long, global = true, value_name = "N", help_heading = SEARCH)]
    steps: Option<usize>,
    /// How a gradient becomes a step
    #[arg(long, global = true, value_enum, default_value_t = RuleName::Adam, help_heading = SEARCH)]
    rule: RuleName,
    /// The first learning rate, from which it falls [default: 0.1, 0.001 after screening, or 0.05 for a protocol]
    #[arg(long, global = true, value_parser = positive, allow_negative_numbers = true, help_heading = SEARCH)]
    rate: Option<f64>,
    /// Where the gradient comes from
    #[arg(long, global = true, value_enum, default_value_t = GradientName::Dual, help_heading = SEARCH)]
    gradient: GradientName,
    /// The degree of the value functions during the descent [default: 3 for magic, 2 for a model]
    #[arg(long, global = true, value_name = "N", help_heading = SEARCH)]
    degree: Option<usize>,
}

#[derive(Subcommand)]
enum Subject {
    /// The test for magic states with the least sum of errors
    #[command(after_help = "Example: seqbound optimize magic --states 2 --rounds 6 --delta 1/2")]
    Magic {
        /// The test's number of configurations
        #[arg(long, value_name = "T")]
        states: usize,
        /// The number of qubits that it measures
        #[arg(long, value_name = "N")]
        rounds: usize,
        /// The margin by which the states to be detected violate a facet, in (0, √3 − 1]
        #[arg(long, value_parser = number, allow_hyphen_values = true)]
        delta: Rational,
        /// Detect states beyond any of the eight facets, not only beyond x + y + z = 1
        #[arg(long)]
        all_facets: bool,
        #[command(flatten)]
        screening: Screening,
    },
    /// The test for a state's entanglement with the least sum of errors
    #[command(after_help = "\
The time limit is 100 s unless it is given.

Examples:
  seqbound optimize protocol --target w --rounds 3 --memory 4
  seqbound optimize protocol --target ghz --rounds 4 --noise 0.02 --null biseparable --projective
  seqbound optimize protocol --target cluster --rounds 60 --period 2")]
    Protocol {
        #[command(flatten)]
        test: ProtocolFlags,
        #[command(flatten)]
        screening: Screening,
    },
    /// The policy under which the model in a file has the least worst-case total
    #[command(after_help = "Example: seqbound optimize model examples/policies/thermostat.toml")]
    Model {
        /// The model, in TOML, with a table of policy variables
        file: PathBuf,
        /// The number of rounds, in place of the file's
        #[arg(long, value_name = "N")]
        rounds: Option<usize>,
    },
}

#[derive(Args)]
struct Screening {
    /// The steps that each start first takes on a sampled estimate [default: 1500 for magic, 900 for a protocol]
    #[arg(long, value_name = "N", help_heading = SEARCH)]
    screening: Option<usize>,
    /// How many screened starts go on [default: 2 for magic, 2 to 6 for a protocol]
    #[arg(long, value_name = "N", help_heading = SEARCH)]
    finalists: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum RuleName {
    /// Adam, with projection
    Adam,
    /// Projected gradient descent
    Plain,
}

#[derive(Clone, Copy, ValueEnum)]
enum GradientName {
    /// The dual solution, in one solve
    Dual,
    /// One-sided derivative programmes for each coordinate, which is far slower
    OneSided,
}

/// A design, the name of its certificate without the extension, and the file that it was read from.
pub struct Stated<'a> {
    pub design: Design,
    pub name: String,
    pub input: Option<&'a Path>,
}

impl Arguments {
    /// Reads and states the design, with any `source` in place of its file.
    pub fn state(&self, source: Option<Source>) -> Result<Stated<'_>, Failure> {
        Ok(match &self.subject {
            Subject::Magic {
                states,
                rounds,
                delta,
                all_facets,
                ..
            } => {
                let (facets, suffix) = match all_facets {
                    true => (Facets::All, "_all_facets"),
                    false => (Facets::One, ""),
                };
                Stated {
                    design: Design::magic(*states, *rounds, delta.clone(), facets)?,
                    name: format!("magic_T{states}_N{rounds}{suffix}"),
                    input: None,
                }
            }
            Subject::Protocol { test, .. } => {
                let (design, name) = test.state(source)?;
                Stated {
                    design,
                    name,
                    input: test.file(),
                }
            }
            Subject::Model { file, rounds } => Stated {
                design: parsed(file, source, |name, text| {
                    Design::parse(name, text, rounds.map_or(Rounds::AsInFile, Rounds::Exactly))
                })?,
                name: stem(file) + &rounds.map_or(String::new(), |n| format!("_N{n}")),
                input: Some(file),
            },
        })
    }

    pub(super) fn is_model(&self) -> bool {
        matches!(self.subject, Subject::Model { .. })
    }

    pub(super) fn is_protocol(&self) -> bool {
        matches!(self.subject, Subject::Protocol { .. })
    }

    pub(super) fn search_options(&self, design: &Design) -> DesignOptions {
        let mut options = design.options();
        if let Subject::Magic { screening, .. } | Subject::Protocol { screening, .. } =
            &self.subject
        {
            let Screening {
                screening,
                finalists,
            } = screening;
            options.screening = screening.unwrap_or(options.screening);
            options.finalists = finalists.unwrap_or(options.finalists);
        }
        (options.seed, options.rate) = (self.seed, self.rate.or(options.rate));
        options.starts = self.starts.unwrap_or(options.starts);
        options.steps = self.steps.unwrap_or(options.steps);
        options.degree = self.degree.unwrap_or(options.degree);
        options.rule = match self.rule {
            RuleName::Adam => Rule::Adam,
            RuleName::Plain => Rule::Plain,
        };
        options.gradient = match self.gradient {
            GradientName::Dual => Gradient::Dual,
            GradientName::OneSided => Gradient::OneSided,
        };
        options
    }

    pub(super) fn proof_options(&self, design: &Design) -> Options {
        let mut options = design.proof_options();
        (options.gap, options.is_gap_given) = (self.gap.unwrap_or(options.gap), true);
        options.time_limit = self.allowance.time_limit.unwrap_or(options.time_limit);
        options.max_memory = self.allowance.max_memory;
        options
    }
}
