//! Runs the chain solver beside Clarabel, SDPA, CSDP and SCS on the same SDPA files, and prints Markdown tables.

mod process;
mod solvers;
#[path = "../../tests/sdp/tick.rs"]
mod tick;

use clap::Parser;
use faer::{Accum, Mat, Par};
use process::{Limits, Outcome, Result};
use seqbound::sdp::{self, Options, Precision, Programme};
use solvers::{SEQBOUND, Solver};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// The problems when none is named.
const PROBLEMS: [&str; 3] = [
    "tick --states 2 --length 20 --no-exact",
    "tick --states 3 --length 6 --no-exact",
    "tick --states 3 --length 10 --no-exact",
];

#[derive(Parser)]
#[command(about = "Runs the chain solver beside Clarabel, SDPA, CSDP and SCS")]
struct Arguments {
    /// Programmes in SDPA sparse format
    files: Vec<PathBuf>,
    /// Arguments of `seqbound prove`, whose costliest programme is exported; may be repeated
    #[arg(long, value_name = "ARGUMENTS")]
    prove: Vec<String>,
    /// The numbers of threads to run every solver with
    #[arg(long, value_delimiter = ',', default_value = "2")]
    threads: Vec<usize>,
    /// The solvers
    #[arg(
        long,
        value_enum,
        value_delimiter = ',',
        default_value = "chain,clarabel,sdpa,csdp,scs"
    )]
    solvers: Vec<Solver>,
    /// Stop a solver after this many seconds
    #[arg(long, value_name = "SECS", default_value_t = 120)]
    cap: u64,
    /// Stop a solver that holds this many gigabytes
    #[arg(long, value_name = "GB", default_value_t = 12.0)]
    memory: f64,
    /// Every solver's tolerance for the gap and the infeasibilities
    #[arg(long, default_value_t = 1e-7)]
    tolerance: f64,
    /// The shorter chain of the scaling table has this many rounds
    #[arg(long, default_value_t = 50)]
    rounds: usize,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let mut arguments = Arguments::parse();
    if arguments.files.is_empty() && arguments.prove.is_empty() {
        arguments.prove = PROBLEMS.map(String::from).to_vec();
    }
    let folder = tempfile::tempdir()?;
    for problem in &arguments.prove {
        compare(
            &arguments,
            problem,
            &export(problem, folder.path())?,
            folder.path(),
        )?;
    }
    for file in &arguments.files {
        compare(
            &arguments,
            &file.to_string_lossy(),
            &std::path::absolute(file)?,
            folder.path(),
        )?;
    }
    scaling(&arguments, folder.path())
}

impl Arguments {
    fn run(&self, solver: Solver, file: &Path, threads: usize, folder: &Path) -> Result<Outcome> {
        let limits = Limits {
            time: Duration::from_secs(self.cap),
            bytes: self.memory * 1e9,
        };
        process::run(
            solver.command(file, threads, self.tolerance, folder)?,
            &limits,
        )
    }
}

fn export(problem: &str, folder: &Path) -> Result<PathBuf> {
    let file = folder.join("exported.dat-s");
    let mut prove = Command::new(SEQBOUND);
    prove.arg("prove").args(problem.split_whitespace());
    let output = prove
        .arg("-o")
        .arg(folder.join("proof.cbor"))
        .arg("--export-sdpa")
        .arg(&file)
        .output()?;
    match output.status.success() {
        true => Ok(file),
        false => Err(format!(
            "prove {problem}: {}",
            String::from_utf8_lossy(&output.stderr)
        )
        .into()),
    }
}

/// The file's optimum in double-double, and how far that may be off.
fn reference(programme: &Programme) -> Result<(f64, f64)> {
    let rough = sdp::solve(programme, &Options::default())?;
    let options = Options {
        precision: Precision::DoubleDouble,
        tolerance: 1e-14,
        start: rough.checkpoint.as_ref(),
        ..Options::default()
    };
    let last = sdp::solve(programme, &options)?.last;
    Ok((-last.primal_objective, last.error()))
}

/// The best rate of faer's matrix product in a few tries, in operations a second.
fn product_rate(threads: usize) -> Result<f64> {
    const SIDE: usize = 1536;
    let a = Mat::from_fn(SIDE, SIDE, |i, j| 1.0 / (1 + i + j) as f64);
    let mut c = a.clone();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()?;
    let par = if threads == 1 {
        Par::Seq
    } else {
        Par::rayon(threads)
    };
    let rates = (0..5).map(|_| {
        let started = Instant::now();
        pool.install(|| faer::linalg::matmul::matmul(c.as_mut(), Accum::Replace, &a, &a, 1.0, par));
        2.0 * (SIDE as f64).powi(3) / started.elapsed().as_secs_f64()
    });
    Ok(rates.fold(0.0, f64::max))
}

