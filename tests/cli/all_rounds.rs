//! `--all-rounds` with no hint, against totals that are known in closed form.

use crate::{Folder, ROOT};
use seqbound::poly::{Rational, int, ratio, to_f64};
use seqbound::verifier::{Limits, Theorem, verify};
use serde_json::Value;

/// Proves a problem whose file is `p.toml`, and gives the theorem and the line of JSON.
#[track_caller]
fn proved(arguments: &str, text: &str) -> (Theorem, Value) {
    let folder = Folder::new();
    folder.write("p.toml", text);
    let run = folder.exits(
        0,
        &format!("prove {arguments} --all-rounds --notes -o p.cbor"),
    );
    let theorem = verify(&folder.read("p.cbor"), &Limits::default()).unwrap();
    (theorem, run.json().remove(0))
}

fn shipped(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}.toml")).unwrap()
}

/// The formula has this limit, and is never below these totals.
#[track_caller]
fn assert_tends_to(theorem: &Theorem, limit: Rational, total: impl Fn(i32) -> Rational) {
    assert_eq!(theorem.limit(), Some(limit));
    for n in (1..30).chain([200]) {
        assert!(theorem.upper_at(n).unwrap() >= total(n), "N = {n}");
    }
}

fn slope(theorem: &Theorem) -> f64 {
    to_f64(&(theorem.upper_at(101).unwrap() - theorem.upper_at(100).unwrap()))
}

/// The greatest chance of a first head at toss n.
fn first_head(n: i32) -> Rational {
    ratio(1, n.into()) * (int(1) - ratio(1, n.into())).pow(n - 1)
}

#[test]
fn d_states_or_levels_tick_first_at_n_with_probability_at_most_d_over_n() {
    for (d, kind) in [(2, ""), (5, ""), (3, "--quantum")] {
        let (theorem, line) = proved(&format!("tick --states {d} {kind}"), "");
        // A cycle of d states tosses a coin once a lap.
        assert_tends_to(&theorem, int(0), |n| first_head((n + d - 1) / d));
        assert_eq!(theorem.upper_at(1000).unwrap(), ratio(d.into(), 1000));
        let notes = line["notes"].as_array().unwrap();
        assert!(
            notes.len() == 1 && notes[0].to_string().contains("as a clock is"),
            "{line}"
        );
    }
}

#[test]
fn a_long_word_gets_that_bound_too() {
    let run = Folder::new().exits(0, "prove tick --states 3 --length 100 --gap 0.05 --json");
    assert_eq!(run.json()[0]["upper"], "3/100");
}

#[test]
fn a_model_of_two_waits_in_a_row_has_the_same_bound() {
    let waits = "parameters = { p.range = [0, 1], q.range = [0, 1] }
        state.x = { start = 1, next = 'x*(1 - p)', range = [0, 1] }
        state.y = { start = 0, next = 'y*(1 - q) + p*x', range = [0, 1] }
        reward.last = 'y*q'";
    let (theorem, _) = proved("model p.toml", waits);
    assert_tends_to(&theorem, int(0), |n| {
        if n > 1 { first_head(n - 1) } else { int(0) }
    });
    assert!(theorem.upper_at(1000).unwrap() <= ratio(2, 1000));

    let folder = Folder::new();
    folder.write("p.toml", waits);
    folder.exits(0, "prove model p.toml --all-rounds -o p.cbor");
    let shown = folder.exits(0, "show p.cbor").out;
    assert!(shown.contains("Record: y[0] starts at 1"), "{shown}");
}

#[test]
fn the_solver_finds_the_potentials_of_the_coin_and_of_ghz() {
    let unhinted = |path: &str| {
        shipped(path)
            .split_once("\n[induction]")
            .unwrap()
            .0
            .to_owned()
    };
    let (coin, _) = proved("model p.toml", &unhinted("examples/models/coin"));
    assert_tends_to(&coin, int(0), first_head);
    assert_eq!(coin.upper_at(100).unwrap(), ratio(1, 100));

    let error = |n: i32| ratio(1, 2) + ratio(1, 2).pow(n);
    let (ghz, line) = proved("protocol p.toml", &unhinted("examples/protocols/ghz"));
    assert_tends_to(&ghz, ratio(1, 2), error);
    assert_eq!((ghz.upper_at(35).unwrap(), ghz.version()), (error(35), 3));
    assert!((line["estimate"]["coefficient"].as_f64().unwrap() - 0.5).abs() < 1e-6);
}

#[test]
fn gradient_descent_and_a_logistic_map_fall_as_one_over_n() {
    let (descent, _) = proved("model p.toml", &shipped("benches/problems/descent"));
    assert_tends_to(&descent, int(0), |n| first_head(2 * n + 1) / int(2));
    assert!(descent.upper_at(1000).unwrap() <= ratio(1, 1000));

    let logistic =
        "state.x = { start = '1/2', next = 'x - x^2', range = [0, 1] }\nreward.last = 'x'";
    let (logistic, _) = proved("model p.toml", logistic);
    // 1/x starts at 2, and gains between 1 and 2 in each round.
    assert_tends_to(&logistic, int(0), |n| ratio(1, 2 * i64::from(n)));
    assert!(logistic.upper_at(1000).unwrap() <= ratio(2, 1000));
}

