//! Theorems for all N with both sides, against limits that are known in closed form.

use crate::{Folder, ROOT};
use seqbound::poly::{int, to_f64};
use seqbound::verifier::{Limits, Theorem, verify};

/// Proves a problem whose file is `p` for all rounds. It gives the theorem, and all that the command printed.
#[track_caller]
fn proved(arguments: &str, text: &str) -> (Theorem, String) {
    let folder = Folder::new();
    folder.write("p", text);
    let run = folder.exits(0, &format!("prove {arguments} --all-rounds -o p.cbor"));
    (
        verify(&folder.read("p.cbor"), &Limits::default()).unwrap(),
        run.out + &run.err,
    )
}

fn shipped(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/examples/{path}")).unwrap()
}

/// The optimum over this power of N ends up in a narrow interval that holds this number.
#[track_caller]
fn assert_closes_on(theorem: &Theorem, power: u32, optimum: f64, width: f64) {
    let limits = theorem.long_run().unwrap_or_else(|| panic!("{theorem}"));
    let (lower, upper) = (to_f64(&limits.lower), to_f64(&limits.upper));
    let holds = lower <= optimum + 1e-9 && optimum - 1e-9 <= upper;
    assert!(
        limits.power == power && holds && upper - lower <= width,
        "{theorem}"
    );
}

#[test]
fn the_error_of_the_ghz_game_is_exact_from_both_sides() {
    let (_, said) = proved("ghz --exact", "");
    assert!(
        said.contains("so for all N >= 1, the maximum is exactly 1/2 + (1/2)^N"),
        "{said}"
    );
}

#[test]
fn a_process_has_its_best_average_or_its_best_discounted_total() {
    let prize = shipped("processes/prize.toml");
    assert_closes_on(&proved("process p --states 2", &prize).0, 1, 0.75, 1e-6);
    // Round 1 wins with probability 1/2, and each later one with 3/4.
    let (theorem, said) = proved("process p --states 2", &format!("discount = 0.5\n{prize}"));
    assert_closes_on(&theorem, 0, 1.25, 1e-6);
    assert!(
        said.contains("in the limit of many rounds, the maximum"),
        "{said}"
    );
}

#[test]
fn a_pomdp_file_goes_to_an_interval_a_controller_and_plots() {
    let folder = Folder::new();
    folder.write("pump.pomdp", shipped("processes/pump.POMDP"));
    let line = folder
        .exits(
            0,
            "prove process pump.pomdp --states 1 --all-rounds --json -o pump.cbor",
        )
        .json()
        .remove(0);
    assert!(
        line["strategy_formula"].is_string() && line["strategy_limit"].is_string(),
        "{line}"
    );
    let theorem = verify(&folder.read("pump.cbor"), &Limits::default()).unwrap();
    let limits = theorem.long_run().unwrap();
    assert!(to_f64(&(limits.upper - limits.lower)) <= 1e-6);

    // What is proved for one N lies between the two formulas.
    folder.exits(
        0,
        "prove process pump.pomdp --states 1 --rounds 8 -o eight.cbor",
    );
    let eight = verify(&folder.read("eight.cbor"), &Limits::default()).unwrap();
    assert!(
        theorem.attained_at(8).unwrap() <= eight.upper()
            && eight.lower() <= theorem.upper_at(8).ok()
    );

    let shown = folder
        .exits(0, "show pump.cbor --no-proof --plot pump.svg")
        .out;
    let has_line = |cells: [&str; 5]| shown.lines().any(|line| line.split_whitespace().eq(cells));
    assert!(
        has_line(["0", "(start)", "run", "0", "1"]) && shown.contains("one strategy shows"),
        "{shown}"
    );
    assert!(
        String::from_utf8(folder.read("pump.svg"))
            .unwrap()
            .contains("lower bound")
    );
    let report = folder.exits(0, "report pump.cbor").out;
    assert!(
        report.contains("Strategy limit") && report.contains("rattle"),
        "{report}"
    );
    folder.exits(
        0,
        "check pump.cbor process pump.pomdp --states 1 --all-rounds",
    );
}

#[test]
fn a_cost_in_a_pomdp_file_is_the_negated_reward() {
    let pump = shipped("processes/pump.POMDP");
    let costs = pump
        .replace("reward", "cost")
        .replace("* 10", "* -10")
        .replace("* 2", "* -2")
        .replace("-5", "5");
    let best = proved("process p --states 1", &pump).0.long_run().unwrap();
    assert_closes_on(
        &proved("process p --states 1", &costs).0,
        0,
        -to_f64(&best.lower),
        1e-6,
    );
}

