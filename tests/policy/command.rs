//! `seqbound optimize`, as a user runs it.

use super::{GUESS, assert_near};
use seqbound::poly::{Rational, ratio, to_f64};
use seqbound::verifier::{Limits, text, verify};
use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use tempfile::tempdir;

fn seqbound(folder: &Path, line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_seqbound"));
    command
        .current_dir(folder)
        .args(line.split(' '))
        .output()
        .unwrap()
}

/// The JSON result of a command that succeeds.
fn result(folder: &Path, line: &str) -> Value {
    let output = seqbound(folder, &format!("{line} --json"));
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn number(value: &Value) -> Rational {
    text::parse(value.as_str().unwrap()).unwrap()
}

fn assert_refused(folder: &Path, line: &str, cause: &str) {
    let output = seqbound(folder, line);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && message.contains(cause),
        "{line}: {output:?}"
    );
}

#[test]
fn a_magic_state_test_is_found_certified_and_written() {
    let temporary = tempdir().unwrap();
    let folder = temporary.path();
    let found = result(
        folder,
        "optimize magic --states 2 --rounds 6 --delta 1/2 --starts 4 --steps 2",
    );
    assert!(number(&found["upper"]) <= ratio(77, 100), "{found}");
    assert_eq!(
        number(&found["type_i"]) + number(&found["type_ii_upper"]),
        number(&found["upper"])
    );
    let theorem = verify(
        &fs::read(folder.join("magic_T2_N6.cbor")).unwrap(),
        &Limits::default(),
    )
    .unwrap();
    assert_eq!(found["sha256"], theorem.sha256());

    let again = result(
        folder,
        "prove magic magic_T2_N6.policy.toml --gap 0.1 --no-exact -o again.cbor",
    );
    assert_eq!(again["statement"], found["statement"]);
    let curve = fs::read_to_string(folder.join("magic_T2_N6.curve.csv")).unwrap();
    assert!(curve.starts_with("start,stage,step,estimate\n") && curve.contains(",screening,1500,"));
    assert_eq!(curve.matches(",bound,").count(), 4);
    let plot = fs::read_to_string(folder.join("magic_T2_N6.curve.svg")).unwrap();
    assert!(plot.contains("Learning curve") && plot.contains("<polyline"));
    assert!(!folder.join("magic_T2_N6.checkpoint.json").exists());
}

#[test]
fn the_example_is_optimised() {
    let temporary = tempdir().unwrap();
    let folder = temporary.path();
    fs::write(
        folder.join("m.toml"),
        include_str!("../../examples/policies/thermostat.toml"),
    )
    .unwrap();
    let found = result(
        folder,
        "optimize model m.toml --rounds 2 --starts 1 --gap 1e-4",
    );
    // Over two rounds the total is (1 + g²/4)(1 + e²), with e the greatest distance after one.
    let total = |g: f64| {
        let distance = (1.0 - g / 2.0).max((1.0 - 1.5 * g).abs()) + 0.25;
        (1.0 + g * g / 4.0) * (1.0 + distance * distance)
    };
    let least = (0..=1500)
        .map(|n| total(f64::from(n) / 1000.0))
        .fold(f64::INFINITY, f64::min);
    assert_near(to_f64(&number(&found["upper"])), least, 2e-3);
    let again = result(folder, "prove model m_N2.policy.toml --gap 1e-4");
    assert_eq!(again["statement"], found["statement"]);
}

#[test]
fn a_stopped_run_resumes_to_the_same_files() {
    let temporary = tempdir().unwrap();
    let folder = temporary.path();
    fs::write(folder.join("m.toml"), GUESS).unwrap();
    let line = "optimize model m.toml --steps 8";
    let whole = result(folder, &format!("{line} -o whole.cbor"));

    seqbound(folder, &format!("{line} --time-limit 1e-9"));
    let checkpoint = fs::read(folder.join("m.checkpoint.json")).unwrap();
    assert_refused(
        folder,
        &format!("{line} --seed 1"),
        "had seed 0, and this one has 1",
    );
    assert_eq!(
        fs::read(folder.join("m.checkpoint.json")).unwrap(),
        checkpoint
    );
    let resumed = seqbound(folder, line);
    assert!(String::from_utf8_lossy(&resumed.stderr).contains("resuming from m.checkpoint.json"));
    let policy = format!("guess = {}", number(&whole["policy"]["guess"]));
    assert!(
        String::from_utf8_lossy(&resumed.stdout).contains(&policy),
        "{resumed:?}"
    );
    for ending in ["cbor", "curve.csv", "policy.toml"] {
        let read = |name: &str| fs::read(folder.join(format!("{name}.{ending}"))).unwrap();
        assert_eq!(read("m"), read("whole"), "{ending}");
    }

    fs::write(folder.join("m.checkpoint.json"), "{").unwrap();
    assert_refused(folder, line, "give --restart");
    assert_eq!(
        result(folder, &format!("{line} --restart"))["sha256"],
        whole["sha256"]
    );
}

