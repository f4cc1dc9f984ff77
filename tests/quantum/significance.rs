//! P-values from certificates of each kind.

use seqbound::poly::{Rational, int, power_of_two, ratio, to_f64};
use seqbound::quantum::{Errors, Repetition, Trial};
use seqbound::{Limits, Options, Problem, Theorem, verify};

fn shipped(name: &str) -> Theorem {
    let path = format!("{}/certs/{name}.cbor", env!("CARGO_MANIFEST_DIR"));
    verify(&std::fs::read(path).unwrap(), &Limits::default()).unwrap()
}

fn trial(type_i: Rational, type_ii: Rational) -> Trial {
    let mut trial = Trial::of(&shipped("ghz_N5"), None, false).unwrap();
    (trial.type_i, trial.type_ii) = (type_i, Some(type_ii));
    trial
}

/// A little more, with a denominator that is too long for exact tails.
fn long(x: &Rational) -> Rational {
    x + power_of_two(-200)
}

fn logarithm(x: &Rational) -> f64 {
    let shift = x.denom().bits() - x.numer().bits();
    to_f64(&Rational::new_raw(x.numer() << shift, x.denom().clone())).ln()
        - shift as f64 * 2f64.ln()
}

#[test]
fn rounded_tails_are_above_the_exact_ones_and_close() {
    for (type_i, type_ii) in [
        (ratio(17, 32), ratio(1, 7)),
        (ratio(1, 1000), ratio(99, 100)),
    ] {
        let (rounded, single) = (
            trial(long(&type_i), long(&type_ii)),
            Errors { type_i, type_ii },
        );
        for (runs, threshold) in [
            (1, 1),
            (2, 1),
            (9, 9),
            (300, 1),
            (300, 150),
            (300, 170),
            (300, 257),
            (300, 300),
        ] {
            let (found, exact) = (
                rounded.repeated(runs, threshold).unwrap(),
                Repetition::new(&single, runs, threshold).unwrap(),
            );
            for (found, exact) in [
                (found.type_i, exact.errors.type_i),
                (found.type_ii.unwrap(), exact.errors.type_ii),
            ] {
                assert!(
                    found <= int(1) && (0.0..1e-14).contains(&to_f64(&(found / exact - int(1)))),
                    "{threshold} of {runs}"
                );
            }
        }
    }
}

#[test]
fn a_million_runs_keep_their_digits() {
    let (coin, runs) = (trial(ratio(1, 2), int(0)), 1_000_000);
    // Of an odd number of tosses, most are heads in half of all cases.
    let half = coin.repeated(runs - 1, runs / 2).unwrap();
    assert!(
        (0.0..1e-11).contains(&to_f64(&(half.type_i - ratio(1, 2))))
            && half.type_ii == Some(int(0))
    );
    let nearly_all = coin.repeated(runs, runs - 1).unwrap().type_i;
    assert!((logarithm(&nearly_all) - (1_000_001f64.ln() - 1e6 * 2f64.ln())).abs() < 1e-8);
    assert!(
        coin.repeated(runs + 1, 1)
            .unwrap_err()
            .to_string()
            .contains("the limit is 1000000")
    );
    let tiny = trial(ratio(1, 10).pow(100), int(0))
        .repeated(3, 2)
        .unwrap()
        .type_i;
    assert!((logarithm(&tiny) - 3e-200f64.ln()).abs() < 1e-12);
}

#[test]
fn no_fewer_runs_do() {
    let wanted = Errors {
        type_i: ratio(1, 10_000),
        type_ii: ratio(1, 30),
    };
    for (type_i, type_ii) in [
        (ratio(17, 32), int(0)),
        (ratio(2, 5), ratio(1, 7)),
        (ratio(3, 5), ratio(3, 10)),
        (int(0), ratio(1, 2)),
    ] {
        let found = trial(long(&type_i), type_ii.clone())
            .fewest(&wanted.type_i, Some(&wanted.type_ii))
            .unwrap();
        let exact = Repetition::fewest(&Errors { type_i, type_ii }, &wanted).unwrap();
        assert_eq!((found.runs, found.threshold), (exact.runs, exact.threshold));
    }
    // An error may equal the one that is wanted.
    assert_eq!(
        trial(ratio(1, 3), int(0))
            .fewest(&ratio(1, 27), None)
            .unwrap()
            .runs,
        3
    );

    let weak = trial(ratio(1, 2), ratio(63, 128));
    let found = weak.fewest(&wanted.type_i, Some(&wanted.type_ii)).unwrap();
    // The normal approximation has ((3.719 + 1.834)·64)² runs.
    assert!(
        found.runs.abs_diff(126_300) < 300
            && found.type_i <= wanted.type_i
            && found.type_ii.unwrap() <= wanted.type_ii
    );
    for (single, cause) in [
        (ratio(4999, 10_000), "more runs than the limit"),
        (ratio(1, 2), "sum to 1 or more"),
    ] {
        let refusal = trial(ratio(1, 2), single)
            .fewest(&wanted.type_i, Some(&wanted.type_ii))
            .unwrap_err();
        assert!(refusal.to_string().contains(cause), "{refusal}");
    }
}

#[test]
fn each_probability_of_passing_names_its_null() {
    for (name, rounds, null, type_i) in [
        (
            "ghz_N5",
            None,
            "the state is fully separable",
            ratio(17, 32),
        ),
        (
            "ghz_all",
            Some(6),
            "the state is fully separable",
            ratio(33, 64),
        ),
        (
            "tick_d2_L3",
            None,
            "a classical automaton with 2 states",
            ratio(8, 27),
        ),
        (
            "tick_q2_L3",
            None,
            "a quantum automaton with 2 levels",
            ratio(7, 16),
        ),
        (
            "example_random-access",
            None,
            "a classical automaton with 2 states",
            ratio(3, 4),
        ),
    ] {
        let trial = Trial::of(&shipped(name), rounds, false).unwrap();
        assert!(
            trial.null.ends_with(null) && trial.type_i == type_i,
            "{name}: {trial:?}"
        );
    }
}

#[test]
fn a_total_that_may_be_no_probability_is_refused() {
    let of_sum = |sum: &str, is_probability| {
        let outcome = Problem::sum(1, sum)
            .unwrap()
            .prove(&Options::default())
            .unwrap();
        Trial::of(outcome.certificate.theorem(), None, is_probability)
    };
    assert!(of_sum("1/2*0|0 + 1/2*1|0 + 1/2*0|1", false).is_ok());
    for sum in ["1/2*0|0 + 2/3*0|1", "0 - 1/2*1"] {
        assert!(
            of_sum(sum, false)
                .unwrap_err()
                .to_string()
                .contains("give --is-probability")
        );
        assert!(
            of_sum(sum, true)
                .unwrap()
                .null
                .contains("its total is the probability of passing")
        );
    }
    let process = |reward: &str| {
        let text = format!(
            "rounds = 3\nstart = 'here'\nanswers = [0, 1]\n[process]\nhere = {{ signal = 0, next = 'here', reward = '{reward}' }}"
        );
        let problem = Problem::parse_process("test", text, 1, seqbound::Rounds::AsInFile).unwrap();
        Trial::of(
            problem
                .prove(&Options::default())
                .unwrap()
                .certificate
                .theorem(),
            None,
            false,
        )
    };
    assert!(process("1/3").is_ok() && process("2/5").is_err());
}
