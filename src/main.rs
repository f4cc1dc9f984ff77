//! The `seqbound` command.

mod cli;

#[global_allocator]
static ALLOCATOR: seqbound::Allocator = seqbound::Allocator::GUARDED;

fn main() -> std::process::ExitCode {
    ALLOCATOR.prepare();
    cli::main()
}
