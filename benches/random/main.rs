//! Proves seeded random models, which the search was never tuned on, and checks each interval by a local search.

mod generate;
mod judge;
mod model;
#[path = "../peers/process.rs"]
mod process;
#[path = "../scoreboard/prover.rs"]
mod prover;
mod search;
mod simulate;

use clap::Parser;
use generate::{Sample, sample};
use judge::{CLOSED, Score};
use process::Result;
use prover::Answer;
use std::hash::{BuildHasher, RandomState};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::ExitCode;

/// The models with this many rounds are also counted apart.
const LONG: RangeInclusive<usize> = 20..=50;

#[derive(Parser)]
#[command(about = "Proves random models. It fails if a local search contradicts an answer")]
struct Arguments {
    /// Draw the models of an earlier run, given the same --rounds [default: a fresh seed]
    #[arg(long)]
    seed: Option<u64>,
    /// The number of models
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// The time limit of each model
    #[arg(long, value_name = "SECS", default_value_t = 15.0, value_parser = seconds)]
    time_limit: f64,
    /// The least and the greatest number of rounds
    #[arg(long, value_name = "A..B", default_value = "2..50", value_parser = rounds)]
    rounds: RangeInclusive<usize>,
    /// Prove only the model of this index
    #[arg(
        long,
        value_name = "INDEX",
        requires = "seed",
        conflicts_with = "count"
    )]
    only: Option<u64>,
    /// Leave the model files in this folder, as SEED-INDEX.toml
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
    /// Run this build of the command [default: the current one]
    #[arg(long, value_name = "PATH")]
    seqbound: Option<PathBuf>,
    /// More flags for `prove`, with spaces between, such as "--gap 1e-9"
    #[arg(long, allow_hyphen_values = true)]
    flags: Vec<String>,
    /// The threads of each command
    #[arg(long, default_value_t = 2)]
    threads: usize,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// What the prover made of one model.
struct Entry {
    index: u64,
    rounds: usize,
    features: Vec<&'static str>,
    score: Score,
    seconds: f64,
    is_late: bool,
}

