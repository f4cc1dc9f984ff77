//! Times this build beside another, and on one thread beside several.

use crate::process::{self, Limits, Outcome, Result};
use std::path::Path;
use std::process::Command;

const PROBLEMS: [&str; 5] = [
    "tick --states 3 --length 8",
    "tick --states 3 --length 10",
    "tick --states 3 --length 12",
    "tick --states 2 --length 50",
    "sequence --states 3 --word 00011",
];
/// Files in `certs/` that the first release reads too.
const CERTIFICATES: [&str; 4] = [
    "tick_d2_L50",
    "tick_d3_L10",
    "tick_d4_L6",
    "magic_T16_N12_all_facets",
];
/// Commands take turns this many times, and the least time of each counts.
const TURNS: usize = 3;
/// But no turn begins after one that took this many seconds.
const LONG_TURN: f64 = 30.0;

/// Prints the tables. `other` is the folder of another build's `seqbound` and `verify`.
pub fn print(other: &Path, threads: usize, limits: &Limits) -> Result<()> {
    let ours = Path::new(env!("CARGO_BIN_EXE_seqbound"));
    let folder = tempfile::tempdir()?;
    println!("| `prove …` | Time | The other | Ratio | One thread | Ratio | Same file |");
    println!("|---|--:|--:|--:|--:|--:|---|");
    for problem in PROBLEMS {
        let prove = |binary: &Path, threads: usize, file: &str| {
            let mut command = Command::new(binary);
            command.arg("prove").args(problem.split(' '));
            command.args(["--quiet", "--threads", &threads.to_string(), "-o"]);
            command.arg(folder.path().join(file));
            command
        };
        let [time, others, alone] = least_times(limits, || {
            // A command that finds a certificate in its place verifies that too.
            for file in ["ours", "other", "alone"] {
                std::fs::remove_file(folder.path().join(file)).ok();
            }
            [
                prove(ours, threads, "ours"),
                prove(&other.join("seqbound"), threads, "other"),
                prove(ours, 1, "alone"),
            ]
        })?;
        let read = |file: &str| std::fs::read(folder.path().join(file));
        let is_same = if read("ours")? == read("alone")? {
            "yes"
        } else {
            "**no**"
        };
        let (lead, scaling) = (others / time, alone / time);
        println!(
            "| `{problem}` | {time:.1} s | {others:.1} s | {lead:.1} | {alone:.1} s | {scaling:.2} | {is_same} |"
        );
    }

    println!("\n| `verify …` | Time | The other | Ratio |\n|---|--:|--:|--:|");
    for name in CERTIFICATES {
        let verify = |binary: &Path| {
            let mut command = Command::new(binary.with_file_name("verify"));
            command.arg(format!("{}/certs/{name}.cbor", env!("CARGO_MANIFEST_DIR")));
            command
        };
        let [time, others] = least_times(limits, || [verify(ours), verify(&other.join("verify"))])?;
        println!(
            "| `{name}` | {time:.2} s | {others:.2} s | {:.1} |",
            others / time
        );
    }
    Ok(())
}

/// The seconds of each command. One that is stopped at the cap counts with that time.
fn least_times<const N: usize>(
    limits: &Limits,
    commands: impl Fn() -> [Command; N],
) -> Result<[f64; N]> {
    let mut least = [f64::INFINITY; N];
    for _ in 0..TURNS {
        for (command, least) in commands().into_iter().zip(&mut least) {
            let line = format!("{command:?}");
            match process::run(command, limits)? {
                Outcome::Ran(run) if run.stopped.is_some() || run.output.contains("verified") => {
                    *least = run.seconds.min(*least);
                }
                _ => return Err(format!("{line} gave no theorem").into()),
            }
        }
        if least.iter().sum::<f64>() > LONG_TURN {
            break;
        }
    }
    Ok(least)
}
