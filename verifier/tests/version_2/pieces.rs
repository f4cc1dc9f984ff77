//! Pieces that are wrong.

use crate::draft::*;
use crate::samples::{pieces, points};
use crate::*;

const ROOT: &str = "/proof/case/pieces/root";
const NODES: &str = "/proof/case/pieces/layers/0";
const NAMES: &str = "u a x y α";

/// The sample with another polynomial at a path.
fn with_poly(path: &str, written: &str) -> Body {
    with(&pieces(), path, poly(NAMES, written))
}

#[test]
fn a_side_of_a_cut_that_is_missing() {
    for side in ["below", "above"] {
        let remove = |cut: &mut Value| {
            let Value::Map(fields) = cut else { unreachable!() };
            fields.remove(&cbor::text(side));
        };
        rejected(&edited(&pieces(), &format!("{ROOT}/cut"), &remove), 2, &format!("missing field `{side}`"));
        wrong(
            &with(&pieces(), &format!("{ROOT}/cut/{side}"), "end"),
            &format!("round 1, {side}: the tree ends before"),
        );
    }
}

#[test]
fn a_value_of_a_choice_that_is_missing() {
    wrong(&shortened(&points(2, 2), &format!("{ROOT}/each/1")), "round 1: the number of trees is 3, and must be 4");
    wrong(&with(&points(2, 2), &format!("{ROOT}/each/0"), 2), "the variable of a choice is not enumerated");
    wrong(&with(&points(2, 2), "/proof/unenumerated", [0]), "the variable of a choice is not enumerated");
}

#[test]
fn a_leaf_that_names_a_node_of_the_wrong_round() {
    // Node 1 is in round 2's own layer, and not in the next.
    wrong(
        &with(&pieces(), &format!("{NODES}/0/tree/branch/1/step/0"), 1),
        "round 2, node 0, first: there is no node 1",
    );
    let mut body = pieces();
    let Case::Pieces { layers, .. } = &mut body.proof.case else { unreachable!() };
    layers.swap(0, 1);
    wrong(&body, "round 1, below: the number of inequalities of the step is 4, and must be 1");
    wrong(&shortened(&pieces(), "/proof/case/pieces/layers"), "the number of rounds is 1, and must be 2");
}

#[test]
fn a_leaf_that_names_the_wrong_node() {
    wrong(&with(&pieces(), &format!("{ROOT}/cut/below/step/0"), 1), "round 1, below, witness 0: the identity fails");
    let short_of_stock = with(&points(2, 2), &format!("{ROOT}/each/1/1/step/0"), 2);
    wrong(&short_of_stock, "round 1, value 1, fixed coordinate 0: it has no witness, and is not evident");
}

#[test]
fn a_guard_that_is_assumed_but_not_shown() {
    let guards = format!("{NODES}/0/guards");
    let more = [poly(NAMES, "-1*x"), poly(NAMES, "-1")];
    wrong(
        &with(&pieces(), &guards, more),
        "round 1, below: the number of inequalities of the step is 4, and must be 5",
    );
    wrong(&with_poly(&format!("{guards}/0"), "-1e-30 - x"), "round 1, below, guard 0, witness 0: the identity fails");
    let bare = |evidence: Evidence| with(&pieces(), &format!("{ROOT}/cut/below/step/1/1"), evidence);
    wrong(&bare(None), "round 1, below, guard 0: it has no witness, and is not evident");
    wrong(&bare(Some(Vec::new())), "round 1, below, guard 0: a witness is missing");
}

#[test]
fn a_coordinate_that_is_fixed_wrongly() {
    let fixed = format!("{NODES}/0/fixed");
    for beside in ["2*x + 1e-30", "2*x - 1e-30"] {
        wrong(&with_poly(&format!("{fixed}/0/1"), beside), "round 1, below, fixed coordinate 0: it has no witness");
    }
    wrong(&with_poly(&format!("{fixed}/0/1"), "y"), "a fixed coordinate is given in terms of a fixed one");
    wrong(&with(&pieces(), &format!("{fixed}/0/0"), 2), "there is no coordinate 2");
    wrong(&with(&pieces(), &fixed, vec![(1, poly(NAMES, "2*x")); 2]), "repeated or out of order");
}

#[test]
fn a_guard_value_or_fixed_coordinate_that_mentions_more_than_the_state() {
    for (variable, shown) in [("u", "u"), ("a", "#1"), ("α", "α")] {
        for (field, role) in
            [("guards/0", "a guard"), ("value", "a value function"), ("fixed/0/1", "a fixed coordinate")]
        {
            wrong(
                &with_poly(&format!("{NODES}/0/{field}"), variable),
                &format!("round 1: {role} may not mention {shown}"),
            );
        }
    }
}

#[test]
fn a_leaf_wrongly_called_empty() {
    wrong(
        &with_poly(&format!("{ROOT}/cut/above/cut/cut"), "u - 1"),
        "round 1, above, above, empty, witness 0: the identity fails",
    );
    wrong(&with(&pieces(), &format!("{ROOT}/cut/below"), Tree::Empty(None)), "below, empty: it has no witness");
    wrong(&with(&pieces(), &format!("{ROOT}/cut/below"), Tree::Empty(Some(Vec::new()))), "a witness is missing");
    // This order meets its constraint with equality.
    wrong(&with(&points(2, 2), &format!("{ROOT}/each/1/2"), Tree::Empty(None)), "value 2, empty: it has no witness");
}

