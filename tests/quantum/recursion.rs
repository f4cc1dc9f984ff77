//! The recursion keeps its relative precision however small the total, with and without `ppt`.

use crate::interval;
use seqbound::poly::{Rational, int, ratio, to_f64};
use seqbound::{Game, Options, Problem, Rounds};

/// In each basis, a Bell pair gives one of the first two outcomes.
const PARITIES: &str = r#"
dimension = 4
[measurements]
Z = [{ ket = [1, 0, 0, 0] }, { ket = [0, 0, 0, 1] }, { ket = [0, 1, 0, 0] }, { ket = [0, 0, 1, 0] }]
X = [{ ket = [1, 1, 1, 1] }, { ket = [1, -1, -1, 1] }, { ket = [1, -1, 1, -1] }, { ket = [1, 1, -1, -1] }]
Y = [{ ket = [1, "i", "-i", 1] }, { ket = [1, "-i", "i", 1] }, { ket = [1, "i", "i", -1] }, { ket = [1, "-i", "-i", -1] }]
"#;

fn bounds(text: &str, rounds: usize) -> [Rational; 2] {
    let game = Game::parse("test", text.as_bytes(), Rounds::Exactly(rounds)).unwrap();
    let outcome = Problem::game(&game).unwrap().prove(&Options::default());
    interval(outcome.unwrap().certificate.theorem())
}

#[track_caller]
fn assert_relatively_near(text: &str, rounds: usize, logarithm: f64) {
    let [lower, upper] = bounds(text, rounds);
    // Totals below the smallest float are compared in a unit near their size.
    let digits = (logarithm / 10f64.ln()).floor();
    let unit = int(10).pow(digits as i32);
    let expected = (logarithm - digits * 10f64.ln()).exp();
    let [lower, upper] = [lower, upper].map(|bound| to_f64(&(bound / &unit)) / expected);
    let holds = lower <= 1.0 + 1e-11 && 1.0 - 1e-11 <= upper;
    assert!(holds && upper - lower <= 1e-8, "[{lower}, {upper}]");
}

#[test]
fn a_separable_player_passes_a_long_test_with_a_binomial_tail() {
    let moves = |passed: &str, failed: &str| {
        let next = format!("['{passed}', '{passed}', '{failed}', '{failed}']");
        let settings = ["X", "Y", "Z"].map(|m| format!("{{ measure = '{m}', next = {next} }}"));
        format!("{passed} = [{}]", settings.join(", "))
    };
    let text = format!(
        "configurations = ['clean', 'warned', 'caught']\nscores = {{ clean = 1, warned = 1 }}\n\
         player = {{ kind = 'adaptive', ppt = [2, 2] }}{PARITIES}[step]\n{}\n{}\ncaught = 'caught'",
        moves("clean", "warned"),
        moves("warned", "caught"),
    );
    let tail = ratio(2, 3).pow(80) + ratio(80, 3) * ratio(2, 3).pow(79);
    assert_eq!(bounds(&text, 80), [tail.clone(), tail]);
}

/// The player must be found in one state in every round.
fn survival(dimension: usize, ket: &str, others: &[&str], player: &str) -> String {
    let effects: String = others
        .iter()
        .map(|v| format!(", {{ ket = {v} }}"))
        .collect();
    let ends = ", 'out'".repeat(others.len());
    format!(
        "dimension = {dimension}\nconfigurations = ['in', 'out']\nscores.in = 1\n\
         measurements.M = [{{ ket = {ket} }}{effects}]\n\
         step = {{ in = {{ measure = 'M', next = ['in'{ends}] }}, out = 'out' }}\n\
         player = {{ kind = 'adaptive'{player} }}"
    )
}

/// With a positive partial transpose, the greatest overlap with a pure state of two qubits is the square of its
/// larger Schmidt coefficient, which is (3 + √5)/6 for |00⟩ + |01⟩ + |11⟩ with any phases.
#[test]
fn an_irrational_overlap_is_enclosed_in_its_own_scale() {
    let real = ["[1, 1, 0, 1]", "[1, -1, 0, 0]", "[1, 1, 0, -2]"];
    let complex = ["[1, 'i', 0, 1]", "[1, '-i', 0, 0]", "[1, 'i', 0, -2]"];
    for [ket, second, third] in [real, complex] {
        let text = survival(4, ket, &[second, third, "[0, 0, 1, 0]"], ", ppt = [2, 2]");
        assert_relatively_near(&text, 150, 150.0 * ((3.0 + 5f64.sqrt()) / 6.0).ln());
    }
}

#[test]
fn the_parts_may_differ_in_size() {
    // |00⟩ + 2i|12⟩, of a qubit and a qutrit.
    let others = [
        "[2, 0, 0, 0, 0, '-i']",
        "[0, 1, 0, 0, 0, 0]",
        "[0, 0, 1, 0, 0, 0]",
        "[0, 0, 0, 1, 0, 0]",
        "[0, 0, 0, 0, 1, 0]",
    ];
    let text = survival(6, "[1, 0, 0, 0, 0, '2*i']", &others, ", ppt = [2, 3]");
    let best = ratio(4, 5).pow(40);
    assert_eq!(bounds(&text, 40), [best.clone(), best]);
}

#[test]
fn a_top_eigenvalue_is_enclosed_in_its_own_scale() {
    // The effect of staying in has the top eigenvalue (3 + √5)/2000.
    let text = r#"
        configurations = ["in", "out"]
        scores.in = 1
        measurements.M = [[[0.002, 0.001], [0.001, 0.001]], [[0.998, -0.001], [-0.001, 0.999]]]
        step = { in = { measure = "M", next = ["in", "out"] }, out = "out" }
        player.kind = "adaptive""#;
    assert_relatively_near(text, 100, 100.0 * ((3.0 + 5f64.sqrt()) / 2000.0).ln());
}
