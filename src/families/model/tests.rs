//! What the prover is handed for a model with derived quantities, which no public type shows.

use super::file;
use crate::poly::{Poly, Rational, int, ratio};
use crate::problem::input::Table;
use crate::problem::{Derived, Operation, Problem, Rounds};

fn read(text: &str) -> Problem {
    file::problem(
        Table::parse("m", text.as_bytes()).unwrap(),
        Rounds::AsInFile,
    )
    .unwrap()
}

fn extents(text: &str) -> Vec<(Rational, Rational)> {
    let problem = read(text);
    problem.model.unknowns().map(|x| x.extent.clone()).collect()
}

#[test]
fn the_ending_is_written_in_the_last_rounds_own_variables() {
    let problem = read(
        "rounds = 3\nfinal = 'abs(s) <= 1'\ninvariants = 's <= 9*sqrt(a)'\n\
         parameters.a.range = [1, 4]\ncontrols.u.range = [-1, 1]\n\
         state.s = { start = 'sqrt(a)', next = ['s + u', 's - u'] }\n\
         reward = { each = 'abs(s)', last = 'max(abs(s), u)' }",
    );
    let [root, u, size, _, final_size, s] = [1, 2, 3, 4, 5, 6].map(Poly::variable);
    let derived = |variable, operation| Derived {
        variable,
        operation,
    };
    let ending = &problem.model.ending;
    assert_eq!(
        ending.derived,
        [
            derived(4, Operation::Maximum(size, u.clone())),
            derived(5, Operation::Absolute(&s + u))
        ]
    );
    assert_eq!(ending.inequalities, [Poly::integer(1) - final_size]);
    assert_eq!(problem.hints.claims, [root.scaled(&int(9)) - s]);
    assert_eq!(problem.model.derived_controls(), 3);
    assert_eq!(
        (problem.model.parameters.len(), problem.model.controls.len()),
        (2, 4)
    );
}

#[test]
fn a_quantitys_extent_follows_from_the_states_that_can_be_reached() {
    let between = |low, high| (int(low), int(high));
    let head = "rounds = 4\ncontrols.u.range = [-1, 3]\nstate.s = { start = 0, next = 's + u' }\n";
    for (each, expected) in [
        ("abs(s)", between(0, 9)),
        ("max(s, -4*s)", between(-3, 12)),
        ("min(s, u)", between(-3, 3)),
        ("sqrt(s)", between(0, 3)),
        ("u/(1 + s^2)", between(-1, 3)),
        ("1/(4 + s)", (ratio(1, 13), int(1))),
    ] {
        let (low, high) = extents(&format!("{head}reward.each = '{each}'")).remove(1);
        // An end may be rounded outward to a short number.
        let slack = (&expected.1 - &expected.0) / int(16);
        assert!(
            low <= expected.0 && expected.0 <= &low + &slack,
            "{each}: {low}"
        );
        assert!(
            high >= expected.1 && expected.1 >= &high - &slack,
            "{each}: {high}"
        );
    }
    let limited = format!("constraints = 's <= 4'\n{head}reward.each = 'abs(s)'");
    assert_eq!(extents(&limited)[1], between(0, 4));
}

#[test]
fn an_unknown_with_no_range_is_bounded_by_the_conditions_of_its_rounds() {
    let text = "rounds = 3\nconstraints = ['abs(a - 100) <= 2', '0 <= u <= s']\n\
        parameters.a = {}\ncontrols.u = {}\nstate.s = { start = 1000, next = 's - u' }";
    let expected = [(98, 102), (0, 2), (0, 1000)];
    assert_eq!(
        extents(text),
        expected.map(|(low, high)| (int(low), int(high)))
    );
}

#[test]
fn a_false_claim_never_makes_a_model_empty() {
    let text = "rounds = 3\nconstraints = 's >= 1'\nreward.each = 'abs(s)'\n\
        state.s = { start = 2, next = '2*s', range = [-1, 0] }";
    assert_eq!(extents(text), [(int(2), int(8))]);
}

#[test]
fn a_long_run_is_not_followed_to_its_end() {
    let text = "rounds = 100000\ncontrols.u.range = [0, 1]\nreward.each = 'sqrt(s)'\n\
        state.s = { start = 0, next = 's/2 + 2*u' }";
    assert_eq!(extents(text)[1].0, int(0));
    assert!((int(2)..=ratio(9, 4)).contains(&extents(text)[1].1));
}

#[test]
fn a_word_in_a_file_has_the_symmetries_of_its_automaton() {
    let problem = read("[automaton]\nstates = 3\nword = '00101'");
    assert_eq!(problem.hints.chart.unwrap().symmetries.len(), 6);
}
