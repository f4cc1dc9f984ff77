use crate::*;
use seqbound::model::{sequence, tick};
use seqbound::quantum::Protocol;

fn insisting(problem: &Problem) -> Outcome {
    proved(problem, |options| options.exactness = Exactness::Required)
}

#[track_caller]
fn assert_exactly(problem: &Problem, maximum: Rational) {
    let outcome = insisting(problem);
    assert_eq!(outcome.inexact, None);
    assert_eq!(interval(&outcome), (maximum.clone(), maximum));
}

#[test]
fn automata_and_protocols_have_exact_optima() {
    assert_exactly(&tick(2, Some(8)).unwrap(), ratio(27, 256));
    assert_exactly(&tick(3, Some(4)).unwrap(), ratio(81, 256));
    assert_exactly(&sequence(2, "00101", None).unwrap(), ratio(512, 3125));
    assert_exactly(
        &Protocol::ghz(Rounds::Exactly(4))
            .unwrap()
            .problem()
            .unwrap(),
        ratio(9, 16),
    );
}

#[test]
fn an_optimum_of_zero_on_a_whole_curve_is_exact() {
    let square = "rounds = 1\nparameters.x.range = [-2, 2]\nparameters.y.range = [-2, 2]\n";
    for reward in ["-(x^2 + y^2 - 1)^2", "-(y - x^2)^2*(3 + x)"] {
        assert_exactly(&model(&format!("{square}reward.last = '{reward}'")), int(0));
    }
}

#[test]
fn an_irrational_optimum_leaves_an_interval_and_a_reason() {
    let outcome = insisting(&model(
        "rounds = 1\nconstraints = ['x^2 <= 2']\nparameters.x.range = [0, 2]\nreward.last = 'x'",
    ));
    let (lower, upper) = interval(&outcome);
    assert!(lower.pow(2) < int(2) && int(2) < upper.pow(2) && upper - lower < ratio(1, 1_000_000));
    let reason = outcome.inexact.unwrap();
    assert!(reason.contains("irrational"), "{reason}");
}

#[test]
fn a_cheap_problem_is_exact_unasked() {
    let outcome = prove(&tick(2, Some(5)).unwrap(), &Options::default()).unwrap();
    assert!(
        outcome
            .certificate
            .theorem()
            .to_string()
            .contains("the maximum is exactly 4/27")
    );
}

#[test]
fn equal_bounds_are_tried_once_every_case_has_met_the_gap() {
    let problem = seqbound::model::tick(2, Some(32)).unwrap();
    let outcome = proved(&problem, |options| options.exactness = Exactness::IfCheap);
    assert!(matches!(case(&outcome), Case::Split { .. }));
    assert_eq!(interval(&outcome), (cyclic(2, 32), cyclic(2, 32)));
}
