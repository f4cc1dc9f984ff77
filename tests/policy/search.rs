//! Descent, and checkpoints.

use super::{GUESS, assert_near, assert_refused, design, finish, magic, options};
use seqbound::policy::{Design, Gradient, Options, Rule, Run, Stage};
use seqbound::poly::to_f64;
use seqbound::quantum::Facets;

/// Written by version 1 of the format, three steps into the search of [`short`].
const FROZEN: &str = include_str!("checkpoint-v1.json");

fn short(design: &Design) -> Options {
    let mut options = options(design, 3, 6);
    (
        options.screening,
        options.finalists,
        options.degree,
        options.seed,
    ) = (10, 2, 1, 7);
    options.rate = Some(0.001);
    options
}

#[test]
fn every_rule_and_gradient_finds_a_kink() {
    let design = design(GUESS);
    for (rule, gradient, rate) in [
        (Rule::Adam, Gradient::Dual, 0.1),
        (Rule::Plain, Gradient::Dual, 0.02),
        (Rule::Adam, Gradient::OneSided, 0.1),
    ] {
        let mut options = options(&design, 1, 40);
        (options.rule, options.gradient, options.rate) = (rule, gradient, Some(rate));
        let best = finish(&mut Run::new(&design, options).unwrap());
        assert_near(to_f64(&best.policy[0]), 0.5, 5e-3);
        assert_near(best.sample.value, 0.5, 1e-2);
    }
}

#[test]
fn a_mixed_strategy_over_a_simplex() {
    // Guard door i with chance p_i. The best guard leaves every door worth 12/13.
    let design = design(
        r#"
        rounds = 1
        policy.p = { simplex = 3 }
        controls = { a = { range = [0, 1] }, b = { range = [0, 1] } }
        constraints = ["a + b <= 1"]
        reward.each = "a*(1 - p_0) + b*(3/2)*(1 - p_1) + (1 - a - b)*2*(1 - p_2)"
        "#,
    );
    let best = finish(&mut Run::new(&design, options(&design, 1, 100)).unwrap());
    assert_near(best.sample.value, 12.0 / 13.0, 3e-3);
    assert_near(to_f64(&best.policy[2]), 7.0 / 13.0, 1e-2);
}

#[test]
fn a_povm_reaches_the_helstrom_bound() {
    // The worse of the errors in telling |0⟩ from (|0⟩ + i|1⟩)/√2, as qubits and as qutrits.
    let errors = [
        (2, "M_1_w + M_1_z", "M_0_w + M_0_y"),
        (3, "M_1_re_0_0", "(M_0_re_0_0 + M_0_re_1_1)/2 - M_0_im_0_1"),
    ];
    for (dimension, first, second) in errors {
        let design = design(&format!(
            "rounds = 1\npolicy.M = {{ povm = 2, dimension = {dimension} }}\n\
             controls.q = {{ range = [0, 1] }}\nreward.each = 'q*({first}) + (1 - q)*({second})'"
        ));
        let best = finish(&mut Run::new(&design, options(&design, 1, 100)).unwrap());
        assert_near(best.sample.value, (1.0 - 0.5f64.sqrt()) / 2.0, 3e-3);
    }
}

#[test]
fn the_bound_alone_leads_a_magic_state_test_below_one() {
    let design = magic(2, 2, Facets::One);
    let mut options = options(&design, 1, 40);
    (options.screening, options.degree) = (0, 1);
    let mut run = Run::new(&design, options).unwrap();
    let best = finish(&mut run).sample;
    assert!(
        run.curve()[0].value > 0.95 && best.value < 0.87,
        "{:?}",
        run.curve()
    );
}

#[test]
fn the_sampled_estimate_is_close_below_a_tight_bound() {
    for facets in [Facets::One, Facets::All] {
        let design = magic(3, 3, facets);
        let mut options = options(&design, 1, 0);
        options.screening = 10;
        let best = finish(&mut Run::new(&design, options).unwrap());
        assert_eq!(
            (best.sample.stage, best.sample.step),
            (Stage::Screening, 10)
        );
        let excess = design.bound(&best.policy, 2).unwrap().value - best.sample.value;
        assert!((-1e-4..3e-3).contains(&excess), "{excess}");
    }
}

