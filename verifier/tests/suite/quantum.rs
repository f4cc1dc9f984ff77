//! Protocols, games and tests for magic states: their figures, and statements that must be refused.

use crate::build::*;
use crate::samples::{game, magic, protocol};
use crate::*;
use seqbound_verifier::format::*;
use seqbound_verifier::{Figure, describe};

const REFEREE: &str = "/statement/protocol/referee";
const TARGET: &str = "/statement/protocol/target";

fn type_ii(body: &Body) -> String {
    proves(body).to_json("")["type_ii"].as_str().unwrap().into()
}

#[test]
fn the_type_ii_error_is_computed_from_the_target() {
    assert_eq!(type_ii(&protocol()), "9/25");
    let target = |field: &str, value: &str| with(&protocol(), &format!("{TARGET}/{field}"), number(value));
    assert_eq!(type_ii(&target("noise", "1/3")), "51/100");
    assert_eq!(type_ii(&target("white_noise", "1/2")), "111/200");
    for (state, error) in [(ManyBody::Ghz, "1/2"), (ManyBody::W, "1/1"), (ManyBody::Cluster, "3/4")] {
        assert_eq!(type_ii(&with(&protocol(), &format!("{TARGET}/state"), state)), error);
    }
}

/// The protocol whose target is two copies of the operator with these entries, by rows.
fn with_operator(entries: [&str; 4]) -> Body {
    let sites = vec![entries.chunks(2).map(matrices).collect()];
    let chain = MatrixProduct { left: row("1"), sites, right: row("1") };
    with(&protocol(), &format!("{TARGET}/state"), ManyBody::Operator(chain))
}

#[test]
fn an_operator_is_not_passed_off_as_a_state() {
    let theorem = proves(&with_operator(["1", "5", "5", "1"]));
    assert!(theorem.statement().contains("NOT checked to be positive"));
    assert_eq!(theorem.figure(Figure::TypeIi), None);
    assert_eq!(theorem.figure(Figure::TypeIiIfPositive), Some(&rational("3/4")));
    malformed(&with_operator(["2", "0", "0", "-1"]), "negative probability");
    malformed(&with_operator(["1", "0", "0", "0,1"]), "not real");
    malformed(&with_operator(["1", "0", "0", "-1"]), "trace 0");
}

#[test]
fn a_target_must_be_well_formed() {
    let changed = |field: &str, value| with(&protocol(), &format!("{TARGET}/{field}"), value);
    let number = |written| cbor::value(&number(written));
    malformed(&changed("noise", number("-1/9")), "noise is not a probability");
    malformed(&changed("white_noise", number("10/9")), "noise is not a probability");
    malformed(&changed("state/purified/left", cbor::value(&row("0"))), "trace 0");
    for (field, value) in [
        ("left", cbor::value(&row("1 1"))),
        ("right", cbor::value(&row(""))),
        ("sites", Value::Array(Vec::new())),
        ("sites/0", Value::Array(Vec::new())),
        ("sites/0/0", cbor::value(&matrices(&["1"]))),
        ("sites/0/0", cbor::value(&matrices(&["1", "1 1"]))),
        ("sites/0/0", cbor::value(&matrices(&["1 1", "1 1"]))),
    ] {
        malformed(&changed(&format!("state/purified/{field}"), value), "do not fit together");
    }
    malformed(&with(&protocol(), &format!("{REFEREE}/rounds"), ()), "a target needs a number of rounds");
}

#[test]
fn a_measurement_that_is_no_povm_is_refused_by_name() {
    for (effects, reason) in [
        (&["2 0; 0 0", "-1 0; 0 1"][..], "effect 1 of measurement 0 (\"up\") is not positive semidefinite"),
        (&["1/2 0,3/5; 0,-3/5 1/2", "1/2 0,-3/5; 0,3/5 1/2"], "effect 0 of measurement 0 (\"up\") is not positive"),
        (&["1/2 0,1/2; 0,1/2 1/2", "1/2 0,-1/2; 0,-1/2 1/2"], "effect 0 of measurement 0 (\"up\") is not Hermitian"),
        (&["1/2 1/9; 0 1/2", "1/2 -1/9; 0 1/2"], "is not Hermitian"),
        (&["1 0; 0 0", "0 0; 0 999999/1000000"], "effects of measurement 0 (\"up\") do not sum to the identity"),
        (&[], "do not sum to the identity"),
        (&["1 0; 0 0", "0 0 0; 0 1"], "effect 1 of measurement 0 (\"up\") has the wrong size"),
    ] {
        malformed(&with(&protocol(), &format!("{REFEREE}/measurements/0/effects"), matrices(effects)), reason);
    }
    let overfull = with(&magic(), "/statement/magic/povms/1/0", matrix("1 0; 0 1"));
    malformed(&overfull, "the effects of the measurement of configuration 1 do not sum to the identity");
}

