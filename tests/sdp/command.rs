//! `seqbound solve`.

use crate::sdpa::CLEAN;
use serde_json::Value;
use std::process::Command;

/// The exit code, the output and the error output for a file with these bytes.
fn solve(bytes: impl AsRef<[u8]>, flags: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.dat-s"), bytes).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_seqbound"));
    let output = command
        .args(["solve", "p.dat-s", "--quiet"])
        .args(flags)
        .current_dir(&folder)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

fn json(bytes: impl AsRef<[u8]>, flags: &[&str]) -> (i32, Value) {
    let (code, output, errors) = solve(bytes, &[flags, &["--json"]].concat());
    (code, serde_json::from_str(&output).expect(&errors))
}

#[test]
fn the_objectives_have_the_sign_of_the_file_in_any_encoding() {
    let utf16: Vec<u8> = format!("\u{feff}{CLEAN}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin1 = [b"\"Lov\xe1sz\n", CLEAN.as_bytes()].concat();
    for (bytes, solver) in [
        (CLEAN.into(), "clarabel"),
        (utf16, "chain"),
        (latin1, "auto"),
    ] {
        let (code, result) = json(bytes, &["--solver", solver]);
        assert_eq!((code, result["status"].as_str()), (0, Some("optimal")));
        for key in ["primal_objective", "dual_objective"] {
            let value: f64 = result[key].as_str().unwrap().parse().unwrap();
            assert!((value - 2.9).abs() < 1e-7, "{result}");
        }
    }
}

#[test]
fn double_double_prints_its_digits() {
    let (code, output, _) = solve(
        CLEAN.replace("2.5", "3"),
        &["--double-double", "--tolerance", "1e-24"],
    );
    assert!(
        code == 0 && output.contains("primal objective      3.3333333333333333333333"),
        "{output}"
    );
    assert!(output.contains("not a proof"), "{output}");
}

#[test]
fn infeasibility_is_named_as_the_format_names_it() {
    // x ≥ 1 and -x ≥ 1; and the least -x with x ≥ 1.
    let cases = [
        (
            "1\n1\n-2\n1\n0 1 1 1 1\n0 1 2 2 1\n1 1 1 1 1\n1 1 2 2 -1\n",
            "primal infeasible",
        ),
        ("1\n1\n1\n-1\n0 1 1 1 1\n1 1 1 1 1\n", "dual infeasible"),
    ];
    for (text, status) in cases {
        let (code, result) = json(text, &[]);
        assert_eq!((code, result["status"].as_str()), (0, Some(status)));
        assert!(result["primal_objective"].is_null());
    }
}

#[test]
fn falling_short_exits_with_1() {
    for (flags, status) in [
        (["--tolerance", "1e-300"], "stalled"),
        (["--time-limit", "1e-9"], "out of time"),
    ] {
        let (code, result) = json(CLEAN, &flags);
        assert_eq!((code, result["status"].as_str()), (1, Some(status)));
    }
}

#[test]
fn a_bad_file_is_named_with_its_line() {
    let (code, output, errors) = solve(CLEAN.replace("2.5", "two"), &[]);
    assert_eq!((code, output.as_str()), (2, ""));
    assert_eq!(
        errors,
        "error: p.dat-s: line 6: expected a finite number, found `two`\n"
    );
}

#[test]
fn a_programme_too_large_for_memory_is_refused() {
    // One block of side a million, whose indices all matter.
    let entries = (1..=500_000).map(|k| format!("1 1 {} {} 1\n", 2 * k - 1, 2 * k));
    let (code, _, errors) = solve(
        format!("1\n1\n1000000\n1\n{}", entries.collect::<String>()),
        &[],
    );
    assert!(code == 2 && errors.contains("GB of memory"), "{errors}");
}
