//! The command `verify`, on costs, pipes and files that ask for much memory.

use crate::draft::*;
use crate::*;
use std::io::Write;
use std::process::{Command, Stdio};

/// Runs a shell command in which `$0` is `verify`, with a certificate on its standard input.
#[track_caller]
fn shell(script: &str, body: &Body, code: i32, text: &str) {
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_verify")]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&encode(body)).unwrap();
    let output = child.wait_with_output().unwrap();
    let shown = String::from_utf8(if code == 0 { output.stdout } else { output.stderr }).unwrap();
    assert!(shown.contains(text), "{script}: {shown}");
    assert_eq!(output.status.code(), Some(code), "{script}: {shown}");
}

#[track_caller]
fn exits(body: &Body, flags: &str, code: i32, text: &str) {
    shell(&format!("exec \"$0\" - {flags}"), body, code, text);
}

#[test]
fn expectations_of_a_cost() {
    let cost = with(&samples::cost(), "/claim", build::interval(Some("-4"), "-3"));
    exits(&cost, "--expect-lower 3 --expect-upper 4 --at 2", 0, "at N = 2, lower = 3");
    exits(&cost, "--expect-lower 3.0001", 1, "its lower bound is 3, below the expected");
    exits(&cost, "--expect-upper 3.5 --at 2", 1, "its upper bound is 4, above the expected");
    exits(&unplayed(cost), "--expect-upper 100", 1, "it has no finite upper bound");

    let all_rounds = samples::periodic_backward();
    exits(&all_rounds, "--expect-lower -8/3 --expect-limit -3", 0, "verified");
    exits(&all_rounds, "--at 9 --json", 0, r#""lower":"-8/3""#);
    exits(&all_rounds, "--expect-lower -2", 1, "its lower bound over all N (--at picks one) is -8/3");
    exits(&all_rounds, "--expect-limit -2", 1, "its limit is -8/3");
    exits(&all_rounds, "--expect-upper 100 --at 9", 1, "it has no finite upper bound");
}

#[test]
fn the_lower_bound_of_a_reward_is_the_strategys() {
    exits(&samples::roots(), "--expect-lower 309/128", 0, "verified");
    exits(&samples::roots(), "--expect-lower 2.4141", 1, "its lower bound is 309/128");
    exits(&samples::periodic_forward(), "--expect-lower -100", 1, "it has no finite lower bound");
}

#[test]
fn exact_and_explain() {
    let long = with(&samples::sum(), "/claim/interval/upper", number("1/4 + 1e-30"));
    exits(&long, "", 0, "upper = 0.250000000001 (rounded up)");
    exits(&long, "--exact", 0, &rational("1/4 + 1e-30").to_string());
    exits(&samples::pieces(), "--explain", 0, "  round 2, node 1, first: 0 >= 0\n    evident\n");
    exits(&samples::cost(), "--explain", 0, "  final state: equality 0: -3 + x = 0\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_verdict_that_cannot_be_written() {
    exits(&samples::sum(), "> /dev/full", 2, "error: cannot write the verdict");
}

/// Each file is padded to about 1 MB, and the shell caps the address space at 400 MB.
#[test]
#[cfg(target_os = "linux")]
fn memory_is_bounded_by_a_multiple_of_the_files_size() {
    let d = Draft::new("a b c d e f g h s");
    let parameters = Vec::from_iter("abcdefgh".chars().map(|name| build::free(&name.to_string())));
    let mut wide =
        Model { parameters, ..d.model(Some(9000), &[["s", "1 + a + b + c + d + e + f + g + h", "s"]], "0", "0") };
    wide.phases[0].constraints.inequalities = vec![d.poly("s^4")];
    let long_word = Word { weight: number("1"), word: "0".repeat(90_000), inputs: None };
    let sum = Sum { states: 2, quantum: true, outputs: "01".into(), terms: vec![long_word; 2] };
    for statement in [stated(wide), Statement::Sum(sum)] {
        let mut body = Draft::new("").finish(statement, build::interval(None, "0"), direct("0", Vec::new()), None);
        body.proof.grams = vec![build::gram(&[&"7".repeat(1000)]); 820];
        shell("ulimit -v 400000 && exec \"$0\" -", &body, 2, "past the work limit");
    }
}

/// The two factors of each product share 200 variables. The file may take 100 MB, and the shell allows 140.
#[test]
#[cfg(target_os = "linux")]
fn a_product_of_monomials_takes_only_the_memory_that_is_counted() {
    let term = |factors| Term(number("1"), factors);
    let powers = |variable| Vec::from_iter((1..=70).map(|exponent| term(vec![(variable, exponent)])));
    let long = |exponent| term(Vec::from_iter((0..200).map(|v| (v, if v == 2 { exponent } else { 1 }))));
    let mut d = Draft::new("");
    let mut model = d.model(Some(1), &[], "0", "0");
    model.parameters = (0..200).map(|i| build::free(&format!("x{i}"))).collect();
    model.constraints.inequalities = vec![vec![long(1)], powers(0), powers(1), (1..=8).map(long).collect()];
    let case = direct("0", d.sum(&[("1", &[0, 1, 2, 3], "1")], &[]));
    let body = d.finish(stated(model), build::interval(None, "0"), case, None);
    shell("ulimit -v 140000 && exec \"$0\" -", &body, 2, "past the work limit");
}
