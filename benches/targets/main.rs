//! Times whole commands, from the problem to the verified file, and prints Markdown tables.

#[path = "../peers/process.rs"]
mod process;
mod ratios;

use clap::{Parser, ValueEnum};
use process::{Limits, Outcome, Result, Run};
use seqbound::model::{binary_words, is_deterministic};
use seqbound::poly::to_f64;
use seqbound::verifier::format::Claim;
use seqbound::verifier::verify;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

const FLAGSHIP: [&str; 2] = [
    "prove tick --states 3 --length 10",
    "prove tick --states 2 --length 50",
];
const QUANTUM: [&str; 5] = [
    "prove ghz --rounds 10",
    "prove ghz --rounds 35",
    "prove ghz --rounds 100",
    "prove ghz --all-rounds",
    "prove bit-sequence --rounds 10",
];
/// The lengths at which the chain meets the direct relaxation.
const LENGTHS: [usize; 4] = [6, 9, 12, 15];

#[derive(Clone, Copy, ValueEnum)]
enum Table {
    /// The headline bounds
    Tick,
    /// Entanglement protocols
    Quantum,
    /// The 109 two-state words
    Words,
    /// The chain against the direct Lasserre-Parrilo relaxation
    Direct,
    /// The same commands by another build, and on one thread
    Ratios,
}

#[derive(Parser)]
#[command(about = "Times whole commands, from the problem to the verified file")]
struct Arguments {
    #[arg(value_enum, default_values = ["tick", "quantum", "words", "direct"])]
    tables: Vec<Table>,
    /// For `ratios`, the folder that holds the other `seqbound` and `verify`
    #[arg(long, value_name = "FOLDER")]
    against: Option<PathBuf>,
    /// The threads of each command
    #[arg(long, default_value_t = 2)]
    threads: usize,
    /// Stop a command after this many seconds
    #[arg(long, value_name = "SECS", default_value_t = 120)]
    cap: u64,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// A command's run and, if it wrote a certificate, what that is like.
struct Measured {
    run: Run,
    file: Option<File>,
}

struct File {
    bytes: usize,
    verify_seconds: f64,
    /// Upper less lower bound, where there are both.
    width: Option<f64>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    for table in &arguments.tables {
        match table {
            Table::Tick => commands(&arguments, &FLAGSHIP)?,
            Table::Quantum => commands(&arguments, &QUANTUM)?,
            Table::Words => words(&arguments)?,
            Table::Direct => direct(&arguments)?,
            Table::Ratios => {
                let other = arguments.against.as_ref().ok_or("ratios needs --against")?;
                ratios::print(other, arguments.threads, &arguments.limits())?;
            }
        }
        println!();
    }
    Ok(())
}

impl Arguments {
    fn limits(&self) -> Limits {
        Limits {
            time: Duration::from_secs(self.cap),
            bytes: 16e9,
        }
    }
}

fn measure(arguments: &Arguments, line: &str) -> Result<Measured> {
    let folder = tempfile::tempdir()?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_seqbound"));
    command.args(line.split(' ')).args([
        "--quiet",
        "-o",
        "out.cbor",
        "--threads",
        &arguments.threads.to_string(),
    ]);
    command.current_dir(folder.path());
    let Outcome::Ran(run) = process::run(command, &arguments.limits())? else {
        return Err("seqbound is not built".into());
    };
    if !run.output.contains("verified") {
        return Ok(Measured { run, file: None });
    }
    let bytes = std::fs::read(folder.path().join("out.cbor"))?;
    let started = Instant::now();
    let theorem = verify(&bytes, &Default::default())?;
    let verify_seconds = started.elapsed().as_secs_f64();
    let width = match theorem.claim() {
        Claim::Interval {
            lower: Some(lower),
            upper,
        } => Some(to_f64(&(&upper.0 - &lower.0))),
        _ => None,
    };
    Ok(Measured {
        run,
        file: Some(File {
            bytes: bytes.len(),
            verify_seconds,
            width,
        }),
    })
}

impl Measured {
    fn width(&self) -> String {
        match self.file.as_ref().map(|file| file.width) {
            None => self.run.stopped.unwrap_or("no certificate").into(),
            Some(None) => "–".into(),
            Some(Some(0.0)) => "exact".into(),
            Some(Some(width)) => format!("{width:.1e}"),
        }
    }
}

fn commands(arguments: &Arguments, lines: &[&str]) -> Result<()> {
    println!(
        "| `seqbound …` | Time | Peak memory | Width | File | Verifying |\n|---|---|---|---|---|---|"
    );
    for line in lines {
        let measured = measure(arguments, line)?;
        let describe = |file: &File| {
            format!(
                "{:.0} kB | {:.3} s",
                file.bytes as f64 / 1e3,
                file.verify_seconds
            )
        };
        let file = measured.file.as_ref().map_or("– | –".into(), describe);
        println!(
            "| `{line}` | {:.1} s | {} | {} | {file} |",
            measured.run.seconds,
            measured.run.memory(),
            measured.width()
        );
    }
    Ok(())
}

fn words(arguments: &Arguments) -> Result<()> {
    let (mut times, mut widest) = (Vec::new(), 0.0f64);
    for length in 3..=7 {
        for word in binary_words(length)?
            .into_iter()
            .filter(|word| !is_deterministic(2, word))
        {
            let measured = measure(
                arguments,
                &format!("prove sequence --states 2 --word {word}"),
            )?;
            widest = widest.max(
                measured
                    .file
                    .and_then(|file| file.width)
                    .unwrap_or(f64::INFINITY),
            );
            times.push(measured.run.seconds);
        }
    }
    times.sort_by(f64::total_cmp);
    println!(
        "| Two-state words | Median time | Longest time | Greatest width |\n|---|---|---|---|"
    );
    println!(
        "| {} | {:.1} s | {:.1} s | {widest:.1e} |",
        times.len(),
        times[times.len() / 2],
        times[times.len() - 1]
    );
    Ok(())
}

fn direct(arguments: &Arguments) -> Result<()> {
    println!(
        "| L | Chain | Its width | Direct | Its width | Ratio of times |\n|---|---|---|---|---|---|"
    );
    for length in LENGTHS {
        let by = |how: &str| {
            measure(
                arguments,
                &format!("prove tick --states 2 --length {length} --no-exact --relaxation {how}"),
            )
        };
        let (chain, direct) = (by("chain")?, by("direct")?);
        let (fast, slow) = (chain.run.seconds, direct.run.seconds);
        println!(
            "| {length} | {fast:.2} s | {} | {slow:.2} s | {} | {:.1} |",
            chain.width(),
            direct.width(),
            slow / fast
        );
    }
    Ok(())
}
