//! What a proof may assume of a statement, and statements that are no problem.

use crate::samples::*;
use crate::*;

#[test]
fn a_constraint_dropped() {
    for body in [cost(), cost_direct()] {
        let without_limit = shortened(&body, "/statement/model/phases/0/constraints/inequalities");
        wrong(&without_limit, "there is no inequality");
        wrong(&shortened(&body, "/statement/model/ending/constraints/equalities"), "there is no equality 0");
    }
}

#[test]
fn a_constraint_moved_by_a_round() {
    for body in [cost(), cost_direct()].map(unplayed) {
        let only_in = |schedule: [u32; 2]| {
            remodelled(body.clone(), |model| {
                let mut free = model.phases[0].clone();
                free.constraints.inequalities = vec![poly("", "1/2")];
                model.phases.push(free);
                model.schedule = schedule.into();
            })
        };
        proves(&only_in([1, 0]));
        wrong(&only_in([0, 1]), "the identity fails");
        let before_the_move = remodelled(body, |model| {
            model.phases[0].constraints.equalities = std::mem::take(&mut model.ending.constraints.equalities);
            model.phases[0].constraints.equalities[0] = poly("u x", "x^2 - 3*x");
        });
        wrong(&before_the_move, "the identity fails");
    }
    let multiple = [Multiple { equality: 0, factor: poly("", "1") }];
    let early = with(&cost(), "/proof/case/pieces/root/step/1/0/0/multiples", multiple);
    wrong(&early, "round 1, witness 0: there is no equality 0");
}

/// With `final` in every round, `1 − s = 0` would bound each reward. It holds only after the last.
#[test]
fn an_induction_has_the_ending_only_in_round_n() {
    let body = remodelled(periodic_backward(), |model| model.ending.constraints.inequalities = vec![poly("u s", "s")]);
    let using = |path: &str, index| {
        with(&body, &format!("/proof/case/backward/positions/1/{path}/0/squares/0/constraints"), [index])
    };
    wrong(&using("prefix/0/witnesses", 3), "position 1, prefix 1, witness 0: the identity fails");
    wrong(&using("attachment", 3), "position 1, attachment, witness 0: there is no inequality 3");
    wrong(&using("cycle/0/step", 5), "position 1, step of phase 0, witness 0: there is no inequality 5");
}

#[test]
fn the_sense_flipped() {
    // The cost as a reward is another problem.
    let maximised = remodelled(unplayed(cost()), |model| {
        (model.sense, model.phases[0].reward) = (Sense::Max, poly("u", "u^2"));
    });
    wrong(&maximised, "round 1, witness 0: the identity fails");
    // The flag alone turns the whole theorem round.
    let flipped = proves(&with(&cost(), "/statement/model/sense", "max"));
    assert_eq!((flipped.lower(), proves(&cost()).lower()), (Some(rational("-27/8")), Some(rational("27/8"))));
    assert!(
        flipped.to_string().contains("reward = -u^2") && !flipped.lifted().statement.same_problem(&cost().statement)
    );
}

#[test]
fn another_discount() {
    for body in [unplayed(cost()), unplayed(cost_direct()), periodic_backward()] {
        wrong(&with(&body, "/statement/model/discount", 1), "the identity fails");
        for discount in [0, -1] {
            malformed(&with(&body, "/statement/model/discount", discount), "the discount is not positive");
        }
    }
    wrong(&with(&process(), "/statement/process/discount", 1), "the identity fails");
    wrong(&with(&periodic_forward(), "/statement/model/discount", 2), "needs a model with no discount");
}

#[test]
fn a_period_that_is_not_the_schedules() {
    let reason = "all of one kind at each position of its period";
    for (body, positions, swapped) in [
        (periodic_backward(), "backward/positions", "position 0, prefix 1, witness 0: there is no inequality 3"),
        (periodic_forward(), "forward/positions", "position 0, step of invariant 0, witness 0: the identity fails"),
    ] {
        let one = shortened(&body, &format!("/proof/case/{positions}"));
        wrong(&one, reason);
        wrong(&shortened(&one, &format!("/proof/case/{positions}")), "at least one position");
        wrong(&with(&body, "/statement/model/schedule", [0, 1, 0]), reason);
        wrong(&with(&body, "/statement/model/schedule", [0, 1, 1, 0]), reason);
        wrong(&with(&body, "/statement/model/schedule", [1, 0]), swapped);
        proves(&with(&body, "/statement/model/schedule", [0, 1, 0, 1]));
    }
}

#[test]
fn each_position_is_proved() {
    let second = "/proof/case/backward/positions/1";
    let body = periodic_backward();
    wrong(&shortened(&body, &format!("{second}/prefix")), "the number of prefix values is 0, and must be 1");
    wrong(&with(&body, &format!("{second}/cycle/0/conclusion"), build::nothing()), "only position 0 has conclusions");
    wrong(&with(&body, &format!("{second}/invariants/0/base"), build::nothing()), "only position 0 has base cases");
    wrong(&with(&body, &format!("{second}/invariants/0/fact"), poly("u s", "-1*s")), "position 1, step of invariant 0");
    let mut longer = body.clone();
    let Case::Backward { positions, .. } = &mut longer.proof.case else { unreachable!() };
    positions[1].cycle.extend_from_within(..);
    wrong(&longer, "the number of values in the cycle is 2, and must be 1");
    let unconcluded = shortened(&periodic_forward(), "/proof/case/forward/positions/1/conclusion");
    wrong(&unconcluded, "position 1, conclusion: a witness is missing");
    let rewarded = with(&periodic_forward(), "/statement/model/phases/1/reward", poly("", "1"));
    wrong(&rewarded, "no reward before the last");
}

