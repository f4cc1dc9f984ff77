//! Both gradients against finite differences, and one-sided derivatives at kinks.

use super::{GUESS, assert_near, assert_refused, design, hundredths, magic};
use seqbound::policy::Design;
use seqbound::poly::{Rational, int, ratio};
use seqbound::quantum::Facets;

/// `(ν(x + εd) − ν(x))/ε` for `ε = 1/steps`.
fn difference(
    design: &Design,
    policy: &[Rational],
    direction: &[i64],
    degree: usize,
    steps: i64,
) -> f64 {
    let shift = |(x, &d): (&Rational, &i64)| x + ratio(d, steps);
    let moved: Vec<_> = policy.iter().zip(direction).map(shift).collect();
    let bound = |policy| design.bound(policy, degree).unwrap().value;
    (bound(&moved) - bound(policy)) * steps as f64
}

/// A direction and its opposite.
fn both_ways(direction: &[i64]) -> [Vec<f64>; 2] {
    [1, -1].map(|sign| direction.iter().map(|&d| (sign * d) as f64).collect())
}

/// The dual gradient and the derivatives on both sides all match a central difference that is not 0.
fn assert_smooth(design: &Design, policy: &[Rational], direction: &[i64], degree: usize) {
    let sides = [2000, -2000].map(|steps| difference(design, policy, direction, degree, steps));
    let central = sides[0].midpoint(sides[1]);
    assert!(central.abs() > 0.02, "{central}");
    let gradient = design.bound(policy, degree).unwrap().gradient;
    let dual = gradient.iter().zip(direction).map(|(g, &d)| g * d as f64);
    assert_near(dual.sum(), central, 1e-3);
    let one_sided = design
        .derivatives(policy, &both_ways(direction), degree, 2)
        .unwrap();
    assert_near(one_sided[0], central, 1e-3);
    assert_near(-one_sided[1], central, 1e-3);
}

#[test]
fn a_policy_in_the_start_the_dynamics_and_the_rewards() {
    let design = design(
        r#"
        rounds = 3
        policy = { first = { range = [0, 1] }, decay = { range = [0, 1] }, price = { range = [0, 2] } }
        controls.u = { range = [0, 1] }
        state.s = { start = "first^2", next = "decay*s + u/2" }
        reward = { each = "s - price*u^2", last = "-price*s^2/8" }
        "#,
    );
    for direction in [[1, 0, 0], [0, 1, 0], [0, 0, 1]] {
        assert_smooth(&design, &hundredths(&[60, 70, 110]), &direction, 2);
    }
}

#[test]
fn a_model_that_is_linear_in_its_state() {
    let design = design(
        r#"
        rounds = 4
        policy.leak = { range = [0, 1] }
        parameters.a = { range = [0, 1] }
        state.s = { start = 1, next = "s * a * (1 - leak)" }
        reward.last = "4 * s * (1 - a)"
        "#,
    );
    // The bound is 4·(27/256)·(1 − leak)³.
    let slope = design.bound(&hundredths(&[20]), 3).unwrap();
    assert_near(slope.value, 27.0 / 64.0 * 0.512, 1e-6);
    assert_near(slope.gradient[0], -81.0 / 64.0 * 0.64, 1e-4);
    assert_smooth(&design, &hundredths(&[20]), &[1], 3);
}

#[test]
fn a_magic_state_test_on_one_facet_and_on_all() {
    let policy = hundredths(&[
        70, -10, -15, -5, 30, 10, 15, 5, 40, -20, -12, -17, 60, 20, 12, 17,
    ]);
    let direction = [1, 0, -1, 0, -1, 0, 1, 0, 0, 2, 0, 1, 0, -2, 0, -1];
    for facets in [Facets::One, Facets::All] {
        assert_smooth(&magic(2, 2, facets), &policy, &direction, 1);
    }
}