#[test]
fn a_cut_used_outside_its_round_or_its_side() {
    // Round 2 has two ranges, a guard, two definitions and its own branch, and nothing of round 1's cut.
    let later = format!("{NODES}/0/tree/branch/1/step/1/0/0/squares/0/constraints");
    wrong(&with(&pieces(), &later, [6]), "round 2, node 0, first, witness 0: there is no inequality 6");
    let beside = format!("{ROOT}/cut/below/step/1/1/0/squares/0/constraints");
    wrong(&with(&pieces(), &beside, [3]), "round 1, below, guard 0, witness 0: there is no inequality 3");
    wrong(&with_poly(&format!("{ROOT}/cut/cut"), "a"), "round 1: a cut may not mention #1");
    wrong(&with_poly(&format!("{ROOT}/cut/cut"), "α"), "round 1: a cut may not mention α");
}

#[test]
fn a_branch_on_something_that_is_no_maximum_of_the_round() {
    let branch = |variable| Tree::Branch(variable, Box::new(Tree::Empty(None)), Box::new(Tree::Empty(None)));
    let reason = "the variable of a branch is no maximum or minimum of this round";
    wrong(&with(&pieces(), ROOT, branch(0)), reason);
    wrong(&with(&pieces(), ROOT, branch(1)), reason);
    wrong(&with(&samples::roots(), ROOT, branch(1)), reason);
    wrong(&with(&samples::roots(), ROOT, branch(3)), reason);
}

/// The larger of 1 and 2 is the second, and the smaller the first.
#[test]
fn a_branch_assumes_the_side_that_its_operation_picks() {
    let attempt = |derived: fn(Polynomial, Polynomial) -> Derived, bound, [first, second]: [Tree; 2]| {
        let d = Draft::new("y");
        let mut model = d.model(Some(1), &[], "y", "0");
        model.phases[0].derived = vec![derived(d.poly("1"), d.poly("2"))];
        let root = Tree::Branch(0, Box::new(first), Box::new(second));
        let case = Case::Pieces { bound: number(bound), root, layers: vec![vec![d.node("0", Tree::End)]] };
        d.finish(stated(model), build::interval(None, bound), case, None)
    };
    let taken = || Tree::Step(0, vec![None]);
    proves(&attempt(Derived::Maximum, "2", [Tree::Empty(None), taken()]));
    proves(&attempt(Derived::Minimum, "1", [taken(), Tree::Empty(None)]));
    wrong(&attempt(Derived::Maximum, "1", [taken(), Tree::Empty(None)]), "second, empty: it has no witness");
    wrong(&attempt(Derived::Minimum, "2", [Tree::Empty(None), taken()]), "first, empty: it has no witness");
}

#[test]
fn a_choice_of_a_parameter_reaches_the_next_value_function() {
    let d = Draft::new("p");
    let model = Model { parameters: vec![build::values("p", &["1", "2"])], ..d.model(Some(2), &[], "p", "0") };
    let mut case = d.chain("4", None, "p", None);
    let Case::Pieces { root, .. } = &mut case else { unreachable!() };
    *root = Tree::Each(0, vec![root.clone(); 2]);
    proves(&d.exactly(stated(model), "4", case, playing(&["2"], &[])));
}

#[test]
fn what_is_evident_is_exact() {
    let body = unplayed(points(2, 2));
    let bound = Number(proves(&body).upper().unwrap() - rational("1e-30"));
    wrong(&with(&body, "/proof/case/pieces/bound", bound), "it has no witness, and is not evident");
    // √2 is no rational constant, and √−1 and 1/0 are no runs.
    let attempt = |derived: Derived, bound| {
        let d = Draft::new("y");
        let mut model = d.model(Some(1), &[], "y", "0");
        model.phases[0].derived = vec![derived];
        let layers = vec![vec![d.node("0", Tree::End)]];
        let case = Case::Pieces { bound: number(bound), root: Tree::Step(0, vec![None]), layers };
        d.finish(stated(model), build::interval(None, bound), case, None)
    };
    proves(&attempt(Derived::Root(poly("", "9/4")), "3/2"));
    wrong(&attempt(Derived::Root(poly("", "9/4")), "1"), "not evident");
    wrong(&attempt(Derived::Root(poly("", "2")), "1"), "not evident");
    proves(&attempt(Derived::Root(poly("", "-1")), "-100"));
    proves(&attempt(Derived::Quotient(poly("", "1"), poly("", "0")), "-100"));
}

#[test]
fn the_last_layer_is_the_end() {
    let last = "/proof/case/pieces/layers/1/0";
    wrong(&with_poly(&format!("{last}/value"), "-1"), "the value function after the last round is not zero");
    wrong(&with(&pieces(), &format!("{last}/tree"), Tree::Empty(None)), "a tree follows the last round");
}

#[test]
fn ten_thousand_points_are_small_and_within_the_limits() {
    let file = encode(&points(100, 99));
    assert!(file.len() < 1_500_000, "{}", file.len());
    let theorem = check(&file).unwrap();
    assert_eq!(theorem.lower(), theorem.upper());
}
