//! Records beside the state, and lemmas about matrices.

use crate::draft::*;
use crate::*;

const ROOT: &str = "/proof/case/augmented";

fn changed(path: &str, new: impl serde::Serialize) -> Body {
    with(&samples::augmented(), &format!("{ROOT}/{path}"), new)
}

fn written(text: &str) -> Polynomial {
    poly("s r α a b c d", text)
}

#[test]
fn the_theorem_says_nothing_of_the_records() {
    let theorem = proves(&samples::augmented());
    assert_eq!(theorem.upper_at(7).unwrap(), rational("1"));
    assert_eq!(theorem.variable_names(), ["s"]);
}

#[test]
fn a_record_depends_only_on_the_past() {
    wrong(&changed("records/0/start", written("s")), "the start of a record may not mention s");
    for stray in ["α", "a"] {
        wrong(&changed("records/0/next", written(stray)), "a record may not mention");
    }
    // The step of the lemma is taken with the record's own move, and its base at the record's own start.
    wrong(&changed("records/0/next", written("1/2*r")), "step of lemma 0, witness 0: the identity fails");
    wrong(&changed("records/0/start", written("1/2")), "base of lemma 0, witness 0: the identity fails");
}

#[test]
fn a_lemma_is_a_square_matrix_in_the_state() {
    for stray in ["α", "a"] {
        wrong(&changed("lemmas/0/matrix/0", written(stray)), "a lemma may not mention");
    }
    wrong(&shortened(&samples::augmented(), &format!("{ROOT}/lemmas/0/matrix")), "matrix is not square");
    wrong(&changed("lemmas/0/matrix", Vec::<Polynomial>::new()), "matrix is not square");
}

#[test]
fn a_lemma_is_shown_for_complex_vectors_and_in_every_kind_of_round() {
    // Real vectors do not see the imaginary part.
    wrong(&changed("lemmas/0/matrix/2", written("2*s")), "base of lemma 0, witness 0: the identity fails");
    wrong(&changed("lemmas/0/steps/0/0/squares/0/constraints/0", 0), "step of lemma 0, witness 0: the identity fails");
    wrong(&shortened(&samples::augmented(), &format!("{ROOT}/lemmas/0/steps")), "steps of a lemma");

    let mut doubling = remodelled(samples::augmented(), |model| {
        model.phases.push(Phase { next: vec![written("2*s")], ..Phase::default() });
    });
    wrong(&doubling, "steps of a lemma");
    let Case::Augmented { lemmas, .. } = &mut doubling.proof.case else { unreachable!() };
    lemmas[0].steps = vec![lemmas[0].steps[0].clone(); 2];
    wrong(&doubling, "phase 1, step of lemma 0, witness 0: the identity fails");
}

#[test]
fn the_base_of_a_lemma_cannot_assume_it() {
    let mut body = samples::augmented();
    let Case::Augmented { lemmas, .. } = &mut body.proof.case else { unreachable!() };
    lemmas[0].base = lemmas[0].steps[0].clone();
    lemmas[0].base[0].squares[0].constraints = vec![0];
    wrong(&body, "base of lemma 0, witness 0: there is no inequality 0");
}

#[test]
fn only_the_root_may_augment() {
    let whole = samples::augmented().proof.case;
    wrong(&changed("case", &whole), "only the root");
    let split = Case::Split { cut: written("1"), below: whole.clone().into(), above: whole.into() };
    wrong(&with(&samples::augmented(), "/proof/case", split), "only the root");
}

/// The record would come to `3^(2^39)`.
#[test]
fn a_strategy_does_not_compute_the_records() {
    let (d, step) = (Draft::new("r"), || Tree::Step(0, vec![None]));
    let mut layers = vec![vec![d.node("0", step())]; 39];
    layers.push(vec![d.node("0", Tree::End)]);
    let case = Case::Augmented {
        records: vec![Record { start: d.poly("3"), next: d.poly("r^2") }],
        lemmas: Vec::new(),
        case: Box::new(Case::Pieces { bound: number("0"), root: step(), layers }),
    };
    let statement = stated(d.model(Some(40), &[], "0", "0"));
    assert_eq!(proves(&d.exactly(statement, "0", case, playing(&[], &[]))).lower(), Some(rational("0")));
}

/// A lemma's steps are listed in this order.
#[test]
fn the_phases_of_a_sequence_ascend_by_input_and_then_output() {
    let statement = Statement::Sequence { states: 1, quantum: false, word: "1101".into(), inputs: Some("babb".into()) };
    let body = Draft::new("").finish(statement, build::interval(None, "1"), direct("1", Vec::new()), None);
    let mut lines = Vec::new();
    drop(seqbound_verifier::explain(&encode(&body), &Limits::default(), |line| lines.push(line.to_owned())));
    assert!(lines.contains(&"  phases in turn: 2, 0, 1, 2".into()), "{lines:?}");
}

