//! The audit fails when it should. Each test plants one fault in a small project that passes without it.

use crate::{audit, strategies};
use seqbound::model::tick;
use seqbound::poly::{Poly, ratio};
use seqbound_verifier::format::{Claim, Number, decode, encode};
use seqbound_verifier::{Limits, verify};

/// One state and length 3, exactly 4/27.
const INTERVAL: &[u8] = include_bytes!("../../verifier/tests/samples/chain.cbor");
/// One state and every length N, at most 1/N.
const ALL_ROUNDS: &[u8] = include_bytes!("../../verifier/tests/samples/forward_harmonic.cbor");

const PAGE: &str = "
| Certificate | Lower | Upper bound | Width | Remark |
|---|---|---|---|---|
| `certs/tick_d1_L3.cbor` | **4/27** ≥ 0.1481 | ≤ 1.482e-1 | exact | for 1 state |

| Certificate | From | Limit | Formula | Upper |
|---|---|---|---|---|
| [all](../certs/tick_d1_all.cbor) | 1 | 0 | `N^(-1)` | — |

| L | Word | Maximum | Certificate |
|---|---|---|---|
| 3 | 001 | 8/54 | [tick_d1_L3](../certs/tick_d1_L3.cbor) |

| k | L | Maximum | Certificate |
|---|---|---|---|
| 2 to 2 | `k + 1` | `k^k/(k + 1)^(k + 1)` | `certs/tick_d1_L{k + 1}.cbor` |
";

fn faults_with(path: &str, contents: &[u8]) -> Vec<String> {
    let root = tempfile::tempdir().unwrap();
    let project = [
        ("certs/tick_d1_L3.cbor", INTERVAL),
        ("certs/tick_d1_all.cbor", ALL_ROUNDS),
        ("README.md", PAGE.as_bytes()),
    ];
    for (path, contents) in project.into_iter().chain([(path, contents)]) {
        let path = root.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }
    audit(root.path())
}

#[track_caller]
fn is_caught(path: &str, contents: &[u8], fault: &str) {
    let faults = faults_with(path, contents);
    assert!(
        faults
            .first()
            .is_some_and(|first| first.starts_with(path) && first.contains(fault)),
        "{faults:?}"
    );
}

#[test]
fn the_project_passes_without_a_fault() {
    assert_eq!(faults_with("docs/results.md", PAGE.as_bytes()), [""; 0]);
}

#[test]
fn a_bad_certificate_with_the_right_hash() {
    let (mut body, _) = decode(INTERVAL, &Limits::default()).unwrap();
    let Claim::Interval { upper, .. } = &mut body.claim else {
        unreachable!()
    };
    *upper = Number(ratio(1, 7));
    is_caught(
        "certs/tick_d1_L3.cbor",
        &encode(&body),
        "the claimed upper bound is stronger",
    );
}

#[test]
fn a_valid_certificate_under_another_name() {
    for name in [
        "tick_d3_L10",
        "tick_d1_L4",
        "tick_d1_all_cyclic",
        "sequence_d1_001",
        "ghz_N3",
        "bit_sequence_N3",
    ] {
        is_caught(
            &format!("certs/{name}.cbor"),
            INTERVAL,
            "its name promises another statement",
        );
    }
    is_caught(
        "certs/magic_T2_N3.cbor",
        INTERVAL,
        "its name promises a magic-state test",
    );
    is_caught("certs/example_absent.cbor", INTERVAL, "absent.toml");
    for name in [
        "best.cbor",
        "tick_d1_L3.bin",
        "old/tick_d1_L3.cbor",
        "tick_d1_L3_new.cbor",
    ] {
        is_caught(
            &format!("certs/{name}"),
            INTERVAL,
            "its name is of no known form",
        );
    }
}

#[test]
fn a_wrong_figure_in_a_table() {
    for (right, wrong, fault) in [
        ("4/27", "5/27", "4: the lower of"),
        ("0.1481", "0.1482", "4: the lower of"),
        ("1.482e-1", "1.481e-1", "4: the upper bound of"),
        ("1.482e-1", "1.483e-1", "4: the upper bound of"),
        ("1.482e-1", "about 0.15", "4: the upper bound of"),
        ("exact", "1.0e-6", "4: the width of"),
        ("| 1 |", "| 2 |", "8: the from of"),
        ("| 0 |", "| -0.01 |", "8: the limit of"),
        ("N^(-1)", "N^(-2)", "8: the formula of"),
        ("Remark", "Type-I error", "4: the type-i error of"),
        ("Remark", "e_II", "4: the e_ii of"),
        (
            "for 1 state",
            "0.15",
            "4: the figure 0.15 under `remark` cannot",
        ),
        (
            "for 1 state",
            "(for 2 states)",
            "4: the figure 2 under `remark` cannot",
        ),
        (
            "for 1 state |",
            "| 1/3 |",
            "4: the figure 1/3 under `` cannot",
        ),
        (
            "Lower",
            "At least",
            "4: the figure 4/27 under `at least` cannot",
        ),
        ("| 3 |", "| 1 |", "12: the l of"),
        ("001", "01", "12: the word of"),
        ("8/54", "0.1481", "12: the maximum of"),
        ("k^k", "k^(k - 1)", "16: the maximum of"),
        ("k^k", "k^j", "16: the maximum of"),
        ("`k + 1`", "`k`", "16: the l of"),
        (
            "2 to 2",
            "2 to 3",
            "16: certs/tick_d1_L4.cbor is not a verified",
        ),
        (
            "2 to 2",
            "2, 4",
            "16: certs/tick_d1_L5.cbor is not a verified",
        ),
        ("2 to 2", "2 to 1", "16: 2 to 1 is an empty range"),
        (
            "2 to 2",
            "2",
            "16: certs/tick_d1_L{k + 1}.cbor is not a verified",
        ),
        ("—", "1", "8: the upper of"),
        (
            "L3",
            "L4",
            "4: certs/tick_d1_L4.cbor is not a verified certificate",
        ),
    ] {
        for page in ["README.md", "docs/results.md"] {
            is_caught(page, PAGE.replace(right, wrong).as_bytes(), fault);
        }
    }
}

/// This stands for a verifier that had derived the wrong model.
#[test]
fn a_bound_that_a_strategy_beats() {
    for (file, length) in [(INTERVAL, Some(3)), (ALL_ROUNDS, None)] {
        let mut model = tick(1, length).unwrap().model;
        model.last = &model.last + Poly::constant(ratio(1, 1_000_000_000));
        let fault =
            strategies::none_beats(&verify(file, &Limits::default()).unwrap(), model).unwrap_err();
        assert!(
            fault.to_string().ends_with("which is above the bound"),
            "{fault}"
        );
    }
}
