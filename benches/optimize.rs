//! Times the design of a magic-state test, from random starts to a verified certificate, for several seeds.

use seqbound::poly::ratio;
use seqbound::verifier::{Limits, text, verify};
use std::error::Error;
use std::process::Command;
use std::time::Instant;

const COMMAND: &str = "optimize magic --states 2 --rounds 6 --delta 1/2 --quiet -o test.cbor";
const SEEDS: u32 = 5;
/// The targets: a sum of errors in hundredths, and a time.
const MOST_HUNDREDTHS: i64 = 83;
const MOST_SECONDS: f64 = 60.0;

fn main() -> Result<(), Box<dyn Error>> {
    println!("| Seed | e_I + e_II at most | Seconds |\n|---|---|---|");
    for seed in 0..SEEDS {
        let folder = tempfile::tempdir()?;
        let started = Instant::now();
        let output = Command::new(env!("CARGO_BIN_EXE_seqbound"))
            .current_dir(&folder)
            .args(format!("{COMMAND} --seed {seed}").split(' '))
            .output()?;
        let seconds = started.elapsed().as_secs_f64();
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        let certificate = std::fs::read(folder.path().join("test.cbor"))?;
        let upper = verify(&certificate, &Limits::default())?.upper_at(6)?;
        println!(
            "| {seed} | {} | {seconds:.1} |",
            text::decimal(&upper, 6, text::Rounding::Up)
        );
        if upper > ratio(MOST_HUNDREDTHS, 100) || seconds > MOST_SECONDS {
            return Err("that run missed a target".into());
        }
    }
    Ok(())
}
