//! Repetition, against binomial sums, and the simulation of shadows.

use seqbound::poly::{Rational, int, power_of_two, ratio};
use seqbound::quantum::{Errors, Repetition, Shadow};

fn errors(type_i: Rational, type_ii: Rational) -> Errors {
    Errors { type_i, type_ii }
}

/// The errors of a repeated test, summed term by term.
fn summed(single: &Errors, runs: usize, threshold: usize) -> Errors {
    let tail = |p: &Rational| -> Rational {
        let choose = |k: usize| {
            (0..k)
                .map(|j| ratio((runs - j) as i64, j as i64 + 1))
                .product::<Rational>()
        };
        (threshold..=runs)
            .map(|k| choose(k) * p.pow(k as i32) * (int(1) - p).pow((runs - k) as i32))
            .sum()
    };
    errors(
        tail(&single.type_i),
        int(1) - tail(&(int(1) - &single.type_ii)),
    )
}

#[test]
fn tails_are_the_binomial_sums_in_lowest_terms() {
    for single in [
        errors(ratio(17, 32), int(0)),
        errors(ratio(1, 2), ratio(1, 6)),
        errors(int(0), int(1)),
    ] {
        for (runs, threshold) in (1..=9).flat_map(|runs| (1..=runs).map(move |k| (runs, k))) {
            let (found, expected) = (
                Repetition::new(&single, runs, threshold).unwrap(),
                summed(&single, runs, threshold),
            );
            assert_eq!(format!("{:?}", found.errors), format!("{expected:?}"));
        }
    }
}

#[test]
fn a_long_probability_is_rounded_to_the_safe_side() {
    let single = errors(ratio(1, 2) + power_of_two(-100), ratio(1, 3).pow(50));
    let (found, exact) = (
        Repetition::new(&single, 8, 6).unwrap().errors,
        summed(&single, 8, 6),
    );
    for (found, exact) in [(found.type_i, exact.type_i), (found.type_ii, exact.type_ii)] {
        assert!(exact < found && found < exact + power_of_two(-60));
    }
}

#[test]
fn no_fewer_runs_reach_the_errors() {
    for single in [
        errors(ratio(17, 32), int(0)),
        errors(ratio(2, 5), ratio(1, 7)),
    ] {
        let wanted = errors(ratio(1, 100), ratio(1, 20));
        let meets = |&(runs, threshold): &(usize, usize)| {
            let found = summed(&single, runs, threshold);
            found.type_i <= wanted.type_i && found.type_ii <= wanted.type_ii
        };
        let first = (1..)
            .flat_map(|runs| (1..=runs).map(move |k| (runs, k)))
            .find(meets);
        let fewest = Repetition::fewest(&single, &wanted).unwrap();
        assert_eq!(Some((fewest.runs, fewest.threshold)), first);
    }
}

#[test]
fn impossible_repetitions_are_explained() {
    let (fair, small) = (
        errors(ratio(1, 2), ratio(1, 2)),
        errors(ratio(1, 100), ratio(1, 100)),
    );
    for (verdict, reason) in [
        (Repetition::fewest(&fair, &small), "sum to 1 or more"),
        (
            Repetition::fewest(&errors(ratio(1, 2), ratio(63, 128)), &small),
            "more runs than the limit",
        ),
        (
            Repetition::fewest(&small, &errors(int(2), int(0))),
            "from 0 to 1",
        ),
        (
            Repetition::new(&small, 5, 6),
            "the threshold is 6 of 5 runs",
        ),
        (Repetition::new(&small, usize::MAX, 6), "the limit is 20000"),
    ] {
        assert!(
            verdict.unwrap_err().to_string().contains(reason),
            "{reason}"
        );
    }
}

#[test]
fn one_shadow_of_a_bell_state_has_its_exact_errors() {
    // The estimate is 1/4 in different bases, and 1/4 ± 9/4 in equal ones. A Bell state always gives the plus sign
    // unless noise flips one outcome, and |00⟩ gives it in ZZ, and in half of XX and of YY.
    let mut shadow = Shadow::default();
    (shadow.qubits, shadow.runs, shadow.trials, shadow.noise) = (2, 1, 200_000, 0.2);
    let simulated = shadow.simulate().unwrap();
    let half = simulated
        .iter()
        .find(|errors| errors.threshold == 0.5)
        .unwrap();
    for (found, exact) in [(half.type_i, 2.0 / 9.0), (half.type_ii, 1.0 - 0.82 / 3.0)] {
        let width = found.high - found.low;
        assert!(
            (found.estimate - exact).abs() < width && (0.003..0.004).contains(&width),
            "{found:?}"
        );
    }
    assert_eq!(shadow.simulate().unwrap(), simulated);
    shadow.seed += 1;
    assert_ne!(shadow.simulate().unwrap(), simulated);
}

#[test]
fn many_shadows_concentrate_on_the_fidelities() {
    let mut shadow = Shadow::default();
    (shadow.runs, shadow.trials) = (20_000, 20);
    for errors in shadow.simulate().unwrap() {
        // The fidelity of |0…0⟩ is 1/2, and that of the GHZ state is 1.
        match errors.threshold {
            ..=0.4 => assert_eq!(
                [errors.type_i.estimate, errors.type_ii.estimate],
                [1.0, 0.0]
            ),
            0.6..=0.9 => assert_eq!(
                [errors.type_i.estimate, errors.type_ii.estimate],
                [0.0, 0.0]
            ),
            1.0.. => assert!((0.1..0.9).contains(&errors.type_ii.estimate)),
            _ => {}
        }
    }
}
