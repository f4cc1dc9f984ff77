//! Strategies: exact and enclosed runs.

use crate::build::{free, interval};
use crate::draft::*;
use crate::samples::{cost, roots};
use crate::*;
use num_rational::BigRational;

fn play(model: &Model, controls: &[&[&str]], precision: Option<u32>) -> Result<[BigRational; 2], String> {
    let strategy = Strategy { precision, ..playing(&[], controls) };
    stated(model.clone()).play(&strategy, &Limits::default()).map_err(|error| error.to_string())
}

/// One round in which r is √2 and y another derived quantity, which is the reward.
fn beside_a_root(derived: impl Fn(&Draft) -> Derived) -> Model {
    let d = Draft::new("r y");
    let mut model = d.model(Some(1), &[], "y", "0");
    model.phases[0].derived = vec![Derived::Root(d.poly("2")), derived(&d)];
    model
}

#[test]
fn a_strategy_that_breaks_a_constraint_on_the_state() {
    let playing = |first, second| with(&cost(), "/proof/strategy/controls", [[number(first)], [number(second)]]);
    wrong(&playing("1/2 + 1e-30", "5/2 + -1e-30"), "strategy, round 2: it violates the round's inequality 0");
    for miss in ["5/2 + 1e-30", "5/2 + -1e-30"] {
        wrong(&playing("1/2", miss), "strategy: it violates final equality 0");
    }
    wrong(&playing("0", "3"), "the claimed lower bound is stronger");
}

#[test]
fn an_enclosure_rounded_inward() {
    // Both are below √2 + 1, but above what eight bits show.
    for lower in ["309/128 + 1e-30", "2.4142"] {
        let body = with(&roots(), "/claim", interval(Some(lower), "29/12"));
        wrong(&body, "the claimed lower bound is stronger");
        proves(&with(&body, "/proof/strategy/precision", 64));
    }
    let above = with(&roots(), "/claim", interval(Some("2.4142135623730950488016888"), "29/12"));
    wrong(&with(&above, "/proof/strategy/precision", 200), "the claimed lower bound is stronger");
    // The upper end counts where the root is a cost.
    let negated = beside_a_root(|d| Derived::Minimum(d.poly("-1*r"), d.poly("0")));
    assert_eq!(play(&negated, &[], Some(8)), Ok(["-363/256", "-362/256"].map(rational)));
}

#[test]
fn an_exact_run_has_only_rational_roots() {
    let exact = with(&roots(), "/proof/strategy/precision", ());
    wrong(&exact, "strategy: an exact run has a root that is not rational");
    proves(&with(&with(&exact, "/proof/strategy/parameters/0", number("16/9")), "/claim", interval(Some("7/3"), "3")));
}

#[test]
fn a_root_of_an_interval_that_reaches_below_zero() {
    for (argument, precision) in [("r^2 - 2", Some(64)), ("-1e-30", Some(8)), ("1.4142 - r", Some(64))] {
        let verdict = play(&beside_a_root(|d| Derived::Root(d.poly(argument))), &[], precision);
        assert_eq!(verdict.unwrap_err(), "strategy, round 1: it takes the root of a number that may be negative");
    }
}

#[test]
fn a_divisor_that_contains_zero() {
    for divisor in ["0", "r^2 - 2", "r - 181/128", "r - 363/256"] {
        let verdict = play(&beside_a_root(|d| Derived::Quotient(d.poly("0"), d.poly(divisor))), &[], Some(8));
        assert_eq!(verdict.unwrap_err(), "strategy, round 1: it divides by a number that may be zero");
    }
    let negative = beside_a_root(|d| Derived::Quotient(d.poly("1"), d.poly("-1*r")));
    assert_eq!(play(&negative, &[], Some(8)), Ok(["-182/256", "-180/256"].map(rational)));
}

