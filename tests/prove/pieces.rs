//! Value functions with kinks, exact dynamic programming, and the statements that only format 2 holds.

use crate::*;
use seqbound::verifier::format::v2;

fn stated(text: &str) -> seqbound::Problem {
    seqbound::Problem::parse_model("m.toml", text, Rounds::AsInFile).unwrap()
}

pub fn solved(text: &str) -> Outcome {
    stated(text).prove(&Options::default()).unwrap()
}

/// The bounds in the user's sense.
fn bounds(outcome: &Outcome) -> (Rational, Rational) {
    let theorem = outcome.certificate.theorem();
    (theorem.lower().unwrap(), theorem.upper().unwrap())
}

#[track_caller]
pub fn assert_holds(outcome: &Outcome, optimum: &Rational) {
    let (lower, upper) = bounds(outcome);
    assert!(lower <= *optimum && *optimum <= upper, "{lower} to {upper}");
    assert_eq!((&outcome.too_wide, &outcome.notes), (&None, &Vec::new()));
}

fn layers(outcome: &Outcome) -> &[Vec<v2::Node>] {
    match &outcome.certificate.theorem().lifted().proof.case {
        v2::Case::Pieces { layers, .. } => layers,
        other => panic!("no pieces: {other:?}"),
    }
}

/// Whole orders with a set-up cost, against this demand.
fn orders(demand: &[i64]) -> String {
    format!(
        "rounds = {}\nconstraints = ['stock + q - demand >= 0']\ncontrols.q.values = [0, 1, 2, 3, 4, 5]\n\
         definitions.demand = {demand:?}\nstate.stock = {{ start = 0, next = 'stock + q - demand' }}\n\
         cost.each = '4*min(q, 1) + stock'",
        demand.len()
    )
}

fn cheapest_plan(demand: &[i64], stock: i64) -> Option<i64> {
    let Some((today, later)) = demand.split_first() else {
        return Some(0);
    };
    let feasible = (0..=5).filter(|q| stock + q >= *today);
    let cost = |q: i64| Some(4 * q.min(1) + stock + cheapest_plan(later, stock + q - today)?);
    feasible.filter_map(cost).min()
}

#[test]
fn finite_choices_are_solved_exactly_past_dead_ends() {
    // A stock below 2 before the last round cannot meet its demand.
    let demand = [1, 2, 0, 3, 1, 7];
    let optimum = int(cheapest_plan(&demand, 0).unwrap());
    assert_eq!(
        bounds(&solved(&orders(&demand))),
        (optimum.clone(), optimum)
    );
}

#[test]
fn a_demand_that_cannot_be_met_is_no_bound_on_anything() {
    // Whole orders never leave half a unit.
    let text = format!("final = ['stock == 1/2']\n{}", orders(&[1, 2]));
    let error = stated(&text).prove(&Options::default()).unwrap_err();
    assert!(
        matches!(error, seqbound::ProveError::EmptyDomain),
        "{error}"
    );
}

#[test]
fn states_that_cannot_win_are_not_followed() {
    // There are 3^29 states in the last round. Each round earns at most 0, and playing 1 costs little.
    let text = "rounds = 30\ncontrols.u.values = [0, 1, 2]\n\
        state.x = { start = 0, next = '(x + u)/3', range = [0, 1] }\nreward.each = '-(u - 1)^2 - x^3/1000'";
    let mut options = Options::default();
    options.exactness = Exactness::Required;
    let outcome = stated(text).prove(&options).unwrap();
    let states = std::iter::successors(Some(int(0)), |x| Some((x + int(1)) / int(3)));
    let optimum: Rational = states.take(30).map(|x| -x.pow(3) / int(1000)).sum();
    assert_eq!(bounds(&outcome), (optimum.clone(), optimum));
}

/// Harvesting to 1/2 and taking all at the end is best, and the value function has a kink at 1/2.
const HARVEST: &str = "rounds = 12\ncontrols.u.range = [0, 1]\ndefinitions.y = '(1 - u)*x'\n\
    state.x = { start = 0.3, next = 'y + y*(1 - y)', range = [0, 1] }\nreward.each = 'u*x'";

#[test]
fn a_harvest_with_a_kink_is_closed() {
    let outcome = solved(HARVEST);
    // 0.3 grows to 0.51, of which 0.01 is taken. Then 1/4 is taken nine times, and 3/4 at the end.
    assert_holds(&outcome, &ratio(301, 100));
}

#[test]
fn a_run_that_has_stopped_is_a_piece_of_its_own() {
    let outcome = solved(include_str!("../../benches/problems/pendulum-peak.toml"));
    let (lower, upper) = bounds(&outcome);
    assert!(lower < ratio(85887041723, 100000000000) && ratio(85887041722, 100000000000) < upper);
    assert_eq!(outcome.too_wide, None);
    let fixed = |node: &v2::Node| node.fixed.len();
    assert_eq!(
        Vec::from_iter(layers(&outcome)[4].iter().map(fixed)),
        [0, 2]
    );
}

#[test]
fn invariants_stay_valid_beside_boxes_and_minima() {
    let mut options = Options::default();
    options.method = seqbound::Method::Chain;
    let outcome = stated(include_str!("../../examples/models/bakery.toml")).prove(&options);
    assert_holds(&outcome.unwrap(), &ratio(23, 2));
}

#[test]
fn format_1_is_kept_to_where_that_is_asked() {
    let mut options = Options::default();
    (options.prefers_format_1, options.gap) = (true, 1e-2);
    let outcome = stated(HARVEST).prove(&options).unwrap();
    assert_holds(&outcome, &ratio(301, 100));
    assert_eq!(outcome.certificate.theorem().version(), 1);
}

#[test]
fn each_part_of_an_extended_statement_is_proved() {
    let walk = "rounds = 3\ncontrols.u.range = [-1, 1]\nstate.x = { start = 0, next = 'x + u' }\n";
    for (rest, optimum) in [
        ("constraints = ['x <= 1/2']\nreward.each = 'x'", int(1)),
        ("final = ['x == 1']\ncost.each = 'u^2'", ratio(1, 3)),
        ("discount = 0.5\nreward.each = 'x - u^2/4'", ratio(5, 8)),
        ("cost.each = 'abs(x - 3/2) + max(u, 0)/4'", ratio(19, 8)),
        ("reward.last = 'sqrt(x + 7)'", int(3)),
        ("reward.last = 'x/(1 + x^2)'", ratio(1, 2)),
    ] {
        assert_holds(&solved(&format!("{walk}{rest}")), &optimum);
    }
}
