//! Absolute and relative gaps, the limit on cases, and what is said when an interval is wide or missing.

use super::{interval, model, proved, proved_with_notes};
use seqbound::model::Problem;
use seqbound::poly::to_f64;
use seqbound::prove::{Options, Outcome, ProveError, prove};

/// A coin's first head at the fifth toss, which wins this prize. The maximum is 256/3125 of it.
fn coin(prize: &str) -> Problem {
    model(&format!(
        "rounds = 5
        parameters.tails = {{ range = [0, 1] }}
        state.waiting = {{ start = 1, next = 'waiting * tails' }}
        reward.last = '{prize} * waiting * (1 - tails)'"
    ))
}

fn relative_width(outcome: &Outcome) -> f64 {
    let (lower, upper) = interval(outcome);
    to_f64(&((upper - &lower) / lower)).abs()
}

fn is_noted_as_wide(outcome: &Outcome) -> bool {
    outcome.notes.iter().any(|note| note.contains("over 1%"))
}

#[test]
fn a_relative_gap_gives_the_same_width_in_any_unit() {
    for prize in ["1e-12", "1", "1e12"] {
        let outcome = proved(&coin(prize), |options| options.rel_gap = Some(1e-4));
        let width = relative_width(&outcome);
        assert!(1e-8 < width && width <= 1e-4, "{prize}: {width}");
        assert_eq!((&outcome.too_wide, &outcome.notes), (&None, &Vec::new()));
    }
}

#[test]
fn by_default_a_small_total_is_still_proved_to_a_thousandth() {
    for prize in ["1e-4", "1e-12"] {
        let outcome = proved(&coin(prize), |_| {});
        assert!(relative_width(&outcome) <= 1e-3, "{prize}");
        assert!(!is_noted_as_wide(&outcome));
    }
}

#[test]
fn a_gap_that_is_given_is_absolute_and_a_wide_result_is_noted() {
    let gaps: [fn(&mut Options); 2] = [|o| o.is_gap_given = true, |o| o.gap = 1e-7];
    for set in gaps {
        let outcome = proved(&coin("1e-12"), set);
        assert!(relative_width(&outcome) > 0.01);
        assert!(outcome.too_wide.is_none() && is_noted_as_wide(&outcome));
    }
}

#[test]
fn of_two_gaps_that_are_given_either_suffices() {
    for (gap, rel_gap) in [(10.0, 1e-9), (1e-9, 100.0)] {
        let outcome = proved(&coin("1"), |o| (o.gap, o.rel_gap) = (gap, Some(rel_gap)));
        assert!(relative_width(&outcome) > 1.0 && outcome.too_wide.is_none());
    }
}

#[test]
fn beside_a_total_of_zero_a_relative_gap_gives_way_to_the_absolute_one() {
    let text = "rounds = 1\nparameters.x = { range = [-1, 2] }\nreward.last = '-x^2'";
    let outcome = proved(&model(text), |options| options.rel_gap = Some(1e-4));
    let (lower, upper) = interval(&outcome);
    assert!(to_f64(&lower) == 0.0 && to_f64(&upper) <= 1e-6);
    assert_eq!(outcome.too_wide, None);
}

#[test]
fn a_total_that_is_only_rounding_noise_is_not_chased() {
    let text = "rounds = 1\nparameters.x = { range = [0, 2] }\nreward.last = '-(x^2 - 2)^2'";
    let (outcome, notes) = proved_with_notes(&model(text));
    assert!(to_f64(&interval(&outcome).1) > 1e-12);
    assert_eq!(
        notes,
        ["the width is over 1% of the strategy's total, and the optimum may be 0"]
    );
}

#[test]
fn a_relative_gap_must_be_positive() {
    let mut options = Options::default();
    options.rel_gap = Some(0.0);
    let error = prove(&coin("1"), &options).unwrap_err().to_string();
    assert!(error.starts_with("the relative gap is 0"), "{error}");
}

#[test]
fn without_a_bound_the_error_gives_the_total_of_the_best_run() {
    // With value functions of degree 1, nothing bounds a square of the free state.
    let text = "rounds = 2
        controls.u = {}
        state.x = { start = 0, next = 'u' }
        reward.each = '3 - u^4 + 2*x^2'";
    let mut options = Options::default();
    options.degree = Some(1);
    let Err(ProveError::NoBound(cause)) = prove(&model(text), &options) else {
        panic!("a bound was proved");
    };
    assert!(
        cause.ends_with("an estimated total of 7.000000000"),
        "{cause}"
    );
}
