//! Both errors of protocols, against closed forms and dense matrices.

use crate::{assert_pins, dense, example, interval, protocol, theorem};
use seqbound::model::Rounds;
use seqbound::poly::{int, power_of_two, ratio, to_f64};
use seqbound::quantum::Protocol;
use seqbound_verifier::format::{self, Statement};
use seqbound_verifier::{Figure, Theorem};

/// No symmetry: complex effects, three outcomes, random moves, and steps that change with the round.
const LOPSIDED: &str = r#"
memory = ["a", "b"]
start = { a = "1/3", b = "2/3" }
[measurements]
tilted = { bloch = ["2/7", "3/7", "-5/7"] }
three = [
    { ket = [1, "2*i"], weight = "1/2" },
    [["1/4", "1/8 - i/8"], ["1/8 + i/8", "1/4"]],
    [["13/20", "-1/8 + 13*i/40"], ["-1/8 - 13*i/40", "7/20"]],
]
[[step]]
rounds = 2
a = { measure = "three", next = ["b", { a = 0.2, b = 0.8 }, "a"] }
b = [{ measure = "Y", next = ["a", "b"], probability = 0.9 }, { next = "a", probability = 0.1 }]
[[step]]
a = { measure = "tilted", next = ["a", "b"] }
b = [{ measure = "X", next = ["b", "a"] }, { measure = "Y", next = ["a", "b"] }]
[decision]
a = { measure = "three", say = ["entangled", "separable", { entangled = 0.3, separable = 0.7 }] }
b = { measure = "tilted", say = ["separable", "entangled"] }
"#;

fn stated(theorem: &Theorem) -> &format::Protocol {
    let Statement::Protocol(protocol) = &theorem.body().statement else {
        panic!("this is no protocol");
    };
    protocol
}

#[track_caller]
fn assert_contraction_is_dense(theorem: &Theorem, figure: Figure) {
    let protocol = stated(theorem);
    let expected = 1.0 - dense::overlap(&dense::operator(protocol), &dense::target(protocol));
    let found = to_f64(theorem.figure(figure).unwrap());
    assert!(
        (found - expected).abs() < 1e-12,
        "{found} and {expected}: {theorem}"
    );
}

#[test]
fn the_ghz_game_has_its_exact_errors() {
    for rounds in (1..=10).chain([35, 100]) {
        let ghz = theorem(
            Protocol::ghz(Rounds::Exactly(rounds)).unwrap().problem(),
            1e-6,
        );
        let (exact, [lower, upper]) =
            (ratio(1, 2) + power_of_two(-(rounds as i32)), interval(&ghz));
        assert!(lower <= exact && exact == upper, "N = {rounds}");
        assert_pins(&ghz, to_f64(&exact));
        assert_eq!(ghz.figure(Figure::TypeIi), Some(&int(0)));
    }
}

#[test]
fn the_ghz_game_for_all_rounds() {
    let ghz = theorem(Protocol::ghz(Rounds::All).unwrap().problem(), 1e-6);
    assert_eq!(ghz.limit(), Some(ratio(1, 2)));
    assert_eq!(ghz.upper_at(200).unwrap(), ratio(1, 2) + power_of_two(-200));
}

#[test]
fn noise_on_a_long_ghz_state_has_its_closed_form() {
    let noisy = Protocol::ghz(Rounds::Exactly(200))
        .unwrap()
        .with_noise("0.01")
        .unwrap();
    let expected = (int(1) - ratio(99, 100).pow(200)) / int(2);
    assert_eq!(
        theorem(noisy.problem(), 1e-6).figure(Figure::TypeIi),
        Some(&expected)
    );
}

#[test]
fn no_state_beats_a_product_in_the_bit_sequence_protocol() {
    for rounds in 1..=10 {
        let protocol = Protocol::bit_sequence(Rounds::Exactly(rounds)).unwrap();
        let expected = (1.0 + (1.0 - 0.5f64.powi(rounds as i32)).sqrt()) / 2.0;
        assert_pins(&theorem(protocol.problem(), 1e-6), expected);
        assert!((protocol.top_eigenvalue().unwrap() - expected).abs() < 1e-9);
    }
}

