//! The flags that several commands share, and the values that they take.

use bytesize::ByteSize;
use clap::Args;
use seqbound::Rational;
use seqbound::verifier::text;
use std::time::Duration;

/// A smaller limit on memory is a size that has lost its unit.
const LEAST_MEMORY: u64 = 1_000_000;

/// What is printed.
#[derive(Args, Clone, Copy)]
pub struct Printing {
    /// Print each result as one line of JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Show no progress
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

/// What a proof may cost.
#[derive(Args, Clone, Copy, Debug)]
pub struct Allowance {
    /// Finish within this time, with the best bound proved so far [default: 1800]
    #[arg(long, global = true, value_name = "SECS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Stay within this much memory, such as 500M, 2G or 1.5GiB [default: what the system allows]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, allow_hyphen_values = true)]
    pub max_memory: Option<u64>,
}

/// Whether certificates may be lost.
#[derive(Args, Clone, Copy)]
pub struct Replacing {
    /// Write over a certificate that would otherwise stay, such as a narrower one
    #[arg(long, global = true)]
    pub force: bool,
}

/// An exact number: a decimal, with or without an exponent, or a fraction.
pub fn number(written: &str) -> Result<Rational, String> {
    text::parse(written).ok_or_else(|| "give a number such as 0.25, 1e-6 or 1/3".into())
}

/// A positive number, as a float.
pub fn positive(written: &str) -> Result<f64, String> {
    let value = seqbound::poly::to_f64(&number(written)?);
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err("give a positive number".into())
    }
}

/// A positive number of seconds.
pub fn seconds(written: &str) -> Result<Duration, String> {
    Ok(Duration::try_from_secs_f64(positive(written)?).unwrap_or(Duration::MAX))
}

/// A number of bytes. `G` and `GB` are 10⁹, and `Gi` and `GiB` are 2³⁰.
fn size(written: &str) -> Result<u64, String> {
    let bytes = written.trim().parse().map(|size: ByteSize| size.as_u64());
    (bytes.ok().filter(|&bytes| bytes >= LEAST_MEMORY))
        .ok_or_else(|| "give at least 1M, with a unit, such as 500M, 2G or 1.5GiB".into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_have_their_units() {
        for (written, bytes) in [
            ("500M", 500_000_000),
            ("2g", 2_000_000_000),
            (" 2 GB ", 2_000_000_000),
            ("1.5GiB", 3 << 29),
            ("64Mi", 64 << 20),
            ("3000000", 3_000_000),
        ] {
            assert_eq!(super::size(written), Ok(bytes), "{written}");
        }
        for written in ["", "500", "0G", "-1G", "1,5G", "1e9", "2 gigs", "nan"] {
            assert!(super::size(written).is_err(), "{written}");
        }
    }
}
