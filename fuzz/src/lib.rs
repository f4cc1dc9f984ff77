//! The oracle of the targets that fuzz the verifier. A panic or a hang is a failure too.

#[path = "../../verifier/tests/suite/cbor.rs"]
pub mod cbor;

use num_rational::BigRational;
use num_traits::Signed;
use seqbound_verifier::format::{Body, Claim, Number, Strategy, encode};
use seqbound_verifier::text::{difference, parse};
use seqbound_verifier::{Limits, Theorem, explain, verify};
use serde_cbor::Value;
use std::sync::LazyLock;

/// The theorems of the verifier's frozen samples, in the order of their names.
pub static SAMPLES: LazyLock<Vec<Theorem>> = LazyLock::new(|| {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../verifier/tests/samples")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| verify(&std::fs::read(path).unwrap(), &Limits::default()).unwrap()).collect()
});

/// A twentieth of the usual work, so that time spent outside the budget stands out as a hang.
fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.work /= 20;
    limits
}

/// Panics if the verifier prints a control character, or accepts a bound that is known to be false.
pub fn judge(file: &[u8]) {
    let plain = |text: &str| assert!(!text.contains(char::is_control), "{text:?}");
    let theorem = match explain(file, &limits(), plain) {
        Ok(theorem) => theorem,
        Err(error) => return plain(&error.to_string()),
    };
    theorem.to_string().split('\n').for_each(plain);
    if SAMPLES.iter().any(|sample| sample.body() == theorem.body()) {
        return;
    }
    let same_problem = SAMPLES.iter().filter(|sample| sample.body().statement == theorem.body().statement);
    for known in same_problem.chain([&theorem]) {
        assert!(consistent(known, &theorem) && consistent(&theorem, known), "{theorem}\ncontradicts\n{known}");
    }
    let (first, count) = match theorem.claim() {
        Claim::AllRounds(formula) => (formula.from as usize, 3),
        Claim::Interval { .. } => (theorem.rounds().unwrap(), 1),
    };
    (first..100).take(count).for_each(|rounds| no_simple_strategy_beats(&theorem, rounds));
    // These may fail, but not panic or hang.
    let _ = (theorem.upper_at(u64::MAX), theorem.upper_throughout());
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

/// Offers the same proof with a lower bound just above its upper bound, which no strategy may earn. This reaches
/// mutated statements, and the constants include the best strategies of the samples that cover all rounds.
fn no_simple_strategy_beats(theorem: &Theorem, rounds: usize) {
    let Ok(upper) = theorem.upper_at(rounds) else { return };
    let mut value = cbor::value(theorem.body());
    for path in cbor::paths(&value) {
        if path.starts_with("/statement") && (path.ends_with("/rounds") || path.ends_with("/length")) {
            *cbor::at(&mut value, &path) = Value::Integer(rounds as i128);
        }
    }
    let mut body: Body = serde_cbor::from_slice(&cbor::bytes(&value)).unwrap();
    body.claim = Claim::Interval { lower: Some(Number(&upper + parse("1e-60").unwrap())), upper: Number(upper) };
    for (p, q) in [(0, 1), (1, 2), (1, 1), (-1, 1), (rounds as i64 - 1, rounds as i64)] {
        let all = |names: &[String]| vec![Number(BigRational::new(p.into(), q.into())); names.len()];
        let controls = vec![all(theorem.control_names()); rounds];
        body.proof.strategy = Some(Strategy { parameters: all(theorem.parameter_names()), controls });
        assert!(verify(&encode(&body), &limits()).is_err(), "{p}/{q} in {rounds} rounds beats\n{theorem}");
    }
}
