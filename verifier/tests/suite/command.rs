//! The command `verify`.

use crate::build::*;
use crate::*;
use serde_json::json;

/// Runs the command in a folder that holds each sample, a wrong proof and a file that is no certificate.
fn run(arguments: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let lowered = with(&samples::chain(), "/claim/interval/upper", number("1/7"));
    for (name, body) in samples::all().into_iter().chain([("wrong", lowered)]) {
        std::fs::write(folder.path().join(name), encode(&body)).unwrap();
    }
    std::fs::write(folder.path().join("junk"), "rounds = 5").unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_verify"));
    let output = command.args(arguments.split_whitespace()).current_dir(&folder).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[track_caller]
fn exits(arguments: &str, code: i32, text: &str) {
    let (found, stdout, stderr) = run(arguments);
    assert!(if code == 0 { &stdout } else { &stderr }.contains(text), "{stdout}{stderr}");
    assert_eq!(found, code, "{stdout}{stderr}");
}

#[test]
fn prints_the_theorem() {
    let expected = format!(
        "chain: verified\n\
         Maximise the probability that an automaton with 1 state emits the one-tick word 001 of length 3.\n  \
         lower = 4/27 (at least 0.148148148148)\n  upper = 4/27 (at most 0.148148148149)\n  \
         the maximum is exactly 4/27\n  sha256 {}\n",
        proves(&samples::chain()).sha256()
    );
    assert_eq!(run("chain"), (0, expected, String::new()));
    exits("forward_geometric", 0, "for all N >= 1, the maximum is at most 2*(1/2)^N\n  this bound tends to 0, ");
}

#[test]
fn exits_with_the_worst_code_of_its_files() {
    exits("chain wrong split", 1, "wrong: rejected: the claimed upper bound is stronger");
    exits("junk wrong chain", 2, "junk: rejected: malformed certificate: this is not a seqbound certificate");
    exits("absent", 2, "absent: rejected: cannot read the file");
    exits(".", 2, "cannot read the file");
    exits("", 2, "<FILE>");
}

#[test]
fn json_is_one_object_a_line_for_every_file() {
    let (code, stdout, _) = run("--json --explain --at 3 chain wrong absent forward_harmonic");
    let lines: Vec<serde_json::Value> = stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((code, lines.len()), (2, 4));
    assert_eq!(lines[0], proves(&samples::chain()).to_json("chain"));
    let reason = "the claimed upper bound is stronger than the proved one, by 0.0053";
    assert_eq!(lines[1], json!({"file": "wrong", "valid": false, "reason": reason}));
    assert_eq!((&lines[2]["valid"], &lines[3]["upper"]), (&json!(false), &json!("1/3")));
}

#[test]
fn expectations_are_compared_exactly() {
    exits("chain --expect-upper 4/27", 0, "verified");
    exits("chain --expect-upper 1.481481481481481481481482e-1", 0, "verified");
    exits("chain --expect-upper 0.1481481481481481481481481", 1, "the proof is correct, but its upper bound is 4/27");
    exits("chain --expect-upper -1/2", 1, "above the expected -1/2");
    exits("chain --expect-upper nan", 2, "expected a number");
    exits("chain --expect-limit 1", 1, "no finite limit");
}

#[test]
fn an_expectation_of_all_rounds_means_every_one() {
    exits("forward_harmonic --expect-upper 1", 0, "verified");
    exits("forward_harmonic --expect-upper 0.99", 1, "upper bound over all N (--at picks one) is 1");
    exits("forward_harmonic --expect-upper 0.01 --at 100", 0, "at N = 100, upper = 1/100 (0.01)");
    exits("forward_harmonic --at 1e30", 0, &format!("upper = 1/1{} (1e-30)", "0".repeat(30)));
    exits("forward_harmonic --expect-upper 0.01 --at 99", 1, "its upper bound is 1/99");
    exits("forward_harmonic --expect-limit 0", 0, "verified");
    exits("forward_harmonic --expect-limit -1e-30", 1, "its limit is 0");
    exits("backward_cycle --expect-upper 1e100", 1, "no finite upper bound");
}

#[test]
fn at_takes_any_whole_number_that_the_proof_covers() {
    exits("forward_geometric --at 1e100", 0, "(at most 1.49166814625e-154)");
    exits("backward_cycle --at 1", 2, "the proof covers only N >= 2, not N = 1");
    exits("chain --at 4", 2, "the proof covers only N = 3, not N = 4");
    exits("backward_cycle --at 2.5", 2, "expected a whole number");
}

#[test]
fn limits_have_flags() {
    exits("chain --max-rounds 2", 2, "past the rounds limit of 2; --max-rounds raises it");
    exits("chain --max-bytes 100", 2, "past the bytes limit of 100");
    exits("chain --max-rounds 3", 0, "verified");
}

#[test]
fn explain_shows_the_model_each_inequality_and_its_witness() {
    for line in [
        "  inequality 1: 1 - A[0][0] >= 0\n",
        "  phase 0: s[0]' = A[0][0]*s[0]\n",
        "  round 1: 4/27 - A[0][0]^2 + A[0][0]^3 >= 0\n    constraints: 2, witnesses: 1, blocks: 2, largest side: 2,",
        "  round 3: 0 >= 0\n",
    ] {
        exits("chain --explain", 0, line);
    }
    exits("split --explain", 0, "  case -x >= 0\n    round 1: -x^3 >= 0\n");
    exits("backward_cycle --explain", 0, "  step of phase 1: -u*α + α >= 0\n");
}