#[test]
fn unenumerated_variables() {
    wrong(&with(&unenumerated(), "/proof/unenumerated", [0, 0]), "repeated or out of order");
    wrong(&with(&unenumerated(), "/proof/unenumerated", [1]), "an unenumerated variable has no list of values");
    wrong(&with(&cost(), "/proof/unenumerated", [0]), "an unenumerated variable has no list of values");
    wrong(&shortened(&unenumerated(), "/proof/unenumerated"), "there is no inequality 1");
    wrong(&with(&unenumerated(), "/statement/model/controls/0/domain/values", [1, 0, -2]), "the identity fails");
    wrong(&with(&unenumerated(), "/proof/strategy/controls/0/0", number("1/2")), "the list of values of u");
}

#[test]
fn a_variable_out_of_its_scope() {
    let unknown = "one that is not known there";
    let finally = "a final constraint may mention only parameters and the state";
    for (path, variables, reason) in [
        ("derived/0/root", "r u s", unknown),
        ("state/0/start", "u q s", "a start value may mention only parameters"),
        ("phases/0/derived/0/quotient/1", "q m f", unknown),
        ("phases/0/derived/1/minimum/0", "m f α", unknown),
        ("phases/0/reward", "f α", unknown),
        ("phases/0/next/0", "f", unknown),
        ("ending/last", "f", unknown),
        ("ending/final_derived/0/maximum/0", "u q f", finally),
        ("ending/constraints/inequalities/0", "u m α", finally),
    ] {
        for variable in variables.split(' ') {
            malformed(&with(&roots(), &format!("/statement/model/{path}"), poly("p r u q m f s α", variable)), reason);
        }
    }
    let common = with(&roots(), "/statement/model/constraints/equalities", [poly("p r u q", "q")]);
    malformed(&common, "a constraint may mention only parameters and controls");
    let uneven = remodelled(roots(), |model| model.phases.push(Phase { next: vec![Vec::new()], ..Phase::default() }));
    malformed(&uneven, "the phases differ in their number of derived quantities");
}

#[test]
fn a_sum_that_is_not_one() {
    let sum = |field: &str, value: &str| with(&sum(), &format!("/statement/sum/{field}"), value);
    malformed(&sum("outputs", "10"), "repeated or out of order");
    malformed(&sum("outputs", "12"), "a word has a symbol that is not among the outputs");
    malformed(&sum("terms/0/word", ""), "the statement has no rounds");
    malformed(&sum("terms/0/inputs", "a"), "all have inputs or none has");
    malformed(&with(&sum("terms/0/inputs", "a"), "/statement/sum/terms/1/inputs", "a"), "differ in length");
    malformed(&with(&samples::sum(), "/statement/sum/terms", [0; 0]), "a sum needs terms");
}

#[test]
fn a_process_that_is_not_one() {
    let signal = |chances: [(u32, &str); 2]| {
        with(&process(), "/statement/process/signals/0", chances.map(|(y, p)| (y, number(p))))
    };
    malformed(&signal([(0, "2"), (1, "-1")]), "a signal has probabilities that are negative or do not sum to 1");
    malformed(&signal([(0, "1"), (1, "1e-30")]), "do not sum to 1");
    malformed(&signal([(0, "1/2"), (0, "1/2")]), "repeated or out of order");
    malformed(&signal([(0, "1/2"), (u32::MAX, "1/2")]), "past the variables limit");
    for table in ["payoffs", "payoffs/1"] {
        malformed(&shortened(&process(), &format!("/statement/process/steps/0/{table}")), "the wrong size");
    }
}

#[test]
fn names_that_do_not_fit() {
    let reason = "a list of names does not fit the statement";
    malformed(&shortened(&process(), "/names/answers"), reason);
    malformed(&with(&process(), "/names/signals", ["same"; 2]), reason);
    malformed(&with(&process(), "/names/process/0", "x".repeat(257)), reason);
    malformed(&with(&cost(), "/names/memory", ["x"]), reason);
}

#[test]
fn statements_are_compared_apart_from_names() {
    let same = |body: Body, path: &str, new: Value| {
        with(&body, &format!("/statement/{path}"), new).statement.same_problem(&body.statement)
    };
    assert!(
        same(cost(), "model/controls/0/name", cbor::text("v")) && same(cost(), "model/state/0/name", cbor::text("y"))
    );
    assert!(same(ppt(), "game/referee/measurements/0/name", cbor::text("other")));
    assert!(!same(cost(), "model/discount", 1.into()) && !same(ppt(), "game/ppt", Value::Null));
}
