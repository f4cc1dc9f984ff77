//! The search reaches known maxima, at points that are exactly feasible.

use crate::cases::{examples, model, ordinary};
use seqbound::model::{Model, Rounds, parse_model};
use seqbound::poly::{Rational, int, ratio, to_f64};
use seqbound::strategy::{Strategy, search};
use std::time::Instant;

/// Runs a strategy by plain substitution, and checks each constraint on the way.
fn replay(model: &Model, strategy: &Strategy) -> Rational {
    let mut state: Vec<_> = model
        .start
        .iter()
        .map(|s| s.evaluate(&strategy.parameters))
        .collect();
    let mut total = int(0);
    for round in 1..=model.rounds.unwrap() {
        let controls = strategy
            .controls
            .get(round - 1)
            .cloned()
            .unwrap_or_default();
        let point = [strategy.parameters.clone(), controls, state].concat();
        assert!(
            model
                .inequalities
                .iter()
                .all(|g| g.evaluate(&point) >= int(0))
        );
        assert!(
            model
                .equalities
                .iter()
                .all(|h| h.evaluate(&point) == int(0))
        );
        total += model.reward(round).evaluate(&point);
        state = model
            .phase(round)
            .next
            .iter()
            .map(|next| next.evaluate(&point))
            .collect();
    }
    total
}

fn found(model: &Model) -> Rational {
    let strategy = search(model, None).unwrap();
    assert_eq!(replay(model, &strategy), strategy.value);
    strategy.value
}

#[test]
fn rational_maxima_are_hit_exactly() {
    for (name, problem, best) in examples().into_iter().chain(ordinary()) {
        assert_eq!(found(&problem.model), best, "{name}");
    }
}

#[test]
fn irrational_maxima_are_approached_from_inside() {
    for (constraints, reward, best) in [
        ("'x^2 + y^2 <= 1'", "x + y", 2f64.sqrt()),
        ("'x^2 + y^2 == 1'", "x + y", 2f64.sqrt()),
        ("'x^2 + y^2 == 1'", "x + y/1000", 1.000_001_f64.sqrt()),
        ("'x^2 + y^2 == 2'", "x + 2*y", 10f64.sqrt()),
        ("'x^2 + y^2 + z^2 == 1', 'x == z'", "x + y + z", 3f64.sqrt()),
        ("'x^4 + y^4 <= 1'", "x + y", 2f64.powf(0.75)),
        ("'x*y == 1', 'x >= 0'", "-x - 2*y", -8f64.sqrt()),
        ("'y == x^2', 'z == y^2'", "x - z", 0.75 * 0.25f64.cbrt()),
    ] {
        let text = format!(
            "rounds = 1\nconstraints = [{constraints}]\nparameters = {{ x = {{}}, y = {{}}, z = {{}} }}\nreward.last = '{reward}'"
        );
        let value = to_f64(&found(&model(&text).model));
        assert!((value - best).abs() < 1e-11, "{constraints}: {value}");
    }
}

#[test]
fn a_domain_with_no_rational_point_has_no_strategy() {
    for constraint in ["x^2 == 2", "x^2 + y^2 == 3"] {
        let text = format!(
            "rounds = 1\nconstraints = '{constraint}'\nparameters = {{ x = {{}}, y = {{}} }}\nreward.last = 'x'"
        );
        assert_eq!(search(&model(&text).model, None), None);
    }
}

/// The reward is 1/2 + Re Π (x + iy)/2, so the best controls win by 2⁻ᴺ.
const FAINT: &str = "
    constraints = 'x^2 + y^2 + z^2 <= 1'
    controls = { x = {}, y = {}, z = {} }
    state.one = { start = 1, next = 'one' }
    state.re = { start = 1, next = '(re*x - im*y)/2' }
    state.im = { start = 0, next = '(re*y + im*x)/2' }
    reward.last = 'one/2 + (re*x - im*y)/2'";

#[test]
fn a_margin_too_small_for_floats_is_found() {
    for rounds in [5, 35, 100] {
        let problem = parse_model("m", FAINT, Rounds::Exactly(rounds)).unwrap();
        assert_eq!(
            found(&problem.model),
            ratio(1, 2) + ratio(1, 2).pow(rounds as i32)
        );
    }
}

#[test]
fn a_hundred_rounds_of_controls_on_a_sphere_converge() {
    for relation in ["<=", "=="] {
        let text = format!(
            "rounds = 100\nconstraints = 'x^2 + y^2 + z^2 {relation} 1'\ncontrols = {{ x = {{}}, y = {{}}, z = {{}} }}\n\
             reward.each = 'x + y*round/10 - z'"
        );
        let best: f64 = (1..=100)
            .map(|k| (2.0 + f64::from(k * k) / 100.0).sqrt())
            .sum();
        let value = to_f64(&found(&model(&text).model));
        assert!((value - best).abs() < 1e-8, "{value} {best}");
    }
}

#[test]
fn nonlinear_dynamics_are_steered_through_short_states() {
    // The state's square would double in length in each round. Each round is best at u = 1/√3.
    let text = "rounds = 40\ncontrols.u.range = [0, 1]\nstate.s = { start = 0, next = '(s^2 + u)/2' }\nreward.each = 'u - u^3'";
    let value = to_f64(&found(&model(text).model));
    assert!((value - 80.0 / 27f64.sqrt()).abs() < 1e-9, "{value}");
}

#[test]
fn a_value_too_long_to_write_is_given_up() {
    let text = "rounds = 40\nstate.s = { start = '1/3', next = 's*(1 - s)' }\nreward.last = 's'";
    assert_eq!(search(&model(text).model, None), None);
}

#[test]
fn a_deadline_that_has_passed_still_gives_a_feasible_strategy() {
    let problem = parse_model("m", FAINT, Rounds::Exactly(20)).unwrap();
    let strategy = search(&problem.model, Some(Instant::now())).unwrap();
    assert_eq!(replay(&problem.model, &strategy), strategy.value);
}

#[test]
fn a_malformed_model_has_no_strategy() {
    let sound = parse_model("m", FAINT, Rounds::Exactly(3)).unwrap().model;
    let strategy = search(&sound, None).unwrap();
    let faults: [fn(&mut Model); 4] = [
        |model| model.schedule.clear(),
        |model| model.start.clear(),
        |model| model.controls[0].values = Some(Vec::new()),
        |model| model.last = seqbound::poly::Poly::variable(99),
    ];
    for fault in faults {
        let mut model = sound.clone();
        fault(&mut model);
        assert_eq!(search(&model, None), None);
        assert!(strategy.states(&model).is_empty());
    }
}
