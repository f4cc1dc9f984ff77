//! The supervisor with searches that misbehave.

use super::*;
use crate::poly::Poly;
use crate::poly::int;
use crate::proof::{Link, Proof};
use crate::prove::solving::nonnegative::Certifier;
use crate::rules::Place;
use crate::{Builder, Domain};
use seqbound_verifier::format::Number;

fn with(search: Search, set: impl FnOnce(&mut Options)) -> Outcome {
    let mut options = Options::default();
    set(&mut options);
    let model = (Builder::new().parameter("x", Domain::range(0, 1))).last_reward("x");
    supervise(&Problem::model(&model, Some(1)).unwrap(), &options, search).unwrap()
}

/// Hands over a proof of 1, with this claim.
fn claim(context: &Context, upper: i64) {
    let room = Poly::integer(1) - Poly::variable(0);
    let inequality = (context.setting(Vec::new())).inequality(room.into(), Place::Start, None, 0);
    let link = Link {
        next_value: Poly::default(),
        witnesses: Certifier::new(context).witnesses(&inequality).unwrap(),
        guards: Vec::new(),
    };
    let upper = Number(int(upper));
    let candidate = Candidate {
        attained: None,
        claim: Claim::Interval { lower: None, upper },
        proof: Proof::chain(int(1), vec![link]),
        strategy: None,
    };
    assert!(context.hand_over(candidate, false).is_ok());
}

fn upper(outcome: &Outcome) -> String {
    outcome
        .certificate
        .theorem()
        .upper_at(1)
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
            context.stage(Stage::Pruning);
            loop {
                std::thread::sleep(Duration::from_secs(3600));
            }
        },
        |options| {
            let cancel = options.cancel.clone();
            let observe = move |event: Event| {
                if matches!(event, Event::Stage("pruning the value functions")) {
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
