//! What valid certificates prove.

use crate::build::*;
use crate::*;
use num_bigint::BigInt;
use num_rational::BigRational;
use seqbound_verifier::format::*;
use serde_json::json;

#[test]
fn every_sample_is_a_proof() {
    for (name, body) in samples::all() {
        let theorem = check(&encode(&body)).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(theorem.body(), &body);
    }
}

/// These files were written for version 1 and must never change.
#[test]
fn frozen_files_still_verify_and_encode_the_same() {
    let files = frozen();
    for (name, file) in &files {
        let theorem = check(file).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(&encode(theorem.body()), file, "{name}");
    }
    for (name, body) in samples::all() {
        assert!(files.contains(&(name.into(), encode(&body))), "{name}");
    }
}

#[test]
#[ignore = "writes the file of each new sample"]
fn freeze_new_samples() {
    for (name, body) in samples::all() {
        let path = format!("{}/tests/samples/{name}.cbor", env!("CARGO_MANIFEST_DIR"));
        if !std::fs::exists(&path).unwrap() {
            std::fs::write(&path, encode(proves(&body).body())).unwrap();
        }
    }
}

#[test]
fn the_maximum_is_called_exact_only_when_the_bounds_are_equal() {
    let exact = samples::chain();
    assert!(proves(&exact).to_string().contains("the maximum is exactly 4/27"));
    for weaker in [interval(Some("4/27"), "4/27 + 1e-30"), interval(Some("4/27 + -1e-30"), "4/27")] {
        let shown = proves(&with(&exact, "/claim", weaker)).to_string();
        assert!(!shown.contains("exactly") && shown.contains("at most 1e-30 apart"), "{shown}");
    }
    let mut upper_only = with(&exact, "/claim", interval(None, "4/27"));
    upper_only.proof.strategy = None;
    assert!(proves(&upper_only).to_string().contains("no lower bound"));
    assert_eq!(proves(&upper_only).to_json("f").get("lower"), Some(&json!(null)));
}

#[test]
fn json_has_both_forms() {
    let theorem = proves(&samples::chain());
    let statement = "the probability that an automaton with 1 state emits the one-tick word 001 of length 3";
    let expected = json!({
        "file": "f", "valid": true, "statement": statement, "lower": "4/27", "upper": "4/27", "sha256": theorem.sha256(),
    });
    assert_eq!(theorem.to_json("f"), expected);

    let theorem = proves(&samples::forward_harmonic());
    let statement = "the probability that an automaton with 1 state emits the one-tick word 0...01 of length N";
    let expected = json!({
        "file": "f", "valid": true, "statement": statement, "from": 1, "limit": "0/1", "formula": "N^(-1)",
        "sha256": theorem.sha256(),
    });
    assert_eq!(theorem.to_json("f"), expected);

    let growing = proves(&samples::backward_cycle()).to_json("f");
    assert_eq!((&growing["formula"], growing.get("limit")), (&json!("N + 1"), Some(&json!(null))));
}

#[test]
fn a_model_is_stated_in_full() {
    let theorem = proves(&samples::direct());
    assert_eq!(
        theorem.statement(),
        "the total reward over 2 rounds of the model with parameters p real; controls u in {0, 2, 1}; \
         constraints 1 - u >= 0, -1 + p^2 = 0; start s = 0; each round s' = u + s, reward p*u; \
         from the state before the last step, also the reward s"
    );
    assert_eq!([theorem.parameter_names(), theorem.control_names()], [["p"], ["u"]]);
    assert_eq!(theorem.variable_names(), ["p", "u", "s"]);
}

#[test]
fn bounds_for_all_rounds_hold_for_the_best_strategies() {
    let [clock, forward, backward, cycle] =
        [samples::forward_harmonic, samples::forward_geometric, samples::backward_geometric, samples::backward_cycle]
            .map(|sample| proves(&sample()));
    for n in 2..200 {
        let share = BigRational::new(1.into(), n.into());
        assert!((rational("1") - &share).pow(n - 1) * &share <= clock.upper_at(n).unwrap());
        assert_eq!(clock.upper_at(n).unwrap(), share);
        assert_eq!(forward.upper_at(n).unwrap(), rational("1/2").pow(n - 1));
        assert_eq!(backward.upper_at(n).unwrap(), rational("1/2").pow(n - 1));
        assert_eq!(cycle.upper_at(n).unwrap(), BigInt::from(n + 1).into());
    }
}

