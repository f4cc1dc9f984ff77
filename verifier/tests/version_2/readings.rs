//! Points of the specification that could be read in two ways. Each test has another verdict under the wrong reading.

use crate::build::{free, gram, interval, nothing, values, witness};
use crate::draft::*;
use crate::*;
use num_rational::BigRational;
use seqbound_verifier::format;
use std::collections::BTreeMap;

fn enclosure(model: Model, precision: u32) -> [BigRational; 2] {
    let strategy = Strategy { precision: Some(precision), ..playing(&[], &[]) };
    stated(model).play(&strategy, &Limits::default()).unwrap()
}

/// As one polynomial, `√2 − √2` would be the point 0.
#[test]
fn the_reward_and_the_last_reward_are_enclosed_separately() {
    let d = Draft::new("r");
    let model = Model { derived: vec![Derived::Root(d.poly("2"))], ..d.model(Some(1), &[], "r", "-1*r") };
    assert_eq!(enclosure(model, 8), ["-1/256", "1/256"].map(rational));
}

/// The weights are 1, 2/3, `[1/4, 1/2]` and `[0, 1/2]`. Shortened only once, 8/27 would be `[1/4, 1/2]`.
#[test]
fn the_discount_is_shortened_in_each_round() {
    let model = Model { discount: number("2/3"), ..Draft::new("").model(Some(4), &[], "0", "1") };
    assert_eq!(enclosure(model, 2), ["0", "1/2"].map(rational));
}

/// The lemma is `p ≥ 0`, and only phase 1 says so.
#[test]
fn the_base_of_a_lemma_is_taken_in_the_phase_of_round_1() {
    let scheduled = |schedule: [u32; 2]| {
        let mut d = Draft::new("p α a b");
        let mut model =
            Model { parameters: vec![free("p")], schedule: schedule.into(), ..d.model(Some(2), &[], "0", "0") };
        model.phases.push(Phase::default());
        model.phases[1].constraints.inequalities = vec![d.poly("p")];
        // Constraint 0 is the inequality in phase 1, and the lemma itself in the step of phase 0.
        let shown = d.sum(&[("1", &[0], "a"), ("1", &[0], "b")], &[]);
        let lemmas = vec![Lemma { matrix: vec![d.poly("p")], base: shown.clone(), steps: vec![shown; 2] }];
        let case = Case::Augmented { records: Vec::new(), lemmas, case: Box::new(direct("0", nothing())) };
        d.finish(stated(model), interval(None, "0"), case, None)
    };
    proves(&scheduled([1, 0]));
    wrong(&scheduled([0, 1]), "base of lemma 0, witness 0: there is no inequality 0");
}

/// A proof that one round earns at most the bound.
fn by_tree(d: Draft, model: Model, bound: &str, root: Tree) -> Body {
    let case = Case::Pieces { bound: number(bound), root, layers: vec![vec![d.node("0", Tree::End)]] };
    d.finish(stated(model), interval(None, bound), case, None)
}

/// A branch on variable 1.
fn branch(first: Tree, second: Tree) -> Tree {
    Tree::Branch(1, Box::new(first), Box::new(second))
}

fn step(witnesses: Witnesses) -> Tree {
    Tree::Step(0, vec![Some(witnesses)])
}

/// The move takes s to u, and `y = max(s, 0)` must then be at most 1. So the arguments are u and 0.
#[test]
fn a_branch_takes_its_arguments_after_the_move() {
    let mut d = Draft::new("u y s");
    let mut model = Model { controls: vec![free("u")], ..d.model(Some(1), &[["s", "5", "u"]], "u", "0") };
    model.ending.final_derived = vec![Derived::Maximum(d.poly("s"), d.poly("0"))];
    model.ending.constraints.inequalities = vec![d.poly("1 - y")];
    // Two definitions come first, then the final constraint and the cut.
    let root = branch(step(d.times("1", 2)), step(d.sum(&[("1", &[], "1"), ("1", &[3], "1")], &[])));
    proves(&by_tree(d, model, "1", root));
}

/// The reward is `max(u, 0)`. If a branch brought u back once it has been replaced, no leaf would be evident.
#[test]
fn a_branch_takes_its_arguments_after_the_replacements() {
    let d = Draft::new("u y");
    let mut model = Model { controls: vec![values("u", &["-1", "2"])], ..d.model(Some(1), &[], "y", "0") };
    model.phases[0].derived = vec![Derived::Maximum(d.poly("u"), d.poly("0"))];
    let (taken, empty) = (|| Tree::Step(0, vec![None]), || Tree::Empty(None));
    let root = Tree::Each(0, vec![branch(empty(), taken()), branch(taken(), empty())]);
    proves(&by_tree(d, model, "2", root));
}

