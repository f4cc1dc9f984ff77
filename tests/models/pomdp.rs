//! `.POMDP` files, and process files whose signals follow the last answer.

use proptest::prelude::*;
use seqbound::poly::{Rational, int, ratio};
use seqbound::verifier::format::v2::{Number, Pomdp, Sense, Statement, Strategy as Run};
use seqbound::{Limits, Options, Problem, Rounds};

const PUMP: &str = include_str!("../../examples/processes/pump.POMDP");
const PREAMBLE: &str =
    "discount: 0.9\nvalues: reward\nstates: a b c\nactions: go\nobservations: x y\n";

fn read(text: impl AsRef<[u8]>) -> Result<Problem, String> {
    Problem::parse_process("p.POMDP", text, 1, Rounds::Exactly(3))
        .map_err(|error| error.to_string())
}

#[track_caller]
fn stated(text: impl AsRef<[u8]>) -> Pomdp {
    match read(text).unwrap().statement() {
        Statement::Pomdp(pomdp) => pomdp.clone(),
        other => panic!("{other:?}"),
    }
}

/// A file with three states, in which these entries override a plain process.
fn with(entries: &str) -> String {
    format!("{PREAMBLE}T: * identity O: * uniform\n{entries}")
}

fn shown(numbers: &[Number]) -> String {
    Vec::from_iter(numbers.iter().map(|x| x.0.to_string())).join(" ")
}

#[test]
fn a_controller_earns_what_the_tables_say() {
    // It runs the pump unless that rattles: 10, then 0.8·(0.9·10 − 0.1·5) + 0.2·(0.4·2 − 0.6·5) = 6.36.
    let problem = Problem::parse_process("p.pomdp", PUMP, 1, Rounds::Exactly(2)).unwrap();
    let run = Run {
        parameters: [1, 0, 1].map(|p| Number(int(p))).into(),
        controls: Vec::new(),
        precision: None,
    };
    let [total, _] = problem.statement().play(&run, &Limits::default()).unwrap();
    assert_eq!(total, int(10) + ratio(9, 10) * ratio(636, 100));
    assert_eq!(problem.names().signals, ["quiet", "rattle", "(start)"]);

    // Two rounds are too few for a service to pay.
    let theorem = problem
        .prove(&Options::default())
        .unwrap()
        .certificate
        .theorem()
        .clone();
    assert_eq!(
        (theorem.version(), theorem.lower()),
        (3, Some(int(10) + ratio(9, 10) * ratio(84, 10)))
    );
    assert!(theorem.upper().unwrap() - theorem.lower().unwrap() <= ratio(1, 1_000_000));
}