/// One round, in which u in [0, 1] takes s from 1 to u, and a proof of `0 ≥ 0` with these additions.
fn controlled(d: Draft, records: Vec<Record>, lemmas: Vec<Lemma>) -> Body {
    let model = Model { controls: vec![build::range("u", "0", "1")], ..d.model(Some(1), &[["s", "1", "u"]], "0", "0") };
    let case = Case::Augmented { records, lemmas, case: Box::new(direct("0", build::nothing())) };
    d.finish(stated(model), build::interval(None, "0"), case, None)
}

/// `(Π constraints)·|ξ|²`, for the probes a and b.
fn probed(d: &mut Draft, constraints: &[u32]) -> Witnesses {
    d.sum(&[("1", constraints, "a"), ("1", constraints, "b")], &[])
}

#[test]
fn a_lemma_may_not_mention_a_control() {
    let mut d = Draft::new("u s α a b");
    let lemma = Lemma { matrix: vec![d.poly("s")], base: probed(&mut d, &[]), steps: vec![probed(&mut d, &[0])] };
    proves(&controlled(d, Vec::new(), vec![lemma]));
    // s − u ≥ 0 fails if u is 0 and then 1. Yet both identities hold, since the step takes one u for both rounds.
    let mut d = Draft::new("u s α a b");
    let lemma = Lemma { matrix: vec![d.poly("s - u")], base: probed(&mut d, &[1]), steps: vec![build::nothing()] };
    wrong(&controlled(d, Vec::new(), vec![lemma]), "a lemma may not mention u");
}

#[test]
fn a_record_may_not_mention_a_control() {
    let recording = |start, next| {
        let d = Draft::new("u s r");
        let record = Record { start: d.poly(start), next: d.poly(next) };
        controlled(d, vec![record], Vec::new())
    };
    proves(&recording("0", "r + s"));
    wrong(&recording("0", "r + u"), "a record may not mention u");
    wrong(&recording("u", "r"), "the start of a record may not mention u");
}

/// A model with a free control u and the final constraint `s ≤ 1`.
fn ending_below_one(d: &Draft, rounds: Option<u64>, [start, next]: [&str; 2], reward: &str) -> Statement {
    let mut model = Model { controls: vec![build::free("u")], ..d.model(rounds, &[["s", start, next]], reward, "0") };
    model.ending.constraints.inequalities = vec![d.poly("1 - s")];
    stated(model)
}

/// The lemma `s ≤ 1` is false in both models, and would follow if the final constraint held after every round.
#[test]
fn a_lemma_may_not_assume_the_final_constraints() {
    let attempt = |state, base: &[u32]| {
        let mut d = Draft::new("u s α a b");
        let (base, steps) = (probed(&mut d, base), vec![probed(&mut d, &[0])]);
        let lemmas = vec![Lemma { matrix: vec![d.poly("1 - s")], base, steps }];
        let case = Case::Augmented { records: Vec::new(), lemmas, case: Box::new(direct("0", build::nothing())) };
        let statement = ending_below_one(&d, Some(2), state, "0");
        d.finish(statement, build::interval(None, "0"), case, None)
    };
    wrong(&attempt(["0", "u"], &[]), "step of lemma 0, witness 0: the identity fails");
    wrong(&attempt(["2", "s - u^2"], &[0]), "base of lemma 0, witness 0: there is no inequality 0");
}

/// Only the last round's reward u is at most 1, so two rounds can earn more than 2.
#[test]
fn only_the_first_value_of_a_prefix_may_assume_the_final_constraints() {
    let mut d = Draft::new("u s α");
    let prefix = ["1", "2"].map(|value| PrefixValue { value: d.poly(value), witnesses: d.times("1", 0) }).into();
    let cycle = vec![CycleValue { value: d.poly("2"), step: build::nothing(), conclusion: build::nothing() }];
    let positions = vec![Backward { invariants: Vec::new(), prefix, attachment: build::nothing(), cycle }];
    let formula = Formula { from: 2, ..build::formula(Clock::Harmonic, 0, &["2"]) };
    let statement = ending_below_one(&d, None, ["0", "u"], "u");
    let body = d.finish(statement, Claim::AllRounds(formula.clone()), Case::Backward { formula, positions }, None);
    wrong(&body, "prefix 2, witness 0: there is no inequality 0");
}