#[test]
fn a_constraint_must_hold_on_the_whole_interval() {
    let constrained = |inequality, equality| {
        let mut model = beside_a_root(|d| Derived::Maximum(d.poly("r"), d.poly("5/3")));
        model.phases[0].constraints.inequalities = vec![poly("r y", inequality)];
        model.phases[0].constraints.equalities = vec![poly("r y", equality)];
        play(&model, &[], Some(8))
    };
    // The maximum is a short fraction, so it stays exact.
    assert_eq!(constrained("y - 5/3", "3*y - 5"), Ok(["5/3", "5/3"].map(rational)));
    assert!(constrained("r - 1.4142", "0").unwrap_err().contains("the round's inequality 0"));
    assert!(constrained("0", "r - 181/128").unwrap_err().contains("the round's equality 0"));
}

/// The dynamics has every operation but a root, on values of both signs, and so has an exact run to compare with.
#[test]
fn an_enclosure_holds_the_exact_total_and_narrows() {
    let d = Draft::new("u q a m x y");
    let state = [["x", "1/3", "q - 5/7*a*y + u"], ["y", "-2/7", "m*x - 1/3*y^2 + 1/5*x^3"]];
    let mut model = d.model(Some(4), &state, "x*y - u*a^2", "m - x^2");
    (model.controls, model.discount) = (vec![free("u")], number("9/11"));
    model.phases[0].derived = vec![
        Derived::Quotient(d.poly("x - y"), d.poly("-3 - x^2")),
        Derived::Absolute(d.poly("x + y")),
        Derived::Minimum(d.poly("q"), d.poly("1/9 - x")),
    ];
    let choices = ["-4/7", "0", "1/13", "6/11"];
    for n in 0..64 {
        let controls = [n % 4, n / 4 % 4, n / 16, n % 3].map(|i| &choices[i..=i]);
        let [exact, same] = play(&model, &controls, None).unwrap();
        assert_eq!(exact, same);
        for (precision, width) in [(5, "2"), (12, "0.02"), (60, "1e-16")] {
            let [low, high] = play(&model, &controls, Some(precision)).unwrap();
            assert!(low <= exact && exact <= high && high - low < rational(width), "{controls:?} at {precision}");
        }
    }
}

/// An induction, with a run whose exact total has 86,000 digits.
#[test]
fn a_long_exact_run_with_a_short_proof() {
    let samples = std::collections::BTreeMap::from_iter(frozen("samples"));
    let mut body = check(&samples["forward_harmonic"]).unwrap().lifted().clone();
    body.statement = Statement::Tick { states: 1, quantum: false, length: Some(20_000) };
    body.claim = interval(Some("1.8e-5"), "1/20000");
    body.proof.strategy = Some(playing(&["19999/20000"], &[]));
    assert!(encode(&body).len() < 1000);
    proves(&body);
}

#[test]
fn a_long_nonlinear_run_is_within_the_limits_only_when_it_is_enclosed() {
    let mut d = Draft::new("x");
    let model = d.model(Some(5000), &[["x", "1/3", "1/2*x^2 + 1/5"]], "0", "-1*x^2");
    let formula = build::formula(Clock::Harmonic, 0, &[]);
    let positions = vec![Forward { invariants: Vec::new(), conclusion: d.sum(&[("1", &[], "x")], &[]) }];
    let strategy = Strategy { precision: Some(128), ..playing(&[], &[]) };
    let body =
        d.finish(stated(model), interval(Some("-0.0509"), "0"), Case::Forward { formula, positions }, Some(strategy));
    proves(&body);
    malformed(&with(&body, "/proof/strategy/precision", ()), "past the work limit");
    malformed(&with(&body, "/proof/strategy/precision", u32::MAX), "past the work limit");
}

#[test]
fn a_strategy_needs_a_number_of_rounds() {
    let played = samples::periodic_forward().statement.play(&playing(&[], &[]), &Limits::default());
    assert_eq!(played.unwrap_err().to_string(), "strategy: the statement has no number of rounds");
}
