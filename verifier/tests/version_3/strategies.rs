//! False lower sides.

use crate::*;

const NONE: [u8; 0] = [];

#[test]
fn a_formula_that_is_too_great() {
    let overclaimed = "strategy, closed model: the claimed upper bound is stronger than the proved one";
    wrong(&with(&samples::prefix(), "/attained/formula/coefficients/0", number("3/4 + 1e-30")), overclaimed);
    wrong(&with(&samples::prefix(), "/attained/formula/coefficients/1", number("-2 + 1e-30")), overclaimed);
    wrong(&with(&samples::average(), "/attained/formula/coefficients", numbers(&["1/2", "1e-30"])), overclaimed);
    wrong(&with(&samples::prefix(), "/attained/prefix/1/0", number("1/2 + -1e-30")), overclaimed);
    wrong(&with(&samples::average(), "/attained/formula/growth", 2), "clock or growth is not the claim's");
}

#[test]
fn a_formula_that_the_prefix_does_not_allow() {
    wrong(&with(&samples::prefix(), "/attained/formula/from", 2), "the formula starts before the cycle does");
    let falling = with(&samples::average(), "/attained/formula/coefficients", numbers(&["1/2", "0", "-1"]));
    wrong(&falling, "after a prefix, a formula may have no negative power of N");
}

#[test]
fn a_choice_that_is_not_allowed() {
    wrong(&with(&samples::prefix(), "/attained/prefix/1/0", 2), "strategy, round 2: it violates inequality 1");
    let control = |body, written| with(&body, "/attained/cycle/0/controls/0", poly("u α", written));
    wrong(&control(samples::prefix(), "2"), "turn 0, inequality 1: it has no witness, and is not evident");
    wrong(&control(samples::prefix(), "u"), "a control may not mention u");
    wrong(&control(samples::prefix(), "α"), "a control may not mention α");
    wrong(&with(&samples::feedback(), "/attained/parameters/0", 9), "it violates the list of values of p");
    let listed = remodelled(samples::feedback(), |model| model.controls[0] = build::values("u", &["-3", "0"]));
    wrong(&listed, "it violates the list of values of u");
}

/// The state counts the rounds, and must stay below a million. No guard that a round keeps implies that.
#[test]
fn a_constraint_that_breaks_only_in_a_late_round() {
    let written = |p| poly("u s", p);
    let body = remodelled(samples::prefix(), |model| {
        model.state.push(StateVariable { name: "s".into(), start: Vec::new() });
        model.phases[0].next.push(written("s + 1"));
        model.phases[0].constraints.inequalities.push(written("1000000 - s"));
    });
    wrong(&with(&body, "/attained/cycle/0/evidence", [(); 3]), "turn 0, inequality 2: it has no witness");

    let mut body = body;
    let attained = body.attained.as_mut().unwrap();
    (attained.proof.bases, attained.proof.grams) =
        (vec![Basis::Scalars(vec![written("1")])], vec![build::gram(&["1"])]);
    let by_the_guard = Some(vec![build::witness(vec![Block { constraints: vec![0], basis: 0, gram: 0 }])]);
    attained.cycle[0].guards = vec![written("1000000 - s")];
    attained.cycle[0].evidence = vec![None, None, by_the_guard.clone(), by_the_guard];
    wrong(&body, "turn 0, guard 0 of the next turn, witness 0: the identity fails");
}

#[test]
fn a_guard_must_hold_when_the_cycle_begins() {
    let guard = |written| with(&samples::feedback(), "/attained/cycle/0/guards/0", poly("p u y z s", written));
    wrong(&guard("s - 5"), "a guard fails when the cycle begins");
    wrong(&guard("p"), "a guard fails when the cycle begins");
    wrong(&guard("y"), "a guard may not mention #1");
}

