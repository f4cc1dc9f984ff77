//! The theorem as a referee reads it.

use crate::build::interval;
use crate::samples::*;
use crate::*;
use serde_json::json;

#[track_caller]
fn shows(body: &Body, parts: &[&str]) {
    let shown = proves(body).to_string();
    parts.iter().for_each(|part| assert!(shown.contains(part), "no `{part}` in\n{shown}"));
}

#[test]
fn a_model_is_laid_out_in_its_own_sense() {
    let expected = "\
Minimise the total cost over 2 rounds, where round k counts (1/2)^(k - 1), of this model.
  controls, chosen in each round:
    u real
  start:
    x = 0
  each round:
    subject to x <= 1/2
    x' = u + x
    cost = u^2
  after the last round's move, subject to:
    x = 3
  lower = 27/8 (3.375)
  upper = 27/8 (3.375)
  the minimum is exactly 27/8";
    assert_eq!(proves(&cost()).to_string(), expected);
    assert!(expected.starts_with(&cost().statement.lay_out(&Names::default(), false, &Limits::default()).unwrap()));
}

#[test]
fn the_proof_of_a_cost_gives_the_lower_bound() {
    let loose = with(&cost(), "/claim", interval(Some("-4"), "-3"));
    let line = proves(&loose).to_json("");
    assert_eq!([&line["sense"], &line["lower"], &line["upper"]], ["min", "3/1", "4/1"]);
    assert_eq!(line["statement"], loose.statement.describe(&Limits::default()).unwrap());
    assert_eq!(proves(&unplayed(loose.clone())).to_json("").get("upper"), Some(&json!(null)));
    shows(&unplayed(loose), &["lower = 3\n", "no upper bound, and no run is shown to exist"]);
    let line = proves(&periodic_backward()).to_json("");
    assert_eq!([&line["sense"], &line["formula"], &line["limit"]], ["min", "-8/3", "-8/3"]);
    shows(&periodic_backward(), &["the minimum is at least -8/3", "round 2 of every 2:", "no run is shown to exist"]);
    assert_eq!(proves(&pieces()).to_json("").get("sense"), None);
}

#[test]
fn derived_quantities_stand_as_they_are_written() {
    shows(&roots(), &["s = sqrt(p)\n", "reward = min((1/u), 5) + s\n", "a run must have u != 0", "max(s, 0) <= 2"]);
    shows(&pieces(), &["abs(x) - 2*x + y"]);
    // The last reward mentions a quantity that the phases define in different ways.
    let uneven = remodelled(points(2, 2), |model| {
        model.ending.last = poly("u a", "a");
        model.phases.push(Phase { derived: vec![Derived::Absolute(poly("u", "u"))], ..model.phases[0].clone() });
    });
    let words = uneven.statement.describe(&Limits::default()).unwrap();
    assert!(
        words.contains("let #1 = abs(-1 + u + s)") && words.contains("let #1 = abs(u)") && words.ends_with("reward #1"),
        "{words}"
    );
}

#[test]
fn nested_quantities_do_not_grow_exponentially() {
    let twice = |n: u32| vec![Term(number("1"), vec![(n, 1)])];
    let derived = (0..200).map(|n| Derived::Maximum(twice(n), twice(n))).collect();
    let model =
        Model { parameters: vec![build::free("x")], derived, ..draft::Draft::new("").model(Some(1), &[], "0", "0") };
    assert!(draft::stated(model).describe(&Limits::default()).unwrap().len() < 20_000);
}

#[test]
fn tables_have_the_authors_names() {
    shows(
        &process(),
        &[
            r#"in "heads": "bright" with probability 3/4 or "dull" with probability 1/4"#,
            r#""tails"  "say tails"  1       "heads" with probability 1/2"#,
        ],
    );
    shows(&kronecker(), &[r#""all up"  1            "Z"       "all up" | "failed""#, "fully separable"]);
    shows(&sum(), &[r#"P("0") - P("00"), where"#, r#"the outputs "0", "1""#]);
    shows(&quantum_tick(), &["a quantum automaton with 2 levels"]);
    shows(&ppt(), &["with a positive partial transpose across parts of dimensions 2 and 2"]);
    shows(&semidefinite(), &["[[1 + a, b + (-c)*sqrt(-1)], [b + (c)*sqrt(-1), 1 - a]] positive semidefinite"]);
}

#[test]
fn a_region_is_laid_out_without_its_coordinates() {
    let inequalities = vec![poly("p0", "1/2 - p0")];
    let region = Region { parameters: vec![build::range("t", "0", "1")], inequalities, ..Region::default() };
    let statement = with(&ppt(), "/statement/game/player/iid", region).statement;
    let shown = statement.lay_out(&Names::default(), false, &Limits::default()).unwrap();
    assert!(shown.contains("\n  parameters:\n    t in [0, 1]\n  constraints:\n    p0 <= 1/2\n"), "{shown}");
}

#[test]
fn names_are_quoted_and_stay_out_of_the_one_line() {
    let renamed = with(&kronecker(), "/names/memory/0", "\u{1b}[2J\"\n  lower = 9");
    shows(&renamed, &[r#""\u{1b}[2J\"\n  lower = 9""#]);
    assert_eq!(proves(&renamed).statement(), proves(&kronecker()).statement());
    let supplied = |memory: &[&str]| {
        proves(&kronecker())
            .lay_out(&Names { memory: memory.iter().map(|&name| name.into()).collect(), ..Names::default() }, false)
    };
    assert!(supplied(&["a", "b"]).contains(r#""a" | "b""#) && supplied(&["a", "a"]).contains("0 | 1"));
}

#[test]
fn long_fractions_are_outward_decimals_unless_asked_for() {
    let body = with(&cost(), "/claim", interval(Some("-27/8 + -1e-30"), "-27/8 + 1e-30"));
    let body = with(&body, "/statement/model/controls/0", build::range("u", "-1/3 + -1e-30", "3"));
    let body = with(&body, "/proof/case/pieces/layers/0/0/tree/step/1/0/0/squares/0/constraints", [2]);
    shows(
        &body,
        &[
            "lower = 3.37499999999 (rounded down)",
            "upper = 3.37500000001 (rounded up)",
            "[-~0.333333333333, 3]",
            "--exact",
        ],
    );
    let exact = proves(&body).lay_out(&body.names, true);
    assert!(exact.contains(&rational("27/8 + 1e-30").to_string()) && !exact.contains('~'), "{exact}");
}

#[test]
fn theorems_of_version_1_say_what_they_leave_out() {
    let samples = std::collections::BTreeMap::from_iter(frozen("samples"));
    for (name, words) in [
        ("magic", "single-qubit stabiliser states, unentangled between rounds"),
        ("game", "unentangled between rounds"),
        ("protocol", "a fully separable state"),
    ] {
        let theorem = check(&samples[name]).unwrap();
        assert!(theorem.statement().contains(words) && theorem.to_string().contains(words), "{name}");
    }
    for (name, is_played) in [("game", false), ("forward_harmonic", false), ("chain", true)] {
        assert_eq!(
            check(&samples[name]).unwrap().to_string().contains("no run is shown to exist"),
            !is_played,
            "{name}"
        );
    }
}
