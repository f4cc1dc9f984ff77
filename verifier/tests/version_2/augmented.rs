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
    wrong(&changed("records/0/start", written("s")), "the start of a record");
    for stray in ["α", "a"] {
        wrong(&changed("records/0/next", written(stray)), "a record");
    }
    // The step of the lemma is taken with the record's own move, and its base at the record's own start.
    wrong(&changed("records/0/next", written("1/2*r")), "step of lemma 0, witness 0: the identity fails");
    wrong(&changed("records/0/start", written("1/2")), "base of lemma 0, witness 0: the identity fails");
}

#[test]
fn a_lemma_is_a_square_matrix_in_the_state() {
    for stray in ["α", "a"] {
        wrong(&changed("lemmas/0/matrix/0", written(stray)), "a lemma");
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