#[test]
fn absorbed_mass_counts_the_same_as_it_arrives_and_at_the_end() {
    // Half of the mass waits in each round, and of the rest a share p·(1 − p) wins: at once, or a round later.
    for (more, won) in [
        ("", "p*(1 - p)*waiting/2"),
        (
            "state.near = { start = 0, next = 'p*waiting/2' }",
            "(1 - p)*near",
        ),
    ] {
        let model = format!(
            "parameters.p.range = [0.1, 0.9]\nstate.waiting = {{ start = 1, next = 'waiting/2' }}\n{more}"
        );
        let at_the_end =
            format!("state.won = {{ start = 0, next = 'won + {won}' }}\nreward.last = 'won'");
        for payment in [format!("reward.each = '{won}'"), at_the_end] {
            assert_closes_on(
                &proved("model p", &format!("{model}\n{payment}")).0,
                0,
                0.25,
                1e-5,
            );
        }
    }
}

#[test]
fn controls_may_alternate_follow_a_prefix_or_follow_the_state() {
    // Each change of the switch earns 1.
    let switch = "controls.u.values = [0, 1]\nstate.s = { start = 0, next = 'u', range = [0, 1] }\nreward.each = 'u + s - 2*u*s'";
    let (theorem, _) = proved("model p", switch);
    assert_closes_on(&theorem, 1, 1.0, 1e-6);
    assert_eq!(theorem.attained().unwrap().cycle.len(), 2);

    // The store is filled once, at a cost of 1, and then earns 1 in each round, discounted.
    let store = "discount = 0.75\ncontrols.u.values = [0, 1]\nstate.s = { start = 0, next = 's + u*(1 - s)', range = [0, 1] }
        reward.each = 's - u'";
    let (theorem, _) = proved("model p", store);
    assert_closes_on(&theorem, 0, 2.0, 1e-5);
    assert_eq!(theorem.attained().unwrap().prefix.len(), 1);

    // No controls that are fixed beforehand hold this state. Its cost is 2 + √5, by Riccati's equation.
    let unstable = "controls.u.range = [-2, 2]\nstate.x = { start = 1, next = '2*x + u' }\ncost.each = 'x^2 + u^2'";
    let (theorem, _) = proved("model p --time-limit 30 --gap 1e-3", unstable);
    assert_closes_on(&theorem, 0, 2.0 + 5f64.sqrt(), 1e-2);
}

#[test]
fn a_constraint_on_the_state_is_shown_to_hold_in_every_round() {
    let capped = "controls.u.range = [0, 1]\nconstraints = ['s <= 1']\nstate.s = { start = 0, next = 's/2 + u' }
        reward.each = 'u'";
    let (theorem, _) = proved("model p", capped);
    assert_closes_on(&theorem, 1, 0.5, 1e-5);
    assert!(!theorem.attained().unwrap().cycle[0].guards.is_empty());
}

#[test]
fn a_clock_says_that_no_one_strategy_keeps_up() {
    let (theorem, said) = proved("tick --states 2", "");
    assert_closes_on(&theorem, 0, 0.0, 0.0);
    assert!(
        theorem.attained_at(20).unwrap() > Some(int(0)) && said.contains("as a clock is"),
        "{said}"
    );
}

#[test]
fn a_bounded_reward_always_gives_a_bound() {
    let quantum = "process p --states 2 --quantum --time-limit 4";
    let (theorem, _) = proved(
        quantum,
        &format!("discount = 0.5\n{}", shipped("processes/prize.toml")),
    );
    assert!(
        theorem.limit().is_some_and(|limit| to_f64(&limit) <= 2.001),
        "{theorem}"
    );
}

#[test]
fn an_older_format_does_without_the_strategy_or_refuses_the_statement() {
    let (theorem, said) = proved(
        "process p --states 2 --format 2",
        &shipped("processes/prize.toml"),
    );
    assert!(
        theorem.version() <= 2 && said.contains("no strategy is given"),
        "{said}"
    );
    let folder = Folder::new();
    folder.write("p.pomdp", shipped("processes/pump.POMDP"));
    folder.refuses(
        "prove process p.pomdp --states 1 --rounds 2 --format 2",
        "which needs format 3",
    );
    folder.refuses("prove tick --states 1 --length 2 --format 4", "give 1 to 3");
}
