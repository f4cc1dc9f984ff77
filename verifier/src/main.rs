//! The command `verify`.

#![deny(clippy::arithmetic_side_effects, clippy::float_arithmetic, clippy::unwrap_used)]

use clap::Parser;
use num_rational::BigRational;
use num_traits::Signed;
use seqbound_verifier::command::Arguments;
use seqbound_verifier::text::{self, Rounding};
use seqbound_verifier::{Error, Theorem, explain, verify};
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

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let codes = arguments.files.iter().map(|file| report(file, &arguments).unwrap_or(2));
    ExitCode::from(codes.max().unwrap_or(2))
}

/// Checks one file and prints the verdict. If that cannot be written, the file does not pass.
fn report(path: &Path, arguments: &Arguments) -> io::Result<u8> {
    let (name, mut out) = (text::escape(&path.to_string_lossy()), io::stdout());
    match judge(path, arguments) {
        Ok((theorem, upper)) if arguments.json => {
            let mut line = theorem.to_json(&path.to_string_lossy());
            if let Some(upper) = upper {
                line["upper"] = text::fraction(&upper).into();
            }
            writeln!(out, "{}", text::json(&line))?;
        }
        Ok((theorem, upper)) => {
            writeln!(out, "{name}: verified\n{theorem}")?;
            if let Some((n, upper)) = arguments.at.as_ref().zip(upper) {
                writeln!(out, "  at N = {n}, upper = {}", text::bound(&upper, Rounding::Up))?;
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

/// The theorem of a file that meets all expectations, and its upper bound at `--at`.
fn judge(path: &Path, arguments: &Arguments) -> Result<(Theorem, Option<BigRational>), Failure> {
    let limits = &arguments.limits;
    let mut bytes = Vec::new();
    // One byte past the limit is enough to refuse a file, or an endless stream.
    let read =
        std::fs::File::open(path).and_then(|file| file.take(limits.bytes.saturating_add(1)).read_to_end(&mut bytes));
    read.map_err(|error| Failure(2, format!("cannot read the file: {error}")))?;
    let theorem = if arguments.explain {
        let mut out: Box<dyn Write> = if arguments.json { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        // A closed pipe is noticed when the verdict is written.
        explain(&bytes, limits, |line| drop(writeln!(out, "{line}")))?
    } else {
        verify(&bytes, limits)?
    };
    let at = arguments.at.clone().map(|n| theorem.upper_at(n)).transpose()?;
    if let Some(expected) = &arguments.expect_upper {
        match (&at, theorem.rounds()) {
            (Some(_), _) => expect("upper bound", at.clone(), expected)?,
            (None, Some(_)) => expect("upper bound", theorem.upper_throughout()?, expected)?,
            (None, None) => expect("upper bound over all N (--at picks one)", theorem.upper_throughout()?, expected)?,
        }
    }
    if let Some(expected) = &arguments.expect_limit {
        expect("limit", theorem.limit(), expected)?;
    }
    Ok((theorem, at))
}

fn expect(what: &str, proved: Option<BigRational>, expected: &BigRational) -> Result<(), Failure> {
    let shortfall = match proved {
        Some(proved) if !text::difference(&proved, expected).is_positive() => return Ok(()),
        Some(proved) => format!("its {what} is {}, above", text::bound(&proved, Rounding::Up)),
        None => format!("it has no finite {what} to compare with"),
    };
    let expected = text::bound(expected, Rounding::Down);
    Err(Failure(1, format!("the proof is correct, but {shortfall} the expected {expected}")))
}
