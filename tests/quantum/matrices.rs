//! Players and protocols whose states are constrained as matrices.

use crate::{assert_pins, example};
use seqbound::verifier::format::v2::Case;
use seqbound::{Game, Options, Problem, ProblemError, Protocol, Rounds, Theorem};

fn proved(problem: Result<Problem, ProblemError>) -> Theorem {
    let outcome = problem.unwrap().prove(&Options::default()).unwrap();
    assert_eq!((outcome.too_wide, outcome.notes), (None, Vec::new()));
    outcome.certificate.theorem().clone()
}

fn game(player: &str) -> Result<Game, ProblemError> {
    let text = example("games/bell-pairs");
    let (referee, _) = text.split_once("\n[player]").unwrap();
    Game::parse(
        "g.toml",
        format!("{referee}\n[player]\n{player}").as_bytes(),
        Rounds::Exactly(2),
    )
}

#[test]
fn only_an_entangled_player_always_agrees_in_both_bases() {
    for (player, best) in [
        ("kind = 'adaptive'\nppt = [2, 2]", 9.0 / 16.0),
        ("kind = 'iid'\nppt = [2, 2]", 9.0 / 16.0),
        ("kind = 'iid'", 1.0),
        // With weight w on the pairs that differ in Z, a round is passed with at most 1 − w/2.
        ("kind = 'iid'\nconstraints = ['p1 + p2 >= 1/2']", 9.0 / 16.0),
    ] {
        assert_pins(&proved(Problem::game(&game(player).unwrap())), best);
    }
}

#[test]
fn parts_that_do_not_fit_are_refused() {
    for (player, cause) in [
        (
            "ppt = [2, 3]",
            "a system of dimension 6, but `dimension` is 4",
        ),
        ("ppt = [1, 4]", "2 to 4"),
        ("ppt = [2]", "the dimensions of the two parts"),
        (
            "ppt = [2, 2]\nstates = [{ ket = [1, 0, 0, 0] }]",
            "no `states`",
        ),
    ] {
        let error = game(&format!("kind = 'adaptive'\n{player}"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn the_product_of_the_states_closes_a_short_protocol_in_any_basis() {
    let real = include_str!("../../benches/problems/w4.toml");
    // A quarter turn about Z, which makes the effects complex and leaves the maximum as it is.
    let mut turned = real
        .replace("'X'", "'Y'")
        .replace("[target]\nstate = 'w'", "");
    for (from, to) in [(", 1] }", ", 'i'] }"), (", -1] }", ", '-i'] }")] {
        turned = turned.replace(from, to);
    }
    for n in [2, 3] {
        turned = turned.replace(&format!(", {n}] }}"), &format!(", '{n}*i'] }}"));
        turned = turned.replace(&format!(", -{n}] }}"), &format!(", '-{n}*i'] }}"));
    }
    for text in [real, &turned] {
        let protocol = Protocol::parse("p.toml", text.as_bytes(), Rounds::AsInFile).unwrap();
        let theorem = proved(Problem::protocol(&protocol));
        assert_pins(&theorem, 0.7597707976);
        assert!(matches!(theorem.lifted().proof.case, Case::Direct { .. }));
    }
}
