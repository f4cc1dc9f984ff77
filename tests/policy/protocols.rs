//! Tests for entanglement, from a target to a theorem.

use super::{assert_near, assert_refused, finish};
use seqbound::policy::{Best, ProtocolOptions, Stage};
use seqbound::poly::{int, ratio, to_f64};
use seqbound::quantum::{Amplitude, Null, Operator, Target};
use seqbound::verifier::Figure;
use seqbound::{Design, DesignOptions, Problem, Protocol, Rounds, Run, Statement, Theorem};

fn kind(change: impl FnOnce(&mut ProtocolOptions)) -> ProtocolOptions {
    let mut options = ProtocolOptions::default();
    change(&mut options);
    options
}

fn named(name: &str, rounds: usize, kind: &ProtocolOptions) -> Design {
    Design::protocol(&Target::named(name, rounds).unwrap(), kind).unwrap()
}

fn in_file(text: &str) -> Target {
    Target::parse("target.toml", text.as_bytes(), Rounds::AsInFile).unwrap()
}

/// Those of a search with one finalist.
fn short(design: &Design, starts: usize, steps: usize) -> DesignOptions {
    let mut options = super::options(design, starts, steps);
    options.finalists = 1;
    options
}

fn best(design: &Design, starts: usize, steps: usize) -> Best {
    finish(&mut Run::new(design, short(design, starts, steps)).unwrap())
}

fn proved(design: &Design, best: &Best, gap: f64) -> Theorem {
    let mut options = design.proof_options();
    options.gap = gap;
    let outcome = design
        .stated(&best.policy)
        .unwrap()
        .prove(&options)
        .unwrap();
    outcome.certificate.theorem().clone()
}

/// The sum of the errors that a state reaches, and the one that is proved.
fn sums(theorem: &Theorem) -> [f64; 2] {
    let miss = (theorem.figure(Figure::TypeIi)).or(theorem.figure(Figure::TypeIiIfPositive));
    [theorem.lower(), theorem.upper()].map(|bound| to_f64(&(bound.unwrap() + miss.unwrap())))
}

#[test]
fn the_test_for_a_bell_pair_is_the_best_possible() {
    let design = named("ghz", 2, &kind(|_| {}));
    let [reached, bound] = sums(&proved(&design, &best(&design, 2, 1), 1e-4));
    assert!(
        2.0 / 3.0 - 1e-9 <= reached && bound <= 0.667,
        "{reached} {bound}"
    );
}

/// The best tests have a ridge of equal maxima, and beside it a peak at `|111⟩` that few best replies lead to.
#[test]
fn no_polish_hides_a_maximum_from_its_estimate() {
    let design = named("ghz", 3, &kind(|_| {}));
    let mut options = short(&design, 8, 1);
    options.finalists = 4;
    let mut run = Run::new(&design, options).unwrap();
    let found = finish(&mut run);
    let [reached, _] = sums(&proved(&design, &found, 0.05));
    assert!(reached < 0.6005, "{reached}");
    assert_near(found.sample.value, reached, 5e-5);
}

#[test]
fn genuine_entanglement_of_a_w_state_is_detected() {
    let target = Target::named("w", 3).unwrap().with_null(Null::Biseparable);
    let design = Design::protocol(&target, &kind(|_| {})).unwrap();
    let found = best(&design, 4, 0);
    let theorem = proved(&design, &found, 1e-3);
    assert!(matches!(
        theorem.lifted().statement,
        Statement::Biseparable(_)
    ));
    assert!(sums(&theorem)[1] < 0.8, "{theorem}");
    assert_near(found.sample.value, sums(&theorem)[0], 1e-4);
}

/// The search and the verifier each contract the target in their own way.
#[test]
fn the_estimate_is_the_exact_sum_for_every_form_of_target() {
    for text in [
        r#"rounds = 3
           target = { state = "mps", noise = 0.05, white_noise = 0.1, left = [2, "1 + i"], right = [1, "i/3"], sites = [
               [[[1, "i"], [0, 2]], [[0, 1], ["1 - i", 0]]], [[[1, 0], [0, "i"]], [[0, 1], [-1, 0]]]] }"#,
        r#"rounds = 2
           target = { state = "purified", sites = [
               [[[[3, 0]], [[0, "3*i"]]], [[[0, 1]], [[0, 0]]]], [[[[1], [0]], [[0], [1]]]]] }"#,
        r#"rounds = 2
           target = { state = "mpo", sites = [
               [[[[1, 0, 0, 0]], [[0, "0.9*i", 0, 0]]], [[[0, 0, "-0.9*i", 0]], [[0, 0, 0, 1]]]],
               [[[[1], [0], [0], [0]], [[0], [1], [0], [0]]], [[[0], [0], [1], [0]], [[0], [0], [0], [1]]]]] }"#,
        "rounds = 2\ndimension = 3\ntarget = { state = 'ghz', noise = 0.02 }",
    ] {
        let design = Design::protocol(&in_file(text), &kind(|kind| kind.memory = 3)).unwrap();
        let found = best(&design, 1, 0);
        let [reached, _] = sums(&proved(&design, &found, 0.05));
        assert!(reached < 0.97, "{reached} for {text}");
        assert_near(found.sample.value, reached, 2e-4);
    }
}

