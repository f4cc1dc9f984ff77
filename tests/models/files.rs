//! Model and process files: what they mean, and how bad ones are refused.

use crate::cases::{example, model};
use seqbound::model::{Builder, Domain, Rounds, parse_model, parse_process, read_model};
use seqbound::poly::{Poly, int, ratio};
use seqbound_verifier::format::{Clock, Number};

const CLEAN: &str = "rounds = 3
constraints = [\"u^2 + \u{3B1} <= 1\"]
[parameters]
\"α\" = { range = [\"-1/10\", \"1/3\"] }
[controls]
u = { range = [-1, 1] }
[state]
s = { start = \"1/1000\", next = \"s*α - u\" }
[reward]
each = \"s^2\"
";

#[test]
fn a_file_as_people_save_it_states_the_same_problem() {
    let typed = "# Größe\r\nrounds = 3\r\nconstraints = “u² + α ≤ 1”\r\n\
        [parameters]\r\nα = { range = [−0.1, 1/3] }\r\n[controls]\r\nu\u{A0}= { range = [-1.0, +1] }\r\n\
        [state]\r\ns = { start = 1e-3, next = 's·α − u' }\r\n[reward]\r\neach = \"s**2\"";
    let marked = format!("\u{FEFF}{typed}");
    for bytes in [
        typed.as_bytes().to_vec(),
        marked.as_bytes().to_vec(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        let problem = parse_model("m", bytes, Rounds::AsInFile).unwrap();
        assert_eq!(problem.statement, model(CLEAN).statement);
    }
}

#[test]
fn the_builder_states_the_same_problem_as_a_file() {
    let builder = Builder::new()
        .parameter("α", Domain::range(-0.1, "third"))
        .control("u", Domain::range(-1, 1))
        .constraint("u^2 + α <= 1")
        .state("s", ratio(1, 1000), "s*α - u")
        .define("third", 5)
        .reward("s^2")
        .define("third", "1/3");
    assert_eq!(
        builder.build(Some(3)).unwrap().statement,
        model(CLEAN).statement
    );
    let error = builder.invariant("s <= 2u").build(Some(3)).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("invariant 1:1:7: an operator is missing"),
        "{error}"
    );
}

#[test]
fn lists_repeat_and_rounds_have_numbers() {
    let text = "rounds = 7\ndefinitions = { a = [1, 2], b = '10*a' }\nreward = { each = ['b', 'a', 0], last = 'round + a/rounds' }";
    let stated = model(text).model;
    let rewards: Vec<_> = (1..=7)
        .map(|k| stated.reward(k).as_constant().unwrap())
        .collect();
    assert_eq!(rewards[..6], [10, 2, 0, 20, 1, 0].map(int));
    assert_eq!(rewards[6], int(17) + ratio(1, 7));
    assert_eq!((stated.phases.len(), stated.schedule.len()), (5, 6));
    let longer = parse_model("m", text, Rounds::Exactly(9)).unwrap();
    assert_eq!(longer.model.rounds, Some(9));
    let error = parse_model("m", "reward.each = '1/round'", Rounds::All).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("m:1:15: this changes with the round"),
        "{error}"
    );
}

#[test]
fn extents_follow_from_the_constraints() {
    let text = "rounds = 1\nconstraints = ['(x - 1000)^2 + 4*y^2 <= 25', '0 <= z <= y']\n\
        parameters = { x = {}, y.range = [-1e9, 1e9], z = {} }";
    let extents: Vec<_> = model(text)
        .model
        .unknowns()
        .map(|x| x.extent.clone())
        .collect();
    assert_eq!(
        extents,
        [
            (int(995), int(1005)),
            (int(0), ratio(5, 2)),
            (int(0), ratio(5, 2))
        ]
    );
}

#[test]
fn an_induction_is_written_with_the_round_or_with_a_clock() {
    let induction = |table: &str| {
        let text = format!("state.s = {{ start = 1, next = 's/2' }}\n[induction]\n{table}");
        parse_model("m", text, Rounds::All)
            .unwrap()
            .hints
            .induction
            .unwrap()
    };
    let (s, alpha) = (Poly::variable(0), Poly::variable(1));
    let harmonic = induction("invariants = ['s <= 2/(k + 1)', 's <= alpha']");
    assert_eq!(harmonic.clock, Clock::Harmonic);
    assert_eq!(
        harmonic.invariants,
        [&alpha + &alpha - &s - &s * &alpha, &alpha - &s]
    );
    let geometric = induction("rate = 0.5\ninvariants = 's <= 2*α'\ndivisors = [0]");
    assert_eq!(geometric.clock, Clock::Geometric(Number(ratio(1, 2))));
    assert_eq!(geometric.invariants, [&alpha + &alpha - &s]);
    assert_eq!(geometric.divisors, [Poly::default()]);
}

#[test]
fn bad_models_are_refused_with_place_and_cause() {
    let head = "rounds = 2\nparameters.a.range = [0, 1]\ncontrols.u.values = [0, 1]\nstate.s = { start = 1, next = 's' }\n";
    let many = format!("constraints = [{}]", "'a <= 1', ".repeat(1001));
    for (line, expected) in [
        (
            "[rewards]",
            "5:2: unknown key `rewards`: did you mean `reward`?",
        ),
        ("reward.each = 's + v'", "5:20: unknown name `v`"),
        (
            "reward.each = ['s', 's', '2s']",
            "5:28: an operator is missing",
        ),
        ("reward.each = []", "5:15: this list is empty"),
        (
            "reward.last = ['s', 'u']",
            "5:15: expected a number or an expression",
        ),
        ("reward.each = 'k*s'", "the number of the round is `round`"),
        (
            "constraints = ['s <= 1']",
            "5:16: this uses `s`, but constraints are on",
        ),
        (
            "constraints = ['a <= round']",
            "`round` changes with the round",
        ),
        ("constraints = ['a < 1']", "5:19: unexpected `<`"),
        ("invariants = ['s <= u']", "this uses `u`, but invariants"),
        ("cuts = ['s']", "a cut may use only parameters"),
        (
            "[reward]\nconstraints = []",
            "6:1: `constraints` is inside [reward] here",
        ),
        (
            "state.t = { start = 'u', next = 't' }",
            "5:21: this uses `u`, but a start",
        ),
        ("state.t = { start = 1 }", "the key `next` is missing"),
        (
            "state.a = { start = 1, next = 1 }",
            "5:7: the name `a` is taken",
        ),
        ("definitions = { b = 'c', c = 1 }", "unknown name `c`"),
        ("parameters.'b c' = {}", "`b c` is not a name"),
        ("parameters.b = [0, 1]", "expected { range = [low, high] }"),
        ("parameters.b.range = [0,5, 1]", "expected a list of 2"),
        (
            "parameters.b.range = [0, 'a']",
            "5:26: this must be a number",
        ),
        (
            "parameters.b = { range = [0, 1], values = [0] }",
            "not both",
        ),
        (
            "induction = { rate = 1, invariants = [] }",
            "strictly between 0 and 1",
        ),
        (
            "induction = { rate = 0.5, invariants = 's <= k' }",
            "with a rate",
        ),
        (&many, "past the limit of 1000"),
        ("parameters.b.range = [1, 0]", "5:23: the domain is empty"),
        ("parameters.b.values = []", "5:12: the domain is empty"),
        ("constraints = ['1 <= 0']", "5:16: the domain is empty"),
        ("constraints = ['a^2 + 1 == 0']", "the domain is empty"),
        ("constraints = ['a*u >= 2']", "the domain is empty"),
        (
            "constraints = ['a >= 2/3', 'a <= 1/3']",
            "5:28: the domain is empty",
        ),
    ] {
        let error = parse_model("m", format!("{head}{line}"), Rounds::AsInFile).unwrap_err();
        assert!(error.to_string().contains(expected), "{line}: {error}");
    }
    for (text, expected) in [
        ("", "`rounds` is missing"),
        ("rounds = 0", "from 1 to"),
        ("rounds = 2.5", "whole number"),
    ] {
        let error = parse_model("m", text, Rounds::AsInFile).unwrap_err();
        assert!(error.to_string().contains(expected), "{text}: {error}");
    }
    let error = read_model(&example("absent"), Rounds::AsInFile).unwrap_err();
    assert!(error.to_string().contains("absent.toml: "), "{error}");
}

#[test]
fn bad_processes_are_refused_with_place_and_cause() {
    let head = "rounds = 2\nanswers = ['x', 'y']\nstart = 'here'\nprocess.there.next = 'here'\nprocess.here.next = ";
    for (next, expected) in [
        (
            "'ther'",
            "5:21: unknown state `ther`: did you mean `there`?",
        ),
        ("{ x = 'here' }", "the key `y` is missing"),
        (
            "{ here = 0.5, there = 0.5 }",
            "unknown key `here`: the keys here are `x`, `y`",
        ),
        (
            "{ x = 'here', y = { here = 0.333, there = 0.666 } }",
            "sum to `999/1000`",
        ),
        (
            "{ x = 'here', y = { here = '2 - round^2', there = 'round^2 - 1' } }",
            "cannot be negative",
        ),
    ] {
        let error = parse_process("p", format!("{head}{next}"), 2, Rounds::AsInFile).unwrap_err();
        assert!(error.to_string().contains(expected), "{next}: {error}");
    }
}
