//! The command `verify`.

fn main() -> std::process::ExitCode {
    seqbound_verifier::command::main(std::env::args_os())
}
