//! Each problem is proved, to an interval that holds the maximum derived in `cases`.

use crate::cases::{Case, example, examples, model, ordinary, upkeep};
use seqbound::model::{Builder, Domain, Problem, Rounds, read_model, sequence, tick};
use seqbound::poly::{Rational, int, ratio};
use seqbound::prove::{Event, Exactness, Options, Outcome, ProveError, prove};
use seqbound::verifier::format::Claim;
use std::sync::{Arc, Mutex};

fn options() -> Options {
    let mut options = Options::default();
    options.exactness = Exactness::Never;
    options
}

fn interval(outcome: &Outcome) -> (Rational, Rational) {
    let Claim::Interval { lower, upper } = outcome.certificate.theorem().claim().clone() else {
        panic!("the claim is not an interval");
    };
    (lower.expect("a strategy").0, upper.0)
}

fn assert_proved((name, problem, best): Case) {
    let outcome = prove(&problem, &options()).unwrap_or_else(|error| panic!("{name}: {error}"));
    let (lower, upper) = interval(&outcome);
    assert!(lower <= best && best <= upper, "{name}: {lower} to {upper}");
    assert!(
        &upper - &lower <= ratio(1, 1_000_000),
        "{name}: {lower} to {upper}"
    );
}

#[test]
fn the_examples_are_proved() {
    examples().into_iter().for_each(assert_proved);
}

#[test]
fn ordinary_problems_just_work() {
    ordinary().into_iter().for_each(assert_proved);
}

#[test]
fn words_are_proved() {
    assert_proved(("001", sequence(2, "001", None).unwrap(), ratio(8, 27)));
    assert_proved((
        "three symbols",
        sequence(1, "abca", None).unwrap(),
        ratio(1, 64),
    ));
    assert_proved((
        "inputs",
        sequence(1, "0110", Some("xxyx")).unwrap(),
        ratio(4, 27),
    ));
    assert_proved(("one symbol", sequence(1, "000", None).unwrap(), int(1)));
}

#[test]
fn the_tick_file_gives_the_bound_of_the_family() {
    let upper = |problem: Problem| interval(&prove(&problem, &options()).unwrap()).1;
    let file = upper(read_model(&example("models/tick"), Rounds::AsInFile).unwrap());
    let excess = file - upper(tick(2, Some(10)).unwrap());
    assert!(excess.pow(2) <= ratio(1, 1_000_000).pow(2), "{excess}");
}

#[test]
fn examples_are_proved_for_all_rounds() {
    let upper = |name: &str, rounds: usize| {
        let outcome = prove(
            &read_model(&example(name), Rounds::All).unwrap(),
            &options(),
        );
        outcome
            .unwrap()
            .certificate
            .theorem()
            .upper_at(rounds)
            .unwrap()
    };
    let coin = upper("models/coin", 100);
    assert!(
        ratio(99, 100).pow(99) / int(100) <= coin && coin <= ratio(101, 10_000),
        "{coin}"
    );
    let total = upper("models/upkeep", 200);
    assert!(upkeep(200) <= total && total <= int(51), "{total}");
}

#[test]
fn a_false_range_is_reported_and_not_assumed() {
    let problem = model(
        "rounds = 4\ncontrols.u.range = [0, 1]\nstate.s = { start = 0, next = 's + u', range = [0, 1] }\nreward.last = 's^2'",
    );
    let notes = Arc::new(Mutex::new(String::new()));
    let (mut options, heard) = (options(), Arc::clone(&notes));
    options.observer = Some(Arc::new(move |event| {
        if let Event::Note(note) = event {
            heard.lock().unwrap().push_str(note);
        }
    }));
    let (lower, upper) = interval(&prove(&problem, &options).unwrap());
    assert_eq!(lower, int(9));
    assert!(upper - lower <= ratio(1, 1_000_000));
    assert!(notes.lock().unwrap().contains("range"), "{notes:?}");
}

#[test]
fn a_domain_that_is_not_evidently_empty_is_reported_as_empty() {
    for constraints in [
        "'x^2 + y^2 <= 1', 'x + y >= 1.42'",
        "'x - y == 1', 'y - x == 1'",
    ] {
        let text = format!(
            "rounds = 1\nconstraints = [{constraints}]\nparameters = {{ x = {{}}, y = {{}} }}\nreward.last = 'x'"
        );
        let result = prove(&model(&text), &options());
        assert!(
            matches!(result, Err(ProveError::EmptyDomain)),
            "{constraints}: {result:?}"
        );
    }
}

#[test]
fn the_tutorial_builds_the_fishery_in_rust() {
    let builder = Builder::new()
        .control("effort", Domain::range(0, 1))
        .state("stock", "1/4", "left")
        .define("left", "stock + stock*(1 - stock) - effort*stock")
        .invariant("0 <= stock <= 1")
        .reward("effort * stock")
        .last_reward("left");
    let file = read_model(&example("models/fishery"), Rounds::AsInFile).unwrap();
    assert_eq!(builder.build(Some(6)).unwrap().statement, file.statement);
}
