//! Designs tests for entanglement with the default search, and compares the proved sums of their errors with targets.

use seqbound::verifier::{Figure, Limits, text, verify};
use std::error::Error;
use std::process::Command;
use std::time::Instant;

/// The flags of each test, and the greatest sum that it may have.
const TESTS: [(&str, &str); 9] = [
    ("--target ghz --rounds 2", "0.667"),
    ("--target ghz --rounds 3", "0.601"),
    ("--target w --rounds 3", "0.667"),
    ("--target w --rounds 4", "0.676"),
    ("--target cluster --rounds 4", "0.574"),
    ("--target ghz --rounds 5", "0.532"),
    ("--target ghz --rounds 5 --projective", "0.533"),
    ("--target cluster --rounds 12 --gap 0.05", "0.7"),
    ("--target w --rounds 3 --null biseparable", "0.9"),
];
const MOST_SECONDS: f64 = 120.0;

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "| Flags | e_I at most | e_II at most | Sum at most | Seconds |\n|---|---|---|---|---|"
    );
    let mut misses = 0;
    for (flags, most) in TESTS {
        let (folder, started) = (tempfile::tempdir()?, Instant::now());
        let output = Command::new(env!("CARGO_BIN_EXE_seqbound"))
            .current_dir(&folder)
            .args(format!("optimize protocol {flags} --quiet -o test.cbor").split(' '))
            .output()?;
        let seconds = started.elapsed().as_secs_f64();
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        let theorem = verify(
            &std::fs::read(folder.path().join("test.cbor"))?,
            &Limits::default(),
        )?;
        let errors = theorem.upper().zip(theorem.figure(Figure::TypeIi));
        let (type_i, type_ii) = errors.ok_or("the theorem lacks an error")?;
        let sum = &type_i + type_ii;
        let shown = [(&type_i, 5), (type_ii, 2), (&sum, 5)]
            .map(|(x, digits)| text::decimal(x, digits, text::Rounding::Up));
        println!("| `{flags}` | {} | {seconds:.0} |", shown.join(" | "));
        misses += usize::from(Some(sum) > text::parse(most) || seconds > MOST_SECONDS);
    }
    match misses {
        0 => Ok(()),
        _ => Err(format!("{misses} of the tests missed a target").into()),
    }
}