#[test]
fn tables_must_be_stochastic_and_fit() {
    let unsound = "negative or do not sum to 1";
    for place in ["referee/start", "referee/steps/0/1/0/next/1", "decision/0/0/next/0"] {
        let path = format!("/statement/protocol/{place}");
        malformed(&with(&protocol(), &path, numbers(&["2", "-1"])), unsound);
        malformed(&with(&protocol(), &path, numbers(&["1/2", "1/3"])), unsound);
        malformed(&with(&protocol(), &path, numbers(&["1"])), "wrong size");
    }
    let changed = |field: &str, value: Value| with(&protocol(), &format!("{REFEREE}/{field}"), value);
    malformed(&changed("steps/0/0/0/probability", 2.into()), unsound);
    malformed(&changed("steps/0/0", Value::Array(Vec::new())), unsound);
    malformed(&changed("steps/0/0/0/measurement", 1.into()), "names no measurement");
    malformed(&changed("steps/0/0/0/next", Value::Array(Vec::new())), "wrong size");
    malformed(&changed("schedule/0", 1.into()), "names a step that is not there");
    malformed(&changed("schedule", Value::Array(Vec::new())), "the schedule is empty");
    malformed(&changed("dimension", 1.into()), "the dimension is below 2");
    malformed(&changed("dimension", u32::MAX.into()), "past the variables limit");
}

#[test]
fn a_changed_table_breaks_the_proof() {
    wrong(&with(&protocol(), "/statement/protocol/decision/1/0/next/1", numbers(&["1", "0"])), "the identity fails");
    wrong(&with(&game(), "/statement/game/player/adaptive_among/1", matrix("0 0; 0 1")), "the identity fails");
    wrong(&with(&magic(), "/statement/magic/povms/0", matrices(&["1 0; 0 0", "0 0; 0 1"])), "the identity fails");
    wrong(&with(&protocol(), "/proof/strategy/controls/0/2", 2), "violates inequality 0");
}

#[test]
fn a_player_prepares_only_states() {
    let among = |states: &[&str]| with(&game(), "/statement/game/player/adaptive_among", matrices(states));
    malformed(&among(&[]), "the player has no states");
    malformed(&among(&["2 0; 0 -1"]), "state 0 is not positive semidefinite");
    malformed(&among(&["1 0; 0 0", "1 0; 0 1"]), "the trace of the player's state 1 is not 1");
    malformed(&with(&game(), "/statement/game/scores", numbers(&["1"])), "one score for each configuration");
    let iid = |region| with(&game(), "/statement/game/player", Player::Iid(region));
    let on_state = Region { inequalities: vec![poly("x y z s", "s")], ..Region::default() };
    malformed(&iid(on_state), "a constraint may mention only parameters");
    malformed(&iid(Region { parameters: vec![free("z")], ..Region::default() }), "the same name");
    let region = Region {
        parameters: vec![values("a", &["1", "2"])],
        equalities: vec![poly("x y z a", "z*a")],
        ..Region::default()
    };
    let words = describe(&iid(region).statement, &Limits::default()).unwrap();
    assert!(words.contains("a in {1, 2}; constraints z*a = 0"), "{words}");
}

#[test]
fn a_magic_test_has_both_errors_and_a_margin() {
    let line = proves(&magic()).to_json("");
    assert_eq!([&line["type_i"], &line["type_ii_upper"], &line["upper"]], ["1/2", "1/1", "3/2"]);
    proves(&with(&magic(), "/statement/magic/delta", number("732/1000")));
    for delta in ["0", "-1/2", "-2", "733/1000"] {
        malformed(&with(&magic(), "/statement/magic/delta", number(delta)), "the margin");
    }
    malformed(&with(&magic(), "/statement/magic/povms", [matrices(&["1 0; 0 1"])]), "two or more configurations");
    wrong(&with(&magic(), "/statement/magic/all_facets", true), "a witness is missing");
}

#[test]
fn a_name_is_never_shown_and_a_long_contraction_is_metered() {
    let renamed = with(&protocol(), &format!("{REFEREE}/measurements/0/name"), "GHZ");
    assert_eq!(proves(&renamed).statement(), proves(&protocol()).statement());
    malformed(&with(&protocol(), &format!("{REFEREE}/rounds"), 1_000_000), "past the work limit");
}

#[test]
fn the_w_and_cluster_states_need_qubits() {
    let effects = matrices(&["1 0 0; 0 0 0; 0 0 0", "0 0 0; 0 1 0; 0 0 1"]);
    let qutrits = with(&protocol(), &format!("{REFEREE}/dimension"), 3);
    let qutrits = with(&qutrits, &format!("{REFEREE}/measurements/0/effects"), effects);
    for state in [ManyBody::W, ManyBody::Cluster] {
        malformed(&with(&qutrits, &format!("{TARGET}/state"), state), "the W and cluster states are states of qubits");
    }
}

#[test]
fn a_site_of_an_operator_has_a_list_for_each_level() {
    for lists in [1, 3] {
        let chain = MatrixProduct { left: row("1"), sites: vec![vec![matrices(&["1", "0"]); lists]], right: row("1") };
        malformed(&with(&protocol(), &format!("{TARGET}/state"), ManyBody::Operator(chain)), "do not fit together");
    }
}

#[test]
fn the_table_of_a_magic_test_is_square() {
    for povm in [&["1 0; 0 1"][..], &["1 0; 0 0", "0 0; 0 1", "0 0; 0 0"]] {
        malformed(&with(&magic(), "/statement/magic/povms/1", matrices(povm)), "an effect from each to each");
    }
}
