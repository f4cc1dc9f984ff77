//! Models whose unknowns are rows of probabilities: the value when the state is observed, and the vertices.

use seqbound::poly::{Rational, int, ratio};
use seqbound::verifier::format::v2::{Case, Claim};
use seqbound::{Event, Options, Outcome, Problem, Rounds};
use std::sync::Arc;

fn process(text: &str, states: usize) -> Problem {
    Problem::parse_process("p.toml", text, states, Rounds::AsInFile).unwrap()
}

fn model(text: &str) -> Problem {
    Problem::parse_model("m.toml", text, Rounds::AsInFile).unwrap()
}

fn bounds(outcome: &Outcome) -> (Option<Rational>, Rational) {
    // A search that is cancelled may have found a strategy, and may then note how wide the interval is.
    let is_about_width = |note: &&String| note.contains("over 1%") || note.contains("may exist");
    assert_eq!(
        outcome.notes.iter().find(|note| !is_about_width(note)),
        None
    );
    match outcome.certificate.theorem().claim() {
        Claim::Interval { lower, upper } => (lower.clone().map(|x| x.0), upper.0.clone()),
        other => panic!("no interval: {other:?}"),
    }
}

/// The upper bound that stands when the search for a strategy begins.
fn first_bound(problem: &Problem) -> Rational {
    let mut options = Options::default();
    let cancel = options.cancel.clone();
    options.observer = Some(Arc::new(move |event| {
        if matches!(event, Event::Stage(name) if name.contains("strategy")) {
            cancel.cancel();
        }
    }));
    bounds(&problem.prove(&options).unwrap()).1
}

/// Asserts that the maximum is proved exactly, by the direct rule.
#[track_caller]
fn assert_at_a_vertex(problem: &Problem, maximum: Rational) {
    let outcome = problem.prove(&Options::default()).unwrap();
    assert_eq!(bounds(&outcome), (Some(maximum.clone()), maximum));
    let case = &outcome.certificate.theorem().lifted().proof.case;
    assert!(matches!(case, Case::Direct { .. }));
}

/// A ring of cells that each show their own number. One answer moves on with probability 2/3, and the other stays.
/// Each move earns 1.
fn ring(cells: usize, header: &str) -> String {
    let cell = |i: usize| {
        let (next, (go, stay)) = ((i + 1) % cells, (i % 2, 1 - i % 2));
        format!(
            "c{i} = {{ signal = {i}, payoff.{go} = '2/3', \
             next = {{ {go} = {{ c{next} = '2/3', c{i} = '1/3' }}, {stay} = 'c{i}' }} }}\n"
        )
    };
    let cells = String::from_iter((0..cells).map(cell));
    format!("{header}\nanswers = [0, 1]\nstart = 'c0'\n[process]\n{cells}")
}

#[test]
fn a_process_with_hundreds_of_states_has_its_observed_value() {
    let problem = process(&ring(330, "rounds = 6"), 1);
    let outcome = problem.prove(&Options::default()).unwrap();
    assert_eq!(bounds(&outcome), (Some(int(4)), int(4)));
}

#[test]
fn long_values_are_rounded_up_by_a_share_of_their_own_size() {
    // Each round goes on with probability at most 1/7, and only a run that lasts earns anything.
    let text = "rounds = 150\nanswers = [0, 1]\nstart = 'on'\n[process]\noff.next = 'off'\n\
                on = { last = 1, next = { 0 = { on = '1/7', off = '6/7' }, 1 = 'off' } }";
    let share = first_bound(&process(text, 2)) * int(7).pow(150) - int(1);
    assert!(int(0) < share && share < ratio(1, 1 << 50), "{share}");
}

#[test]
fn a_model_file_proves_the_signs_of_its_state_round_by_round() {
    let text = |turn: &str| {
        format!(
            "rounds = 5\nparameters.p.range = [0, 1]\nreward.each = 'y*p'\n\
             state.x = {{ start = 1, next = 'x*(1 - p)' }}\nstate.y = {{ start = 0, next = '{turn}' }}"
        )
    };
    // Were p chosen afresh, all the mass would move to y at once, and earn 1/2 in rounds 2 to 5.
    assert_eq!(first_bound(&model(&text("x*p/2 + y"))), int(2));
    // Here y may be negative, so no coefficient of it can be raised. The bound must come from elsewhere.
    assert!(first_bound(&model(&text("x*p/2 - y"))) > int(0));
}

#[test]
fn a_bit_wins_the_random_access_code_three_times_in_four() {
    let text = include_str!("../../examples/processes/random-access.toml");
    assert_at_a_vertex(&process(text, 2), ratio(3, 4));
}

#[test]
fn rows_that_are_read_twice_or_three_times_have_bernstein_coefficients() {
    // The greatest coefficient is at the vertex b = c = 1, and every other one enters the witness.
    let text = "rounds = 1\nconstraints = ['a + b <= 1']\n\
                reward.last = 'b^3 + a^2*b*c - a*c^2 + b^2*c^2 + a*b/2'\n\
                [parameters]\na.range = [0, 1]\nb.range = [0, 1]\nc.range = [0, 1]";
    assert_at_a_vertex(&model(text), int(2));
}

#[test]
fn a_vertex_that_breaks_another_constraint_is_no_strategy() {
    let text = "rounds = 1\nconstraints = ['a + 2*b <= 2']\nreward.last = 'a*b + a + b'\n\
                [parameters]\na.range = [0, 1]\nb.range = [0, 1]";
    let (lower, upper) = bounds(&model(text).prove(&Options::default()).unwrap());
    assert_eq!(lower, Some(int(2)));
    assert!(upper - int(2) <= ratio(1, 1_000_000));
}
