//! The type-I error over biseparable states.

use crate::{assert_pins, protocol};
use seqbound::poly::{ratio, to_f64};
use seqbound::quantum::Null;
use seqbound::{Exactness, Options, Outcome, Problem, Protocol, Rounds, Theorem};
use std::time::Duration;

fn outcome(protocol: Protocol, options: &Options) -> Outcome {
    let problem = Problem::protocol(&protocol.with_null(Null::Biseparable)).unwrap();
    problem.prove(options).unwrap()
}

fn proved(protocol: Protocol) -> Theorem {
    let outcome = outcome(protocol, &Options::default());
    assert_eq!(outcome.too_wide, None);
    outcome.certificate.theorem().clone()
}

fn ghz(rounds: usize) -> Protocol {
    Protocol::ghz(Rounds::Exactly(rounds)).unwrap()
}

#[test]
fn the_ghz_game_is_passed_three_times_in_four() {
    for rounds in 2..=4 {
        let theorem = proved(ghz(rounds));
        assert_eq!(
            [theorem.lower(), theorem.upper()],
            [Some(ratio(3, 4)), Some(ratio(3, 4))]
        );
        assert_eq!(theorem.version(), 3);
    }
}

#[test]
fn a_test_for_a_w_state_has_its_irrational_maximum() {
    let text = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/benches/problems/w4.toml"
    ))
    .unwrap();
    let theorem = proved(protocol(&text, 4));
    assert!(
        (to_f64(&theorem.lower().unwrap()) - 0.9164212907).abs() < 1e-8,
        "{theorem}"
    );
}

/// It tests two of the qubits for a Bell state with a complex phase, and ignores the rest.
fn pair(first: usize, second: usize, rounds: usize) -> Protocol {
    let ask = "m0 = [{ measure = 'X', next = ['m1', 'm2'] }, { measure = 'Z', next = ['m3', 'm4'] }]\notherwise = 'm0'";
    let check = "m0 = 'm0'\nm1 = { measure = 'Y', next = ['m1', 'm0'] }\nm2 = { measure = 'Y', next = ['m0', 'm1'] }\n\
                 m3 = { measure = 'Z', next = ['m1', 'm0'] }\nm4 = { measure = 'Z', next = ['m0', 'm1'] }";
    let wait = "m0 = 'm0'\nm1 = 'm1'\nm2 = 'm2'\nm3 = 'm3'\nm4 = 'm4'";
    let text = format!(
        "memory = ['m0', 'm1', 'm2', 'm3', 'm4']\n[[step]]\nrounds = [{first}]\n{ask}\n[[step]]\nrounds = [{second}]\n{check}\n\
         [[step]]\n{wait}\n[decision]\nm1 = 'entangled'\notherwise = 'separable'"
    );
    protocol(&text, rounds)
}

#[test]
fn an_entangled_pair_anywhere_is_still_biseparable() {
    for (first, second) in [(1, 2), (1, 3), (2, 3)] {
        assert_pins(&proved(pair(first, second, 4)), 1.0);
    }
}

#[test]
fn with_two_systems_the_nulls_agree() {
    let text = crate::example("protocols/qutrit-pair");
    let separable = crate::theorem(protocol(&text, 2).problem(), 1e-6);
    let biseparable = proved(protocol(&text, 2));
    assert!(separable.lower() <= biseparable.upper() && biseparable.lower() <= separable.upper());
}

#[test]
fn a_bound_that_falls_short_says_why() {
    let mut options = Options::default();
    options.time_limit = Duration::ZERO;
    let hurried = outcome(ghz(4), &options);
    assert!(hurried.interruption.is_some() && hurried.too_wide.unwrap().contains("time limit"));
    assert!(hurried.certificate.theorem().upper().unwrap() >= ratio(3, 4));

    let mut options = Options::default();
    options.exactness = Exactness::Required;
    let irrational = outcome(
        Protocol::bit_sequence(Rounds::Exactly(3)).unwrap(),
        &options,
    );
    assert!(irrational.too_wide.is_none() && irrational.inexact.unwrap().contains("rounded"));
}

#[test]
fn the_file_names_the_null_and_large_tests_are_refused() {
    let with_key = |null: &str, rounds| {
        let text = format!("null = '{null}'\n{}", crate::example("protocols/ghz"));
        Problem::protocol(&Protocol::parse("test", text.as_bytes(), rounds)?)
    };
    let stated = with_key(" Biseparable", Rounds::Exactly(6)).unwrap();
    assert_eq!(
        stated.statement(),
        Problem::protocol(&ghz(6).with_null(Null::Biseparable))
            .unwrap()
            .statement()
    );
    assert_eq!(
        with_key("separable", Rounds::Exactly(9))
            .unwrap()
            .statement(),
        Problem::protocol(&ghz(9)).unwrap().statement()
    );
    for (null, rounds, cause) in [
        (
            "biseparable",
            Rounds::Exactly(7),
            "against biseparable states, is 7, and the limit is 6",
        ),
        (
            "biseparable",
            Rounds::Exactly(1),
            "a fixed number of rounds, from 2 to 6",
        ),
        (
            "biseparable",
            Rounds::All,
            "a fixed number of rounds, from 2 to 6",
        ),
        (
            "product",
            Rounds::AsInFile,
            "test:1:8: unknown null hypothesis",
        ),
    ] {
        let message = with_key(null, rounds).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    // The oldest interface has no way to state it.
    assert!(ghz(3).with_null(Null::Biseparable).problem().is_err());
}
