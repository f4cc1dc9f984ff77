//! The oracle of the targets that fuzz the verifier. A panic or a hang is a failure too.

#[path = "../../verifier/tests/suite/cbor.rs"]
pub mod cbor;

use num_rational::BigRational;
use num_traits::Signed;
use seqbound_verifier::format::v2::{Claim, Number, Statement, Strategy, Term, decode};
use seqbound_verifier::format::v3::{Attained, Body};
use seqbound_verifier::text::difference;
use seqbound_verifier::{Limits, Theorem, explain, verify};
use serde_cbor::Value;
use std::sync::LazyLock;

/// The theorems of the verifier's frozen samples, in the order of their paths.
pub static SAMPLES: LazyLock<Vec<Theorem>> = LazyLock::new(|| {
    let folder = |name| std::fs::read_dir(format!("{}/../verifier/tests/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let entries = ["samples", "samples-2", "samples-3"].into_iter().flat_map(folder);
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| verify(&std::fs::read(path).unwrap(), &Limits::default()).unwrap()).collect()
});

/// A file of this version with this body and the right hash.
pub fn seal(version: u8, body: &[u8]) -> Vec<u8> {
    let mut fields = cbor::envelope(body);
    fields.insert(cbor::text("version"), Value::Integer(version.into()));
    cbor::bytes(&fields)
}

/// A theorem's body in version 3, as plain CBOR.
pub fn plain(theorem: &Theorem) -> Value {
    cbor::value(&Body::new(theorem.lifted().clone(), theorem.attained().cloned()))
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
    if SAMPLES.iter().any(|sample| (sample.lifted(), sample.attained()) == (theorem.lifted(), theorem.attained())) {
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
    if let Some(attained) = theorem.attained() {
        (attained.formula.from as usize..100).take(4).for_each(|rounds| is_attained(&theorem, attained, rounds));
    }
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

/// The theorem's statement, for one number of rounds.
fn over(theorem: &Theorem, rounds: usize) -> Statement {
    let mut value = plain(theorem);
    for path in cbor::paths(&value) {
        if path.starts_with("/statement") && (path.ends_with("/rounds") || path.ends_with("/length")) {
            *cbor::at(&mut value, &path) = Value::Integer(rounds as i128);
        }
    }
    decode(&seal(3, &cbor::bytes(&value)), &limits()).unwrap().0.statement
}

fn limits_of_a_run() -> Limits {
    let mut limits = limits();
    limits.bytes = 0;
    limits
}

/// Plays the strategy for all N round by round, unless its controls follow the state. It must be a run that earns its formula.
fn is_attained(theorem: &Theorem, attained: &Attained, rounds: usize) {
    let constant = |control: &Vec<Term>| match &control[..] {
        [] => Some(Number(BigRational::default())),
        [Term(value, monomial)] if monomial.is_empty() => Some(value.clone()),
        _ => None,
    };
    let cycle: Option<Vec<Vec<_>>> =
        attained.cycle.iter().map(|turn| turn.controls.iter().map(constant).collect()).collect();
    let (Some(cycle), Ok(Some(lower))) = (cycle, theorem.attained_at(rounds)) else { return };
    let controls = attained.prefix.iter().chain(cycle.iter().cycle()).take(rounds).cloned().collect();
    let strategy = Strategy { parameters: attained.parameters.clone(), controls, precision: None };
    match over(theorem, rounds).play(&strategy, &limits_of_a_run()) {
        Ok([total, _]) => assert!(!difference(&lower, &total).is_positive(), "it earns only {total} in\n{theorem}"),
        // An exact run cannot follow an irrational root.
        Err(error) => {
            assert!(error.exit_code() == 2 || error.to_string().contains("not rational"), "{error} in\n{theorem}")
        }
    }
}

/// Plays some strategies in the theorem's own statement, which reaches mutated statements too. They are those of the
/// samples, and constants that include the best strategies of the samples that cover all rounds.
fn no_simple_strategy_beats(theorem: &Theorem, rounds: usize) {
    let Ok(upper) = theorem.upper_at(rounds) else { return };
    let statement = over(theorem, rounds);
    let constant = |(p, q): (i64, i64)| {
        let all = |names: &[String]| vec![Number(BigRational::new(p.into(), q.into())); names.len()];
        let (parameters, controls) = (all(theorem.parameter_names()), vec![all(theorem.control_names()); rounds]);
        Strategy { parameters, controls, precision: Some(256) }
    };
    let constants = [(0, 1), (1, 2), (1, 1), (-1, 1), (rounds as i64 - 1, rounds as i64)].map(constant);
    let known = SAMPLES.iter().filter(|sample| sample.variable_names() == theorem.variable_names());
    for strategy in known.filter_map(Theorem::strategy).chain(&constants) {
        if let Ok([total, _]) = statement.play(strategy, &limits_of_a_run()) {
            assert!(!difference(&total, &upper).is_positive(), "{strategy:?} earns {total}, which beats\n{theorem}");
        }
    }
}
