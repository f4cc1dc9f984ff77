use crate::*;
use seqbound::model::tick;
use seqbound::prove::SchemeKind;
use seqbound::quantum::Protocol;
use seqbound::verifier::Theorem;

fn for_all(text: &str) -> Problem {
    parse_model("m.toml", text, Rounds::All).unwrap()
}

/// Checks the formula against the totals of known strategies, and returns its limit.
#[track_caller]
fn limit_above(theorem: &Theorem, total: impl Fn(usize) -> Rational) -> Option<Rational> {
    let Claim::AllRounds(formula) = theorem.claim() else {
        panic!("not for all rounds")
    };
    for rounds in (formula.from as usize..80).chain([200, 501]) {
        assert!(
            theorem.upper_at(rounds).unwrap() >= total(rounds),
            "N = {rounds}"
        );
    }
    theorem.limit()
}

fn ghz(rounds: usize) -> Rational {
    ratio(1, 2) + ratio(1, 2).pow(rounds as i32)
}

#[test]
fn in_format_1_one_and_two_states_tick_with_probability_that_tends_to_zero() {
    for (states, constant) in [(1, 1), (2, 4)] {
        let certificate = proved(&tick(states, None).unwrap(), |_| {}).certificate;
        assert_eq!(
            limit_above(certificate.theorem(), |n| cyclic(states, n)),
            Some(int(0))
        );
        assert_eq!(
            certificate.theorem().upper_at(1000).unwrap(),
            ratio(constant, 1000)
        );
    }
}

#[test]
fn the_ghz_invariant_gives_the_exact_error() {
    let certificate = proved(
        &Protocol::ghz(Rounds::All).unwrap().problem().unwrap(),
        |_| {},
    )
    .certificate;
    assert_eq!(limit_above(certificate.theorem(), ghz), Some(ratio(1, 2)));
    assert_eq!(certificate.theorem().upper_at(35).unwrap(), ghz(35));
}

#[test]
fn the_exponential_scheme_needs_no_invariant() {
    let outcome = proved(
        &Protocol::ghz(Rounds::All).unwrap().problem().unwrap(),
        |options| {
            (options.rate, options.degree) = (Some(ratio(1, 2)), Some(2));
        },
    );
    assert!(matches!(case(&outcome), Case::Backward(_)));
    assert!(limit_above(outcome.certificate.theorem(), ghz).unwrap() <= ratio(5001, 10_000));
}

#[test]
fn constant_and_cyclic_schemes_do_as_well_as_their_prefix() {
    for (scheme, period) in [
        (SchemeKind::Constant, 1),
        (SchemeKind::Polynomial, 2),
        (SchemeKind::Polynomial, 3),
    ] {
        let outcome = proved(&tick(2, None).unwrap(), |options| {
            (options.scheme, options.period, options.prefix) =
                (Some(scheme), Some(period), Some(6));
        });
        let limit = limit_above(outcome.certificate.theorem(), |n| cyclic(2, n)).unwrap();
        assert!(limit <= cyclic(2, 6) + ratio(1, 1_000_000), "{scheme:?}");
    }
}

#[test]
fn rewards_in_each_round_grow_linearly_or_faster() {
    let leaky = "controls.u.range = [0, 1]\nstate.s = { start = 0, next = 's/2 + u' }\nreward.each = 's - u^2'";
    let certificate = proved(&for_all(leaky), |_| {}).certificate;
    // With u = 1 throughout, s_k = 2 - 2^(2-k), and each round earns almost 1.
    let total = |n: usize| (1..=n as i32).map(|k| int(1) - int(2).pow(2 - k)).sum();
    assert_eq!(limit_above(certificate.theorem(), total), None);
    assert!(certificate.theorem().upper_at(1_000_000).unwrap() < int(1_000_100));

    let saving =
        "controls.u.range = [0, 1]\nstate.s = { start = 0, next = 's + u' }\nreward.each = 's'";
    let certificate = proved(&for_all(saving), |_| {}).certificate;
    limit_above(certificate.theorem(), |n| int((n * (n - 1) / 2) as i64));
    assert!(certificate.theorem().upper_at(1_000_000).unwrap() < int(500_100_000_000));
}

#[test]
fn discounted_rewards_have_a_finite_limit() {
    let discounted = "controls.u.range = [0, 1]\nstate.d = { start = 1, next = 'd/2' }\nreward.each = 'd*u*(1 - u)'";
    let certificate = proved(&for_all(discounted), |_| {}).certificate;
    let limit = limit_above(certificate.theorem(), |n| {
        ratio(1, 2) - ratio(1, 2).pow(n as i32 + 1)
    });
    assert!(limit.unwrap() < ratio(5001, 10_000));
}

#[test]
fn with_no_induction_it_says_what_it_tried() {
    let doubling = "state.s = { start = 1, next = '2*s' }\nreward.last = 's'";
    let error = prove(&for_all(doubling), &Options::default())
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("undecidable")
            && error.contains("growth as N^3")
            && error.contains("(1/2)^N"),
        "{error}"
    );
}
