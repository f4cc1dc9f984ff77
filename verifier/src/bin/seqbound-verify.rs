//! The command `verify` under a second name, since cmd.exe has a built-in command of the first.

fn main() -> std::process::ExitCode {
    seqbound_verifier::command::main(std::env::args_os())
}
