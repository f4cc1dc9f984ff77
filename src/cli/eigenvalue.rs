//! `seqbound eigenvalue`.

use super::failure::Failure;
use super::output;
use clap::Args;
use seqbound::{Protocol, Rounds};
use std::path::PathBuf;
use std::process::ExitCode;

/// The arguments of `eigenvalue`.
#[derive(Args)]
#[command(after_help = "Example: seqbound eigenvalue bit-sequence --rounds 10")]
pub struct Arguments {
    /// ghz, bit-sequence, or a protocol file
    protocol: PathBuf,
    /// The number of systems [default: the file's]
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

/// Prints the top eigenvalue of the protocol's operator.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let rounds = arguments.rounds.map_or(Rounds::AsInFile, Rounds::Exactly);
    let protocol = match (arguments.protocol.to_str(), rounds) {
        (Some("ghz" | "bit-sequence"), Rounds::AsInFile) => {
            return Err(Failure::input("give --rounds"));
        }
        (Some("ghz"), _) => Protocol::ghz(rounds),
        (Some("bit-sequence"), _) => Protocol::bit_sequence(rounds),
        _ => Protocol::read(&arguments.protocol, rounds),
    };
    let estimate = protocol?.top_eigenvalue()?;
    output::print(if arguments.json {
        serde_json::json!({ "estimate": estimate }).to_string()
    } else {
        format!(
            "The best state, entangled or not, is called entangled with probability {estimate:.10} (an estimate, not proved)."
        )
    })?;
    Ok(ExitCode::SUCCESS)
}
