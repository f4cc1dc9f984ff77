//! `sweep`: which problems it takes, and what it keeps.

use crate::prove::IRRATIONAL;
use crate::{Folder, Run, assert_holds, number};
use seqbound::model::{binary_words, is_deterministic};
use seqbound::poly::ratio;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

fn statuses(run: &Run) -> Vec<String> {
    run.json()
        .iter()
        .map(|line| line["status"].as_str().unwrap().into())
        .collect()
}

/// The value of the last option of each problem that is listed.
fn listed(folder: &Folder, arguments: &str) -> Vec<String> {
    let run = folder.exits(0, &format!("sweep {arguments} --list"));
    run.out
        .lines()
        .map(|line| line.rsplit_once('=').unwrap().1.into())
        .collect()
}

#[test]
fn sets_include_both_ends_and_no_number_twice() {
    let folder = Folder::new();
    assert_eq!(
        listed(&folder, "tick --states 2 --length 3..5,4,9-10,20..45:10"),
        ["3", "4", "5", "9", "10", "20", "30", "40"]
    );
    let run = folder.exits(0, "sweep tick --states 1..=2 --length 7,5 --list");
    let expected =
        [(1, 7), (1, 5), (2, 7), (2, 5)].map(|(d, l)| format!("tick --states={d} --length={l}\n"));
    assert_eq!(run.out, expected.concat());
    assert_eq!(folder.list(""), [""; 0]);
}

#[test]
fn bad_input_stops_a_sweep_before_it_starts() {
    let folder = Folder::new();
    folder.write("file", "# no words\n");
    for (arguments, cause) in [
        ("tick --states 2 --length 5..3", "smaller end first"),
        ("tick --states 2 --length 3..", "give whole numbers"),
        ("tick --states 2 --length 3..9:0", "step is 0"),
        ("tick --states 2 --length 3:9", "follows a range"),
        (
            "tick --states 2 --length 1..18446744073709551615",
            "at most 100000",
        ),
        ("tick --states 1..1000 --length 1..1000", "at most 100000"),
        ("tick --states 2", "--length"),
        ("tick --states 2 --length 3 --shard 0/4", "from 1 to N"),
        ("tick --states 2 --length 3 --shard 5/4", "from 1 to N"),
        ("tick --states 2 --length 3 --degree 0", "degree is 0"),
        ("tick --states 2 --length 3 -o file", "not a folder"),
        ("sequence --states 2", "--word"),
        ("sequence --states 2 --binary 64", "the limit is 17"),
        ("sequence --states 2 --binary 0", "at least 1"),
        ("sequence --states 2 --word-file file", "holds no words"),
        ("sequence --states 2 --word-file missing", "missing"),
    ] {
        folder.refuses(&format!("sweep {arguments}"), cause);
    }
    assert_eq!(folder.list(""), ["file"]);
}

#[test]
fn shards_cover_a_sweep_once() {
    let folder = Folder::new();
    let shard = |i| {
        listed(
            &folder,
            &format!("tick --states 2 --length 3..9 --shard {i}/3"),
        )
        .join(",")
    };
    assert_eq!([1, 2, 3].map(shard), ["3,6,9", "4,7", "5,8"]);
    assert_eq!(
        folder
            .exits(0, "sweep tick --states 2 --length 3 --shard 2/2")
            .out,
        ""
    );
}

#[test]
fn a_word_file_reads_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let typed = "\u{FEFF}# words\r\n001 \r\n\r\n\t\"0010\"  # quoted\r\n001\r\nαβ\u{A0}";
    let utf16: Vec<_> = typed.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [typed.as_bytes(), &utf16, "001\r0010\rαβ\r".as_bytes()] {
        folder.write("words", bytes);
        assert_eq!(
            listed(
                &folder,
                "sequence --states 2 --word 11,001 --word-file words"
            ),
            ["11", "001", "0010", "αβ"]
        );
    }
    for (line, place) in [
        ("  01 10", "words:2:5"),
        ("01;", "words:2:3"),
        ("\"01", "words:2:1"),
    ] {
        folder.write("words", format!("001\n{line}\n"));
        folder.refuses("sweep sequence --states 2 --word-file words", place);
    }
}

#[test]
fn nontrivial_words_are_those_that_no_deterministic_automaton_emits() {
    for states in 1..=3_usize {
        // Each state has an output and a successor, which are the digits of `code`.
        let emits = |code: usize, word: &str| {
            let rule = |state: usize| code / (2 * states).pow(state as u32) % (2 * states);
            let step = |state, bit: u8| {
                (rule(state) % 2 == usize::from(bit - b'0')).then(|| rule(state) / 2)
            };
            word.bytes().try_fold(0, step).is_some()
        };
        for word in (1..=7).flat_map(|length| binary_words(length).unwrap()) {
            let by_search = (0..(2 * states).pow(states as u32)).any(|code| emits(code, &word));
            assert_eq!(
                is_deterministic(states, &word),
                by_search,
                "{states} states, {word}"
            );
        }
    }
    let folder = Folder::new();
    assert_eq!(
        listed(&folder, "sequence --states 2 --binary 3"),
        ["000", "001", "010", "011"]
    );
    assert_eq!(
        listed(&folder, "sequence --states 2 --binary 3..7 --nontrivial").len(),
        109
    );
}

