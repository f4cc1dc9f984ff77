//! Problems whose maxima are derived here, without the library's search or prover.

use seqbound::model::{Problem, Rounds, parse_model, read_model, read_process};
use seqbound::poly::{Rational, int, ratio};
use std::path::{Path, PathBuf};

/// A name, a problem and its maximum.
pub type Case = (&'static str, Problem, Rational);

pub fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/{name}.toml"))
}

pub fn model(text: &str) -> Problem {
    parse_model("m.toml", text, Rounds::AsInFile).unwrap()
}

/// The files in `examples/models` and `examples/processes` that format 1 can state.
pub fn examples() -> Vec<Case> {
    let models = [
        ("models/best-word", best_word(8, [int(1), int(0), int(0)])),
        ("models/box", int(1)),
        ("models/cart", cart(6, int(2), int(0))),
        ("models/coin", ratio(256, 3125)),
        (
            "models/fishery",
            ratio(1, 4) + ratio(3, 16) + ratio(63, 256) + int(1),
        ),
        ("models/seasons", seasons()),
        ("models/tick", ratio(256, 3125)),
        ("models/upkeep", upkeep(12)),
    ];
    let processes = [
        ("processes/lock", 1, ratio(4, 27)),
        ("processes/lock", 2, ratio(8, 27)),
        ("processes/prize", 2, ratio(1, 2) + ratio(9, 4)),
    ];
    let models = models.map(|(name, best)| {
        (
            name,
            read_model(&example(name), Rounds::AsInFile).unwrap(),
            best,
        )
    });
    let processes = processes.map(|(name, states, best)| {
        (
            name,
            read_process(&example(name), states, Rounds::AsInFile).unwrap(),
            best,
        )
    });
    models.into_iter().chain(processes).collect()
}

/// The greatest probability of acceptance, over every word.
fn best_word(letters: usize, state: [Rational; 3]) -> Rational {
    const TWENTIETHS: [[[i64; 3]; 3]; 2] = [
        [[10, 10, 0], [0, 18, 2], [5, 0, 15]],
        [[18, 0, 2], [4, 0, 16], [6, 0, 14]],
    ];
    if letters == 0 {
        return state[2].clone();
    }
    let [a, b] = TWENTIETHS.map(|matrix| {
        let next = [0, 1, 2].map(|j| (0..3).map(|i| &state[i] * ratio(matrix[i][j], 20)).sum());
        best_word(letters - 1, next)
    });
    a.max(b)
}

/// The greatest total, over every sequence of thrusts.
fn cart(rounds: usize, position: Rational, speed: Rational) -> Rational {
    let total = |thrust: i64| {
        let rest = match rounds {
            1 => int(-4) * speed.pow(2),
            _ => cart(
                rounds - 1,
                &position + &speed + ratio(thrust, 4),
                &speed + ratio(thrust, 2),
            ),
        };
        rest - position.pow(2) - ratio(thrust * thrust, 2)
    };
    total(-1).max(total(0)).max(total(1))
}

/// The rounds do not interact, so each has its own best advertising.
fn seasons() -> Rational {
    let discount = |k: i32| ratio(9, 10).pow(k);
    let price = |k: i32| ratio([1, 2, 1, 4][k as usize % 4], 2);
    let gain = |k: i32| {
        let worth: Rational = (k + 1..8)
            .map(|j| price(j) * discount(j) / int(2).pow(j - k - 1))
            .sum();
        let bought = (&worth / (int(2) * discount(k))).min(int(1));
        worth * &bought - discount(k) * bought.pow(2)
    };
    (0..8).map(gain).sum()
}

pub fn upkeep(rounds: i32) -> Rational {
    (0..rounds)
        .map(|j| (int(1) - int(2).pow(-j)).pow(2) / int(4))
        .sum()
}

