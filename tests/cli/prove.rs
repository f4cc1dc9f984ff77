//! The contract of `prove`: its files, its two streams and its exit codes.

use crate::{Folder, assert_holds, number};
use seqbound::poly::ratio;

/// The maximum is √2, which no fraction equals.
pub const IRRATIONAL: &str = "rounds = 1\nconstraints = ['x^2 <= 2']\n[controls]\nx = { range = [0, 2] }\n\
    [reward]\neach = 'x'\n";

#[test]
fn piped_output_is_the_result_alone() {
    let folder = Folder::new();
    let run = folder.exits(0, "prove tick --states 2 --length 4 --no-exact");
    assert_eq!(folder.list(""), ["tick_d2_L4.cbor"]);
    let theorem = folder.theorem("tick_d2_L4.cbor");
    assert_eq!(
        run.out,
        format!("tick_d2_L4.cbor: proved and verified\n{theorem}\n")
    );
    assert_holds(&run.out, &["lower = 1/4"]);
    assert_holds(&run.err, &["s] verifying\n"]);
    assert!(!run.err.contains(['\r', '\u{1b}']), "{}", run.err);
}

#[test]
fn json_is_the_line_of_the_verifier_with_either_solver() {
    let folder = Folder::new();
    for solver in ["chain", "clarabel"] {
        let flags = format!("--solver {solver} --threads 1 --no-exact --json --quiet -o out.cbor");
        let run = folder.exits(0, &format!("prove tick --states 1 --length 4 {flags}"));
        let line = folder.theorem("out.cbor").to_json("out.cbor");
        assert_eq!((run.json(), run.err.as_str()), (vec![line.clone()], ""));
        assert_eq!(number(&line["lower"]), ratio(27, 256));
        assert!(number(&line["upper"]) <= ratio(27, 256) + ratio(1, 1_000_000));
    }
}

#[test]
fn an_exported_programme_is_in_sdpa_format() {
    let folder = Folder::new();
    folder.exits(
        0,
        "prove tick --states 2 --length 5 --no-exact --export-sdpa p.dat-s",
    );
    assert_eq!(folder.list(""), ["p.dat-s", "tick_d2_L5.cbor"]);
    let text = folder.text("p.dat-s");
    let lines = text.lines().filter(|line| !line.starts_with(['*', '"']));
    let lines: Vec<Vec<_>> = lines
        .map(|line| line.split_whitespace().collect())
        .collect();
    let [constraints, blocks] = [0, 1].map(|line| lines[line][0].parse::<usize>().unwrap());
    assert_eq!((lines[2].len(), lines[3].len()), (blocks, constraints));
    assert!(lines.len() > 4 + constraints && lines[4..].iter().all(|entry| entry.len() == 5));
}

#[test]
fn bad_input_names_its_cause_and_leaves_no_file() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("tick --states 0 --length 3", "states is 0"),
        ("tick --states 2 --length 0", "is 0: give at least 1"),
        ("tick --states -1 --length 3", "-1"),
        ("tick --states 2", "give --length or --all-rounds"),
        ("tick --states 2 --length 3 --all-rounds", "not both"),
        ("tick --states 1000000000000 --length 3", "the limit is"),
        ("tick --states 2 --length 1000000000000", "the limit is"),
        ("tick --states 2 --length 3 --gap 0", "positive"),
        ("tick --states 2 --length 3 --gap nan", "give a number"),
        ("tick --states 2 --length 3 --time-limit -1", "positive"),
        ("tick --states 2 --length 3 --threads 0", "--threads"),
        ("tick --states 2 --length 3 --degree 0", "degree is 0"),
        (
            "tick --states 2 --length 3 -o nowhere/out.cbor",
            "cannot write nowhere/out.cbor",
        ),
        ("tick --states 2 --length 3 -o .", "not a file"),
        (
            "tick --states 2 --length 3 --export-sdpa nowhere/p",
            "cannot write nowhere/p",
        ),
        (
            "tick --states 2 --length 3 -o p --export-sdpa ./p",
            "would overwrite",
        ),
        ("sequence --states 2 --word=", "empty"),
        (
            "sequence --states 2 --word 01 --inputs 0",
            "one input for each output",
        ),
        ("model missing.toml", "missing.toml"),
    ] {
        folder.refuses(&format!("prove {arguments}"), cause);
        assert_eq!(folder.list(""), [""; 0], "{arguments}");
    }
}

#[test]
fn a_failure_leaves_an_earlier_file_as_it_was() {
    let folder = Folder::new();
    folder.write("empty.toml", IRRATIONAL.replace("<= 2", "<= -1"));
    folder.write("out.cbor", "earlier");
    folder.refuses("prove model empty.toml -o out.cbor", "empty");
    assert_eq!(folder.text("out.cbor"), "earlier");
    assert_eq!(folder.list(""), ["empty.toml", "out.cbor"]);
}

#[test]
fn a_tiny_time_limit_gives_a_true_bound_or_no_file() {
    let folder = Folder::new();
    let run = folder.run("prove tick --states 3 --length 10 --time-limit 1e-6 --json");
    assert_holds(&run.err, &["time limit"]);
    if run.code == Some(0) {
        assert_holds(&run.err, &["wider than --gap"]);
        assert_eq!(
            run.json(),
            [folder
                .theorem("tick_d3_L10.cbor")
                .to_json("tick_d3_L10.cbor")]
        );
        assert!(number(&run.json()[0]["upper"]) >= ratio(27, 256));
    } else {
        assert_eq!(
            (run.code, run.out.as_str(), folder.list("").len()),
            (Some(3), "", 0)
        );
    }
}

#[test]
fn a_wide_interval_is_written_and_said_to_be() {
    let folder = Folder::new();
    let run = folder.exits(
        0,
        "prove tick --states 2 --length 10 --degree 1 --max-cases 1 --quiet --json",
    );
    assert_holds(&run.err, &["wider than --gap 1e-6"]);
    let line = folder.theorem("tick_d2_L10.cbor").to_json("");
    assert!(number(&line["upper"]) - number(&line["lower"]) > ratio(1, 1_000_000));
}

#[test]
fn exact_decides_the_exit_code() {
    let folder = Folder::new();
    let run = folder.exits(0, "prove tick --states 1 --length 2 --exact --json");
    assert_eq!(
        [&run.json()[0]["lower"], &run.json()[0]["upper"]],
        ["1/4", "1/4"]
    );

    folder.write("root.toml", IRRATIONAL);
    let run = folder.exits(1, "prove model root.toml --exact -o root.cbor");
    assert_holds(&run.err, &["not exact"]);
    let line = folder.theorem("root.cbor").to_json("");
    assert!(
        number(&line["lower"]).pow(2) < ratio(2, 1) && ratio(2, 1) < number(&line["upper"]).pow(2)
    );
}

#[test]
fn a_reader_that_has_gone_costs_no_certificate() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command("prove tick --states 1 --length 3");
    assert!(
        command
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(folder.theorem("tick_d1_L3.cbor").rounds(), Some(3));
}