#[test]
fn a_quantity_that_may_be_undefined() {
    let derived = |n: usize, quantity| remodelled(samples::feedback(), |model| model.phases[0].derived[n] = quantity);
    let written = |p| poly("p u y z s", p);
    wrong(&derived(0, Derived::Root(written("s - 2"))), "the argument of the root #1, witness 0: the identity fails");
    let quotient = derived(1, Derived::Quotient(written("1"), written("2*s - 2")));
    wrong(&quotient, "the divisor of the quotient #2, witness 0: the identity fails");

    // The definition y² = −1 would make anything evident, so the root may not assume its own.
    let imaginary = derived(0, Derived::Root(written("-1")));
    wrong(&with(&imaginary, "/attained/cycle/0/evidence/0", ()), "the argument of the root #1: it has no witness");
    let assumed = with(&samples::feedback(), "/attained/cycle/0/evidence/0/0/squares/0/constraints/0", 1);
    wrong(&assumed, "there is no inequality 1");

    let of_the_last_round =
        remodelled(samples::prefix(), |model| model.ending.last_derived = vec![Derived::Root(poly("u", "-1*u"))]);
    wrong(&of_the_last_round, "the argument of the root #1: it has no witness");
}

#[test]
fn the_final_constraints_hold_after_every_turn_from_both_sides() {
    for offset in ["s - 2", "s"] {
        let equality = vec![poly("p u y z s", offset)];
        let body = remodelled(samples::feedback(), |model| model.ending.constraints.equalities = equality);
        wrong(&body, "turn 0, equality 0: it has no witness");
    }
}

#[test]
fn a_matrix_constraint_must_be_constant_and_semidefinite() {
    let constrained = |entry| {
        let matrix = vec![vec![(poly("p u y z s", entry), Vec::new())]];
        remodelled(samples::feedback(), |model| model.constraints.semidefinite.push(matrix))
    };
    proves(&constrained("p"));
    wrong(&constrained("3 - p"), "it violates matrix constraint 0");
    wrong(&constrained("u^2"), "a matrix constraint is not constant");
}

#[test]
fn the_cycle_keeps_step_with_the_schedule() {
    let alternating = |body| {
        remodelled(body, |model| {
            model.phases.push(Phase { reward: poly("u", "1/2*u"), ..Phase::default() });
            model.schedule = vec![0, 1];
        })
    };
    wrong(&alternating(samples::prefix()), "rounds are all of one kind at each position");
    // After a prefix of one round, turn 0 is of the second kind, and earns only 1/2.
    wrong(
        &alternating(samples::average()),
        "strategy, closed model, position 0, prefix 1, witness 0: the identity fails",
    );
}

#[test]
fn lists_of_the_wrong_length() {
    let emptied = |path: &str| with(&samples::feedback(), &format!("/attained/{path}"), NONE);
    wrong(&emptied("cycle"), "at least one position");
    wrong(&emptied("parameters"), "the number of parameters is 0, and must be 1");
    wrong(&emptied("cycle/0/controls"), "the number of controls is 0, and must be 1");
    wrong(&emptied("cycle/0/reciprocals"), "the number of reciprocals is 0, and must be 1");
    wrong(&emptied("cycle/0/evidence"), "some evidence is missing");
    wrong(&with(&samples::prefix(), "/attained/prefix/0", NONE), "the number of controls is 0, and must be 1");
    wrong(&with(&samples::prefix(), "/attained/cycle/0/evidence", [(); 3]), "pieces of evidence is 3, and must be 2");
}

#[test]
fn the_closed_models_proof_is_an_induction_with_semidefinite_matrices() {
    let in_proof = |path: &str, new: Value| with(&samples::feedback(), &format!("/attained/proof/{path}"), new);
    let finite = cbor::value(&draft::direct("1", build::nothing()));
    wrong(&in_proof("case", finite), "a claim for every number of rounds needs an induction");
    wrong(&in_proof("strategy", cbor::value(&draft::playing(&[], &[]))), "the closed model's proof has a strategy");
    wrong(&in_proof("unenumerated", cbor::value(&[0])), "an unenumerated variable has no list of values");
    let mut body = samples::feedback();
    body.attained.as_mut().unwrap().proof.grams.push(build::gram(&["-1"]));
    wrong(&body, "it is not positive semidefinite");
}

#[test]
fn a_statement_with_a_number_of_rounds_has_no_strategy_for_all() {
    let body = Body { attained: samples::prefix().attained, ..samples::pomdp() };
    wrong(&body, "strategy: the statement has a number of rounds");
}