#[test]
fn bad_arguments_get_a_clear_message_and_write_nothing() {
    let temporary = tempdir().unwrap();
    let folder = temporary.path();
    fs::write(folder.join("m.policy.toml"), GUESS).unwrap();
    let margin = "above 0 and at most √3 − 1";
    for (arguments, cause) in [
        ("--states 2 --rounds 6 --delta 0", margin),
        ("--states 2 --rounds 6 --delta -1/2", margin),
        ("--states 2 --rounds 6 --delta 0.7321", margin),
        ("--states 2 --rounds 6 --delta half", "give a number"),
        ("--states 1 --rounds 6 --delta 1/2", "at least 2"),
        ("--states 1000 --rounds 6 --delta 1/2", "the limit is 64"),
        ("--states 64 --rounds 100 --delta 1/2", "the limit is"),
        ("--states 2 --rounds 0 --delta 1/2", "give at least 1"),
        (
            "--states 2 --rounds 6 --delta 1/2 --starts 0",
            "starts is 0",
        ),
        (
            "--states 2 --rounds 6 --delta 1/2 -o no/a.cbor",
            "folder does not exist",
        ),
    ] {
        assert_refused(folder, &format!("optimize magic {arguments}"), cause);
    }
    assert_refused(
        folder,
        "optimize model m.policy.toml -o m.cbor",
        "it is the model file",
    );
    assert_refused(folder, "optimize model missing.toml", "missing.toml");
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
}

#[test]
fn a_protocol_is_designed_checked_and_repeated() {
    let temporary = tempdir().unwrap();
    let folder = temporary.path();
    fs::write(
        folder.join("pair.toml"),
        "rounds = 2\n[target]\nstate = \"w\"\n",
    )
    .unwrap();
    let line = "optimize protocol --target pair.toml --noise 0.01 --memory 3 --starts 2 --steps 0";
    let found = result(folder, line);
    let sum = number(&found["upper"]) + number(&found["type_ii"]);
    assert!(
        sum == number(&found["errors_upper"]) && sum < ratio(4, 5),
        "{found}"
    );
    let checked = result(
        folder,
        "check pair_T3_N2.cbor protocol pair_T3_N2.policy.toml",
    );
    assert_eq!(checked["matches"], true);
    assert!(
        folder.join("pair_T3_N2.curve.svg").exists()
            && !folder.join("pair_T3_N2.checkpoint.json").exists()
    );
    let repeated = result(
        folder,
        "repeat pair_T3_N2.cbor --type-i 1e-9 --type-ii 0.01",
    );
    assert!(number(&repeated["type_i"]) <= ratio(1, 1_000_000_000));

    // A test that says "separable" whatever it sees has the lower type-I error, and yet is the worse one.
    let worse = seqbound(
        folder,
        "optimize protocol --target pair.toml --noise 1 --starts 1 --steps 0 -o pair_T3_N2.cbor",
    );
    let notes = String::from_utf8_lossy(&worse.stderr);
    assert!(
        notes.contains("the earlier policy has the better bound") && notes.contains("a coin"),
        "{notes}"
    );

    assert_refused(folder, "optimize protocol --target ghz", "give --rounds");
    assert_refused(
        folder,
        "optimize protocol --target gzh --rounds 3",
        "neither ghz, w, cluster nor a file",
    );
    assert_refused(
        folder,
        "optimize protocol --target w --rounds 3 --null genuine",
        "`separable`, `biseparable`",
    );
}
