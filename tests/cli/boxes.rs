//! Where the state stays: intervals round by round, and balls that the rounds keep.

use crate::{Folder, number};
use seqbound::poly::to_f64;
use serde_json::Value;

fn proved(arguments: &str, text: &str) -> Value {
    let folder = Folder::new();
    folder.write("p.toml", text);
    let run = folder.exits(0, &format!("prove {arguments} --notes"));
    run.json().remove(0)
}

/// The first bound, which so wide a gap accepts. There must be no note, as there is when the verifier refuses a proof.
fn first_bound(text: &str) -> f64 {
    let line = proved("model p.toml --gap 1e60 --no-exact", text);
    assert_eq!(line["notes"].to_string(), "[]", "{text}");
    to_f64(&number(&line["upper"]))
}

#[test]
fn intervals_follow_every_operation() {
    // The move, and about the greatest x that it reaches by round 30.
    for (next, most) in [
        ("max(x/2 + u - 1/2, 0)", 1.0),
        ("min(x + u, 3)", 3.0),
        ("abs(x/2 - u)", 1.0),
        ("min(max(x + u - 1/2, 0), 2)", 2.0),
        ("max(x/2 + u + 1, 0)", 4.0),
        ("x/2 + u*min(u, 1/2)", 1.0),
        ("sqrt(x + 2*u)", 2.0),
        ("(2*x + u)/(1 + x)", 1.618),
        ("x/2 - 1/(u - 2)", 2.0),
        ("x/2 + 1/sqrt(1 + u)", 2.0),
        ("x/2 + 1/(1 + 1/(1 + u))", 1.333),
        ("x/2 + k*max(u - 1/2, 0)", 2.0),
    ] {
        let bound = first_bound(&format!(
            "rounds = 30\ncontrols = {{ u.range = [0, 1], k.values = [0, 2] }}
            state.x = {{ start = 1, next = '{next}' }}\nreward.last = 'x'"
        ));
        assert!(
            (most - 0.01..most * 1.1).contains(&bound),
            "{next}: {bound}"
        );
    }
}

#[test]
fn a_constraint_narrows_the_intervals() {
    let stock = "rounds = 40\nconstraints = ['x <= 2', 'u <= x']\ncontrols.u.range = [0, 9]
        state.x = { start = 1, next = '2*x - u' }\nreward.each = 'u'";
    assert!((78.0..81.0).contains(&first_bound(stock)));
}

#[test]
fn a_state_that_runs_away_leaves_each_reward_bounded() {
    for each in ["1 - (x - 1)^2", "1 - abs(x - y)", "1 - (x - y)^2"] {
        let bound = first_bound(&format!(
            "rounds = 40\ncontrols.u.range = [-2, 2]\nreward.each = '{each}'
            state = {{ x = {{ start = 1, next = 'x*y + u' }}, y = {{ start = 1, next = 'x*y - u' }} }}"
        ));
        assert!((40.0..40.1).contains(&bound), "{each}: {bound}");
    }
}

#[test]
fn ranges_that_follow_from_a_ball_are_proved() {
    let turning = "rounds = 3\nconstraints = ['c^2 + s^2 == 1']\nreward.last = 'y'
        controls = { c.range = [-1, 1], s.range = [-1, 1] }
        state.x = { start = 1, next = 'c*x - s*y', range = [-1, 1] }
        state.y = { start = 0, next = 's*x + c*y', range = [-1, 1] }";
    for (arguments, field) in [
        ("model p.toml", "upper"),
        ("model p.toml --all-rounds", "limit"),
    ] {
        let line = proved(arguments, turning);
        assert!(
            !line["notes"].to_string().contains("could not be proved"),
            "{line}"
        );
        assert!(
            (1.0..1.000_01).contains(&to_f64(&number(&line[field]))),
            "{line}"
        );
    }
}

#[test]
fn a_false_invariant_is_named_in_the_words_of_its_file() {
    let process = "rounds = 3\ninvariants = ['won <= 1/2', 'lost <= 1/4']
        answers = ['a', 'b']\nstart = { won = '1/2', lost = '1/2' }
        process = { won = { next = 'won', last = 1 }, lost = { next = 'lost' } }";
    let notes = proved("process p.toml --states 1", process)["notes"].to_string();
    assert!(
        notes.contains("`lost <= 1/4` could not be proved") && !notes.contains("won"),
        "{notes}"
    );
}
