//! Runs `seqbound prove` within a time limit, and verifies what it wrote.

use crate::process::{self, Limits, Outcome, Result};
use std::ffi::OsStr;
use std::fs::File;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// A run may pass its time limit by this many seconds, or by [`LATE_SHARE`] of the limit if that is more.
const LATE_SECONDS: f64 = 2.0;
const LATE_SHARE: f64 = 0.1;
/// A run is killed once it has passed its limit by this many times what it may.
const PATIENCE: f64 = 5.0;
/// The characters of a refusal that are shown.
const REFUSAL_LENGTH: usize = 70;

pub struct Attempt {
    pub answer: Answer,
    pub seconds: f64,
    pub memory: String,
    pub is_late: bool,
    /// Empty if none was written.
    #[allow(dead_code, reason = "only the scoreboard reads it")]
    pub certificate: Vec<u8>,
}

pub enum Answer {
    /// The line of `verify --json`.
    Theorem(serde_json::Value),
    /// Why the file does not verify.
    Rejected(String),
    /// Why there is no file.
    Refused(String),
}

/// Runs `binary prove` with these arguments, in the project's folder.
pub fn attempt(
    binary: &Path,
    arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    limit: f64,
    threads: usize,
) -> Result<Attempt> {
    let folder = tempfile::tempdir()?;
    let (certificate, log) = (folder.path().join("out.cbor"), folder.path().join("log"));
    let mut command = Command::new(binary);
    command
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .arg("prove")
        .args(arguments)
        .args([
            format!("--time-limit={limit}"),
            format!("--threads={threads}"),
        ])
        .args(["--quiet".as_ref(), "-o".as_ref(), certificate.as_os_str()])
        .stderr(File::create(&log)?);
    let grace = LATE_SECONDS.max(LATE_SHARE * limit);
    let limits = Limits {
        time: Duration::from_secs_f64(limit + PATIENCE * grace),
        bytes: 16e9,
    };
    let Outcome::Ran(run) = process::run(command, &limits)? else {
        return Err(format!("there is no {}", binary.display()).into());
    };
    let certificate = std::fs::read(certificate).unwrap_or_default();
    let answer = if certificate.is_empty() {
        let said = std::fs::read_to_string(log)? + &run.output;
        Answer::Refused(run.stopped.map_or_else(|| refusal(&said), String::from))
    } else {
        // What the prover printed is not trusted: the file is verified again.
        match seqbound::verify(&certificate, &Default::default()) {
            Ok(theorem) => Answer::Theorem(theorem.to_json("")),
            Err(error) => Answer::Rejected(format!("rejected: {error}")),
        }
    };
    Ok(Attempt {
        answer,
        seconds: run.seconds,
        memory: run.memory(),
        is_late: run.seconds > limit + grace,
        certificate,
    })
}

/// A bold word to follow the text of a cell, if it applies.
pub fn mark(applies: bool, word: &str) -> String {
    match applies {
        true => format!(" **{word}**"),
        false => String::new(),
    }
}

/// The start of the error in a log, as the text of a cell.
fn refusal(log: &str) -> String {
    let error = log.lines().find_map(|line| line.strip_prefix("error: "));
    let error = error.unwrap_or("ended without a reason");
    let cause = error
        .split_once(".toml:")
        .and_then(|(_, placed)| placed.split_once(' '));
    let cause = cause
        .map_or(error, |(_, cause)| cause)
        .replace(['|', '`'], "");
    let more = if cause.chars().count() > REFUSAL_LENGTH {
        "…"
    } else {
        ""
    };
    format!("{cause:.REFUSAL_LENGTH$}{more}")
}
