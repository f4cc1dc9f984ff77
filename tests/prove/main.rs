//! The prover from a problem to a verified theorem.

mod all_rounds;
mod boxes;
mod by_hand;
mod exact;
mod gaps;
mod intervals;
mod limits;
mod pieces;
mod regions;
mod released;
mod rows;
mod semidefinite;
mod sparse;

use seqbound::model::{Problem, Rounds, parse_model};
use seqbound::poly::{Rational, int, ratio};
use seqbound::prove::{Event, Exactness, Options, Outcome, prove};
use seqbound::verifier::format::{Case, Claim};
use std::sync::{Arc, Mutex};

fn model(text: &str) -> Problem {
    parse_model("m.toml", text, Rounds::AsInFile).unwrap()
}

/// Proves with slack only, and with whatever else `set` asks for.
fn proved(problem: &Problem, set: impl FnOnce(&mut Options)) -> Outcome {
    let mut options = Options::default();
    options.exactness = Exactness::Never;
    set(&mut options);
    prove(problem, &options).unwrap()
}

/// The same, with the notes that the user is given.
fn proved_with_notes(problem: &Problem) -> (Outcome, Vec<String>) {
    let notes = Arc::new(Mutex::new(Vec::new()));
    let heard = notes.clone();
    let outcome = proved(problem, |options| {
        options.observer = Some(Arc::new(move |event| {
            if let Event::Note(note) = event {
                heard.lock().unwrap().push(note.to_owned());
            }
        }));
    });
    let notes = notes.lock().unwrap().clone();
    (outcome, notes)
}

fn interval(outcome: &Outcome) -> (Rational, Rational) {
    match outcome.certificate.theorem().claim() {
        Claim::Interval {
            lower: Some(lower),
            upper,
        } => (lower.0.clone(), upper.0.clone()),
        other => panic!("no interval: {other:?}"),
    }
}

fn case(outcome: &Outcome) -> &Case {
    &outcome.certificate.theorem().body().proof.case
}

#[track_caller]
fn assert_closes_on(outcome: &Outcome, maximum: &Rational) {
    let (lower, upper) = interval(outcome);
    assert_eq!(&lower, maximum);
    assert!(upper - lower <= ratio(1, 1_000_000));
    assert_eq!(outcome.too_wide, None);
}

/// What a cycle of `states` states attains by ticking with probability 1/k on each of its k laps.
fn cyclic(states: usize, length: usize) -> Rational {
    let k = length.div_ceil(states) as i64;
    ratio(1, k) * (int(1) - ratio(1, k)).pow(k as i32 - 1)
}
