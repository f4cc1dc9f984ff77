//! Problems whose programmes are small, or have a solution at all, only if their structure is used.

use crate::pieces::{assert_holds, solved};
use crate::*;
use seqbound::prove::Observer;
use seqbound::{Protocol, Rounds};
use std::sync::atomic::{AtomicUsize, Ordering};

/// A model of one round in the parameters x1 to x`count`, whose reward has a term for each neighbouring pair.
fn path(count: usize, domain: &str, term: impl Fn(&str, &str) -> String) -> String {
    let names = Vec::from_iter((1..=count).map(|i| format!("x{i}")));
    let declared: String = names
        .iter()
        .map(|name| format!("{name} = {{ {domain} }}\n"))
        .collect();
    let terms = Vec::from_iter(names.windows(2).map(|pair| term(&pair[0], &pair[1])));
    format!(
        "rounds = 1\nreward.last = '{}'\n[parameters]\n{declared}",
        terms.join(" + ")
    )
}

#[test]
fn a_quartic_in_many_variables_is_split_over_its_cliques() {
    let text = path(30, "range = [-1, 2]", |a, b| {
        format!("(1 - ({a}*{b} - 1)^2 - ({a} - 1)^2)")
    });
    assert_holds(&solved(&text), &int(29));
}

#[test]
fn many_variables_with_two_values_are_not_enumerated() {
    let outcome = solved(&path(24, "values = [-1, 2]", |a, b| {
        format!("({a} - {b})^2")
    }));
    assert_holds(&outcome, &int(9 * 23));
    assert_eq!(
        outcome
            .certificate
            .theorem()
            .lifted()
            .proof
            .unenumerated
            .len(),
        24
    );
}

#[test]
fn squares_in_free_variables_need_no_interior() {
    for reward in ["-(x^3 - 3*y^3)^2", "-(x^2 - 2*y^2)^2 - (x - y)^2"] {
        let text = format!(
            "rounds = 1\nparameters = {{ x = {{}}, y = {{}} }}\nreward.last = '2 + {reward}'"
        );
        assert_holds(&solved(&text), &int(2));
    }
}

#[test]
fn a_parameter_with_one_side_gets_the_other_from_a_cut() {
    for (constraints, reward, optimum) in [
        ("'r >= 0', 'r^2 >= 4'", "-r", -2),
        ("'r <= 1', 'r^2 >= 9'", "r", -3),
    ] {
        let text = format!(
            "rounds = 1\nconstraints = [{constraints}]\nparameters.r = {{}}\nreward.last = '{reward}'"
        );
        assert_holds(&solved(&text), &int(optimum));
    }
}

#[test]
fn a_cubic_on_a_polytope_is_closed_by_products_of_three_facets() {
    let text = include_str!("../../benches/problems/tiger.toml");
    let problem = seqbound::Problem::parse_process("p.toml", text, 2, Rounds::AsInFile).unwrap();
    let mut options = Options::default();
    options.gap = 1e-3;
    assert_holds(
        &problem.prove(&options).unwrap(),
        &ratio(-13894230, 100_000_000),
    );
}

#[test]
fn the_mass_of_each_class_of_memory_states_is_found_to_be_bounded() {
    let text = include_bytes!("../../benches/problems/cluster.toml");
    let protocol = Protocol::parse("p.toml", text, Rounds::Exactly(12)).unwrap();
    let outcome = seqbound::Problem::protocol(&protocol)
        .unwrap()
        .prove(&Options::default());
    assert_holds(&outcome.unwrap(), &ratio(65, 128));
}

/// The rows of the largest programme that a search solves, and its outcome.
fn rows_and<T>(search: impl FnOnce(Option<Observer>) -> T) -> (usize, T) {
    let most = Arc::new(AtomicUsize::new(0));
    let seen = most.clone();
    let outcome = search(Some(Arc::new(move |event| {
        if let Event::Stage(stage) = event
            && let Some(words) = stage.strip_suffix(" rows")
        {
            let rows = words.rsplit(' ').next().unwrap().parse().unwrap();
            seen.fetch_max(rows, Ordering::Relaxed);
        }
    })));
    (most.load(Ordering::Relaxed), outcome)
}

fn rows_and_outcome(text: &str) -> (usize, Outcome) {
    rows_and(|observer| proved(&model(text), |options| options.observer = observer))
}

#[test]
fn sign_symmetries_leave_only_the_invariant_monomials() {
    // The sides of x are written at different scales, so the copies of a block cannot share their matrix.
    let text = |side: &str| {
        format!(
            "rounds = 1\nconstraints = ['4*x <= 4', 'x >= -1', 'y^2 + z^2 == 1', '{side}']
            parameters = {{ x = {{}}, y = {{ range = [-1, 1] }}, z = {{ range = [-1, 1] }} }}
            reward.last = 'x^2*y*z + x^4'"
        )
    };
    let (symmetric, outcome) = rows_and_outcome(&text("y*z <= 1"));
    let (lopsided, _) = rows_and_outcome(&text("x + y + z <= 3"));
    assert!(2 * symmetric < lopsided, "{symmetric} and {lopsided}");
    let (lower, upper) = interval(&outcome);
    assert!(lower <= ratio(3, 2) && ratio(3, 2) <= upper && upper <= ratio(1_500_001, 1_000_000));
}

#[test]
fn value_functions_share_the_sign_symmetries_of_a_model_and_its_start() {
    let text = |start: &str| {
        format!(
            "rounds = 6\ncontrols.u = {{ range = [-1, 1] }}\nreward.each = 'x^2 - u^2/8'
            state.x = {{ start = '{start}', next = 'x/2 + u/2' }}"
        )
    };
    // Full thrust one way, until the last round.
    let best = |mut x: Rational| {
        let mut total = ratio(-5, 8);
        for _ in 0..6 {
            total += &x * &x;
            x = (x + int(1)) / int(2);
        }
        total
    };
    let (symmetric, outcome) = rows_and_outcome(&text("0"));
    assert_closes_on(&outcome, &best(int(0)));
    let (lopsided, outcome) = rows_and_outcome(&text("1/100"));
    assert_closes_on(&outcome, &best(ratio(1, 100)));
    assert!(symmetric < lopsided, "{symmetric} and {lopsided}");
}

#[test]
fn one_variable_may_have_a_high_degree() {
    let text = "rounds = 1\nparameters.x = { range = [0, 1] }\nreward.last = 'x - x^100/100'";
    assert_holds(&solved(text), &ratio(99, 100));
}

#[test]
fn every_relabelling_of_an_automaton_shrinks_its_programme_and_keeps_its_maximum() {
    let problem = seqbound::Problem::sequence(2, "00110", None).unwrap();
    let [(fewer, symmetric), (more, plain)] = [true, false].map(|symmetry| {
        rows_and(|observer| {
            let mut options = Options::default();
            (options.symmetry, options.observer) = (symmetry, observer);
            problem.prove(&options).unwrap()
        })
    });
    assert!(3 * fewer < 2 * more, "{fewer} and {more}");
    for outcome in [symmetric, plain] {
        assert_holds(&outcome, &ratio(27, 256));
    }
}