/// The reward is `−max(u, 0)`. Below the first side of a branch the target is u, on both sides of a second one.
#[test]
fn a_second_branch_on_a_variable_adds_its_cut_and_replaces_nothing() {
    let attempt = |inner_second: fn(&mut Draft) -> Witnesses| {
        let mut d = Draft::new("u y");
        let mut model = Model { controls: vec![free("u")], ..d.model(Some(1), &[], "-1*y", "0") };
        model.phases[0].derived = vec![Derived::Maximum(d.poly("u"), d.poly("0"))];
        // Constraint 2 is the outer cut, and 3 the inner.
        let inner = branch(step(d.times("1", 3)), step(inner_second(&mut d)));
        by_tree(d, model, "0", branch(inner, step(nothing())))
    };
    proves(&attempt(|d| d.times("1", 2)));
    wrong(&attempt(|_| nothing()), "round 1, first, second, witness 0: the identity fails");
}

/// A process whose step i leads to the state `ends[i]`, and whose `last` is 1 for state 1. The proof is a forward
/// induction that takes `last` to be 0 at each of its positions.
fn earning_nothing(rounds: Option<u64>, ends: [usize; 2], positions: usize) -> Body {
    let step = |end: usize| ProcessStep {
        transitions: vec![vec![numbers(&[["1", "0"], ["0", "1"]][end])]; 2],
        rewards: numbers(&["0"; 2]),
        payoffs: Vec::new(),
    };
    let process = Process {
        states: 1,
        quantum: false,
        rounds,
        discount: number("1"),
        outputs: 1,
        signals: vec![vec![(0, number("1"))]; 2],
        start: numbers(&["1", "0"]),
        steps: ends.map(step).into(),
        last: numbers(&["0", "1"]),
    };
    let formula = build::formula(Clock::Harmonic, 0, &[]);
    let claim = if rounds.is_some() { interval(None, "0") } else { Claim::AllRounds(formula.clone()) };
    let positions = vec![Forward { invariants: Vec::new(), conclusion: nothing() }; positions];
    Draft::new("").finish(Statement::Process(process), claim, Case::Forward { formula, positions }, None)
}

#[test]
fn without_n_each_position_has_the_last_reward_of_its_own_kind() {
    wrong(&earning_nothing(None, [0, 1], 2), "position 1, conclusion, witness 0: the identity fails");
    wrong(&earning_nothing(None, [1, 0], 2), "position 0, conclusion, witness 0: the identity fails");
}

#[test]
fn with_n_every_position_has_the_last_reward_of_round_n() {
    proves(&earning_nothing(Some(3), [0, 1], 2));
    wrong(&earning_nothing(Some(4), [0, 1], 2), "position 0, conclusion, witness 0: the identity fails");
}

#[test]
fn phases_that_are_equal_are_still_two_kinds() {
    let reason = "all of one kind at each position of its period";
    proves(&earning_nothing(None, [0, 0], 2));
    wrong(&earning_nothing(None, [0, 0], 1), reason);
    let twice = |schedule: [u32; 2]| {
        remodelled(samples::augmented(), |model| {
            model.phases.extend_from_within(..);
            model.schedule = schedule.into();
        })
    };
    let with_both_steps = |mut body: Body| {
        let Case::Augmented { lemmas, .. } = &mut body.proof.case else { unreachable!() };
        lemmas[0].steps.extend_from_within(..);
        body
    };
    proves(&with_both_steps(twice([1, 1])));
    wrong(&with_both_steps(twice([0, 1])), reason);
}

fn magic() -> Body {
    check(&BTreeMap::from_iter(frozen("samples"))["magic"]).unwrap().lifted().clone()
}

/// The ball and the facet are constraints 0 and 1, and version 2 has the state's matrix after them.
#[test]
fn a_magic_test_of_version_1_has_no_matrix() {
    let mut body = magic();
    let zero = Block { constraints: vec![2], basis: 0, gram: body.proof.grams.len() as u32 };
    let Basis::Scalars(basis) = &body.proof.bases[0] else { unreachable!() };
    body.proof.grams.push(gram(&vec!["0"; basis.len() * (basis.len() + 1) / 2]));
    let Case::Pieces { root: Tree::Step(_, evidence), .. } = &mut body.proof.case else { unreachable!() };
    let squares = [evidence[0].take().unwrap().remove(0).squares, vec![zero]].concat();
    evidence[0] = Some(vec![witness(squares)]);
    proves(&body);
    rejected(&format::encode(&body.to_version_1().unwrap()), 1, "there is no inequality 2");
}

/// The process has two states, three inputs, of which one is never shown, and one output.
#[test]
fn each_list_of_names_has_the_size_of_what_it_names() {
    let named = |body: &Body, list: &str, size: usize| with(body, &format!("/names/{list}"), &["a", "b", "c"][..size]);
    let mut process = earning_nothing(None, [0, 0], 2);
    process = with(&process, "/statement/process/signals/1/0/0", 2);
    for (body, sizes) in [
        (process, [0, 2, 3, 1]),
        (samples::kronecker(), [2, 0, 0, 0]),
        (samples::ppt(), [2, 0, 0, 0]),
        (magic(), [0; 4]),
        (samples::sum(), [0; 4]),
    ] {
        for (list, fitting) in ["memory", "process", "signals", "answers"].into_iter().zip(sizes) {
            proves(&named(&body, list, fitting));
            for size in (1..=3).filter(|&size| size != fitting) {
                malformed(&named(&body, list, size), "a list of names does not fit the statement");
            }
        }
    }
}