#[test]
fn contractions_agree_with_dense_matrices() {
    let pure = r#"state = "mps"
        left = [1, "i"]
        sites = [[[[1, 2, 0], ["i", 0, 1]], [[0, "1/2", 1], [3, "1 - i", 0]]],
                 [[[1, 0], [2, "i"], [0, 1]], [["-i", 1], [0, 0], [1, "1/3"]]]]"#;
    let purified = r#"state = "purified"
        left = [1, 2]
        right = ["i", 1]
        sites = [[[[[1, 0], [0, "i"]], [[0, 1], [1, 1]]], [[[0, "1/2"], [0, 0]], [["i", 0], [1, -1]]]]]"#;
    // A mixture of two product states, one of them complex.
    let operator = r#"state = "mpo"
        left = [1, 3]
        right = [1, 1]
        sites = [[[[[1, 0], [0, 2]], [["-i", 0], [0, 1]]], [[["i", 0], [0, 1]], [[1, 0], [0, 1]]]]]"#;
    for rounds in [1, 4, 5] {
        let pure = format!(
            "{pure}\nright = {}",
            ["[2, \"i\"]", "[1, \"i\", 2]"][rounds % 2]
        );
        let named = ["ghz", "w", "cluster"].map(|name| format!("state = \"{name}\""));
        for state in named
            .iter()
            .map(String::as_str)
            .chain([&pure, purified, operator])
        {
            let noise = if rounds == 4 {
                "noise = 0.1\nwhite_noise = \"1/7\""
            } else {
                ""
            };
            let text = format!("{LOPSIDED}[target]\n{state}\n{noise}");
            let figure = if state == operator {
                Figure::TypeIiIfPositive
            } else {
                Figure::TypeIi
            };
            assert_contraction_is_dense(&theorem(protocol(&text, rounds).problem(), 1.0), figure);
        }
    }
}

#[test]
fn bounds_and_eigenvalues_agree_with_dense_matrices() {
    let lopsided = protocol(LOPSIDED, 4);
    let proved = theorem(lopsided.problem(), 1e-6);
    let operator = dense::operator(stated(&proved));
    let score = |vectors: &[[f64; 3]]| dense::overlap(&operator, &dense::product_state(vectors));
    let [lower, upper] = interval(&proved).map(|bound| to_f64(&bound));
    let controls = &proved.body().proof.strategy.as_ref().unwrap().controls;
    let played: Vec<_> = controls
        .iter()
        .map(|n| [0, 1, 2].map(|j| to_f64(&n[j].0)))
        .collect();
    assert!((lower..=upper + 1e-12).contains(&(score(&played) + 1e-13)));

    // The score is linear in each Bloch vector, so the best one given the others is its gradient.
    let mut vectors = [[0.6, 0.0, 0.8]; 4];
    for qubit in (0..4).cycle().take(200) {
        let mut at = |vector| {
            vectors[qubit] = vector;
            score(&vectors)
        };
        let gradient =
            [0, 1, 2].map(|j| at([0, 1, 2].map(|axis| f64::from(axis == j))) - at([0.0; 3]));
        let length = gradient.iter().map(|x| x * x).sum::<f64>().sqrt();
        assert!(at(gradient.map(|x| x / length)) <= upper + 1e-12);
    }
    let top = dense::top_eigenvalue(&operator);
    assert!((lopsided.top_eigenvalue().unwrap() - top).abs() < 1e-9 && top >= lower);
}

#[test]
fn the_cluster_wire_separates_its_target_from_every_separable_state() {
    let text = example("protocols/cluster-wire");
    assert_contraction_is_dense(
        &theorem(protocol(&text, 4).with_noise("1/9").unwrap().problem(), 1.0),
        Figure::TypeIi,
    );
    let wire = theorem(protocol(&text, 24).problem(), 1e-6);
    assert_eq!(wire.figure(Figure::TypeIi), Some(&int(0)));
    assert_pins(&wire, (1.0 + 0.8f64.powf(11.5)) / 2.0);
}

#[test]
fn a_pair_of_qutrits() {
    let pair = theorem(
        protocol(&example("protocols/qutrit-pair"), 2).problem(),
        1e-6,
    );
    assert_contraction_is_dense(&pair, Figure::TypeIi);
    assert_pins(&pair, 5.0 / 7.0);
}

#[test]
fn one_qutrit_does_as_well_as_the_top_eigenvalue() {
    let text = r#"
        dimension = 3
        memory = ["only"]
        step.only = "only"
        measurements.M = [
            [["1/2", "i/4", 0], ["-i/4", "1/2", "1/4"], [0, "1/4", "1/2"]],
            [["1/2", "-i/4", 0], ["i/4", "1/2", "-1/4"], [0, "-1/4", "1/2"]],
        ]
        decision.only = { measure = "M", say = ["entangled", "separable"] }"#;
    assert_pins(
        &theorem(protocol(text, 2).problem(), 1e-6),
        0.5 + 2f64.sqrt() / 4.0,
    );
}