fn compare(arguments: &Arguments, name: &str, file: &Path, folder: &Path) -> Result<()> {
    let programme = sdp::read_sdpa_file(file)?;
    let (optimum, doubt) = reference(&programme)?;
    let rows: usize = programme.groups.iter().map(|group| group.cone.rows).sum();
    println!("\n### {name}\n");
    println!(
        "{rows} rows in {} groups, {} free unknowns. Tolerance {:e}. Errors are against {optimum:.14}, found in \
         double-double to {doubt:.0e}.\n",
        programme.groups.len(),
        programme.cost.len(),
        arguments.tolerance
    );
    println!(
        "| Solver | Threads | Time | Times ours | Peak memory | Error | Status |\n|---|--:|--:|--:|--:|--:|---|"
    );
    let mut shares = String::new();
    for &threads in &arguments.threads {
        let mut ours = None;
        for &solver in &arguments.solvers {
            let label = solver.name();
            let run = match arguments.run(solver, file, threads, folder)? {
                Outcome::Missing => {
                    println!("| {label} | {threads} | | | | | missing |");
                    continue;
                }
                Outcome::Ran(run) => run,
            };
            let answer = solver.answer(&run.output).filter(|_| run.stopped.is_none());
            if let Some((iterations, seconds)) = answer
                .as_ref()
                .and_then(|answer| answer.effort)
                .filter(|_| solver == Solver::Chain)
            {
                ours = Some(run.seconds);
                let (rate, best) = (
                    sdp::cost(&programme, Precision::Double).flops * iterations / seconds,
                    product_rate(threads)?,
                );
                shares += &format!(
                    "\nOn {threads} thread(s), {iterations} iterations took {seconds:.2} s at {:.1} GFlop/s, which is \
                     {:.0}% of the {:.0} GFlop/s of faer's matrix product.\n",
                    rate / 1e9,
                    100.0 * rate / best,
                    best / 1e9
                );
            }
            let more = if run.stopped.is_some() { "> " } else { "" };
            let ratio = ours.map_or(String::new(), |ours| {
                format!("{more}{:.1}", run.seconds / ours)
            });
            let objective = answer.as_ref().and_then(|answer| answer.objective);
            let error = objective.map_or(String::new(), |objective| {
                format!("{:.0e}", (objective - optimum).abs())
            });
            let status = answer.map_or(run.stopped.unwrap_or("failed").to_owned(), |answer| {
                answer.status
            });
            let (seconds, memory) = (run.seconds, run.memory());
            println!(
                "| {label} | {threads} | {more}{seconds:.2} s | {ratio} | {memory} | {error} | {status} |"
            );
        }
    }
    print!("{shares}");
    Ok(())
}

fn scaling(arguments: &Arguments, folder: &Path) -> Result<()> {
    const DEGREE: usize = 3;
    println!(
        "\n### Ten times the rounds\n\nTwo states, value functions of degree {DEGREE}, automata of trace at most 1.\n"
    );
    println!(
        "| Rounds | Threads | Iterations | Time an iteration | Ratio | Peak memory | Ratio |\n|--:|--:|--:|--:|--:|--:|--:|"
    );
    let file = folder.join("chain.dat-s");
    for &threads in &arguments.threads {
        let mut first = None;
        for rounds in [arguments.rounds, 10 * arguments.rounds] {
            sdp::write_sdpa(
                &tick::tick(2, rounds + DEGREE, DEGREE, true),
                &mut File::create(&file)?,
            )?;
            let Outcome::Ran(run) = arguments.run(Solver::Chain, &file, threads, folder)? else {
                return Err("seqbound is missing".into());
            };
            let effort = Solver::Chain
                .answer(&run.output)
                .and_then(|answer| answer.effort);
            let (iterations, seconds) =
                effort.ok_or("the chain solver did not finish: raise --cap")?;
            let (time, bytes) = (seconds / iterations, run.bytes.unwrap_or(f64::NAN));
            let (first_time, first_bytes) = *first.get_or_insert((time, bytes));
            println!(
                "| {rounds} | {threads} | {iterations} | {:.1} ms | {:.1} | {} | {:.1} |",
                1e3 * time,
                time / first_time,
                run.memory(),
                bytes / first_bytes
            );
        }
    }
    Ok(())
}
