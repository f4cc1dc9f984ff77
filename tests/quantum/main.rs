//! Protocols, games and tests for magic states, from their files to verified theorems.

mod automata;
mod biseparable;
mod command;
mod dense;
mod files;
mod games;
mod matrices;
mod moved;
mod protocols;
mod recursion;
mod significance;
mod statistics;

use seqbound::model::{Problem, ProblemError, Rounds};
use seqbound::poly::{Rational, to_f64};
use seqbound::prove::{Exactness, Options, prove};
use seqbound::quantum::Protocol;
use seqbound_verifier::Theorem;
use seqbound_verifier::format::Claim;

/// The text of a file under `examples`.
fn example(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/examples/{name}.toml",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn protocol(text: &str, rounds: usize) -> Protocol {
    Protocol::parse("test", text.as_bytes(), Rounds::Exactly(rounds)).unwrap()
}

/// What the verifier accepts of a search for an interval this narrow.
fn theorem(problem: Result<Problem, ProblemError>, gap: f64) -> Theorem {
    let mut options = Options::default();
    options.gap = gap;
    options.exactness = Exactness::Never;
    let outcome = prove(&problem.unwrap(), &options).unwrap();
    assert_eq!(outcome.too_wide, None);
    outcome.certificate.theorem().clone()
}

fn interval(theorem: &Theorem) -> [Rational; 2] {
    let Claim::Interval { lower, upper } = theorem.claim() else {
        panic!("this is a theorem for all N");
    };
    [lower.clone().unwrap().0, upper.0.clone()]
}

/// The interval is at most 1e-6 wide, and holds a value that is known in floating point.
#[track_caller]
fn assert_pins(theorem: &Theorem, value: f64) {
    let [lower, upper] = interval(theorem).map(|bound| to_f64(&bound));
    let holds = lower - 1e-12 <= value && value <= upper + 1e-12;
    assert!(
        holds && upper - lower <= 1e-6,
        "{value} and [{lower}, {upper}]"
    );
}
