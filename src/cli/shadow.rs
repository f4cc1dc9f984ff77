//! `seqbound shadow`.

use super::failure::Failure;
use super::flags::{Replacing, number};
use super::output;
use super::plot::{Mark, Plot, Series};
use super::store::Store;
use clap::Args;
use seqbound::poly::{Rational, to_f64};
use seqbound::quantum::{Errors, Frequency, Protocol, Repetition, Shadow, ShadowErrors};
use seqbound::verifier::text::{self, Rounding};
use seqbound::{Options, Problem, Rounds};
use std::path::PathBuf;
use std::process::ExitCode;

/// The most thresholds of the repeated game that are shown.
const THRESHOLDS: usize = 50;
/// The digits of the two printed sums: as many as the trials can tell.
const SUMMARY_DIGITS: usize = 4;
/// The digits of a proved bound in the table, which a plot on a logarithmic scale can use.
const TABLE_DIGITS: usize = 9;

/// The arguments of `shadow`.
#[derive(Args)]
#[command(after_help = "Example: seqbound shadow --qubits 5 --runs 50 --noise 0.02")]
pub struct Arguments {
    /// The size of the GHZ state
    #[arg(long, value_name = "N", default_value_t = Shadow::default().qubits)]
    qubits: usize,
    /// The copies of the state that each test may measure
    #[arg(long, value_name = "N", default_value_t = Shadow::default().runs)]
    runs: usize,
    /// The shadow tests to simulate on each state
    #[arg(long, value_name = "N", default_value_t = Shadow::default().trials)]
    trials: usize,
    /// Depolarise each qubit of the GHZ state with this probability
    #[arg(long, value_name = "P", default_value = "0", value_parser = number, allow_negative_numbers = true)]
    noise: Rational,
    /// The seed of the simulation
    #[arg(long, value_name = "N", default_value_t = Shadow::default().seed)]
    seed: u64,
    /// The table to write
    #[arg(long, value_name = "FILE", default_value = "shadow.csv")]
    csv: PathBuf,
    /// The plot to write, as SVG
    #[arg(long, value_name = "FILE", default_value = "shadow.svg")]
    plot: PathBuf,
    #[command(flatten)]
    replacing: Replacing,
}

/// Proves the errors of the repeated GHZ game, simulates those of shadows, and writes both.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let Arguments {
        qubits,
        runs,
        trials,
        noise,
        seed,
        csv,
        plot,
        replacing,
    } = arguments;
    let mut store = Store::new(replacing.force);
    let (csv, plot) = (store.file("the table", csv)?, store.file("the plot", plot)?);
    let mut shadow = Shadow::default();
    (shadow.qubits, shadow.runs, shadow.trials) = (*qubits, *runs, *trials);
    (shadow.noise, shadow.seed) = (to_f64(noise), *seed);
    let simulated = shadow.simulate()?;

    let game = Protocol::ghz(Rounds::Exactly(*qubits))?.with_noise(&noise.to_string())?;
    let single = Errors::of(
        Problem::protocol(&game)?
            .prove(&Options::default())?
            .certificate
            .theorem(),
    )?;
    let thresholds = (1..=*runs).rev().step_by(runs.div_ceil(THRESHOLDS));
    let proved = thresholds.map(|threshold| Repetition::new(&single, *runs, threshold));
    let proved = proved.collect::<Result<Vec<_>, _>>()?;

    csv.write(table(&proved, &simulated))?;
    plot.write(picture(&shadow, &proved, &simulated)?)?;
    let least = proved
        .iter()
        .map(|test| &test.errors.type_i + &test.errors.type_ii)
        .min();
    let sums = simulated
        .iter()
        .map(|test| test.type_i.estimate + test.type_ii.estimate);
    output::print_about(
        &[csv.path(), plot.path()],
        format!(
            "The least e_I + e_II over the thresholds, for {runs} runs on {qubits} qubits:\n  \
         GHZ game       at most {} (proved)\n  \
         Pauli shadows  {:.SUMMARY_DIGITS$} (an estimate from {trials} trials, against three product states only)\n\
         Wrote {csv} and {plot}.",
            text::decimal(&least.unwrap_or_default(), SUMMARY_DIGITS, Rounding::Up),
            sums.fold(f64::INFINITY, f64::min)
        ),
    )?;
    Ok(ExitCode::SUCCESS)
}

/// A row for each test. Proved bounds are rounded up, and estimates have their 95% intervals.
fn table(proved: &[Repetition], simulated: &[ShadowErrors]) -> String {
    let mut table =
        String::from("method,status,threshold,e_I,e_I_low,e_I_high,e_II,e_II_low,e_II_high\n");
    for Repetition {
        threshold, errors, ..
    } in proved
    {
        let [type_i, type_ii] =
            [&errors.type_i, &errors.type_ii].map(|e| text::decimal(e, TABLE_DIGITS, Rounding::Up));
        table += &format!("ghz_game,proved_upper_bound,{threshold},{type_i},,,{type_ii},,\n");
    }
    for test in simulated {
        let cells = |f: Frequency| format!("{:.7},{:.7},{:.7}", f.estimate, f.low, f.high);
        let (type_i, type_ii) = (cells(test.type_i), cells(test.type_ii));
        table += &format!(
            "pauli_shadows,estimate,{},{type_i},{type_ii}\n",
            test.threshold
        );
    }
    table
}

fn picture(
    shadow: &Shadow,
    proved: &[Repetition],
    simulated: &[ShadowErrors],
) -> Result<String, Failure> {
    let cross = |test: &ShadowErrors| {
        let (x, y) = (test.type_i, test.type_ii);
        [
            [(x.low, y.estimate), (x.high, y.estimate)],
            [(x.estimate, y.low), (x.estimate, y.high)],
        ]
    };
    let game = Series {
        mark: Mark::Line,
        label: "GHZ game: proved bounds".into(),
        points: proved
            .iter()
            .map(|test| (to_f64(&test.errors.type_i), to_f64(&test.errors.type_ii)))
            .collect(),
        bars: Vec::new(),
    };
    let shadows = Series {
        mark: Mark::Line,
        label: "Pauli shadows: estimates with 95% intervals".into(),
        points: simulated
            .iter()
            .map(|test| (test.type_i.estimate, test.type_ii.estimate))
            .collect(),
        bars: simulated.iter().flat_map(cross).collect(),
    };
    let title = format!(
        "GHZ state of {} qubits, noise {}, {} runs",
        shadow.qubits, shadow.noise, shadow.runs
    );
    Plot {
        title: &title,
        axes: ["type-I error", "type-II error"],
        series: vec![game, shadows],
    }
    .to_svg()
}
