//! Processes whose signals depend on the last answer.

use crate::*;

const AT: &str = "/statement/pomdp";

#[test]
fn a_signal_follows_the_last_answer() {
    let statement = with(&samples::pomdp(), &format!("{AT}/process/rounds"), 3).statement;
    // "no" comes with the chance 1/2, then 1/2·1/3 + 1/2·1/5 = 4/15, and then 4/15·1/3 + 11/15·1/5 = 53/225.
    let [total, _] = statement.play(&draft::playing(&["1/3", "1/5", "1/2"], &[]), &Limits::default()).unwrap();
    assert_eq!(total, rational("-3 + 1/2 + 4/15 + 53/225"));
}

#[test]
fn the_theorem_has_the_names_the_costs_and_the_convention() {
    let theorem = proves(&samples::pomdp());
    let shown = theorem.to_string();
    for part in [
        "Minimise the expected cost over 2 rounds",
        "draws its answer and its next state together",
        "the signal of round 1:\n    \"(start)\"",
        "\"here\"         \"yes\"        \"heard yes\"",
        "\"here\"  \"yes\"   1     \"here\"",
        "the minimum is exactly 0",
    ] {
        assert!(shown.contains(part), "{part} is not in {shown}");
    }
    assert!(
        theorem.statement().contains("[2] in round 1, and later by the state entered and the last answer [[0, 1]]")
    );
}

#[test]
fn each_table_of_signals_must_be_a_distribution_of_the_right_size() {
    let signals = |rows: &[&[(u32, &str)]]| {
        let row = |row: &&[(u32, &str)]| Vec::from_iter(row.iter().map(|&(y, chance)| (y, number(chance))));
        with(&samples::pomdp(), &format!("{AT}/signals/0"), Vec::from_iter(rows.iter().map(row)))
    };
    malformed(&signals(&[&[(0, "1")]]), "a table of the process has the wrong size");
    malformed(&signals(&[&[(0, "1")], &[(1, "1/2")]]), "a signal has probabilities that are negative or do not sum");
    malformed(&signals(&[&[(0, "1")], &[(0, "2"), (1, "-1")]]), "a signal has probabilities that are negative");
    malformed(&signals(&[&[(0, "1")], &[(1, "1/2"), (1, "1/2")]]), "repeated or out of order");
    malformed(&signals(&[&[(0, "1")], &[(3, "1")]]), "a list of names does not fit");
    malformed(&with(&samples::pomdp(), &format!("{AT}/signals"), [0; 0]), "a table of the process has the wrong size");
}
