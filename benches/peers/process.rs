//! Runs a program within limits, and measures it.

use std::io::{ErrorKind, Read, Seek};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The exit code with which a shell, and the driver of SCS, say that the program is not installed.
const NOT_INSTALLED: i32 = 127;

pub struct Limits {
    pub time: Duration,
    pub bytes: f64,
}

pub enum Outcome {
    Missing,
    Ran(Run),
}

pub struct Run {
    /// From start to exit, so reading the file counts.
    pub seconds: f64,
    /// The peak resident memory, where the system reports it.
    pub bytes: Option<f64>,
    /// The limit that stopped it.
    pub stopped: Option<&'static str>,
    pub output: String,
}

impl Run {
    pub fn memory(&self) -> String {
        self.bytes
            .map_or("unknown".into(), |bytes| format!("{:.0} MB", bytes / 1e6))
    }
}

pub fn run(mut command: Command, limits: &Limits) -> Result<Outcome> {
    let mut log = tempfile::tempfile()?;
    let started = Instant::now();
    let mut child = match command
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .spawn()
    {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Outcome::Missing),
        other => other?,
    };
    let (mut bytes, mut stopped) = (None, None);
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        bytes = peak(child.id()).or(bytes);
        if started.elapsed() > limits.time {
            stopped = Some("stopped at the time cap");
        } else if bytes > Some(limits.bytes) {
            stopped = Some("stopped at the memory cap");
        }
        if stopped.is_some() {
            child.kill()?;
        }
        std::thread::sleep(
            (started.elapsed() / 500).clamp(Duration::from_millis(1), Duration::from_millis(50)),
        );
    };
    let (seconds, mut output) = (started.elapsed().as_secs_f64(), String::new());
    if status.code() == Some(NOT_INSTALLED) {
        return Ok(Outcome::Missing);
    }
    log.rewind()?;
    log.read_to_string(&mut output)?;
    Ok(Outcome::Ran(Run {
        seconds,
        bytes,
        stopped,
        output,
    }))
}

/// The high-water mark that Linux keeps.
fn peak(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0)
}
