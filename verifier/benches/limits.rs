//! The time and memory that refusing a hostile file takes, and how both grow with the number of rounds.
//!
//! Run it with `cargo bench -p seqbound-verifier`. Peak memory is read from `/proc`, so it is shown only on Linux.

#[path = "../tests/suite/build.rs"]
mod build;
#[path = "../tests/suite/hostile.rs"]
mod hostile;
#[path = "../tests/suite/samples.rs"]
#[expect(dead_code, reason = "the tests use the other samples")]
mod samples;

use seqbound_verifier::format::{Body, encode};
use seqbound_verifier::{Limits, verify};
use std::io::{Read, Result, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

const CHILD: &str = "--verify-stdin";

fn main() -> Result<()> {
    if std::env::args().any(|argument| argument == CHILD) {
        return verify_stdin();
    }
    println!("| File | Bytes | Seconds | Peak memory | Verdict |\n|---|---|---|---|---|");
    for (what, _, body) in hostile::all() {
        measure(what, &body)?;
    }
    [1_000, 10_000, 100_000]
        .iter()
        .try_for_each(|&n| measure(&format!("a valid chain of {n} rounds"), &samples::lemma(n)))
}

/// Each file gets a process of its own, so that its peak memory is its own.
fn measure(what: &str, body: &Body) -> Result<()> {
    let file = encode(body);
    print!("| {what} | {} ", file.len());
    std::io::stdout().flush()?;
    let mut child = Command::new(std::env::current_exe()?).arg(CHILD).stdin(Stdio::piped()).spawn()?;
    child.stdin.take().expect("stdin is piped").write_all(&file)?;
    assert!(child.wait()?.success());
    Ok(())
}

fn verify_stdin() -> Result<()> {
    let mut file = Vec::new();
    std::io::stdin().read_to_end(&mut file)?;
    let start = Instant::now();
    let verdict = verify(&file, &Limits::default()).map_or_else(|error| error.to_string(), |_| "verified".into());
    let seconds = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("").trim();
    println!("| {seconds:.3} | {peak} | {verdict} |");
    Ok(())
}
