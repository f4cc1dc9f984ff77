//! Model files with policies, and the files that a policy is written as.

use super::{GUESS, assert_near, assert_refused, design, hundredths, magic};
use seqbound::model::{Rounds, parse_model};
use seqbound::policy::Design;
use seqbound::quantum::{Facets, Magic};

#[test]
fn a_written_model_states_the_same_problem() {
    let text = r#"
        rounds = 9
        constraints = ["u <= 0.9"]
        [policy]
        "θ" = { range = [0, 1] }
        mix = { simplex = 2 }
        [controls]
        u = { range = [0, 1] }
        [definitions]
        tiny = 0.1234567890123456789012345
        gain = ["θ * mix_0", "mix_1"]
        [state]
        s = { start = "θ", next = "gain*s + tiny*u" }
        [reward]
        last = "s"
    "#;
    let design = Design::parse("model.toml", text, Rounds::Exactly(3)).unwrap();
    let policy = hundredths(&[30, 25, 75]);
    let written = design.to_toml(&policy).unwrap().unwrap();
    let read = parse_model("written.toml", written, Rounds::AsInFile).unwrap();
    assert_eq!(read.statement, design.problem(&policy).unwrap().statement);
    assert_eq!(read.model.rounds, Some(3));
}

#[test]
fn a_written_test_states_the_same_problem() {
    let design = magic(3, 4, Facets::All);
    let point: Vec<f64> = (0..36).map(|c| f64::from(c).sin()).collect();
    let policy = design.round(&point).unwrap();
    let written = design.to_toml(&policy).unwrap().unwrap();
    let read = Magic::parse("test.toml", written.as_bytes(), Rounds::AsInFile).unwrap();
    assert_eq!(
        read.problem().unwrap().statement,
        design.problem(&policy).unwrap().statement
    );
}

#[test]
fn rounds_that_agree_at_one_policy_keep_their_own_derivatives() {
    let design = design("rounds = 2\npolicy.x = { range = [0, 2] }\nreward.each = ['x', 'x^3']");
    assert_near(
        design.bound(&hundredths(&[100]), 1).unwrap().gradient[0],
        4.0,
        1e-6,
    );
}

#[test]
fn bad_policies_are_refused_with_their_cause() {
    let line = "policy.guess = { range = [-1, 2] }";
    let cases = [
        ("", "add a [policy] table"),
        ("policy.guess = 1", "model.toml:3:16: expected { range"),
        ("policy.guess = {}", "expected { range"),
        (
            "policy.guess = { range = [0, 1], simplex = 2 }",
            "expected { range",
        ),
        ("policy.guess = { simplx = 2 }", "unknown key"),
        (
            "policy.guess = { range = [1, 1] }",
            "must start below its end",
        ),
        ("policy.guess = { range = [0, 1e90] }", "too wide"),
        ("policy.guess = { simplex = 1 }", "from 2 to 256"),
        ("policy.guess = { povm = 2, dimension = 99 }", "from 2 to 8"),
        (
            "policy.guess = { povm = 200, dimension = 8 }",
            "the number of variables",
        ),
        ("policy.'a b' = { simplex = 2 }", "is not a name"),
        ("policy.truth = { range = [0, 1] }", "is taken"),
        (
            "policy.guess = { range = [0, 1] }\nconstraints = ['truth <= guess']",
            "a constraint uses the policy's",
        ),
    ];
    for (replacement, cause) in cases {
        let text = GUESS.replace(line, replacement);
        assert_refused(Design::parse("model.toml", text, Rounds::AsInFile), cause);
    }
    assert_refused(
        Design::parse("model.toml", GUESS, Rounds::All),
        "a fixed number of rounds",
    );
    assert_refused(
        parse_model("model.toml", GUESS, Rounds::AsInFile),
        "seqbound optimize model",
    );
}
