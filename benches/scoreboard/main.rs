//! Proves problems whose optima are known, and prints the width, time and memory of each as a Markdown table.

mod problems;
#[path = "../peers/process.rs"]
mod process;
mod prover;
mod scip;

use clap::Parser;
use num_traits::Zero;
use problems::{Known, known};
use process::Result;
use prover::{Answer, mark};
use seqbound::Rational;
use seqbound::verifier::text::{self, Rounding};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Parser)]
#[command(
    about = "Proves problems whose optima are known. It fails if a problem gets no certificate, or an interval misses its optimum"
)]
struct Arguments {
    /// Names or tags from benches/problems/optima.tsv [default: every problem]
    filters: Vec<String>,
    /// Leave out the problems of this name or tag
    #[arg(long, value_name = "FILTER")]
    skip: Vec<String>,
    /// Give no problem a longer time limit than this
    #[arg(long, value_name = "SECS", default_value_t = f64::INFINITY, hide_default_value = true)]
    cap: f64,
    /// Another `seqbound` to run on each problem, for the ratio of the times
    #[arg(long, value_name = "BINARY")]
    against: Option<PathBuf>,
    /// Give SCIP each problem too. It needs the Python package pyscipopt
    #[arg(long)]
    scip: bool,
    /// The threads of each command
    #[arg(long, default_value_t = 2)]
    threads: usize,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// What one binary made of one problem.
struct Entry {
    /// The width, or why there is none.
    result: String,
    seconds: f64,
    memory: String,
    /// The target width was not reached.
    is_wide: bool,
    is_late: bool,
    /// The interval misses the optimum, or the file does not verify.
    is_wrong: bool,
    /// Empty if none was written.
    certificate: Vec<u8>,
}

fn main() -> Result<ExitCode> {
    let arguments = Arguments::parse();
    let problems = arguments.chosen()?;
    let mut binaries = vec![PathBuf::from(env!("CARGO_BIN_EXE_seqbound"))];
    let mut headers = vec!["Problem", "Target", "Limit", "Reached", "Time", "Memory"];
    if let Some(other) = &arguments.against {
        binaries.push(std::path::absolute(other)?);
        headers.extend(["Other: reached", "Time", "Memory", "Times ours"]);
    }
    if arguments.scip {
        headers.extend(["SCIP: reached", "Time"]);
    }
    println!(
        "| {} |\n{}|",
        headers.join(" | "),
        "|---".repeat(headers.len())
    );

    let (mut rows, mut scip_on_target) = (Vec::new(), 0);
    for problem in &problems {
        let limit = problem.seconds.min(arguments.cap);
        let run = |binary: &PathBuf| measure(binary, problem, limit, arguments.threads);
        let row = binaries.iter().map(run).collect::<Result<Vec<_>>>()?;
        let mut cells = vec![
            problem.name.clone(),
            width(&problem.width),
            format!("{limit} s"),
        ];
        cells.extend(row.iter().flat_map(Entry::cells));
        cells.extend(
            row.get(1)
                .map(|other| format!("{:.1}", other.seconds / row[0].seconds)),
        );
        if arguments.scip {
            let (more, is_on_target) = scip::cells(&row[0].certificate, problem, limit)?;
            cells.extend(more);
            scip_on_target += usize::from(is_on_target);
        }
        println!("| {} |", cells.join(" | "));
        rows.push(row);
    }
    let total = |column: usize| rows.iter().map(|row| row[column].seconds).sum::<f64>();
    for (column, who) in ["This build", "The other"][..binaries.len()]
        .iter()
        .enumerate()
    {
        let count = |test: fn(&Entry) -> bool| rows.iter().filter(|row| test(&row[column])).count();
        println!(
            "\n{who}: {} of {} on target, {} late, {} wrong, in {:.1} s.",
            count(|entry| !entry.is_wide && !entry.is_wrong),
            rows.len(),
            count(|entry| entry.is_late),
            count(|entry| entry.is_wrong),
            total(column)
        );
    }
    if arguments.against.is_some() {
        println!(
            "\nThis build's total time is {:.3} times the other's.",
            total(0) / total(1)
        );
    }
    if arguments.scip {
        println!("\nSCIP: {scip_on_target} of {} on target.", rows.len());
    }
    // A build that proves nothing gets nothing wrong.
    let lacks_a_proof = rows.iter().any(|row| row[0].certificate.is_empty());
    Ok(u8::from(lacks_a_proof || rows.iter().flatten().any(|entry| entry.is_wrong)).into())
}

impl Arguments {
    fn chosen(&self) -> Result<Vec<Known>> {
        if self.cap.is_nan() || self.cap <= 0.0 {
            return Err("give a positive --cap".into());
        }
        let mut problems = known()?;
        let mut words = self.filters.iter().chain(&self.skip);
        if let Some(word) = words.find(|word| !problems.iter().any(|p| p.answers_to(word))) {
            return Err(format!("no problem has the name or tag {word}").into());
        }
        let among = |words: &[String], p: &Known| words.iter().any(|word| p.answers_to(word));
        problems.retain(|p| {
            (self.filters.is_empty() || among(&self.filters, p)) && !among(&self.skip, p)
        });
        Ok(problems)
    }
}

fn measure(binary: &Path, problem: &Known, limit: f64, threads: usize) -> Result<Entry> {
    let attempt = prover::attempt(binary, problem.prove.split(' '), limit, threads)?;
    let mut entry = Entry {
        result: String::new(),
        seconds: attempt.seconds,
        memory: attempt.memory,
        is_wide: true,
        is_late: attempt.is_late,
        is_wrong: false,
        certificate: attempt.certificate,
    };
    match attempt.answer {
        Answer::Refused(reason) => entry.result = reason,
        Answer::Rejected(reason) => (entry.result, entry.is_wrong) = (reason, true),
        Answer::Theorem(line) => {
            let score = problem.score(&line);
            entry.result = score.width.as_ref().map_or("one side".into(), width);
            entry.is_wide = score.width.is_none_or(|width| width > problem.width);
            entry.is_wrong = !score.holds_optimum;
        }
    }
    Ok(entry)
}

fn width(width: &Rational) -> String {
    match width.is_zero() {
        true => "exact".into(),
        false => text::decimal(width, 2, Rounding::Up),
    }
}

impl Entry {
    fn cells(&self) -> [String; 3] {
        [
            format!(
                "{}{}{}",
                self.result,
                mark(self.is_wide, "short"),
                mark(self.is_wrong, "WRONG")
            ),
            format!("{:.1} s{}", self.seconds, mark(self.is_late, "late")),
            self.memory.clone(),
        ]
    }
}