#[test]
fn files_are_named_and_stated_as_by_prove() {
    let folder = Folder::new();
    folder.write("-my=model.toml", IRRATIONAL);
    for problem in [
        "tick --states 1 --length 3",
        "sequence --states 1 --word=-ab --inputs 001",
        "ghz --rounds 2 --noise 0.1 --target w",
        "model --rounds 2 -- -my=model.toml",
    ] {
        let proved = folder
            .exits(0, &format!("prove --json --no-exact {problem}"))
            .json()
            .remove(0);
        let swept = folder
            .exits(0, &format!("sweep --json --no-exact -o a/b {problem}"))
            .json()
            .remove(0);
        let name = proved["file"].as_str().unwrap();
        assert_eq!(swept["statement"], proved["statement"]);
        assert_eq!(
            swept["sha256"],
            folder.theorem(&format!("a/b/{name}")).sha256()
        );
    }
}

#[test]
fn only_files_that_will_not_do_are_proved_again() {
    let folder = Folder::new();
    let sweep = "sweep tick --states 1 --length 2..6 --json";
    assert_eq!(statuses(&folder.exits(0, sweep)), ["proved"; 5]);
    folder.shift_upper("tick_d1_L2.cbor", ratio(1, 10_000_000));
    let untouched = folder.read("tick_d1_L2.cbor");
    folder.write("tick_d1_L3.cbor", &folder.read("tick_d1_L3.cbor")[..50]);
    folder.write("tick_d1_L4.cbor", &untouched);
    folder.shift_upper("tick_d1_L5.cbor", ratio(-1, 1000));
    folder.shift_upper("tick_d1_L6.cbor", ratio(1, 1000));

    let run = folder.exits(0, sweep);
    assert_eq!(
        statuses(&run),
        ["kept", "proved", "proved", "proved", "proved"]
    );
    assert_holds(
        &run.err,
        &[
            "L3.cbor is rejected",
            "L4.cbor is about another problem",
            "4 proved, 1 kept",
        ],
    );
    assert_eq!(folder.read("tick_d1_L2.cbor"), untouched);
    assert_eq!(run.json().len(), 5);
    for (length, line) in (2..).zip(run.json()) {
        assert_eq!(
            folder.theorem(&format!("tick_d1_L{length}.cbor")).sha256(),
            line["sha256"]
        );
        assert_eq!(
            number(&line["lower"]),
            ratio(length - 1, length).pow(length as i32 - 1) * ratio(1, length)
        );
    }
    assert_eq!(
        statuses(&folder.exits(0, "sweep tick --states 1 --length 2 --exact --json")),
        ["proved"]
    );
}

#[test]
fn a_worse_proof_replaces_no_better_one() {
    let folder = Folder::new();
    folder.exits(0, "sweep tick --states 2 --length 6 --no-exact");
    folder.shift_upper("tick_d2_L6.cbor", ratio(1, 100_000));
    let better = folder.read("tick_d2_L6.cbor");
    let run = folder.exits(
        0,
        "sweep tick --states 2 --length 6 --degree 1 --max-cases 1",
    );
    assert_holds(&run.out, &["(kept, ", "wider than asked"]);
    assert_eq!(folder.read("tick_d2_L6.cbor"), better);
}

#[test]
fn a_killed_sweep_resumes() {
    let folder = Folder::new();
    let sweep = "sweep tick --states 2 --length 3..7 --no-exact --json --quiet";
    let mut child = folder
        .command(sweep)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.as_mut().unwrap())
        .read_line(&mut String::new())
        .unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    let done = folder
        .list("")
        .iter()
        .filter(|name| name.ends_with(".cbor"))
        .count();
    assert!(done >= 1);
    assert_eq!(
        statuses(&folder.exits(0, sweep)),
        [vec!["kept"; done], vec!["proved"; 5 - done]].concat()
    );
}

#[test]
fn a_failure_shows_in_the_exit_code_and_stops_nothing() {
    let folder = Folder::new();
    folder.write("out/tick_d1_L3.cbor/in-the-way", "");
    let run = folder.exits(
        2,
        "sweep tick --states 1 --length 0,2..4 -o out --json --quiet",
    );
    assert_eq!(statuses(&run), ["failed", "proved", "failed", "proved"]);
    assert_holds(
        &run.err,
        &["--length=0: ", "--length=3: cannot write", "2 failed"],
    );
    assert_eq!(folder.theorem("out/tick_d1_L4.cbor").rounds(), Some(4));

    folder.write("root.toml", IRRATIONAL);
    let run = folder.exits(1, "sweep model root.toml --rounds 1 --exact --json");
    assert_eq!(run.json()[0]["too_wide"], true);
}

#[test]
fn a_file_that_is_wide_beside_its_small_total_is_proved_again_or_noted() {
    let folder = Folder::new();
    let model = "parameters.x = { range = [0, 1] }\nreward.last = 'x*(1 - x)^2/10^9'";
    folder.write("tiny.toml", model);
    let sweep = |flags: &str| {
        let run = folder.exits(
            0,
            &format!("sweep model tiny.toml --rounds 1 --json {flags}"),
        );
        let is_noted = run.json()[0]["notes"].to_string().contains("over 1%");
        (statuses(&run).remove(0), is_noted)
    };
    assert_eq!(sweep("--gap 1e-6"), ("proved".into(), true));
    assert_eq!(sweep("--gap 1e-6"), ("kept".into(), true));
    assert_eq!(sweep(""), ("proved".into(), false));
    assert_eq!(sweep(""), ("kept".into(), false));
}
