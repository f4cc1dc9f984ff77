//! `seqbound completions`.

use super::failure::Failure;
use super::output;
use clap::{Args, Command, CommandFactory, ValueEnum};
use clap_complete::Shell;
use seqbound::verifier;
use std::process::ExitCode;

/// The arguments of `completions`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound completions bash > ~/.local/share/bash-completion/completions/seqbound
  seqbound completions bash verify > ~/.local/share/bash-completion/completions/verify
  seqbound completions fish > ~/.config/fish/completions/seqbound.fish")]
pub struct Arguments {
    /// The shell
    shell: Shell,
    /// The command to complete
    #[arg(value_enum, default_value_t = Program::Seqbound)]
    command: Program,
}

#[derive(Clone, Copy, ValueEnum)]
enum Program {
    Seqbound,
    Verify,
}

/// Prints the script for `seqbound`, which is given, or for `verify`.
pub fn run(arguments: &Arguments, seqbound: Command) -> Result<ExitCode, Failure> {
    let mut command = match arguments.command {
        Program::Seqbound => seqbound,
        Program::Verify => verifier::command::Arguments::command(),
    };
    // The generator panics if it cannot write, so it does not get the pipe.
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(arguments.shell, &mut command, name, &mut script);
    output::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(ExitCode::SUCCESS)
}
