//! `seqbound solve`: the floating-point solver alone, on a file in SDPA sparse format.

use super::failure::{self, Failure};
use super::flags::{Printing, positive, seconds};
use super::output;
use super::progress::Progress;
use super::search::Solver;
use seqbound::prove::{Event, spare_memory};
use seqbound::sdp::{self, Iteration, Options, Precision, Programme, Solution, Status};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

const EXAMPLES: &str = "\
Examples:
  seqbound solve theta.dat-s
  seqbound solve theta.dat-s --double-double --tolerance 1e-22 --json

The result is a floating-point estimate, not a proof. The exit code is 1 if the solver stops short of the tolerance.";

/// A precision, its default tolerance, which it reaches on most programmes, and the digits that it can hold.
type Arithmetic = (Precision, f64, usize);
const DOUBLE: Arithmetic = (Precision::Double, 1e-8, 15);
const DOUBLE_DOUBLE: Arithmetic = (Precision::DoubleDouble, 1e-20, 30);

/// The arguments of `solve`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A semidefinite programme in SDPA sparse format
    file: PathBuf,
    /// The SDP solver
    #[arg(long, value_enum, default_value_t = Solver::Auto)]
    solver: Solver,
    /// Work with 31 digits in place of 16, in the chain solver
    #[arg(long, conflicts_with = "solver")]
    double_double: bool,
    /// Stop when the gap and both infeasibilities are below this [default: 1e-8, or 1e-20 with --double-double]
    #[arg(long, value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// After this long, report the best iterate so far
    #[arg(long, value_name = "SECS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    printing: Printing,
}

/// Solves the file and prints the result.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let programme = sdp::read_sdpa_file(&arguments.file).map_err(Failure::input)?;
    let (precision, tolerance, digits) = match arguments.double_double {
        false => DOUBLE,
        true => DOUBLE_DOUBLE,
    };
    let progress = Progress::new(arguments.printing.quiet);
    let (tell, iterations, started) = (progress.observer(), AtomicUsize::new(0), Instant::now());
    let observe = |iteration: &Iteration| {
        iterations.store(iteration.number, Ordering::Relaxed);
        tell(Event::Iteration(iteration));
    };
    let options = Options {
        backend: arguments.solver.into(),
        precision,
        tolerance: arguments.tolerance.unwrap_or(tolerance),
        deadline: arguments
            .time_limit
            .and_then(|limit| started.checked_add(limit)),
        start: None,
        observe: Some(&observe),
    };
    let (needed, spare) = (
        sdp::memory(&programme, &options) / 1e9,
        spare_memory() / 1e9,
    );
    if needed > spare {
        return Err(Failure::input(format!(
            "the programme needs about {needed:.2} GB of memory, and {spare:.2} GB can be spared"
        )));
    }
    tell(Event::Stage("solving"));
    let solution = sdp::solve(&programme, &options).map_err(Failure::no_result)?;
    let effort = (iterations.into_inner(), started.elapsed().as_secs_f64());
    drop(progress);
    output::print(report(
        &programme,
        &solution,
        digits,
        effort,
        arguments.printing.json,
    ))?;
    Ok(match solution.status {
        Status::Stalled | Status::OutOfTime => ExitCode::from(failure::SHORT),
        _ => ExitCode::SUCCESS,
    })
}

/// The result in the file's terms, where the primal is the problem in x: it is the dual of a [`Programme`].
fn report(
    programme: &Programme,
    solution: &Solution,
    digits: usize,
    (iterations, seconds): (usize, f64),
    json: bool,
) -> String {
    let (status, meaning) = match solution.status {
        Status::Optimal => ("optimal", "a floating-point estimate, not a proof"),
        Status::Stalled => (
            "stalled",
            "this is the best iterate; try --double-double or a larger --tolerance",
        ),
        Status::OutOfTime => (
            "out of time",
            "this is the best iterate; try a larger --time-limit",
        ),
        Status::Infeasible => (
            "dual infeasible",
            "no Y is feasible, so c·x is unbounded below if any x is feasible",
        ),
        Status::Unbounded => (
            "primal infeasible",
            "no x is feasible, so ⟨F0, Y⟩ is unbounded above if any Y is feasible",
        ),
    };
    let mut object =
        serde_json::json!({"status": status, "iterations": iterations, "seconds": seconds});
    let mut lines = format!("{status} after {iterations} iterations and {seconds:.2} s: {meaning}");
    if !matches!(solution.status, Status::Infeasible | Status::Unbounded) {
        let [primal, dual] = sdp::sdpa_objectives(programme, &solution.point, digits);
        let last = solution.last;
        let figures = [
            ("primal_objective", primal),
            ("dual_objective", dual),
            ("gap", format!("{:.1e}", last.gap)),
            (
                "primal_infeasibility",
                format!("{:.1e}", last.dual_infeasibility),
            ),
            (
                "dual_infeasibility",
                format!("{:.1e}", last.primal_infeasibility),
            ),
        ];
        for (name, figure) in figures {
            lines += &format!("\n{:<22}{figure}", name.replace('_', " "));
            object[name] = figure.into();
        }
    }
    if json { object.to_string() } else { lines }
}
