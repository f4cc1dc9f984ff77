//! Quadratics on boxes for long runs, and spatial branch and bound for one round.

use crate::*;
use seqbound::poly::to_f64;
use seqbound::verifier::format::v2;

fn within(text: &str, rel_gap: f64) -> Outcome {
    let problem = seqbound::Problem::parse_model("m.toml", text, Rounds::AsInFile).unwrap();
    let mut options = Options::default();
    options.rel_gap = Some(rel_gap);
    problem.prove(&options).unwrap()
}

/// That the interval holds a number which is known to nine digits, and is as narrow as was asked.
#[track_caller]
fn assert_encloses(outcome: &Outcome, optimum: f64) {
    let theorem = outcome.certificate.theorem();
    let [lower, upper] = [theorem.lower(), theorem.upper()].map(|end| to_f64(&end.unwrap()));
    let error = 1e-9 * optimum.abs();
    assert!(
        lower - error <= optimum && optimum <= upper + error,
        "{optimum} is not in [{lower}, {upper}]"
    );
    assert_eq!((&outcome.too_wide, &outcome.notes), (&None, &Vec::new()));
}

fn layers(outcome: &Outcome) -> &[Vec<v2::Node>] {
    match &outcome.certificate.theorem().lifted().proof.case {
        v2::Case::Pieces { layers, .. } => layers,
        other => panic!("no pieces: {other:?}"),
    }
}

/// The greatest total of all the runs of a model with one state, where `round` gives the reward and the next state.
fn best_of_all(state: f64, rounds: u32, round: &impl Fn(f64, f64) -> Option<(f64, f64)>) -> f64 {
    let total = |on: f64| {
        let (reward, next) = round(state, on)?;
        Some(
            reward
                + if rounds > 1 {
                    best_of_all(next, rounds - 1, round)
                } else {
                    0.0
                },
        )
    };
    [0.0, 1.0]
        .into_iter()
        .filter_map(total)
        .fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn a_switch_that_chatters_gets_the_best_of_all_its_runs() {
    let outcome = within(
        "rounds = 20\nconstraints = ['x <= 0.75']\ncontrols.on.values = [0, 1]\n\
         state.x = { start = 0.1, next = 'max(0.8*x - 0.2*x^2 + 0.35*on - 0.03, 0)' }\n\
         reward.each = '-abs(x - 0.55) - 0.05*on'",
        1e-5,
    );
    let round = |x: f64, on: f64| {
        let next = (0.8 * x - 0.2 * x * x + 0.35 * on - 0.03).max(0.0);
        (x <= 0.75).then_some((-(x - 0.55).abs() - 0.05 * on, next))
    };
    assert_encloses(&outcome, best_of_all(0.1, 20, &round));
    assert!(layers(&outcome).iter().any(|layer| layer.len() > 2));
}

#[test]
fn a_state_that_can_run_away_is_bounded_all_the_same() {
    let outcome = within(
        "rounds = 18\ncontrols.on.values = [0, 1]\n\
         state.x = { start = 0.5, next = '0.8*x + 0.3*x^2 + 0.5*on - 0.25' }\n\
         reward.each = '-(x - 0.3)^2 + 0.05*on'",
        1e-4,
    );
    let round = |x: f64, on: f64| {
        Some((
            -(x - 0.3).powi(2) + 0.05 * on,
            0.8 * x + 0.3 * x * x + 0.5 * on - 0.25,
        ))
    };
    assert_encloses(&outcome, best_of_all(0.5, 18, &round));
    // Some box has lost its upper end.
    assert!(
        layers(&outcome)[..17]
            .iter()
            .flatten()
            .any(|node| node.guards.len() < 2)
    );
}

#[test]
fn a_state_that_circles_is_not_blown_up_by_its_boxes() {
    let outcome = within(include_str!("../../benches/problems/spiral.toml"), 1e-6);
    // From a quasi-Newton search with exact gradients.
    assert_encloses(&outcome, 6.226_303_630_8);
    assert!(layers(&outcome)[20][0].guards.len() > 4);
}

#[test]
fn one_parameter_closes_over_many_curved_rounds_in_any_unit() {
    let total = |a: f64| {
        let rounds = (0..30).scan((0.4_f64, 0.2), |(x, y), _| {
            let reward = -(*y - 0.6_f64).powi(2) - 0.1 * a * a;
            (*x, *y) = (
                (0.7 * *x - 0.3 * *x * *y + 0.4 * a).min(0.5),
                0.8 * *y + 0.25 * *x,
            );
            Some(reward)
        });
        rounds.sum::<f64>()
    };
    let optimum = (0..=200_000)
        .map(|i| total(f64::from(i) / 200_000.0))
        .fold(f64::MIN, f64::max);
    for unit in [1.0, 1e-6, 1e5] {
        let text = format!(
            "rounds = 30\ndefinitions.k = {unit:e}\nparameters.a.range = [0, 1]\n\
             state.x = {{ start = '0.4*k', next = 'min(0.7*x - 0.3*x*y + 0.4*a*k, 0.5*k)' }}\n\
             state.y = {{ start = 0.2, next = '0.8*y + 0.25*x/k' }}\n\
             reward.each = '(-(y - 0.6)^2 - 0.1*a^2)/k'"
        );
        assert_encloses(&within(&text, 1e-6), optimum / unit);
    }
}

#[test]
fn quotients_of_unknowns_with_one_end_close() {
    // Where depth = √width = d, the cost d³ + 2/d² + 2/d is least. The constraint is active, as it cuts off 2^(1/3) twice.
    let cost = |d: f64| d.powi(3) + 2.0 / (d * d) + 2.0 / d;
    let optimum = (0..=400_000)
        .map(|i| cost(1.0 + f64::from(i) * 1e-6))
        .fold(f64::MAX, f64::min);
    assert_encloses(
        &within(include_str!("../../benches/problems/tank.toml"), 1e-5),
        optimum,
    );
}

#[test]
fn a_quotient_by_a_negative_quantity_keeps_its_sign() {
    // With y = −x the total is −y − 2/y, which is greatest at √2.
    let outcome = within(
        "rounds = 1\nconstraints = ['x <= 0']\nparameters.x = {}\nreward.last = 'x + 2/x'",
        1e-6,
    );
    assert_encloses(&outcome, -(8.0_f64.sqrt()));
}
