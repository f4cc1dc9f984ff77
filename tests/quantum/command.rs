//! The quantum commands, as a user runs them.

use crate::example;
use serde_json::Value;
use std::path::Path;
use std::process::Command;

/// The exit code, and what was printed: the result, or else the error.
fn run(folder: &Path, arguments: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_seqbound"));
    let output = command
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap();
    let text = if output.status.success() {
        output.stdout
    } else {
        output.stderr
    };
    (
        output.status.code().unwrap(),
        String::from_utf8(text).unwrap(),
    )
}

fn json(folder: &Path, arguments: &str) -> Value {
    let (code, text) = run(folder, &format!("{arguments} --json"));
    assert_eq!(code, 0, "{text}");
    serde_json::from_str(&text).unwrap()
}

#[test]
fn a_protocol_is_proved_and_then_repeated() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let proved = json(folder, "prove ghz --rounds 5");
    assert_eq!(
        [&proved["file"], &proved["upper"], &proved["type_ii"]],
        ["ghz_N5.cbor", "17/32", "0/1"]
    );
    let repeated = json(folder, "repeat ghz_N5.cbor --runs 2 --threshold 2");
    assert_eq!(
        [&repeated["type_i"], &repeated["type_ii"]],
        ["289/1024", "0/1"]
    );
    let fewest = json(folder, "repeat ghz_N5.cbor --type-i 1e-6 --type-ii 0");
    assert_eq!([&fewest["runs"], &fewest["threshold"]], [22, 22]);
    assert_eq!(
        json(folder, "prove ghz --rounds 3 --target w --noise 1")["type_ii"],
        "1/2"
    );

    assert_eq!(
        json(folder, "prove bit-sequence --rounds 2")["file"],
        "bit_sequence_N2.cbor"
    );
    let top = json(folder, "eigenvalue bit-sequence --rounds 2")["estimate"]
        .as_f64()
        .unwrap();
    assert!((top - (2.0 + 3f64.sqrt()) / 4.0).abs() < 1e-9);
    for (arguments, reason) in [
        (
            "repeat bit_sequence_N2.cbor --type-i 0.1 --type-ii 0.1",
            "does not prove both errors",
        ),
        (
            "prove bit-sequence --rounds 2 --noise 0.1",
            "noise needs a target",
        ),
        (
            "prove ghz --all-rounds --target w",
            "a target needs a fixed number of rounds",
        ),
        ("prove ghz", "give --rounds or --all-rounds"),
        ("eigenvalue ghz --rounds 40", "the limit is 21"),
        ("shadow --qubits 1", "at least 2 qubits"),
    ] {
        let (code, text) = run(folder, arguments);
        assert!(code == 2 && text.contains(reason), "{arguments}: {text}");
    }
}

#[test]
fn games_and_magic_tests_are_proved_from_files() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(folder.join("ladder.toml"), example("games/ladder")).unwrap();
    std::fs::write(folder.join("magic.toml"), example("games/magic-test")).unwrap();
    let game = json(folder, "prove game ladder.toml --rounds 2 --exact");
    assert_eq!([&game["lower"], &game["upper"]], ["9/16", "9/16"]);
    assert_eq!(
        json(folder, "prove magic magic.toml --rounds 1 -o m.cbor")["type_i"],
        "11/28"
    );
    assert_eq!(
        json(folder, "repeat m.cbor --runs 2 --threshold 2")["type_i"],
        "121/784"
    );
}

#[test]
fn a_game_has_p_values_if_its_scores_are_chances() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (name, score) in [("fair", "1"), ("double", "2")] {
        let text = format!(
            "rounds = 2\nconfigurations = ['on', 'off']\nscores = {{ on = {score} }}\n\
             player = {{ kind = 'adaptive', states = ['+'] }}\n\
             step = {{ on = {{ measure = 'Z', next = ['on', 'off'] }}, off = 'off' }}"
        );
        std::fs::write(folder.join("game.toml"), text).unwrap();
        json(folder, &format!("prove game game.toml -o {name}.cbor"));
    }
    let repeated = json(folder, "repeat fair.cbor --runs 3 --threshold 2");
    assert_eq!(
        (&repeated["type_i"], repeated.get("type_ii")),
        (&"5/32".into(), None)
    );
    assert_eq!(json(folder, "repeat fair.cbor --type-i 1e-9")["runs"], 15);
    let (_, text) = run(folder, "repeat fair.cbor --runs 1000000 --threshold 252000");
    assert!(
        text.contains("a p-value of at most 1.97732e-6")
            && text.contains("one of the game's states"),
        "{text}"
    );
    let (code, text) = run(folder, "repeat double.cbor --runs 3 --threshold 2");
    assert!(
        code == 2 && text.contains("a score lies outside 0 to 1"),
        "{text}"
    );
}

#[test]
fn every_command_names_the_biseparable_null() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, file) = (folder.path(), "ghz_biseparable_N3.cbor");
    for (arguments, words) in [
        (
            "prove ghz --rounds 3 --null biseparable",
            "a biseparable state of 3 qubits (any mixture",
        ),
        (
            "check FILE ghz --rounds 3 --null biseparable",
            "about this problem",
        ),
        (
            "repeat FILE --runs 2 --threshold 2",
            "0.5625, under the null hypothesis that the state is biseparable",
        ),
        ("show FILE", "Systems 2, 3: ["),
        ("report FILE", "against biseparable states"),
    ] {
        let (code, text) = run(folder, &arguments.replace("FILE", file));
        assert!(code == 0 && text.contains(words), "{arguments}: {text}");
    }
    assert_eq!(run(folder, &format!("check {file} ghz --rounds 3")).0, 1);
}

#[test]
fn the_comparison_with_shadows_marks_what_is_estimated() {
    let folder = tempfile::tempdir().unwrap();
    let (code, text) = run(folder.path(), "shadow --trials 500");
    assert!(
        code == 0 && text.contains("an estimate from 500 trials"),
        "{text}"
    );
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let table = read("shadow.csv");
    assert!(
        table.contains("\nghz_game,proved_upper_bound,50,1.84"),
        "{table}"
    );
    assert_eq!(table.matches("\npauli_shadows,estimate,").count(), 21);
    assert!(read("shadow.svg").contains("estimates with 95% intervals"));
}
