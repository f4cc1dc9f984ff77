//! Problems whose programmes are small, or have a solution at all, only if their structure is used.

use crate::pieces::{assert_holds, solved};
use crate::*;
use seqbound::{Protocol, Rounds};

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
