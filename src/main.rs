//! The `seqbound` command.

#[global_allocator]
static ALLOCATOR: seqbound::Allocator = seqbound::Allocator::GUARDED;

fn main() -> std::process::ExitCode {
    ALLOCATOR.prepare();
    seqbound::host::main(std::env::args_os())
}
