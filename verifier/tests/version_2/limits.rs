//! What each limit counts.

use crate::build::{free, gram, interval, witness};
use crate::draft::*;
use crate::*;

fn with_work(work: u64) -> Limits {
    let mut limits = Limits::default();
    limits.work = work;
    limits
}

/// The verdict on a proof of `0 ≥ 0` by blocks whose basis is this many zeros.
fn zero_blocks(blocks: usize, side: usize, gram: Gram, work: u64) -> Result<(), Error> {
    let d = Draft::new("");
    let statement = stated(d.model(Some(1), &[], "0", "0"));
    let blocks = vec![Block { constraints: Vec::new(), basis: 0, gram: 0 }; blocks];
    let mut body = d.finish(statement, interval(None, "0"), direct("0", vec![witness(blocks)]), None);
    (body.proof.bases, body.proof.grams) = (vec![Basis::Scalars(vec![Vec::new(); side])], vec![gram]);
    verify(&encode(&body), &with_work(work)).map(drop)
}

#[test]
fn a_block_pays_for_the_scale_of_its_matrix() {
    let verdict = |blocks| zero_blocks(blocks, 1, Gram { scale: number("1e-9999"), ..gram(&["1"]) }, 10);
    assert_eq!((verdict(1), verdict(2000)), (Ok(()), Err(Error::Limit { name: "work", limit: 10 })));
}

/// The budget would not pay for a copy of the entries in each block.
#[test]
fn a_basis_of_zeros_has_no_use_for_the_entries_of_its_matrix() {
    assert_eq!(zero_blocks(2000, 3, gram(&["9", "1e-9999", "1", "9", "1", "9"]), 30), Ok(()));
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

/// This is the least value of the limit at which the check passes.
#[track_caller]
fn needs(name: &'static str, least: u64, check: impl Fn(&Limits) -> Result<(), Error>) {
    let verdict = |limit| {
        let mut limits = Limits::default();
        *match name {
            "rounds" => &mut limits.rounds,
            "side" => &mut limits.side,
            _ => &mut limits.variables,
        } = limit;
        check(&limits)
    };
    assert_eq!((verdict(least - 1), verdict(least)), (Err(Error::Limit { name, limit: least - 1 }), Ok(())));
}

fn verifying(body: Body) -> impl Fn(&Limits) -> Result<(), Error> {
    move |limits| verify(&encode(&body), limits).map(drop)
}

#[test]
fn the_direct_rule_counts_the_variables_of_every_round() {
    needs("variables", 2, verifying(samples::unenumerated()));
}

#[test]
fn records_and_probes_are_variables_and_a_lemma_is_a_matrix() {
    let d = Draft::new("s");
    let records = vec![Record { start: d.poly("0"), next: d.poly("s") }; 3];
    let case = Case::Augmented { records, lemmas: Vec::new(), case: Box::new(direct("0", build::nothing())) };
    let statement = stated(d.model(Some(1), &[["s", "0", "s"]], "0", "0"));
    needs("variables", 4, verifying(d.finish(statement, interval(None, "0"), case, None)));
    // The state, a record, α and four probes.
    needs("variables", 7, verifying(samples::augmented()));
    needs("side", 2, verifying(samples::augmented()));
}

#[test]
fn an_automatons_maps_and_its_state_are_bounded_separately() {
    // A row of two entries, and five blocks.
    let terms = vec![Word { weight: number("1"), word: "0".into(), inputs: None }; 5];
    let sum = Statement::Sum(Sum { states: 1, quantum: false, outputs: "01".into(), terms });
    needs("variables", 5, |limits| sum.describe(limits).map(drop));
    // A Choi matrix of side 4, and four coordinates.
    needs("variables", 16, verifying(samples::quantum_tick()));
}

#[test]
fn a_formula_has_a_bounded_start_and_growth() {
    let claiming = |field, value: u32| with(&samples::periodic_forward(), &format!("/claim/all_rounds/{field}"), value);
    needs("rounds", 5, verifying(claiming("from", 5)));
    malformed(&claiming("growth", 10_001), "past the degree limit");
    wrong(&claiming("growth", 10_000), "clock or growth is not the claim's");
}
