//! The search under limits: whatever stops it, the best bound so far is kept, and the reason is given.

use crate::*;
use seqbound::model::tick;
use seqbound::prove::{Method, ProveError};
use seqbound::{Cancel, Interruption};
use std::time::Duration;

/// Proves until a stage whose name holds `stage` begins.
fn cancelled_at(problem: &Problem, stage: &'static str) -> Outcome {
    proved(problem, |options| {
        let cancel = options.cancel.clone();
        options.observer = Some(Arc::new(move |event| {
            if matches!(event, Event::Stage(name) if name.contains(stage)) {
                cancel.cancel();
            }
        }));
    })
}

fn upper(outcome: &Outcome) -> Rational {
    let theorem = outcome.certificate.theorem();
    theorem.upper_throughout().unwrap().unwrap()
}

#[test]
fn a_probability_is_at_most_one_before_any_strategy_is_sought() {
    for (states, length) in [(4, Some(11)), (3, None)] {
        let stage = length.map_or("estimating", |_| "strategy");
        let outcome = cancelled_at(&tick(states, length).unwrap(), stage);
        assert_eq!(upper(&outcome), int(1));
        assert_eq!(outcome.interruption, Some(Interruption::Cancelled));
    }
}

#[test]
fn a_cancelled_search_keeps_the_last_relaxation_that_it_finished() {
    let outcome = cancelled_at(&tick(3, Some(10)).unwrap(), "degree 3");
    let (lower, upper) = interval(&outcome);
    assert_eq!(lower, ratio(27, 256));
    assert!(upper < ratio(1, 2), "{upper}");
    assert!(outcome.too_wide.unwrap().contains("interrupted"));
}

#[test]
fn a_search_that_is_cancelled_before_it_begins_says_so() {
    let mut options = Options::default();
    options.cancel = Cancel::new();
    options.cancel.cancel();
    let error = prove(&tick(2, Some(6)).unwrap(), &options).unwrap_err();
    assert!(error.to_string().contains("interrupted"), "{error}");
}

/// A polynomial of degree 6 in many variables, whose greatest value is the number of its terms.
fn sextic(variables: usize) -> Problem {
    let name = |i: usize| format!("x{}", i % variables);
    let ranges = (0..variables).map(|i| format!("parameters.{}.range = [-1, 1]\n", name(i)));
    let term = |i: usize| Vec::from_iter((0..6).map(|j| name(i + j * j))).join("*");
    let terms = Vec::from_iter((0..variables).map(term)).join(" + ");
    let ranges = String::from_iter(ranges);
    model(&format!(
        "rounds = 1\n{ranges}reward.last = '{terms} - x0*x1 - x0 - x1'"
    ))
}

#[test]
fn a_relaxation_that_cannot_finish_leaves_the_crude_bound_and_its_reason() {
    let outcome = proved(&sextic(12), |options| {
        options.time_limit = Duration::from_secs(20)
    });
    let (lower, upper) = interval(&outcome);
    assert!(lower < upper && upper <= int(15), "{lower} to {upper}");
    let reason = outcome.too_wide.unwrap();
    assert!(reason.contains("Try a greater --time-limit"), "{reason}");
}

#[test]
fn so_does_one_past_the_fixed_limits() {
    let outcome = proved(&sextic(30), |_| {});
    assert!(upper(&outcome) <= int(33));
    let reason = outcome.too_wide.unwrap();
    assert!(reason.contains("and the limit is"), "{reason}");
}

#[test]
fn no_memory_is_bad_input_and_no_abort() {
    let mut options = Options::default();
    options.max_memory = Some(1000);
    let error = prove(&tick(2, Some(6)).unwrap(), &options).unwrap_err();
    assert!(
        matches!(&error, ProveError::TooLarge(cause) if cause.contains("memory")),
        "{error}"
    );
}

#[test]
fn insisting_on_equal_bounds_past_the_last_degree_ends_with_a_reason() {
    let problem = model(
        "rounds = 3\nparameters.a.range = [0, 1]\nparameters.b.values = [0, 1]\n\
         state.s = { start = 1, next = 's*a' }\nreward.last = 's*(1 - a)*(1 + b*a)'",
    );
    let outcome = proved(&problem, |options| {
        (options.exactness, options.degree) = (Exactness::Required, Some(2));
        options.method = Method::Chain;
    });
    assert!(outcome.inexact.is_some());
    assert_eq!(outcome.notes, Vec::<String>::new());
}

#[test]
fn the_file_does_not_depend_on_the_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let outcome = pool.install(|| proved(&tick(2, Some(40)).unwrap(), |_| {}));
        assert_closes_on(&outcome, &cyclic(2, 40));
        // Its cases were solved side by side.
        assert!(matches!(case(&outcome), Case::Split { .. }));
        outcome.certificate
    });
    assert_eq!(one.bytes(), three.bytes());
}