#[test]
fn rounds_of_two_kinds_contract_or_earn_at_their_mean_rate() {
    let alternating = "definitions.g = [2, '1/4']
        state.x = { start = 1, next = 'g*x' }
        reward.last = '1/3 + x'";
    let (theorem, _) = proved("model p.toml", alternating);
    let x = |n: i32| ratio(1, 2).pow((n - 1) / 2) * int(2 - i64::from(n % 2));
    assert_tends_to(&theorem, ratio(1, 3), |n| ratio(1, 3) + x(n));
    assert!(theorem.upper_at(60).unwrap() < ratio(1, 3) + ratio(1, 1_000_000));

    // A unit of u is later worth 4/3 or 5/3, so a round earns (2/3)² or (5/6)².
    let prices = "controls.u.range = [0, 1]
        definitions.price = [1, 2]
        state.s = { start = 0, next = '(s + u)/2', range = [0, 1] }
        reward.each = 'price*s - u^2'";
    let (theorem, line) = proved("model p.toml", prices);
    assert!((0.0..1e-6).contains(&(slope(&theorem) - 41.0 / 72.0)));
    assert_eq!(line["estimate"]["power"], 1);
}

#[test]
fn a_discounted_cost_tends_to_the_solution_of_its_riccati_equation() {
    let regulator = "discount = '1/2'
        controls.u.range = [-2, 2]
        state.x = { start = 1, next = 'x + u' }
        cost.each = 'x^2 + u^2'";
    let (_, line) = proved("model p.toml", regulator);
    // p = 1 + p/(2 + p)
    let limit: Rational = line["limit"].as_str().unwrap().parse().unwrap();
    assert!(
        (0.0..1e-5).contains(&(2f64.sqrt() - to_f64(&limit))),
        "{line}"
    );
    assert!((line["estimate"]["coefficient"].as_f64().unwrap() - 2f64.sqrt()).abs() < 1e-6);
}

#[test]
fn a_lock_stays_open_and_a_game_stays_won() {
    // With one state the answers 0, 0, 1 have the probability 4/27 at best.
    let (lock, _) = proved(
        "process p.toml --states 1",
        &shipped("examples/processes/lock"),
    );
    assert!((0.0..1e-5).contains(&to_f64(&(lock.limit().unwrap() - ratio(4, 27)))));

    // Of what is staked cautiously, two thirds are won in the end.
    let stakes = "controls.bold.values = [0, 1]
        state.left = { start = 1, next = '(1 - bold)*left/4' }
        state.won = { start = 0, next = 'won + bold*left*0.6 + (1 - bold)*left/2' }
        reward.last = 'won'";
    let (stakes, _) = proved("model p.toml", stakes);
    assert!((0.0..1e-5).contains(&to_f64(&(stakes.limit().unwrap() - ratio(2, 3)))));
}

#[test]
fn a_rotation_keeps_its_circle() {
    let turning = "state.x = { start = 1, next = '0.6*x - 0.8*y' }
        state.y = { start = 0, next = '0.8*x + 0.6*y' }
        reward.last = 'x'";
    let (theorem, _) = proved("model p.toml", turning);
    assert!((0.0..1e-5).contains(&(to_f64(&theorem.limit().unwrap()) - 1.0)));
}

#[test]
fn protocols_games_and_processes_take_invariants() {
    // Each starts with half of its mass in a state that it never leaves, and earns what is in the other.
    let referee = "start = { won = '1/2', lost = '1/2' }\nstep = { won = 'won', lost = 'lost' }";
    let protocol = format!(
        "memory = ['won', 'lost']\n{referee}\ndecision = {{ won = 'entangled', lost = 'separable' }}"
    );
    let game =
        format!("configurations = ['won', 'lost']\n{referee}\nscores.won = 1\nplayer.kind = 'iid'");
    let process = "answers = ['a', 'b']\nstart = { won = '1/2', lost = '1/2' }
        process = { won = { next = 'won', last = 1 }, lost = { next = 'lost' } }";
    for (family, text) in [
        ("protocol", &*protocol),
        ("game", &game),
        ("process --states 1", process),
    ] {
        // The first is kept. The second is false, and is dropped.
        for (claims, is_dropped) in [
            ("'won <= 1/2'", false),
            ("'won <= 1/2', 'lost <= 1/4'", true),
        ] {
            let text = format!("invariants = [{claims}]\n{text}");
            let (theorem, line) = proved(&format!("{family} p.toml"), &text);
            assert_eq!(theorem.limit(), Some(ratio(1, 2)), "{family}");
            let notes = line["notes"].to_string();
            assert_eq!(notes.contains("could not be proved"), is_dropped, "{line}");
        }
    }
}

#[test]
fn a_bound_that_is_far_from_the_estimate_says_so() {
    let folder = Folder::new();
    folder.write("p.toml", shipped("benches/problems/descent"));
    let run = folder.exits(
        0,
        "prove model p.toml --all-rounds --scheme constant --prefix 2",
    );
    assert!(
        run.out
            .contains("estimate, not proved: the best strategies found suggest the limit 0"),
        "{run:?}"
    );
    assert!(run.err.contains("the bound is far from that"), "{run:?}");
}

#[test]
fn a_sweep_proves_each_for_all_rounds_and_then_keeps_it() {
    let folder = Folder::new();
    let sweep = "sweep tick --states 1,5 --all-rounds --json -o out";
    for status in ["proved", "kept"] {
        let lines = folder.exits(0, sweep).json();
        assert_eq!(
            Vec::from_iter(lines.iter().map(|line| &line["status"])),
            [status; 2]
        );
    }
    let five = verify(&folder.read("out/tick_d5_all.cbor"), &Limits::default()).unwrap();
    assert_eq!(five.upper_at(50).unwrap(), ratio(1, 10));
    folder.refuses(
        "sweep tick --states 2 --length 3 --all-rounds",
        "cannot be used with",
    );
}
