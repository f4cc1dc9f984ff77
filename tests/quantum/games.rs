//! The best players of preparation games, and tests for magic states.

use crate::{assert_pins, example, interval, theorem};
use seqbound::model::Rounds;
use seqbound::poly::{Rational, int, ratio, to_f64};
use seqbound::quantum::{Facets, Game, Magic, Operator};
use seqbound_verifier::{Figure, Theorem};

fn play(text: &str, rounds: usize) -> Theorem {
    let game = Game::parse("test", text.as_bytes(), Rounds::Exactly(rounds));
    theorem(game.unwrap().problem(), 1e-6)
}

/// The ladder with another `[player]` table.
fn ladder(player: &str) -> String {
    format!(
        "{}[player]\n{player}",
        example("games/ladder").split("[player]").next().unwrap()
    )
}

/// The chance of ending on the top rung, given the chance of climbing from each.
fn top_rung(up: [f64; 3], rounds: usize) -> f64 {
    let step = |[low, middle, high]: [f64; 3], _| {
        let stay = low * (1.0 - up[0]) + middle * (1.0 - up[1]);
        [
            stay,
            low * up[0] + high * (1.0 - up[2]),
            middle * up[1] + high * up[2],
        ]
    };
    (0..rounds).fold([1.0, 0.0, 0.0], step)[2]
}

/// The best score on the ladder when a Bloch vector's component along 2 or 3 axes is at most this.
fn best_on_ladder(two: f64, three: f64, rounds: usize) -> f64 {
    let reach = [two / 4.0, two / 4.0, three / 6.0];
    let step = |value: [f64; 3], _| {
        [0, 1, 2].map(|t: usize| {
            let (up, down) = (value[(t + 1).min(2)], value[t.saturating_sub(1)]);
            (up + down) / 2.0 + reach[t] * (up - down).abs()
        })
    };
    (0..rounds).fold([0.0, 0.0, 1.0], step)[0]
}

#[test]
fn an_adaptive_player_with_finitely_many_states_is_solved_exactly() {
    for rounds in [1, 2, 12, 60] {
        let game = play(&example("games/ladder"), rounds);
        assert_pins(&game, best_on_ladder(1.0, 1.0, rounds));
        assert_eq!(interval(&game)[0], interval(&game)[1]);
    }
    assert_pins(
        &play(&ladder("kind = 'adaptive'\nstates = [0]"), 5),
        top_rung([0.75, 0.75, 2.0 / 3.0], 5),
    );
}

#[test]
fn an_adaptive_player_with_all_states_reaches_the_top_eigenvalues() {
    for rounds in [1, 2, 12, 300] {
        let expected = best_on_ladder(2f64.sqrt(), 3f64.sqrt(), rounds);
        assert_pins(&play(&ladder("kind = 'adaptive'"), rounds), expected);
    }
}

/// The player must win every round, and the top eigenvalue of that effect is 1/2 + √2/4.
const QUTRIT: &str = r#"
dimension = 3
configurations = ["in", "out"]
start = { in = 0.5, out = 0.5 }
scores = { in = 3, out = -1 }
measurements.M = [
    [["1/2", "i/4", 0], ["-i/4", "1/2", "1/4"], [0, "1/4", "1/2"]],
    [["1/2", "-i/4", 0], ["i/4", "1/2", "-1/4"], [0, "-1/4", "1/2"]],
]
step = { in = { measure = "M", next = ["in", "out"] }, out = "out" }
"#;

#[test]
fn qutrit_players() {
    let top: f64 = 0.5 + 2f64.sqrt() / 4.0;
    assert_pins(
        &play(&format!("{QUTRIT}player.kind = 'adaptive'"), 3),
        2.0 * top.powi(3) - 1.0,
    );
    let confined = format!(
        "{QUTRIT}player = {{ kind = 'iid', constraints = ['im01 <= 0.1', 're12 <= 0.2'] }}"
    );
    assert_pins(&play(&confined, 1), 2.0 * 0.65 - 1.0);
}

#[test]
fn steps_take_turns_up_to_the_last_round() {
    let text = r#"
        configurations = ["up", "down"]
        scores.up = 1
        step = [{ otherwise = { measure = "Z", next = ["up", "down"] } }, { otherwise = { measure = "X", next = ["up", "down"] } }]
        player = { kind = "adaptive", states = ["0"] }"#;
    assert_eq!(interval(&play(text, 3)), [int(1), int(1)]);
    assert_eq!(interval(&play(text, 4)), [ratio(1, 2), ratio(1, 2)]);
}

