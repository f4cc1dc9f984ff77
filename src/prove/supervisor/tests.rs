//! The supervisor with searches that misbehave.

use super::*;
use crate::poly::int;
use crate::proof::Proof;
use crate::prove::arguments::crude;
use seqbound_verifier::format::Number;

fn with(search: Search, set: impl FnOnce(&mut Options)) -> Outcome {
    let mut options = Options::default();
    set(&mut options);
    supervise(&Problem::tick(2, Some(4)).unwrap(), &options, search).unwrap()
}

/// Hands over a proof of 1, with this claim.
fn claim(context: &Context, upper: i64) {
    let proved: Proof = crude::for_rounds(context, 4, &Default::default()).unwrap();
    let upper = Number(int(upper));
    assert!(
        context
            .hand_over(&proved, Claim::Interval { lower: None, upper }, None, false)
            .is_ok()
    );
}

fn upper(outcome: &Outcome) -> String {
    outcome
        .certificate
        .theorem()
        .upper_at(4)
        .unwrap()
        .to_string()
}

#[test]
fn a_panic_keeps_the_bound_and_is_reported() {
    let outcome = with(
        |context| {
            claim(context, 1);
            panic!("a row is missing")
        },
        |_| {},
    );
    assert_eq!(upper(&outcome), "1");
    assert!(outcome.notes[0].contains("internal error (a row is missing)"));
}

#[test]
fn a_refused_proof_gives_way_to_the_one_before() {
    let outcome = with(
        |context| {
            [2, 1, 0]
                .into_iter()
                .for_each(|upper| claim(context, upper));
            Ok(Ending::default())
        },
        |_| {},
    );
    assert_eq!(upper(&outcome), "1");
    assert!(outcome.notes[0].contains("refused a proof: the claimed upper bound is stronger"));
}

#[test]
fn a_search_that_never_returns_is_left_behind() {
    let outcome = with(
        |context| {
            claim(context, 1);
            context.stage("stuck");
            loop {
                std::thread::sleep(Duration::from_secs(3600));
            }
        },
        |options| {
            let cancel = options.cancel.clone();
            let observe = move |event: Event| {
                if matches!(event, Event::Stage("stuck")) {
                    cancel.cancel();
                }
            };
            options.observer = Some(std::sync::Arc::new(observe));
        },
    );
    assert_eq!(upper(&outcome), "1");
    assert_eq!(outcome.interruption, Some(Interruption::Cancelled));
}

#[test]
fn the_verifier_rests_only_while_there_is_time_for_a_larger_proof() {
    let rests =
        [5000, 1000, 300].map(|left| rest(Duration::from_secs(100), Duration::from_secs(left)));
    assert_eq!(rests, [900, 600, 0].map(Duration::from_secs));
}
