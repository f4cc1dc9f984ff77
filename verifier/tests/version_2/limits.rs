//! What each limit counts.

use crate::build::{free, gram, interval, witness};
use crate::draft::*;
use crate::*;

fn with_work(work: u64) -> Limits {
    let mut limits = Limits::default();
    limits.work = work;
    limits
}

/// A proof of `0 ≥ 0` by blocks that are 0. The work suffices for one block, and not for 2,000.
#[track_caller]
fn each_block_pays(basis: Basis, gram: Gram, work: u64) {
    let verdict = |blocks| {
        let d = Draft::new("");
        let statement = stated(d.model(Some(1), &[], "0", "0"));
        let blocks = vec![Block { constraints: Vec::new(), basis: 0, gram: 0 }; blocks];
        let mut body = d.finish(statement, interval(None, "0"), direct("0", vec![witness(blocks)]), None);
        (body.proof.bases, body.proof.grams) = (vec![basis.clone()], vec![gram.clone()]);
        verify(&encode(&body), &with_work(work)).map(drop)
    };
    assert_eq!((verdict(1), verdict(2000)), (Ok(()), Err(Error::Limit { name: "work", limit: work })));
}

#[test]
fn a_block_pays_for_the_long_numbers_of_its_matrix_even_if_its_basis_is_zero() {
    let zeros = |side| Basis::Scalars(vec![Vec::new(); side]);
    each_block_pays(zeros(3), gram(&["9", "1e-9999", "1", "9", "1", "9"]), 30);
    each_block_pays(zeros(1), Gram { scale: number("1e-9999"), ..gram(&["1"]) }, 10);
}

/// Long names make the explanation cost more than the check.
#[test]
fn an_explanation_does_not_change_the_verdict() {
    let mut d = Draft::new("a b c d s");
    let mut model = d.model(Some(1), &[["s", "a + b + c + d", "s"]], "0", "-1*s^2");
    model.parameters = ["a", "b", "c", "d"].map(|name| free(&name.repeat(256))).into();
    let case = direct("0", d.sum(&[("1", &[], "a + b + c + d")], &[]));
    let file = encode(&d.finish(stated(model), interval(None, "0"), case, None));
    let outcome = |work| {
        let (limits, mut last) = (with_work(work), String::new());
        let verdict = seqbound_verifier::explain(&file, &limits, |line| last = line.into()).map(drop);
        assert_eq!(verdict, verify(&file, &limits).map(drop), "{work}");
        (verdict, last.contains("the rest of the explanation is left out: it is past the work limit"))
    };
    let outcomes = Vec::from_iter((0..6).map(outcome));
    assert!(outcomes.contains(&(Ok(()), true)) && outcomes.contains(&(Ok(()), false)), "{outcomes:?}");
}