#[test]
fn each_way_to_write_the_pump_reads_alike() {
    let by_index = "values:REWARD discount : 9e-1 observations:2 actions:2 States:2 start:0
        t:*:*:0 1 t:0 uniform t:0:0 .8 +0.2 T:0:1:0 0 T:0:1:1 1.
        O:* identity O:1:1 1 0 O:0:0: 0.9 0.1 O:0:1 0.40 0.60
        R:*:*:*:* - 5 R:0:0 10 10 10 10 R:0:1:* 2 2";
    let utf16: Vec<u8> = "\u{feff}"
        .encode_utf16()
        .chain(PUMP.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let variants = [
        by_index.into(),
        utf16,
        [b"# Caf\xe9\n", PUMP.as_bytes()].concat(),
        format!("\u{feff}{}", PUMP.replace('\n', "\r\n").trim_end()).into(),
        PUMP.replace('\n', "\r").into(),
        PUMP.replace(' ', "\t\u{a0}").replace("-5", "−5").into(),
        PUMP.replace("start: sound", "start exclude: worn").into(),
        PUMP.replace("start: sound", "start include: 0").into(),
        PUMP.replace("start: sound", "start:\n1 0")
            .replace(": * : sound 1.0", ": * reset")
            .into(),
    ];
    for (n, variant) in variants.iter().enumerate() {
        assert_eq!(stated(variant), stated(PUMP), "variant {n}");
    }
    for name in ["p.PoMdP", "p.txt"] {
        assert!(
            Problem::parse_process(name, PUMP, 2, Rounds::All).is_ok(),
            "{name}"
        );
    }
}

#[test]
fn the_start_is_uniform_unless_it_is_given() {
    for (entry, start) in [
        ("", "1/3 1/3 1/3"),
        ("start: uniform", "1/3 1/3 1/3"),
        ("start include: a c", "1/2 0 1/2"),
        ("start: 1", "0 1 0"),
    ] {
        assert_eq!(shown(&stated(with(entry)).process.start), start);
    }
}

#[test]
fn a_cost_is_minimised_and_is_a_mean_over_what_follows() {
    let pomdp = stated(with("T: go : a 0.5 0.5 0 R: go : a : b : y 8").replace("reward", "cost"));
    assert_eq!(
        (pomdp.sense, shown(&pomdp.process.steps[0].payoffs[0])),
        (Sense::Min, "-2".into())
    );
}

#[test]
fn a_row_is_mended_only_within_its_printed_digits() {
    for (row, exact) in [
        ("0.333333 0.333333 0.333333", "1/3 1/3 1/3"),
        ("0.33 0.33 0.33", "1/3 1/3 1/3"),
        ("0.666 0.333 0.0", "2/3 1/3 0"),
        ("3.3333334e-01 0.33333334 0.33333334", "1/3 1/3 1/3"),
        ("0.30000000000000004 0.7 0", "3/10 7/10 0"),
    ] {
        let text = with(&format!("T: go : b {row}"));
        assert_eq!(
            shown(&stated(&text).process.steps[0].transitions[1][0]),
            exact
        );
        let notes = read(&text).unwrap().warnings().join("");
        assert!(
            notes.starts_with("p.POMDP:7:") && notes.contains("`T: go : b` sum to 1 only within"),
            "{notes}"
        );
    }
    for row in [
        "0.5 0.3 0.1",
        "0.85 0.14 0",
        "0.5 0.333333 0.163333",
        "0 0 0",
        "1 1 0",
        "0.333 0.333 0.330",
    ] {
        let error = read(with(&format!("T: go : b {row}"))).unwrap_err();
        assert!(
            error.starts_with("p.POMDP:7:") && error.contains("`T: go : b` sum to"),
            "{error}"
        );
    }
    assert!(read(PUMP).unwrap().warnings().is_empty());
}

#[test]
fn an_error_has_its_line_and_its_cause() {
    let cases = [
        (
            with("T: gp : a : a 1"),
            "7:4: there is no action `gp`: did you mean `go`?",
        ),
        (
            with("T: go : 3 : a 1"),
            "7:9: there is no state `3`: they are numbered from 0 to 2",
        ),
        (
            with("T: go : a 1 0\nO: go uniform"),
            "8:1: expected number 3 of 3, and found `O`",
        ),
        (with("T: go : a 1 0 0 0"), "7:17: this is one number more"),
        (
            with("T: go : a 1 0"),
            "7:13: the file ends here, before number 3 of 3",
        ),
        (
            with("T: go : a 1.5 -0.5 0"),
            "7:15: a probability cannot be negative",
        ),
        (
            with("T: go : a 0,5 0,5 0"),
            "7:11: `0,5` is not a number: write a decimal point",
        ),
        (
            with("R: go : a : a : x 1e999"),
            "7:19: `1e999` is past the limit",
        ),
        (with("R: go 1"), "7:7: expected `:`, and found `1`"),
        (
            with("O: go identity"),
            "7:7: expected number 1 of 6, and found `identity`",
        ),
        (with("start: a start: b"), "7:10: the start is given twice"),
        (with("start exclude: *"), "7:16: this excludes every state"),
        (with("states: 4"), "7:1: `states` is given twice"),
        (
            with("Q: go"),
            "7:1: expected `T:`, `O:`, `R:` or `start:`, and found `Q`",
        ),
        (
            with("").replace("a b c", "a b a"),
            "3:13: `a` among the states: it is listed twice",
        ),
        (
            with("").replace("a b c", "a 2b"),
            "3:11: `2b` among the states: give either the count",
        ),
        (
            with("").replace("a b c", "99999999999999999999"),
            "3:1: give from 1 to 10000 states",
        ),
        (
            with("").replace("0.9", "95"),
            "1:1: give a discount that is above 0 and at most 1",
        ),
        (
            with("").replace("observations: x y", ""),
            "6:1: expected the line `observations:` of the preamble",
        ),
        (
            format!("{PREAMBLE}T: go identity"),
            " the probabilities of `O: go : a` are not given",
        ),
        ("# nothing".into(), " the file is empty"),
    ];
    for (text, expected) in cases {
        let error = read(&text).unwrap_err();
        assert!(error.starts_with(&format!("p.POMDP:{expected}")), "{error}");
    }
    let unnumbered = Problem::parse_process("p.POMDP", PUMP, 1, Rounds::AsInFile).unwrap_err();
    assert!(
        unnumbered
            .to_string()
            .contains("give --rounds or --all-rounds")
    );
}

#[test]
fn a_file_past_a_limit_is_refused_by_its_name() {
    let sized = |states, observations| {
        with("")
            .replace("a b c", states)
            .replace("x y", observations)
    };
    for (text, limit) in [
        (
            sized("2000", "2"),
            "the number of transition probabilities is 4000000",
        ),
        (
            sized("1000", "5000"),
            "the number of observation probabilities is 5000000",
        ),
        (
            sized("50", "50").replace("identity", "uniform"),
            "the transitions × their signals",
        ),
        (" ".repeat(5 << 20), "larger than the limit of 4 MiB"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.contains(limit), "{error}");
    }
}

#[test]
fn our_own_file_states_the_pump_without_copies_of_its_states() {
    let text =
        "discount = 0.9\nanswers = ['run', 'service']\nstart = 'sound'\nfirst_signal = 'none'
        invariants = ['sound + worn_0 <= 1']
        [process.sound]
        signal = 'quiet'
        signal_after.run = { quiet = 0.9, rattle = 0.1 }
        payoff = { run = 10, service = -5 }
        next = { run = { sound = 0.8, worn = 0.2 }, service = 'sound' }
        [process.worn]
        signal = { quiet = 0.4, rattle = 0.6 }
        signal_after.service = 'quiet'
        payoff = { run = 2, service = -5 }
        next = { run = 'worn', service = 'sound' }";
    let own = Problem::parse_process("p.toml", text, 1, Rounds::Exactly(3)).unwrap();
    assert_eq!(own.names().signals, ["none", "quiet", "rattle"]);
    let total = |problem: &Problem, parameters: [Rational; 3]| {
        let run = Run {
            parameters: parameters.map(Number).into(),
            controls: Vec::new(),
            precision: None,
        };
        problem.statement().play(&run, &Limits::default()).unwrap()
    };
    let [first, quiet, rattle] = [ratio(6, 7), ratio(4, 5), ratio(1, 3)];
    let theirs = total(
        &read(PUMP).unwrap(),
        [quiet.clone(), rattle.clone(), first.clone()],
    );
    assert_eq!(total(&own, [first, quiet, rattle]), theirs);

    let misspelt = Problem::parse_process(
        "p.toml",
        text.replace("after.run", "after.ran"),
        1,
        Rounds::All,
    );
    assert!(
        misspelt
            .unwrap_err()
            .to_string()
            .contains("did you mean `run`?")
    );
}

proptest! {
    /// Entries with wildcards are written out one cell at a time, in their order.
    #[test]
    fn later_entries_override_earlier_ones(entries in prop::collection::vec(([0..4_usize, 0..4, 0..3], -9..10_i64), 0..12)) {
        let (mut text, mut rewards) = (with("T: go uniform"), [[[0; 2]; 3]; 3]);
        for ([state, next, signal], reward) in entries {
            let index = |n: usize, count| if n < count { n.to_string() } else { "*".into() };
            text += &format!("\nR: go : {} : {} : {} {reward}", index(state, 3), index(next, 3), index(signal, 2));
            let covered = |n: usize, count| if n < count { n..n + 1 } else { 0..count };
            for (s, t) in covered(state, 3).flat_map(|s| covered(next, 3).map(move |t| (s, t))) {
                rewards[s][t][covered(signal, 2)].fill(reward);
            }
        }
        let means = rewards.map(|by_next| vec![Number(ratio(by_next.as_flattened().iter().sum(), 6))]);
        prop_assert_eq!(&stated(&text).process.steps[0].payoffs, &means);
    }

    #[test]
    fn a_distribution_that_was_printed_short_is_mended(weights in [0..1000_i64, 0..1000, 1..1000], places in 3..12_usize) {
        let exact = weights.map(|weight| ratio(weight, weights.iter().sum()));
        let row = exact.each_ref().map(|p| format!("{:.places$}", seqbound::poly::to_f64(p)));
        let mended = stated(with(&format!("T: go : a {}", row.join(" "))));
        for (read, exact) in mended.process.steps[0].transitions[0][0].iter().zip(&exact) {
            prop_assert!(seqbound::poly::to_f64(&(&read.0 - exact)).abs() < 3.0 * 0.1_f64.powi(places as i32));
        }
    }

    #[test]
    fn any_words_give_a_well_formed_problem_or_an_error(edits in prop::collection::vec((0..100_usize, 0..100_usize), 1..4)) {
        let body = PUMP.split_once("\n\n").unwrap().1.replace(':', " : ");
        let mut words = Vec::from_iter(body.split_whitespace());
        for (to, from) in edits {
            let count = words.len();
            words[to % count] = words[from % count];
        }
        match read(words.join(" ")) {
            Ok(problem) => prop_assert!(problem.statement().describe(&Limits::default()).is_ok()),
            Err(error) => prop_assert!(error.starts_with("p.POMDP:"), "{}", error),
        }
    }
}