fn main() -> Result<ExitCode> {
    let arguments = Arguments::parse();
    let fresh = || RandomState::new().hash_one(0) % 1_000_000_000;
    let seed = arguments.seed.unwrap_or_else(fresh);
    let scratch = tempfile::tempdir()?;
    let folder = std::path::absolute(arguments.keep.as_deref().unwrap_or(scratch.path()))?;
    std::fs::create_dir_all(&folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let binary = match &arguments.seqbound {
        Some(path) => std::path::absolute(path)?,
        None => env!("CARGO_BIN_EXE_seqbound").into(),
    };

    let (least, most) = arguments.rounds.clone().into_inner();
    println!("These are the models of --seed {seed} --rounds {least}..{most}\n");
    println!(
        "| Model | Rounds | Variables | Has | Local search | Relative width | Time | Memory |"
    );
    println!("{}|", "|---".repeat(8));
    let mut entries = Vec::new();
    for index in arguments.only.map_or(0..=arguments.count - 1, |i| i..=i) {
        let sample = sample(seed, index, arguments.rounds.clone());
        let file = folder.join(format!("{seed}-{index}.toml"));
        std::fs::write(&file, sample.model.file())?;
        let mut words = vec!["model".as_ref(), file.as_os_str()];
        let flags = arguments.flags.iter().flat_map(|f| f.split_whitespace());
        words.extend(flags.map(std::ffi::OsStr::new));
        let attempt = prover::attempt(&binary, words, arguments.time_limit, arguments.threads)?;
        let (score, result) = judged(&sample, attempt.answer);
        let names = sample.model.variables.iter().map(|variable| variable.name);
        println!(
            "| {index} | {} | {} | {} | {:.6e} | {result}{} | {:.1} s{} | {} |",
            sample.model.rounds,
            names.collect::<Vec<_>>().join(" "),
            sample.features.join(", "),
            judge::estimate(&sample),
            prover::mark(score.is_contradicted, "WRONG"),
            attempt.seconds,
            prover::mark(attempt.is_late, "late"),
            attempt.memory
        );
        entries.push(Entry {
            index,
            rounds: sample.model.rounds,
            features: sample.features,
            score,
            seconds: attempt.seconds,
            is_late: attempt.is_late,
        });
    }
    summarise(seed, &entries);
    Ok(u8::from(entries.iter().any(|entry| entry.score.is_contradicted)).into())
}

/// The score of an answer, and the text of its cell.
fn judged(sample: &Sample, answer: Answer) -> (Score, String) {
    let without_theorem = |is_contradicted| Score {
        is_contradicted,
        ..Score::default()
    };
    match answer {
        Answer::Theorem(line) => {
            let score = judge::score(sample, &line);
            let width = match score.width {
                None => "one side".into(),
                Some(0.0) => "exact".into(),
                Some(width) => format!("{width:.1e}"),
            };
            let wide = prover::mark(!score.is_closed() && !score.is_contradicted, "wide");
            (score, width + &wide)
        }
        Answer::Rejected(reason) => (without_theorem(true), reason),
        // Every model has a run.
        Answer::Refused(reason) => (without_theorem(reason.contains("domain is empty")), reason),
    }
}

fn summarise(seed: u64, entries: &[Entry]) {
    println!(
        "\n| Seed {seed} | Models | Two-sided | Closed to {CLOSED:e} | Median time | Total time |"
    );
    println!("{}|", "|---".repeat(6));
    print_group("all", entries.iter());
    let long = entries.iter().filter(|entry| LONG.contains(&entry.rounds));
    print_group(&format!("{} to {} rounds", LONG.start(), LONG.end()), long);
    let features = entries.iter().flat_map(|entry| &entry.features);
    for feature in features.collect::<std::collections::BTreeSet<_>>() {
        print_group(
            feature,
            entries.iter().filter(|e| e.features.contains(feature)),
        );
    }

    let list = |what: &str, test: fn(&Entry) -> bool| {
        let chosen = entries.iter().filter(|entry| test(entry));
        let indices: Vec<_> = chosen.map(|entry| entry.index.to_string()).collect();
        match indices.len() {
            0 => println!("{what}: none"),
            count => println!("{what}: {count} (models {})", indices.join(", ")),
        }
    };
    println!();
    list("Late", |entry| entry.is_late);
    list("The local search beats the strategy", |entry| {
        entry.score.lead > Some(CLOSED)
    });
    list("The local search falls short of the strategy", |entry| {
        entry.score.lead.is_some_and(|lead| lead < -CLOSED)
    });
    list("Contradicted or rejected", |entry| {
        entry.score.is_contradicted
    });
}

fn print_group<'a>(name: &str, entries: impl Iterator<Item = &'a Entry>) {
    let mut entries: Vec<_> = entries.collect();
    entries.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let Some(median) = entries.get(entries.len() / 2) else {
        return;
    };
    let share = |test: fn(&Score) -> bool| {
        let count = entries.iter().filter(|entry| test(&entry.score)).count();
        format!("{count} ({}%)", 100 * count / entries.len())
    };
    println!(
        "| {name} | {} | {} | {} | {:.1} s | {:.0} s |",
        entries.len(),
        share(|score| score.width.is_some()),
        share(Score::is_closed),
        median.seconds,
        entries.iter().map(|entry| entry.seconds).sum::<f64>()
    );
}

fn seconds(text: &str) -> std::result::Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|&s| 0.0 < s && s <= 1e9);
    seconds.ok_or("give a positive number of seconds, up to 1e9")
}

fn rounds(text: &str) -> std::result::Result<RangeInclusive<usize>, &'static str> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    match (least.parse(), most.parse()) {
        (Ok(least), Ok(most)) if 1 <= least && least <= most && most <= 1000 => Ok(least..=most),
        _ => Err("give A..B, with 1 ≤ A ≤ B ≤ 1000"),
    }
}
