//! Published certificates on their way through [`Proof`].

use super::read::Unreadable;
use super::{Block, Constraint, Matrix, Proof, Rule, Witness};
use crate::Problem;
use crate::poly::{Poly, int, ratio};
use seqbound_verifier::format::v2::{self, Body};
use seqbound_verifier::{Limits, verify};
use std::path::Path;
use std::sync::Arc;

/// A chain, a chain with matrices, and a forward induction, a backward one and one with matrix lemmas.
fn published() -> Vec<(Problem, Body)> {
    let classical = |rounds| Problem::tick(2, rounds).unwrap();
    let quantum = |rounds| classical(rounds).with_quantum_automaton().unwrap();
    let with_body = |(problem, name): (Problem, &str)| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("certs/tick_{name}.cbor"));
        let file = std::fs::read(path).unwrap();
        (problem, v2::decode(&file, &Limits::default()).unwrap().0)
    };
    let all = [
        (classical(Some(5)), "d2_L5"),
        (quantum(Some(3)), "q2_L3"),
        (classical(None), "d2_all"),
        (classical(None), "d2_all_constant"),
        (quantum(None), "q2_all"),
    ];
    all.map(with_body).into()
}

fn sent<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    serde_cbor::from_slice(&serde_cbor::to_vec(value).unwrap()).unwrap()
}

/// What the verifier says of a body with another argument for its upper bound.
fn verdict(body: &Body, proof: &Proof, problem: &Problem) -> Result<(), String> {
    let mut body = body.clone();
    body.proof = v2::Proof {
        strategy: body.proof.strategy,
        ..proof.to_format(&problem.model)
    };
    let verdict = verify(&v2::encode(&body), &Limits::default());
    verdict.map(drop).map_err(|error| error.to_string())
}

#[test]
fn a_proof_that_is_read_and_sent_is_written_as_it_was() {
    for (problem, mut body) in published() {
        let proof = Proof::from_format(body.proof.clone(), &problem.model).unwrap();
        body.proof.strategy = None;
        assert!(sent(&proof).to_format(&problem.model) == body.proof);
        let claimed = match body.claim {
            v2::Claim::Interval { upper, .. } => upper,
            v2::Claim::AllRounds(formula) => formula.coefficients[0].clone(),
        };
        assert_eq!(sent(&proof).bound, claimed.0);
    }
}

#[test]
fn a_proof_holds_within_further_cuts() {
    for (problem, body) in published() {
        let whole = Proof::from_format(body.proof.clone(), &problem.model).unwrap();
        let cut = |v: usize| Poly::variable(v) - Poly::constant(ratio(1, 3));
        let divided = |proof: &Proof| {
            let halves = Proof::split(cut(1), proof.clone(), proof.clone());
            Proof::split(cut(0), proof.clone(), halves)
        };
        let proof = match whole.rule() {
            Rule::Augmented {
                records,
                lemmas,
                proof,
            } => Proof::from(Rule::Augmented {
                records: records.clone(),
                lemmas: lemmas.clone(),
                proof: divided(proof),
            }),
            _ => divided(&whole),
        };
        assert_eq!(verdict(&body, &sent(&proof), &problem), Ok(()));
        assert_eq!(proof.formula(), whole.formula());
        let grams = sent(&proof).to_format(&problem.model).grams;
        assert_eq!(grams.len(), body.proof.grams.len());
    }
}

#[test]
fn an_induction_keeps_the_bound_of_its_number_of_rounds() {
    let (problem, body) = published().pop().unwrap();
    // The formula is 2/N.
    let proof = Proof::from_format(body.proof.clone(), &problem.model).unwrap();
    assert_eq!(proof.bound, int(0));
    assert_eq!(sent(&proof.at_rounds(7)).bound, ratio(2, 7));
    let proof = Proof::from_format(body.proof, &problem.model.ending_at(9)).unwrap();
    assert_eq!(proof.bound, ratio(2, 9));
}

#[test]
fn what_is_not_there_is_neither_read_nor_accepted() {
    let (problem, body) = published().swap_remove(0);
    let mut short = body.proof.clone();
    short.grams.pop();
    let read = Proof::from_format(short, &problem.model);
    assert_eq!(read.unwrap_err(), Unreadable::Missing);

    let unlisted = Block::product(vec![Constraint::Cut(0)], int(1));
    let proof = Proof::from(Rule::Direct {
        bound: int(0),
        witnesses: vec![Witness::of(vec![unlisted])],
    });
    let reason = verdict(&body, &proof, &problem).unwrap_err();
    assert!(reason.contains("there is no inequality"), "{reason}");
}

#[test]
fn the_copies_of_a_block_still_share_their_matrix_when_a_witness_is_sent() {
    let block = Block::product(Matrix::Fact(1).with_transpose().into(), ratio(2, 3));
    let witness = sent(&Witness::of(vec![block.clone(), block.clone()]));
    let [first, second] = &witness.squares[..] else {
        panic!("{witness:?}");
    };
    assert!(Arc::ptr_eq(&first.gram, &second.gram));
    assert_eq!(
        (&second.constraints, &second.gram),
        (&block.constraints, &block.gram)
    );
}