#[test]
fn a_huge_number_of_rounds_gets_a_short_bound_on_the_safe_side() {
    let shifted = formula(Clock::Geometric(number("1/2")), 0, &["1/2", "2"]);
    let theorem = proves(&with(&samples::forward_geometric(), "/claim/all_rounds", shifted));
    for n in [BigInt::from(10_000), BigInt::from(u64::MAX), BigInt::from(10).pow(5000)] {
        assert_eq!(theorem.upper_at(n).unwrap(), rational("1/2 + 1e-40"));
    }
    assert_eq!(theorem.limit(), Some(rational("1/2")));
    let clock = proves(&samples::forward_harmonic());
    assert_eq!(clock.upper_at(BigInt::from(10).pow(30)).unwrap(), rational("1e-30"));
    let tiny = clock.upper_at(BigInt::from(10).pow(5000)).unwrap();
    assert!(rational("1e-5000") <= tiny && tiny < rational("1e-150"));
}

#[test]
fn rounded_values_of_a_slow_clock_are_just_above_the_exact_ones() {
    // The total is 0, and the bound 1 − α + 3α² has coefficients of both signs.
    let mut d = Draft::new("α");
    let formula = formula(Clock::Geometric(number("999/1000")), 0, &["1", "-1", "3"]);
    let conclusion = vec![witness(vec![d.block(&[], &["1", "α"], gram(&["1", "-1/2", "3"]))])];
    let case = Case::Forward(Forward { formula: formula.clone(), invariants: Vec::new(), conclusion });
    let statement = Statement::Model(d.model(None, &[], "0", "0"));
    let theorem = proves(&d.finish(statement, Claim::AllRounds(formula), case, None));
    for n in [500, 777, 1024] {
        let alpha = rational("999/1000").pow(n);
        let excess = theorem.upper_at(n).unwrap() - (rational("1") - &alpha + rational("3") * alpha.pow(2));
        assert!(rational("0") < excess && excess < rational("1e-38"));
    }
    assert!(theorem.upper_throughout().unwrap().unwrap() >= theorem.upper_at(1).unwrap());
}

#[test]
fn a_bound_is_refused_for_rounds_that_it_does_not_cover() {
    let reason = |body, n| proves(&body).upper_at(n).unwrap_err().to_string();
    assert_eq!(reason(samples::backward_cycle(), 1), "the proof covers only N >= 2, not N = 1");
    assert_eq!(reason(samples::chain(), 4), "the proof covers only N = 3, not N = 4");
    assert_eq!(proves(&samples::chain()).upper_at(3).unwrap(), rational("4/27"));
}

#[test]
fn an_induction_proves_an_interval_too() {
    let mut body = samples::forward_harmonic();
    body.statement = Statement::Tick { states: 1, length: Some(4) };
    (body.claim, body.proof.strategy) = (interval(Some("27/256"), "1/4"), strategy(&["3/4"], &[]));
    proves(&body);
    body.claim = interval(Some("27/256"), "1/4 + -1e-30");
    wrong(&body, "the claimed upper bound is stronger than the proved one, by 1e-30");
}

#[test]
fn splits_may_be_forty_deep() {
    let mut body = samples::divisor();
    let leaf = body.proof.case.clone();
    for depth in 0..40 {
        let (below, above) = (Box::new(leaf.clone()), Box::new(body.proof.case));
        body.proof.case = Case::Split { cut: poly("x", &format!("x - {depth}/40")), below, above };
    }
    assert_eq!(proves(&body).claim(), &interval(Some("1"), "1"));
}

#[test]
fn a_long_chain_is_within_the_default_limits() {
    assert_eq!(proves(&samples::lemma(100_000)).rounds(), Some(100_000));
}