#[test]
fn a_projective_test_has_only_projectors_and_short_fractions() {
    let design = named("ghz", 3, &kind(|kind| kind.is_projective = true));
    let found = best(&design, 6, 2);
    let problem = design.stated(&found.policy).unwrap();
    let Statement::Protocol(protocol) = problem.statement() else {
        panic!("not a protocol");
    };
    for rows in protocol
        .referee
        .measurements
        .iter()
        .flat_map(|povm| &povm.effects)
    {
        let effect = Operator::from_fn(2, |i, j| {
            Amplitude::new(rows[i][j].0.0.clone(), rows[i][j].1.0.clone())
        });
        // No eigenvalue lies between 0 and 1.
        assert_eq!(
            effect.expectation(&effect),
            effect.expectation(&Operator::scalar(2, &int(1)))
        );
    }
    // It is the GHZ game, but for the names of the memory states.
    let theorem = proved(&design, &found, 0.05);
    assert_eq!(
        (theorem.lower(), theorem.figure(Figure::TypeIi)),
        (Some(ratio(5, 8)), Some(&int(0)))
    );
    let file = design.to_toml(&found.policy).unwrap().unwrap();
    assert!(
        file.contains("probability = \"1/2\"") && !file.contains("ket"),
        "{file}"
    );
}

#[test]
fn a_test_whose_step_repeats_is_designed_short_and_serves_long() {
    let design = named(
        "ghz",
        20,
        &kind(|kind| (kind.memory, kind.period, kind.design_rounds) = (3, Some(1), Some(7))),
    );
    let found = best(&design, 3, 1);
    let theorem = proved(&design, &found, 0.05);
    assert!(
        theorem.rounds() == Some(20) && sums(&theorem)[1] < 0.56,
        "{theorem}"
    );
    let file = design.to_toml(&found.policy).unwrap().unwrap();
    for rounds in [Rounds::Exactly(100), Rounds::All] {
        Problem::protocol(&Protocol::parse("test", file.as_bytes(), rounds).unwrap()).unwrap();
    }
}

#[test]
fn a_resumed_search_ends_as_one_that_was_never_stopped() {
    let design = named("w", 2, &kind(|kind| kind.memory = 2));
    let options = short(&design, 3, 2);
    let (mut whole, mut resumed) = (
        Run::new(&design, options.clone()).unwrap(),
        Run::new(&design, options.clone()).unwrap(),
    );
    while !resumed.is_finished() {
        resumed.advance().unwrap();
        resumed = Run::resume(&design, options.clone(), resumed.checkpoint().as_bytes()).unwrap();
    }
    assert_eq!(
        (resumed.best().unwrap(), resumed.curve()),
        (finish(&mut whole), whole.curve())
    );
    assert!(
        whole
            .curve()
            .iter()
            .any(|sample| sample.stage == Stage::Screening && sample.step == options.screening)
    );

    let noisy = Target::named("w", 2).unwrap().with_noise("0.1").unwrap();
    let other = Design::protocol(&noisy, &kind(|kind| kind.memory = 2)).unwrap();
    assert_refused(
        Run::resume(&other, options, whole.checkpoint().as_bytes()),
        "of another problem",
    );
}

#[test]
fn a_search_with_no_time_still_gives_a_protocol() {
    for is_projective in [false, true] {
        let design = named(
            "cluster",
            4,
            &kind(|kind| kind.is_projective = is_projective),
        );
        let mut run = Run::new(&design, design.options()).unwrap();
        run.limit(std::time::Duration::ZERO, None, Default::default());
        assert_refused(run.advance(), "time");
        design.stated(&run.best().unwrap().policy).unwrap();
        // So does a point that is nowhere near one.
        let zero = vec![0.0; design.coordinates().len()];
        design.stated(&design.round(&zero).unwrap()).unwrap();
    }
}

#[test]
fn what_cannot_be_designed_is_refused_by_name() {
    let ghz = |rounds| Target::named("ghz", rounds).unwrap();
    let empty = in_file("rounds = 2\ntarget = { state = 'mps', sites = [[[[0]], [[0]]]] }");
    for (target, kind, cause) in [
        (ghz(1), kind(|_| {}), "at least 2 rounds"),
        (
            ghz(3),
            kind(|kind| kind.memory = 1),
            "memory states is 1: give at least 2",
        ),
        (ghz(3), kind(|kind| kind.memory = 1000), "the limit is 16"),
        (
            ghz(3),
            kind(|kind| kind.period = Some(0)),
            "the period is 0: give 1 to 2",
        ),
        (
            ghz(9),
            kind(|kind| kind.design_rounds = Some(10)),
            "give 2 to 9",
        ),
        (
            ghz(900),
            kind(|kind| kind.design_rounds = Some(900)),
            "the limit is 256",
        ),
        (
            ghz(12),
            kind(|kind| (kind.memory, kind.is_projective) = (8, true)),
            "a short --period",
        ),
        (
            ghz(7).with_null(Null::Biseparable),
            kind(|_| {}),
            "is 7, and the limit is 6",
        ),
        (empty, kind(|_| {}), "the target has trace 0"),
    ] {
        assert_refused(Design::protocol(&target, &kind), cause);
    }
    let design = named("ghz", 2, &kind(|_| {}));
    let mut options = design.options();
    options.degree += 1;
    assert_refused(
        Run::new(&design, options),
        "give no rule, gradient or degree",
    );
}