#[test]
fn every_coordinate_of_a_magic_state_test_with_three_configurations() {
    let design = magic(3, 3, Facets::One);
    let povms = [
        [40, -10, -13, -5, 30, 4, 9, 7, 30, 6, 4, -2],
        [25, -9, -3, -12, 35, 2, -8, 3, 40, 7, 11, 9],
        [20, -8, -11, -6, 25, -7, 1, -12, 55, 15, 10, 18],
    ];
    let policy = hundredths(povms.as_flattened());
    let gradient = design.bound(&policy, 1).unwrap().gradient;
    for c in (0..36).filter(|c| c % 12 >= 4) {
        // What an effect gains, the first of its POVM loses.
        let first = c / 12 * 12 + c % 4;
        let direction: Vec<i64> = (0..36)
            .map(|n| i64::from(n == c) - i64::from(n == first))
            .collect();
        let expected = difference(&design, &policy, &direction, 1, 5000);
        assert_near(gradient[c] - gradient[first], expected, 2e-3);
    }
}

/// The derivatives to the left and to the right are these, as finite differences confirm, and the dual
/// gradient lies between them.
fn assert_kink(text: &str, at: Rational, left: f64, right: f64) {
    let (design, policy) = (design(text), [at]);
    let found = design.derivatives(&policy, &both_ways(&[1]), 2, 2).unwrap();
    assert_near(found[0], right, 1e-3);
    assert_near(-found[1], left, 1e-3);
    assert_near(difference(&design, &policy, &[1], 2, 2000), right, 5e-3);
    assert_near(difference(&design, &policy, &[1], 2, -2000), left, 5e-3);
    let dual = design.bound(&policy, 2).unwrap().gradient[0];
    assert!((left - 1e-3..=right + 1e-3).contains(&dual), "{dual}");
}

#[test]
fn a_kink_where_two_parameters_are_worst() {
    assert_kink(GUESS, ratio(1, 2), -2.0, 2.0);
}

#[test]
fn a_kink_where_two_finite_cases_are_worst() {
    assert_kink(
        &GUESS.replace("range = [0, 1]", "values = [0, 1]"),
        ratio(1, 2),
        -2.0,
        2.0,
    );
}

#[test]
fn a_kink_where_the_policy_removes_the_control() {
    // The bound is 2·max(2x, −x), and at x = 0 no polynomial mentions u.
    let text = r#"
        rounds = 3
        policy.x = { range = [-1, 1] }
        controls.u = { range = [-1, 2] }
        state.s = { start = 0, next = "s + x*u" }
        reward.last = "s"
    "#;
    assert_kink(text, int(0), -2.0, 4.0);
}

#[test]
fn a_kink_of_the_type_i_error() {
    // One round, in which the player's best axes are both x and y.
    let design = magic(2, 1, Facets::One);
    let policy = hundredths(&[50, -20, -20, -10, 50, 20, 20, 10, 50, 0, 0, 0, 50, 0, 0, 0]);
    let mut direction = [0; 16];
    (direction[1], direction[5]) = (-1, 1);
    let found = design
        .derivatives(&policy, &both_ways(&direction), 1, 1)
        .unwrap();
    assert_near(
        found[0],
        difference(&design, &policy, &direction, 1, 10_000),
        1e-3,
    );
    assert_near(
        -found[1],
        difference(&design, &policy, &direction, 1, -10_000),
        1e-3,
    );
    assert_near(found[0] + found[1], 1.0, 1e-3);
}

#[test]
fn alternation_finds_the_value_function_with_the_least_slope() {
    // The bound is x. At x = 0 the state is at the edge of its range, so every slope from 1 up is optimal.
    let design = design(
        r#"
        rounds = 2
        policy.x = { range = [0, 1] }
        state.s = { start = 0, next = "x", range = [0, 1] }
        reward.last = "s"
        "#,
    );
    let derivative = |alternations| {
        design
            .derivatives(&[int(0)], &[vec![1.0]], 1, alternations)
            .unwrap()[0]
    };
    assert!(derivative(0) > 1.1, "{}", derivative(0));
    assert_near(derivative(3), 1.0, 1e-3);
}

#[test]
fn directions_and_degrees_are_checked() {
    let (design, policy) = (design(GUESS), [int(0)]);
    let along = |direction: &[f64]| design.derivatives(&policy, &[direction.to_vec()], 2, 0);
    assert_refused(along(&[1.0, 0.0]), "has 2 coordinates");
    assert_refused(along(&[f64::NAN]), "not finite");
    assert_eq!(along(&[0.0]).unwrap(), [0.0]);
    assert_near(along(&[1000.0]).unwrap()[0], -4000.0, 1.0);
    assert_refused(design.bound(&policy, 0), "the degree is 0");
}