/// Small problems with awkward scales or degenerate domains.
pub fn ordinary() -> Vec<Case> {
    let plain = |constraints: &str, parameters: &str, reward: &str| {
        model(&format!(
            "rounds = 1\nconstraints = [{constraints}]\nparameters = {{ {parameters} }}\nreward.last = '{reward}'"
        ))
    };
    let big = |exponent: i32| int(10).pow(exponent);
    let xy = "x = {}, y = {}";
    let unit = "x.range = [0, 1], y.range = [0, 1]";
    vec![
        ("two points", plain("'x^2 == 1'", "x = {}", "1 + x"), int(2)),
        (
            "convex reward",
            plain("'-1 <= x <= 1'", "x = {}", "x^2"),
            int(1),
        ),
        ("no variables", plain("", "", "7/3"), ratio(7, 3)),
        ("no reward", model("rounds = 3"), int(0)),
        (
            "constant reward",
            model("rounds = 4\ncontrols.u.range = [0, 1]\nreward.each = 5"),
            int(20),
        ),
        (
            "unused variables",
            plain(
                "",
                "x.range = [0, 1], y.range = [2, 3], z = {}",
                "x*(1 - x)",
            ),
            ratio(1, 4),
        ),
        (
            "far range",
            plain("", "x.range = [1e6, 1000001]", "(x - 1e6)^2*(1000001 - x)"),
            ratio(4, 27),
        ),
        (
            "wide range",
            plain("", "x.range = [-1e6, 1e6]", "2*x - 3*x^2"),
            ratio(1, 3),
        ),
        (
            "narrow range",
            plain("", "x.range = [0, 1e-9]", "1e27*x^2*(1e-9 - x)"),
            ratio(4, 27),
        ),
        (
            "large coefficients",
            plain("", "x.range = [0, 1]", "1e9*x*(1 - x)"),
            big(9) / int(4),
        ),
        (
            "small coefficients",
            plain("", "x.range = [0, 1]", "1e-12*x*(1 - x)"),
            big(-12) / int(4),
        ),
        (
            "large offset",
            plain("", "x.range = [0, 1]", "1e15 + x*(1 - x)"),
            big(15) + ratio(1, 4),
        ),
        (
            "no bounds",
            plain("", xy, "5 - (x - 100)^2 - (x + y)^2"),
            int(5),
        ),
        (
            "one point",
            plain("", "x.range = [2, 2], y.range = [0, 1]", "x*y"),
            int(2),
        ),
        (
            "double root",
            plain("'x^2 <= 0'", "x.range = [-1, 1]", "x"),
            int(0),
        ),
        (
            "segment",
            plain("'x <= y', 'y <= x'", unit, "x*(1 - y)"),
            ratio(1, 4),
        ),
        ("plane", plain("'x + 3*y == 1'", unit, "x*y"), ratio(1, 12)),
        ("circle", plain("'x^2 + y^2 == 1'", xy, "3*x + 4*y"), int(5)),
        (
            "far disc",
            plain("'(x - 1000)^2 + y^2 <= 25'", xy, "3*x + 4*y"),
            int(3025),
        ),
        (
            "curve of optima",
            plain("", unit, "x*y*(1/3 - x*y)"),
            ratio(1, 36),
        ),
        (
            "vertex",
            plain(
                "'1009*x + 13*y <= 100', '7*x + 997*y <= 100'",
                unit,
                "x + y",
            ),
            ratio(198_600, 1_005_882),
        ),
        (
            "mixed",
            plain(
                "'y <= 1 - x/4'",
                "x.values = [1, 2, 3], y.range = [0, 1]",
                "x*y",
            ),
            int(1),
        ),
        (
            "parameter in the start",
            model(
                "rounds = 3\nparameters.a.range = [0, 1]\nstate.s = { start = 'a', next = 's*(1 - a)' }\nreward.last = 's'",
            ),
            ratio(4, 27),
        ),
        (
            "large state",
            model(
                "rounds = 10\ncontrols.u.range = [-500, 500]\nstate.s = { start = 1e4, next = '1.5*s + u' }\nreward.last = 's'",
            ),
            int(11_000) * ratio(3, 2).pow(9) - int(1000),
        ),
        (
            "alternating dynamics",
            model(
                "rounds = 5\ncontrols.u.range = [0, 1]\nstate.s = { start = 1, next = ['s + u', '-s'] }\nreward.last = 's'",
            ),
            int(2),
        ),
    ]
}
