//! What a user would try in our place: SCIP on the unrolled problem. Its intervals are estimates.

use crate::problems::{Known, ROOT};
use crate::process::{self, Limits, Outcome, Result};
use seqbound::poly::to_f64;
use seqbound::verifier::format::v2::decode;
use serde::Deserialize;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// SCIP's tolerance on a constraint. No target width is smaller, and no smaller miss is reported.
const TOLERANCE: f64 = 1e-6;
/// The seconds past the limit that Python may take to start and to state the problem.
const STATING: f64 = 60.0;

#[derive(Deserialize)]
struct Answer {
    lower: f64,
    upper: f64,
    seconds: f64,
}

/// SCIP's width and time on the statement of a certificate, and whether it reached the target.
pub fn cells(certificate: &[u8], problem: &Known, limit: f64) -> Result<([String; 2], bool)> {
    let nothing = |why: &str| Ok(([why.into(), String::new()], false));
    let Ok((body, _)) = decode(certificate, &Default::default()) else {
        return nothing("not run");
    };
    let statement = tempfile::NamedTempFile::new()?;
    serde_json::to_writer(&statement, &body.statement)?;
    let target = to_f64(&problem.width).max(TOLERANCE);
    let mut command = Command::new("python3");
    command
        .arg(Path::new(ROOT).join("benches/scoreboard/run_scip.py"))
        .arg(statement.path())
        .args([limit.to_string(), target.to_string()]);
    let limits = Limits {
        time: Duration::from_secs_f64(limit + STATING),
        bytes: 16e9,
    };
    let Outcome::Ran(run) = process::run(command, &limits)? else {
        return Err("--scip needs python3 with the package pyscipopt".into());
    };
    let Some(line) = run.output.lines().last() else {
        return nothing(run.stopped.unwrap_or("failed"));
    };
    let Some(answer) = serde_json::from_str::<Option<Answer>>(line)? else {
        return nothing("cannot be stated");
    };
    let width = answer.upper - answer.lower;
    let mut reached = match width {
        0.0 => "0".into(),
        1e10.. => "unbounded".into(),
        _ => format!("{width:.1e}"),
    };
    let optimum = to_f64(&problem.optimum);
    let miss = (answer.lower - optimum).max(optimum - answer.upper) - to_f64(&problem.known_to);
    if miss > TOLERANCE {
        reached += &format!(", off by {miss:.0e}");
    }
    if width > target {
        reached += " **short**";
    }
    Ok((
        [reached, format!("{:.2} s", answer.seconds)],
        width <= target,
    ))
}
