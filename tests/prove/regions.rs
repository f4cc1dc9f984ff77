use crate::*;
use seqbound::prove::ProveError;

#[test]
fn a_false_range_is_not_assumed() {
    let walk = "rounds = 5\ncontrols.u.range = [0, 1]\nstate.s = { start = 0, next = 's + u', range = [0, 2] }\nreward.last = 's^2'";
    let (outcome, notes) = proved_with_notes(&model(walk));
    assert_closes_on(&outcome, &int(16));
    assert!(
        notes
            .iter()
            .any(|note| note.contains("declared range or invariant of s")),
        "{notes:?}"
    );
}

#[test]
fn a_tight_range_is_proved_and_used() {
    let logistic = "rounds = 4\ncontrols.r.range = [0, 4]\n\
        state.s = { start = '1/2', next = 'r*s*(1 - s)', range = [0, 1] }\nreward.last = 's'";
    let (outcome, notes) = proved_with_notes(&model(logistic));
    assert_closes_on(&outcome, &int(1));
    assert_eq!(notes, Vec::<String>::new());
}

#[test]
fn a_domain_that_only_algebra_shows_to_be_empty_is_reported() {
    let apart = "rounds = 1\nconstraints = ['x^2 + y^2 <= 1', 'x*y >= 1']\n\
        parameters = { x.range = [-2, 2], y.range = [-2, 2] }\nreward.last = 'x'";
    assert!(matches!(
        prove(&model(apart), &Options::default()),
        Err(ProveError::EmptyDomain)
    ));
}

#[test]
fn a_domain_with_no_rational_point_still_has_an_upper_bound() {
    let outcome = proved(
        &model("rounds = 1\nconstraints = ['x^2 == 2']\nparameters.x = {}\nreward.last = 'x'"),
        |_| {},
    );
    let Claim::Interval { lower: None, upper } = outcome.certificate.theorem().claim() else {
        panic!("a lower bound")
    };
    assert!(int(2) < upper.0.pow(2) && upper.0 < ratio(141_422, 100_000));
    assert!(outcome.too_wide.unwrap().contains("no lower bound"));
}

#[test]
fn a_coordinate_that_is_always_zero_does_no_harm() {
    let idle = "rounds = 3\ncontrols.u.range = [0, 1]\nstate.s = { start = 0, next = '0' }\n\
        state.t = { start = 0, next = 't + u + s' }\nreward.last = 't*(3 - t)'";
    assert_closes_on(&proved(&model(idle), |_| {}), &ratio(9, 4));
}