/// The greatest value of a function on a grid over `[0, 1]`.
fn on_grid(function: impl Fn(f64) -> f64) -> f64 {
    (0..=100_000)
        .map(|n| function(f64::from(n) / 1e5))
        .fold(f64::MIN, f64::max)
}

#[track_caller]
fn assert_near(theorem: &Theorem, grid: f64) {
    let [lower, upper] = interval(theorem).map(|bound| to_f64(&bound));
    assert!(
        grid <= upper + 1e-12 && lower <= grid + 1e-8 && upper - lower <= 1e-6,
        "{grid}: {theorem}"
    );
}

#[test]
fn an_iid_player_over_a_continuous_set() {
    // The best state is on the line x = z/2, and at most 0.9 from the centre.
    let won = |t: f64| {
        let z = (2.0 * t - 1.0) * 0.9 / 1.25f64.sqrt();
        let (arm, win) = ((1.0 + z) / 2.0, (1.0 - z / 2.0) / 2.0);
        let step = |[waiting, armed, won]: [f64; 3], _| {
            [
                waiting * (1.0 - arm) + armed * (1.0 - win),
                waiting * arm,
                won + armed * win,
            ]
        };
        (0..4).fold([1.0, 0.0, 0.0], step)[2]
    };
    assert_near(&play(&example("games/pattern"), 4), on_grid(won));
}

#[test]
fn an_iid_player_over_mixtures_or_with_parameters() {
    let mixed = on_grid(|w| top_rung([0.5 + w / 4.0, 0.5 + (1.0 - w) / 4.0, 2.0 / 3.0], 3));
    assert_near(
        &play(&ladder("kind = 'iid'\nstates = ['+', '+i']"), 3),
        mixed,
    );
    let player = "kind = 'iid'\nconstraints = ['x == 0', 'y == r', 'z == a/2']\n\
                  parameters = { a = { values = [-1, 1] }, r = { range = [0, 0.25] } }";
    assert_near(&play(&ladder(player), 2), 0.625 * 0.6875);
}

/// Three configurations, of which the last says "magic".
fn counter(facets: Facets, rounds: usize) -> Magic {
    let effect = |weight: Rational, length: Rational| {
        Operator::pauli(&weight, &[length.clone(), length.clone(), length])
    };
    let (up, down, never) = (
        effect(ratio(1, 2), ratio(2, 7)),
        effect(ratio(1, 2), ratio(-2, 7)),
        effect(int(0), int(0)),
    );
    let povms = [
        [&down, &up, &never],
        [&down, &never, &up],
        [&down, &never, &up],
    ];
    Magic::new(
        rounds,
        ratio(1, 2),
        facets,
        povms.map(|povm| povm.map(Clone::clone).into()).into(),
    )
    .unwrap()
}

#[test]
fn a_magic_test_has_the_errors_of_its_two_players() {
    // It says "magic" if the last two outcomes are up, each with probability 1/2 + 2(x + y + z)/7.
    let test = counter(Facets::One, 3);
    let proved = theorem(test.problem(), 1e-6);
    let (type_i, type_ii) = (ratio(11, 14).pow(2), int(1) - ratio(13, 14).pow(2));
    assert_eq!(
        [&test.type_i(), proved.figure(Figure::TypeI).unwrap()],
        [&type_i; 2]
    );
    assert_pins(&proved, to_f64(&(&type_i + type_ii)));
    assert_eq!(
        proved.figure(Figure::TypeIiUpper),
        Some(&(&interval(&proved)[1] - &type_i))
    );

    let worst = 0.5 - 2.0 * 3f64.sqrt() / 7.0;
    assert_pins(
        &theorem(counter(Facets::All, 2).problem(), 1e-6),
        to_f64(&type_i) + 1.0 - worst * worst,
    );
}

#[test]
fn a_magic_test_is_read_back_exactly() {
    let shipped = Magic::parse(
        "test",
        example("games/magic-test").as_bytes(),
        Rounds::AsInFile,
    );
    for test in [shipped.unwrap(), counter(Facets::All, 4)] {
        assert_eq!(
            Magic::parse("test", test.to_toml().as_bytes(), Rounds::AsInFile).unwrap(),
            test
        );
    }
}
