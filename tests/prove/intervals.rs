use crate::*;
use seqbound::model::{sequence, tick};
use seqbound::prove::{Method, ProveError};
use seqbound::relax::Form;
use seqbound::sdp::Backend;
use seqbound::verifier::format::{Body, Statement, encode};
use seqbound::verifier::{Error, Limits, verify};
use std::time::Duration;

#[test]
fn the_tick_bounds_close_on_the_known_automata() {
    let known = [
        (1, 7, cyclic(1, 7)),
        (2, 1, int(1)),
        (2, 3, ratio(8, 27)),
        (2, 9, cyclic(2, 9)),
        (3, 3, int(1)),
        (3, 5, ratio(1, 4)),
    ];
    for (states, length, maximum) in known {
        assert_closes_on(
            &proved(&tick(states, Some(length)).unwrap(), |_| {}),
            &maximum,
        );
    }
}

#[test]
fn a_long_word_is_split_into_cases() {
    let outcome = proved(&tick(2, Some(40)).unwrap(), |_| {});
    assert_closes_on(&outcome, &cyclic(2, 40));
    assert!(matches!(case(&outcome), Case::Split { .. }));
}

#[test]
fn the_solvers_agree_where_the_relaxation_is_tight_and_where_it_is_not() {
    for (length, tight) in [(4, true), (10, false)] {
        let [chain, clarabel] = [Backend::Chain, Backend::Clarabel].map(|backend| {
            let outcome = proved(&tick(2, Some(length)).unwrap(), |options| {
                (
                    options.backend,
                    options.degree,
                    options.max_cases,
                    options.gap,
                ) = (backend, Some(2), 1, 1e-5);
            });
            assert_eq!(outcome.too_wide.is_none(), tight);
            interval(&outcome).1
        });
        assert!((chain - clarabel).pow(2) < ratio(1, 100_000).pow(2));
    }
}

#[test]
fn every_form_and_method_reaches_the_same_bound() {
    let problem = tick(2, Some(5)).unwrap();
    for form in [Form::Putinar, Form::Mixed, Form::Schmuedgen] {
        assert_closes_on(
            &proved(&problem, |options| options.form = form),
            &ratio(4, 27),
        );
    }
    assert_closes_on(
        &proved(&problem, |options| options.symmetry = false),
        &ratio(4, 27),
    );
    let direct = proved(&problem, |options| options.method = Method::Direct);
    assert_closes_on(&direct, &ratio(4, 27));
    assert!(matches!(case(&direct), Case::Direct { .. }));
}

#[test]
fn putinar_multiplies_by_one_constraint_at_a_time() {
    let most_factors = |form| {
        let problem = model("rounds = 1\nparameters.x.range = [-1, 1]\nreward.last = 'x^2'");
        let outcome = proved(&problem, |options| {
            (options.form, options.method) = (form, Method::Direct)
        });
        let Case::Direct { witnesses, .. } = case(&outcome) else {
            panic!("not direct")
        };
        witnesses[0]
            .squares
            .iter()
            .map(|block| block.constraints.len())
            .max()
    };
    assert_eq!(
        [Form::Putinar, Form::Mixed].map(most_factors),
        [Some(1), Some(2)]
    );
}

#[test]
fn a_gap_beyond_double_precision_is_met() {
    let outcome = proved(&tick(2, Some(6)).unwrap(), |options| options.gap = 1e-15);
    let (lower, upper) = interval(&outcome);
    assert!(upper - lower <= int(10).pow(-15));
}

#[test]
fn pruning_leaves_fewer_terms_and_the_same_bound() {
    let terms = |simplify| {
        let outcome = proved(&tick(2, Some(6)).unwrap(), |options| {
            options.simplify = simplify
        });
        assert_closes_on(&outcome, &ratio(4, 27));
        let Case::Chain { rounds, .. } = case(&outcome) else {
            panic!("no chain")
        };
        rounds
            .iter()
            .map(|round| round.next_value.len())
            .sum::<usize>()
    };
    assert!(terms(true) < terms(false));
}

#[test]
fn no_time_gives_no_bound_and_says_why() {
    let mut options = Options::default();
    options.time_limit = Duration::ZERO;
    let error = prove(&tick(2, Some(6)).unwrap(), &options).unwrap_err();
    assert!(
        matches!(&error, ProveError::NoBound(cause) if cause.contains("time limit")),
        "{error}"
    );
}

#[test]
fn an_unbounded_total_gives_no_bound() {
    let error = prove(
        &model("rounds = 1\nparameters.x = {}\nreward.last = 'x^3'"),
        &Options::default(),
    )
    .unwrap_err();
    assert!(error.to_string().contains("may be unbounded"), "{error}");
}

#[test]
fn a_chain_that_cannot_fit_leaves_a_cheaper_bound() {
    let outcome = proved(&tick(15, Some(20)).unwrap(), |_| {});
    let (lower, upper) = interval(&outcome);
    assert!(int(0) < lower && upper <= int(1));
    assert!(outcome.too_wide.unwrap().contains("is too large"));
}

#[test]
fn the_same_problem_gives_the_same_file() {
    let problem = sequence(2, "0010", None).unwrap();
    let [first, second] = [(); 2].map(|()| proved(&problem, |_| {}).certificate);
    assert_eq!(first.bytes(), second.bytes());
}

#[test]
fn a_changed_certificate_is_rejected_although_its_hash_is_right() {
    let outcome = proved(&tick(2, Some(7)).unwrap(), |_| {});
    let reason = |change: &dyn Fn(&mut Body)| {
        let mut body = outcome.certificate.theorem().body().clone();
        change(&mut body);
        let error = verify(&encode(&body), &Limits::default()).unwrap_err();
        assert!(matches!(error, Error::Invalid { .. }), "{error}");
        error.to_string()
    };
    let hair = int(10).pow(-30);
    let lower_the_claim = |body: &mut Body| {
        if let Claim::Interval { upper, .. } = &mut body.claim {
            upper.0 -= &hair;
        }
    };
    let lower_both = |body: &mut Body| {
        lower_the_claim(body);
        if let Case::Chain { bound, .. } = &mut body.proof.case {
            bound.0 -= &hair;
        }
    };
    let swap = |body: &mut Body| {
        body.statement = Statement::Tick {
            states: 2,
            length: Some(6),
        }
    };
    let reasons = [
        reason(&lower_the_claim),
        reason(&lower_both),
        reason(&|body| body.proof.grams[0].upper[0].0 += int(1)),
        reason(&swap),
    ];
    for (reason, expected) in
        reasons
            .iter()
            .zip(["claim", "identity", "identity", "lower bound is stronger"])
    {
        assert!(reason.contains(expected), "{reason}");
    }
}