#[test]
fn a_total_without_a_bound_ends_the_search() {
    let design =
        design("rounds = 1\npolicy.x = { range = [1, 2] }\ncontrols.u = {}\nreward.each = 'x*u^2'");
    let mut run = Run::new(&design, design.options()).unwrap();
    assert_refused((0..10).try_for_each(|_| run.advance()), "may be unbounded");
    assert!(run.best().is_none());
}

#[test]
fn a_search_retreats_from_policies_without_a_bound() {
    // The bound is x + 1/(4x) for x > 0, and there is none below.
    let design = design(
        "rounds = 1\npolicy.x = { range = [-1, 2] }\ncontrols.u = {}\nreward.each = 'x + u - x*u^2'",
    );
    let mut options = options(&design, 4, 40);
    options.rate = Some(0.5);
    let mut run = Run::new(&design, options).unwrap();
    assert_near(finish(&mut run).sample.value, 1.0, 1e-3);
    assert!(run.curve().len() < 4 * 40);
}

#[test]
fn neither_interruptions_nor_threads_change_a_search() {
    let design = magic(2, 2, Facets::One);
    let pool = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    };
    let mut whole = Run::new(&design, short(&design)).unwrap();
    let best = pool(3).install(|| finish(&mut whole));

    let (mut run, single) = (Run::new(&design, short(&design)).unwrap(), pool(1));
    let mut interruptions = 0;
    while !run.is_finished() {
        run = Run::resume(&design, short(&design), run.checkpoint().as_bytes()).unwrap();
        single.install(|| run.advance()).unwrap();
        interruptions += 1;
    }
    assert_eq!(interruptions, 3 + 6);
    assert_eq!(
        (run.best(), run.checkpoint()),
        (Some(best), whole.checkpoint())
    );

    let mut reseeded = short(&design);
    reseeded.seed += 1;
    assert_ne!(
        finish(&mut Run::new(&design, reseeded).unwrap()).policy,
        run.best().unwrap().policy
    );
}

#[test]
fn a_checkpoint_of_version_1_resumes() {
    let design = magic(2, 2, Facets::One);
    let mut run = Run::resume(&design, short(&design), FROZEN.as_bytes()).unwrap();
    assert_eq!(run.progress(), (Stage::Bound, 3, 6));
    assert_eq!(run.checkpoint().trim_end(), FROZEN.trim_end());
    let before = run.lowest().unwrap().value;
    assert!(finish(&mut run).sample.value < before);
}

#[test]
fn a_checkpoint_that_does_not_belong_is_refused() {
    let design = magic(2, 2, Facets::One);
    let resume = |text: &str| Run::resume(&design, short(&design), text.as_bytes()).map(drop);
    assert_refused(resume(&FROZEN[..FROZEN.len() / 2]), "damaged");
    assert_refused(resume("[1, 2]"), "not a checkpoint");
    for (from, to, cause) in [
        (r#""version":1"#, r#""version":2"#, "has version 2"),
        (
            r#""seed":7"#,
            r#""seed":8"#,
            "had seed 8, and this one has 7",
        ),
        (r#""screened":3"#, r#""screened":4"#, "do not fit"),
        (r#""point":["#, r#""point":["1","#, "do not fit"),
        (
            r#""bounds":["#,
            r#""bounds":["1","1","1","1","#,
            "do not fit",
        ),
        (r#""best":["#, r#""best":["one","#, "damaged"),
    ] {
        assert_refused(resume(&FROZEN.replace(from, to)), cause);
    }
    for other in [
        magic(2, 3, Facets::One),
        magic(3, 2, Facets::One),
        magic(2, 2, Facets::All),
    ] {
        assert_refused(
            Run::resume(&other, short(&other), FROZEN.as_bytes()),
            "another problem",
        );
    }
}

#[test]
fn options_are_checked() {
    let design = design(GUESS);
    assert_refused(Run::new(&design, options(&design, 0, 1)), "starts is 0");
    assert_refused(Run::new(&design, options(&design, 1, 0)), "steps is 0");
    assert_refused(Run::new(&design, short(&design)), "no estimate");
    let mut options = design.options();
    options.rate = Some(f64::NAN);
    assert_refused(Run::new(&design, options), "the rate is NaN");
}
