//! Policies for models with a cost, a discount, constraints on the state or functions.

use super::{assert_near, assert_refused, design, finish, hundredths, options};
use seqbound::policy::{Design, Run};
use seqbound::poly::to_f64;
use seqbound::{Rounds, Sense};

#[test]
fn a_policy_makes_the_least_cost_greatest() {
    // The buyer pays the lesser of p and 1 − p in each round, and the second counts half.
    let design = design(
        "rounds = 2\ndiscount = 0.5\npolicy.p.range = [0, 1]\ncontrols.u.range = [0, 1]
        cost.each = 'u*p + (1 - u)*(1 - p)'",
    );
    assert_eq!(design.sense(), Sense::Min);
    assert!(design.warnings()[0].contains("as great as it can"));
    let best = finish(&mut Run::new(&design, options(&design, 1, 40)).unwrap());
    assert_near(to_f64(&best.policy[0]), 0.5, 5e-3);
    assert_near(best.sample.value, -0.75, 1e-2);
    assert_eq!(design.stated(&best.policy).unwrap().sense(), Sense::Min);
    assert_refused(design.problem(&best.policy), "Design::stated");
}

#[test]
fn the_gradient_follows_a_discount_a_kink_and_a_constraint_on_the_state() {
    // The worst run has u = 1 throughout, so s is 0, g and g + g·g, which the constraint leaves alone.
    let design = design(
        "rounds = 3\ndiscount = 0.5\nconstraints = 's <= 3'\npolicy.g.range = [0, 1]
        controls.u.range = [0, 1]\nstate.s = { start = 0, next = 'g*(s + u)' }\nreward.each = 'abs(s + 1/4 - u/8)/8 + s + u'",
    );
    let slope = design.bound(&hundredths(&[60]), 2).unwrap();
    let states = 0.5 * 0.6 + 0.25 * (0.6 + 0.36);
    assert_near(
        slope.value,
        1.125 * states + 1.75 * (1.0 + 1.0 / 64.0),
        1e-4,
    );
    assert_near(slope.gradient[0], 1.125 * (0.5 + 0.25 * 2.2), 1e-3);
}

#[test]
fn a_policy_is_refused_where_the_gradient_cannot_follow_it() {
    for (start, next, rest, cause) in [
        ("0", "s + u", "reward.each = 'abs(s - g)'", "inside a root"),
        (
            "0",
            "s + u",
            "reward.each = 's'\nconstraints = 's <= g'",
            "a constraint uses",
        ),
        (
            "0",
            "s + g*u",
            "reward.each = 's'\nfinal = 's <= 1'",
            "a final constraint",
        ),
        (
            "g",
            "s + u",
            "reward.each = 's'\nconstraints = 's <= 2'",
            "sets the start",
        ),
    ] {
        let text = format!(
            "rounds = 3\npolicy.g.range = [0, 1]\ncontrols.u.range = [0, 1]
            state.s = {{ start = '{start}', next = '{next}' }}\n{rest}"
        );
        assert_refused(Design::parse("m", text, Rounds::AsInFile), cause);
    }
}

#[test]
fn a_discount_among_the_definitions_is_warned_of() {
    let design = design(
        "rounds = 2\npolicy.p.range = [0, 1]\nreward.each = 'p'\n[definitions]\ndiscount = 0.9",
    );
    let [warning] = &design.warnings()[..] else {
        panic!("{:?}", design.warnings());
    };
    assert!(warning.starts_with("model.toml:5:12: `discount` is inside [definitions]"));
}
