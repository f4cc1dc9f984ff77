//! The search on models with constraints on the state, kinks, roots and long horizons.

use super::played::{Played, find};
use crate::Problem;
use crate::budget::{Budget, Cancel};
use crate::poly::{Rational, int, ratio, to_f64};
use crate::problem::Rounds;
use seqbound_verifier::format::v2;

fn model(text: &str) -> Problem {
    Problem::parse_model("m", text, Rounds::AsInFile).unwrap()
}

/// The strategy that is found, once the verifier has confirmed its value.
fn played_within(problem: &Problem, budget: &Budget) -> Played {
    let played = find(&problem.model, budget).unwrap();
    let mut strategy = v2::Strategy::from(played.strategy.to_format());
    strategy.precision = played.precision;
    let [low, _] = (problem.statement.play(&strategy, &Default::default())).unwrap();
    assert!(low >= played.strategy.value);
    assert_eq!(Some(played.points.len()), problem.rounds());
    played
}

fn played(problem: &Problem) -> Played {
    played_within(problem, &Budget::default())
}

fn exact_total(text: &str) -> Rational {
    let played = played(&model(text));
    assert!(played.precision.is_none() && played.is_exact);
    played.strategy.value
}

fn assert_just_below(played: &Played, best: f64, within: f64) {
    let value = to_f64(&played.strategy.value);
    let rounding = 1e-14 * best.abs();
    assert!(
        value <= best + rounding && best - value < within,
        "{value} {best}"
    );
}

#[test]
fn a_limit_on_the_state_is_met_exactly() {
    let text = "rounds = 8\nconstraints = 'speed <= 2'\ncontrols.push.range = [-1, 1]
        state.speed = { start = 0, next = 'speed + push' }\nreward.each = 'speed - push^2'";
    assert_eq!(exact_total(text), ratio(89, 8));
}

#[test]
fn an_optimum_on_kinks_is_hit_exactly() {
    let text = "rounds = 4\ncontrols.order.range = [0, 2]
        definitions = { sales = [1, 3, 3, 1], left = 'stock + order - sales' }
        state.stock = { start = 0, next = 'left' }
        cost.each = 'max(left, -4*left) + abs(order - 1)/2'";
    assert_eq!(exact_total(text), int(-7));
}

#[test]
fn equalities_on_the_final_state_are_solved_exactly() {
    // The least effort that moves a mass by d in n steps, from rest to rest, is 12·d²/(n³ − n).
    for n in [6, 23] {
        let text = format!(
            "rounds = {n}\nfinal = ['x == 0', 'v == 0']\ncontrols.u.range = [-2, 2]\ncost.each = 'u^2'
            state = {{ x = {{ start = 3, next = 'x + v' }}, v = {{ start = 0, next = 'v + u' }} }}"
        );
        assert_eq!(exact_total(&text), ratio(-108, n * n * n - n));
    }
}

#[test]
fn an_equality_is_met_where_the_total_is_irrational() {
    // Shares of a cake go as the squares of the weights 1, 1/2, 1/4, …
    let text = "rounds = 7\ndiscount = 0.5\nfinal = 'cake == 0'\ncontrols.bite.range = [0, 2]
        state.cake = { start = 2, next = 'cake - bite' }\nreward.each = 'sqrt(bite)'";
    let best = (2.0 * (0..7).map(|k| 0.25f64.powi(k)).sum::<f64>()).sqrt();
    assert_just_below(&played(&model(text)), best, 1e-10);
}

#[test]
fn a_curved_constraint_on_an_irrational_state_is_approached_from_inside() {
    let text = "rounds = 3\nfinal = 'x^2 <= 2'\ncontrols.u.range = [0, 1]
        state.x = { start = 1, next = 'sqrt(x + u)' }\nreward.last = 'sqrt(x + u)'";
    assert_just_below(&played(&model(text)), 2f64.sqrt(), 1e-9);
}

#[test]
fn a_root_that_vanishes_at_the_optimum_is_hit() {
    // The point nearest in sum to three is the one whose weight outdoes the other two.
    let text = "rounds = 1\nparameters = { x.range = [-2, 5], y.range = [-2, 5] }
        cost.last = '3*sqrt((x - 1)^2 + (y - 1)^2) + sqrt((x - 4)^2 + (y - 5)^2) + sqrt((x - 1)^2 + y^2)'";
    assert_eq!(exact_total(text), int(-6));
}

#[test]
fn a_quotient_of_the_state_is_optimised() {
    let text = "rounds = 2\ncontrols.u.range = [0, 3]\nstate.x = { start = 0, next = 'u' }
        reward.each = 'x/(2 + x^2)'";
    assert_just_below(&played(&model(text)), 2f64.sqrt() / 4.0, 1e-12);
}

#[test]
fn chaotic_dynamics_are_enclosed_with_more_bits() {
    let text = "rounds = 400\nstate.x = { start = '1/3', next = '4*x*(1 - x)' }\nreward.last = 'x'";
    let played = played(&model(text));
    assert!(played.precision > Some(400) && !played.is_exact);
    assert!(played.strategy.value > int(0));
}

#[test]
fn a_long_run_is_found_from_shorter_ones() {
    for (states, length) in [(3, 20), (2, 3000)] {
        let k = f64::from(length / states + u32::from(length % states > 0));
        let problem = Problem::tick(states as usize, Some(length as usize)).unwrap();
        let best = ((k - 1.0) * (-1.0 / k).ln_1p()).exp() / k;
        assert_just_below(&played(&problem), best, 1e-8 * best);
    }
}

#[test]
fn an_even_ring_of_signs_is_cut_at_every_edge() {
    let each =
        |form: &dyn Fn(usize) -> String, joint| Vec::from_iter((0..60).map(form)).join(joint);
    let text = format!(
        "rounds = 1\nconstraints = [{}]\nparameters = {{ {} }}\nreward.last = '{}'",
        each(&|i| format!("'s{i}^2 == 1'"), ", "),
        each(&|i| format!("s{i} = {{}}"), ", "),
        each(
            &|i| format!("(1 - s{}*s{})/2", 7 * i % 60, 7 * (i + 1) % 60),
            " + "
        ),
    );
    assert_eq!(exact_total(&text), int(60));
}

#[test]
fn a_cancelled_search_still_has_a_strategy() {
    let cancel = Cancel::new();
    cancel.cancel();
    let budget = Budget::default().with_cancel(cancel);
    let text = "rounds = 100\nconstraints = 'x <= 0.6'\ncontrols.u.range = [0, 1]
        state.x = { start = 0.1, next = '1.7*(1 - u)*x - 0.7*((1 - u)*x)^2' }\nreward.each = 'u*x'";
    assert!(played_within(&model(text), &budget).strategy.value >= int(0));
}

#[test]
fn constraints_that_no_run_meets_give_no_strategy() {
    let problem = model(
        "rounds = 3\nfinal = 'x^2 - x >= 7'\ncontrols.u.range = [0, 1]
        state.x = { start = 0, next = 'x + u' }\nreward.each = 'x'",
    );
    assert!(find(&problem.model, &Budget::default()).is_none());
}
