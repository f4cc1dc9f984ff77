//! The benchmark of random models: its files, its simulator, and its judgement of a theorem.
#![allow(dead_code, reason = "the benchmark's table shows more than is tested")]

#[path = "../../benches/random/generate.rs"]
mod generate;
#[path = "../../benches/random/judge.rs"]
mod judge;
#[path = "../../benches/random/model.rs"]
mod model;
#[path = "../../benches/random/search.rs"]
mod search;
#[path = "../../benches/random/simulate.rs"]
mod simulate;

use crate::Folder;
use generate::{Sample, sample};
use judge::{Score, score};
use model::Term;

/// Proves the sample's model as it stands, and judges the theorem by the search that was made when it was drawn.
fn prove(sample: &Sample) -> Score {
    let folder = Folder::new();
    folder.write("model.toml", sample.model.file());
    let gap = 5e-5 * judge::estimate(sample).abs();
    let run = folder.exits(
        0,
        &format!("prove model model.toml --json --no-exact --gap {gap:e}"),
    );
    score(sample, &run.json()[0])
}

#[test]
fn a_seed_and_an_index_fix_the_model() {
    let file = |seed, index| sample(seed, index, 2..=5).model.file();
    assert_eq!(file(1, 3), file(1, 3));
    assert_ne!(file(1, 3), file(1, 4));
    assert_ne!(file(1, 3), file(2, 3));
}

#[test]
fn the_simulator_and_the_verifier_read_a_model_alike() {
    let mut features = std::collections::BTreeSet::new();
    for index in 0..12 {
        let sample = sample(1, index, 2..=2);
        assert_eq!(sample.found.best.violation, 0.0);
        let score = prove(&sample);
        let agrees = score.lead.is_some_and(|lead| lead.abs() < 1e-3);
        assert!(agrees && !score.is_contradicted, "{}", sample.model.file());
        features.extend(sample.features);
    }
    for feature in "linear bilinear quadratic kinks constraints finite parameters units".split(' ')
    {
        assert!(features.contains(feature), "{feature}");
    }
}

#[test]
fn a_bound_that_a_run_beats_is_caught_in_either_sense_and_any_unit() {
    for (is_cost, unit) in [(false, -4), (false, 4), (true, -4), (true, 4)] {
        let mut sample = sample(1, 0, 2..=2);
        (sample.model.is_cost, sample.model.unit) = (is_cost, unit);
        assert!(prove(&sample).is_closed());

        // The prover now gets a model that pays 0.01 less than the one that was searched.
        sample.model.last.push(Term {
            coefficient: -1,
            factors: Vec::new(),
        });
        let score = prove(&sample);
        assert!(score.is_contradicted && !score.is_closed());
    }
}

#[test]
fn a_width_is_a_share_of_the_strategys_total() {
    let mut sample = sample(1, 0, 2..=2);
    for (is_cost, lower, upper, width) in [
        (false, Some("4/1"), "5/1", Some(0.25)),
        (true, Some("4/1"), "5/1", Some(0.2)),
        (false, Some("0/1"), "0/1", Some(0.0)),
        (false, Some("0/1"), "1/1000000000", Some(f64::INFINITY)),
        (false, None, "5/1", None),
    ] {
        sample.model.is_cost = is_cost;
        let line = serde_json::json!({"lower": lower, "upper": upper});
        assert_eq!(score(&sample, &line).width, width, "{line}");
    }
}
