//! Unknowns that have no range, or only one end of one.

use seqbound::poly::to_f64;
use seqbound::{Exactness, Options, Problem, Rounds};

#[track_caller]
fn assert_encloses(text: &str, optimum: f64, gap: f64) -> [f64; 2] {
    let problem = Problem::parse_model("test", text.as_bytes(), Rounds::AsInFile).unwrap();
    let mut options = Options::default();
    (options.gap, options.exactness) = (gap, Exactness::Never);
    let certificate = problem.prove(&options).unwrap().certificate;
    let theorem = certificate.theorem();
    let [lower, upper] = [theorem.lower(), theorem.upper()].map(|bound| to_f64(&bound.unwrap()));
    let holds = lower - 1e-12 <= optimum && optimum <= upper + 1e-12;
    assert!(holds && upper - lower <= gap, "{theorem}");
    [lower, upper]
}

#[test]
fn the_least_duration_is_irrational_and_the_final_equalities_are_met() {
    // Full force for two steps of length h, none for one and full braking for two cover 6h².
    let text = include_str!("../../benches/problems/crane.toml");
    let least = 5.0 * (20f64 / 6.0).sqrt();
    let [_, upper] = assert_encloses(text, least, 1e-2);
    assert!(upper - least <= 1e-7, "{upper}");
}

#[test]
fn an_optimum_far_from_0_is_sought_in_its_own_scale() {
    for constraints in ["[]", "['y >= 0']"] {
        let text = format!(
            "rounds = 1\nconstraints = {constraints}\nparameters.y = {{}}\n\
             cost.last = '2 + (y/700 - 1)^2 * (1 + (y/700)^12)'"
        );
        assert_encloses(&text, 2.0, 1e-6);
    }
}
