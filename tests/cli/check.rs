//! `check`: is this certificate about this problem?

use crate::{Folder, ROOT, assert_holds};
use seqbound::poly::ratio;

const MODEL: &str = "rounds = 2\n[controls]\neffort = { range = [0, 1] }\n[state]\n\
    stock = { start = 1, next = 'stock - effort/3' }\n[reward]\neach = 'stock + effort'\n";

#[test]
fn the_frozen_certificates_are_about_their_files() {
    let folder = Folder::new();
    for kind in ["game", "magic", "model", "process", "protocol"] {
        for ending in ["cbor", "toml"] {
            let frozen = format!("{ROOT}/tests/prove/frozen/{kind}.{ending}");
            folder.write(&format!("p.{ending}"), std::fs::read(frozen).unwrap());
        }
        let states = if kind == "process" { "--states 1" } else { "" };
        let command = format!("check p.cbor {kind} p.toml {states}");
        let hash = folder.theorem("p.cbor").sha256();
        assert_holds(
            &folder.exits(0, &command).out,
            &["p.cbor: verified, and about this problem", &hash],
        );
        let other = folder.exits(1, &format!("{command} --rounds 7"));
        assert_holds(
            &other.out,
            &["ANOTHER problem", "in the certificate:", "in the problem:"],
        );
    }
}

#[test]
fn the_first_difference_is_shown_and_names_are_none() {
    let folder = Folder::new();
    folder.write("m.toml", MODEL);
    folder.exits(0, "prove model m.toml -o m.cbor");
    let renamed = MODEL.replace("stock", "biomass");
    folder.write("m.toml", &renamed);
    let run = folder.exits(0, "check m.cbor model m.toml");
    assert!(
        run.out.contains("biomass") && !run.out.contains("stock"),
        "{}",
        run.out
    );

    folder.write("m.toml", renamed.replace("/3", "/7"));
    let line = folder
        .exits(1, "check m.cbor model m.toml --json")
        .json()
        .remove(0);
    assert_eq!([&line["valid"], &line["matches"]], [true, false]);
    for (side, words) in [("certificate", "1/3*effort"), ("problem", "1/7*effort")] {
        assert_holds(
            line["difference"][side].as_str().unwrap(),
            &[words, "biomass"],
        );
    }
}

#[test]
fn a_command_must_match_and_the_proof_must_hold() {
    let folder = Folder::new();
    folder.exits(0, "prove tick --states 1 --length 3 -o t.cbor");
    let line = folder
        .exits(0, "check t.cbor tick --states 1 --length 3 --json")
        .json()
        .remove(0);
    assert_eq!(
        (&line["matches"], &line["upper"]),
        (&true.into(), &"4/27".into())
    );
    for other in [
        "tick --states 2 --length 3",
        "tick --states 1 --all-rounds",
        "ghz --rounds 3",
    ] {
        assert_holds(
            &folder.exits(1, &format!("check t.cbor {other}")).out,
            &["ANOTHER"],
        );
    }
    folder.refuses("check t.cbor model missing.toml", "missing.toml");
    folder.refuses(
        "check missing.cbor ghz --rounds 3",
        "cannot read missing.cbor",
    );

    folder.shift_upper("t.cbor", ratio(-1, 1000));
    let run = folder.exits(1, "check t.cbor tick --states 1 --length 3");
    assert!(
        run.out.is_empty() && run.err.contains("is rejected"),
        "{run:?}"
    );
}

#[test]
fn a_difference_in_a_round_that_is_never_played_is_shown_in_words() {
    let folder = Folder::new();
    // With one round, only the decision is played.
    let protocol = |next: &str| {
        format!(
            "rounds = 1\nmemory = ['a', 'b']\nstart = 'a'\nstep = {{ a = '{next}', b = 'b' }}
            decision = {{ a = 'entangled', b = 'separable' }}"
        )
    };
    folder.write("p.toml", protocol("a"));
    let shown = folder.exits(0, "prove protocol p.toml -o p.cbor").out;
    assert_holds(&shown, &["the last round:", "never played is left out"]);
    assert!(!shown.contains("but the last"), "{shown}");
    folder.write("p.toml", protocol("b"));
    let run = folder.exits(1, "check p.cbor protocol p.toml");
    assert_holds(
        &run.out,
        &["steps {0: M0 -> (0) |", "steps {0: M0 -> (1) |"],
    );
}
