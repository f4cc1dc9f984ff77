//! The oracle of the targets that fuzz the verifier. A panic or a hang is a failure too.

#[path = "../../verifier/tests/suite/cbor.rs"]
pub mod cbor;

use num_rational::BigRational;
use num_traits::Signed;
use seqbound_verifier::format::v2::{Body, Claim, Number, Strategy, decode, encode};
use seqbound_verifier::text::difference;
use seqbound_verifier::{Limits, Theorem, explain, verify};
use serde_cbor::Value;
use std::sync::LazyLock;

/// The theorems of the verifier's frozen samples, in the order of their paths.
pub static SAMPLES: LazyLock<Vec<Theorem>> = LazyLock::new(|| {
    let folder = |name| std::fs::read_dir(format!("{}/../verifier/tests/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut paths: Vec<_> = folder("samples").chain(folder("samples-2")).map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| verify(&std::fs::read(path).unwrap(), &Limits::default()).unwrap()).collect()
});

/// A file of this version with this body and the right hash.
pub fn seal(version: u8, body: &[u8]) -> Vec<u8> {
    let mut fields = cbor::envelope(body);
    fields.insert(cbor::text("version"), Value::Integer(version.into()));
    cbor::bytes(&fields)
}

/// A body as plain CBOR.
pub fn plain(body: &Body) -> Value {
    serde_cbor::from_slice(&cbor::body(&encode(body))).unwrap()
}

/// A twentieth of the usual work, so that time spent outside the budget stands out as a hang.
fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.work /= 20;
    limits
}

/// Panics if the verifier prints a control character, or accepts a bound that is known to be false.
pub fn judge(file: &[u8]) {
    let printable = |text: &str| assert!(!text.contains(char::is_control), "{text:?}");
    let theorem = match explain(file, &limits(), printable) {
        Ok(theorem) => theorem,
        Err(error) => return printable(&error.to_string()),
    };
    theorem.to_string().split('\n').for_each(printable);
    printable(theorem.statement());
    if SAMPLES.iter().any(|sample| sample.lifted() == theorem.lifted()) {
        return;
    }
    let same_problem = SAMPLES.iter().filter(|sample| sample.lifted().statement == theorem.lifted().statement);
    for known in same_problem.chain([&theorem]) {
        assert!(consistent(known, &theorem) && consistent(&theorem, known), "{theorem}\ncontradicts\n{known}");
    }
    let (first, count) = match theorem.claim() {
        Claim::AllRounds(formula) => (formula.from as usize, 3),
        Claim::Interval { .. } => (theorem.rounds().unwrap(), 1),
    };
    (first..100).take(count).for_each(|rounds| no_simple_strategy_beats(&theorem, rounds));
    // These may fail, but not panic or hang.
    let _ = (theorem.upper_at(u64::MAX), theorem.upper_throughout(), theorem.body());
}

/// Whether the first theorem's lower bound is at most the second's upper bound.
fn consistent(first: &Theorem, second: &Theorem) -> bool {
    match (first.claim(), second.claim()) {
        (Claim::Interval { lower: Some(lower), .. }, Claim::Interval { upper, .. }) => {
            !difference(&lower.0, &upper.0).is_positive()
        }
        _ => true,
    }
}

/// Plays some strategies in the theorem's own statement, which reaches mutated statements too. They are those of the
/// samples, and constants that include the best strategies of the samples that cover all rounds.
fn no_simple_strategy_beats(theorem: &Theorem, rounds: usize) {
    let Ok(upper) = theorem.upper_at(rounds) else { return };
    let mut value = plain(theorem.lifted());
    for path in cbor::paths(&value) {
        if path.starts_with("/statement") && (path.ends_with("/rounds") || path.ends_with("/length")) {
            *cbor::at(&mut value, &path) = Value::Integer(rounds as i128);
        }
    }
    let statement = decode(&seal(2, &cbor::bytes(&value)), &limits()).unwrap().0.statement;
    let constant = |(p, q): (i64, i64)| {
        let all = |names: &[String]| vec![Number(BigRational::new(p.into(), q.into())); names.len()];
        let (parameters, controls) = (all(theorem.parameter_names()), vec![all(theorem.control_names()); rounds]);
        Strategy { parameters, controls, precision: Some(256) }
    };
    let constants = [(0, 1), (1, 2), (1, 1), (-1, 1), (rounds as i64 - 1, rounds as i64)].map(constant);
    let known = SAMPLES.iter().filter(|sample| sample.variable_names() == theorem.variable_names());
    let mut limits = limits();
    limits.bytes = 0;
    for strategy in known.filter_map(Theorem::strategy).chain(&constants) {
        if let Ok([total, _]) = statement.play(strategy, &limits) {
            assert!(!difference(&total, &upper).is_positive(), "{strategy:?} earns {total}, which beats\n{theorem}");
        }
    }
}
