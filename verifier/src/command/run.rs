//! What the command `verify` does.

use super::arguments::Arguments;
use crate::error::Error;
use crate::format::v2::Sense;
use crate::text::{self, Rounding};
use crate::theorem::{Theorem, explain, verify};
use clap::Parser;
use num_rational::BigRational;
use num_traits::Signed;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

/// The exit code for a file that does not pass, and the reason.
struct Failure(u8, String);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error.exit_code(), error.to_string())
    }
}

/// Runs the command with these words, of which the first is its name.
pub fn main(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let (arguments, mut code) = (Arguments::parse_from(words), 0);
    for file in &arguments.files {
        match report(file, &arguments) {
            Ok(verdict) => code = verdict.max(code),
            Err(error) => {
                // If this cannot be written either, the exit code is all that is left.
                drop(writeln!(io::stderr(), "error: cannot write the verdict: {error}"));
                return ExitCode::from(2);
            }
        }
    }
    ExitCode::from(code)
}

/// Checks one file and prints the verdict.
fn report(path: &Path, arguments: &Arguments) -> io::Result<u8> {
    let (name, mut out) = (text::escape(&path.to_string_lossy()), io::stdout());
    match judge(path, arguments) {
        Ok((theorem, at)) if arguments.json => {
            let mut line = theorem.to_json(&path.to_string_lossy());
            for (side, bound) in at {
                line[side_name(side)] = text::fraction(&bound).into();
            }
            writeln!(out, "{}", text::json(&line))?;
        }
        Ok((theorem, at)) => {
            writeln!(out, "{name}: verified\n{}", theorem.lay_out(&theorem.lifted().names, arguments.exact))?;
            for (n, (side, bound)) in arguments.at.iter().cycle().zip(at) {
                writeln!(out, "  at N = {n}, {} = {}", side_name(side), text::bound(&bound, side))?;
            }
            writeln!(out, "  sha256 {}", theorem.sha256())?;
        }
        Err(Failure(code, reason)) => {
            if arguments.json {
                let line = serde_json::json!({"file": path.to_string_lossy(), "valid": false, "reason": reason});
                writeln!(out, "{}", text::json(&line))?;
            } else {
                writeln!(io::stderr(), "{name}: rejected: {reason}")?;
            }
            return Ok(code);
        }
    }
    Ok(0)
}

/// The theorem of a file that meets all expectations, and its bounds at `--at`, the lower one first.
fn judge(path: &Path, arguments: &Arguments) -> Result<(Theorem, Vec<(Rounding, BigRational)>), Failure> {
    let limits = &arguments.limits;
    let bytes = read(path, limits.bytes).map_err(|error| Failure(2, format!("cannot read the file: {error}")))?;
    let theorem = if arguments.explain {
        let mut out: Box<dyn Write> = if arguments.json { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        // A closed pipe is noticed when the verdict is written.
        explain(&bytes, limits, |line| drop(writeln!(out, "{line}")))?
    } else {
        verify(&bytes, limits)?
    };
    let turned = |reward: Option<BigRational>| reward.map(|reward| theorem.in_own_sense(&reward));
    let mut at = Vec::new();
    for (side, expected) in [(Rounding::Down, &arguments.expect_lower), (Rounding::Up, &arguments.expect_upper)] {
        let (is_proved, what) = (side == proved_side(&theorem), format!("{} bound", side_name(side)));
        let at_n = |n| if is_proved { theorem.upper_at(n).map(Some) } else { theorem.attained_at(n) };
        let bound = turned(arguments.at.clone().map(at_n).transpose()?.flatten());
        at.push((side, what, bound, expected));
    }
    for (side, what, bound, expected) in &at {
        let (Some(expected), side, is_proved) = (expected, *side, *side == proved_side(&theorem)) else { continue };
        if theorem.rounds().is_some() || (!is_proved && theorem.attained().is_none()) {
            expect(what, if side == Rounding::Up { theorem.upper() } else { theorem.lower() }, side, expected)?;
        } else if arguments.at.is_some() {
            expect(what, bound.clone(), side, expected)?;
        } else {
            let throughout = if is_proved { theorem.upper_throughout()? } else { theorem.attained_throughout()? };
            expect(&format!("{what} over all N (--at picks one)"), turned(throughout), side, expected)?;
        }
    }
    if let Some(expected) = &arguments.expect_limit {
        expect("limit", turned(theorem.limit()), proved_side(&theorem), expected)?;
    }
    Ok((theorem, at.into_iter().filter_map(|(side, _, bound, _)| Some((side, bound?))).collect()))
}

/// One byte past the limit is enough to refuse a file, or an endless stream.
fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(limit.saturating_add(1)).read_to_end(&mut bytes).map(|_| bytes)
}

/// The side on which the proof, and not the strategy, bounds the optimum.
fn proved_side(theorem: &Theorem) -> Rounding {
    if theorem.sense() == Sense::Min { Rounding::Down } else { Rounding::Up }
}

fn side_name(side: Rounding) -> &'static str {
    if side == Rounding::Up { "upper" } else { "lower" }
}

/// That a bound on this side is at least as tight as expected.
fn expect(what: &str, bound: Option<BigRational>, side: Rounding, expected: &BigRational) -> Result<(), Failure> {
    let (beyond, other_side) = if side == Rounding::Up { ("above", Rounding::Down) } else { ("below", Rounding::Up) };
    let misses = |bound: &BigRational| match side {
        Rounding::Up => text::difference(bound, expected).is_positive(),
        Rounding::Down => text::difference(bound, expected).is_negative(),
    };
    let shortfall = match bound {
        Some(bound) if !misses(&bound) => return Ok(()),
        Some(bound) => format!("its {what} is {}, {beyond}", text::bound(&bound, side)),
        None => format!("it has no finite {what} to compare with"),
    };
    let expected = text::bound(expected, other_side);
    Err(Failure(1, format!("the proof is correct, but {shortfall} the expected {expected}")))
}
