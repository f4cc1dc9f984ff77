//! Which certificate stays when a file already holds one.

use crate::{Folder, ROOT, assert_holds};
use seqbound::poly::ratio;
use seqbound::verifier::format::Claim;

const LOOSE: &str = "tick --states 2 --length 6 --degree 1 --max-cases 1";

fn published(name: &str) -> Vec<u8> {
    std::fs::read(format!("{ROOT}/certs/{name}.cbor")).unwrap()
}

/// A file of a format that is yet to come, with a float, which no format so far has.
fn from_the_future() -> Vec<u8> {
    b"\xa3\x66format\x68seqbound\x67version\x18\x63\x64body\xf9\x3c\x00".into()
}

#[test]
fn the_narrower_certificate_stays_unless_forced() {
    let (folder, exact) = (Folder::new(), published("tick_d2_L6"));
    folder.write("tick_d2_L6.cbor", &exact);
    let run = folder.exits(0, &format!("prove {LOOSE} --quiet"));
    assert_holds(
        &run.out,
        &["tick_d2_L6.cbor: kept and verified", "exactly 4/27"],
    );
    assert_holds(&run.err, &["in this run, the interval is wider", "--force"]);

    // The result and the exit code are those of the file that stands.
    let line = folder.theorem("tick_d2_L6.cbor").to_json("tick_d2_L6.cbor");
    assert_eq!(
        folder
            .exits(0, &format!("prove {LOOSE} --exact --json"))
            .json(),
        [line]
    );
    let noted = folder
        .exits(0, &format!("prove {LOOSE} --json --notes"))
        .json()
        .remove(0);
    assert_eq!([&noted["status"], &noted["upper"]], ["kept", "4/27"]);
    assert_holds(&noted["notes"].to_string(), &["narrower certificate"]);
    assert_eq!(folder.read("tick_d2_L6.cbor"), exact);

    for command in ["prove", "sweep"] {
        folder.write("tick_d2_L6.cbor", &exact);
        let line = folder
            .exits(0, &format!("{command} {LOOSE} --force --json"))
            .json()
            .remove(0);
        assert_ne!(line["upper"], "4/27");
        assert_eq!(line["sha256"], folder.theorem("tick_d2_L6.cbor").sha256());
    }
}

#[test]
fn a_wider_certificate_and_another_problems_are_replaced() {
    let folder = Folder::new();
    folder.exits(0, "prove tick --states 1 --length 3 -o out");
    folder.shift_upper("out", ratio(1, 1000));
    let run = folder.exits(0, "prove tick --states 1 --length 3 -o out --quiet");
    assert_eq!(run.err, "");
    assert_eq!(folder.theorem("out").to_json("")["upper"], "4/27");
    let run = folder.exits(0, "prove tick --states 1 --length 4 -o out --quiet");
    assert_holds(&run.err, &["out is about another problem"]);
    assert_eq!(folder.theorem("out").rounds(), Some(4));
}

#[test]
fn a_tight_bound_without_a_strategy_outranks_a_loose_interval() {
    let folder = Folder::new();
    folder.write("out", published("tick_d2_L6"));
    folder.edit("out", |body| {
        body.proof.strategy = None;
        if let Claim::Interval { lower, .. } = &mut body.claim {
            *lower = None;
        }
    });
    assert_holds(
        &folder.exits(0, &format!("prove {LOOSE} -o out")).out,
        &["kept"],
    );
    assert_eq!(folder.theorem("out").to_json("")["upper"], "4/27");
}

#[test]
fn of_two_formulas_the_one_that_ends_lower_stays() {
    let folder = Folder::new();
    let prove = "prove tick --states 1 --all-rounds -o out.cbor";
    let constant = format!("{prove} --scheme constant --prefix 4");
    folder.write("out.cbor", published("tick_d1_all"));
    assert_holds(&folder.exits(0, &constant).out, &["kept"]);
    assert_eq!(folder.read("out.cbor"), published("tick_d1_all"));

    // The constant is below 1/4, so it is the better bound for N = 4, and is set aside.
    folder.exits(0, &format!("{constant} --force"));
    let (old, hash) = (folder.read("out.cbor"), folder.theorem("out.cbor").sha256());
    assert!(folder.theorem("out.cbor").upper_at(4).unwrap() < ratio(1, 4));
    let aside = format!("out.{}.cbor", &hash[..8]);
    assert_holds(
        &folder.exits(0, &format!("{prove} --scheme forward")).err,
        &[&aside],
    );
    assert_eq!(folder.theorem("out.cbor").limit(), Some(ratio(0, 1)));
    assert_eq!(folder.read(&aside), old);
}

#[test]
fn a_newer_format_needs_force() {
    for (file, command) in [
        ("out", "prove tick --states 1 --length 3 -o out"),
        ("tick_d1_L3.cbor", "sweep tick --states 1 --length 3"),
        (
            "out",
            "optimize magic --states 2 --rounds 1 --delta 1/2 --starts 1 --steps 0 -o out",
        ),
    ] {
        let folder = Folder::new();
        folder.write(file, from_the_future());
        folder.refuses(command, "format 99, which is newer");
        assert_eq!(
            (folder.read(file), folder.list("").len()),
            (from_the_future(), 1)
        );
        folder.exits(0, &format!("{command} --force"));
        assert!(folder.theorem(file).rounds().is_some());
    }
}

#[test]
fn only_a_certificate_replaces_a_certificate() {
    let folder = Folder::new();
    folder.sample("chain");
    for contents in [published("tick_d2_L6"), from_the_future()] {
        folder.write("bounds.md", &contents);
        for command in [
            "prove tick --states 2 --length 4 --export-sdpa bounds.md",
            "shadow --plot bounds.md",
            "report chain.cbor -o .",
        ] {
            folder.refuses(command, "it holds a certificate");
        }
        assert_eq!(folder.read("bounds.md"), contents);
    }
    folder.exits(0, "report chain.cbor -o . --force");
    assert_holds(&folder.text("bounds.md"), &["| Upper |"]);
}

#[test]
fn a_better_policy_outlives_a_worse_one() {
    let folder = Folder::new();
    let design = "optimize magic --states 2 --rounds 2 --delta 1/2 --starts 1 --steps 0 -o m.cbor";
    folder.exits(0, &format!("{design} --screening 300"));
    let hash = folder.theorem("m.cbor").sha256();
    let earlier =
        ["cbor", "policy.toml"].map(|ending| (ending, folder.read(&format!("m.{ending}"))));
    let run = folder.exits(0, &format!("{design} --screening 1"));
    assert_holds(&run.err, &["the earlier policy has the better bound"]);
    for (ending, bytes) in earlier {
        assert_eq!(folder.read(&format!("m.{}.{ending}", &hash[..8])), bytes);
    }
    folder.exits(0, "check m.cbor magic m.policy.toml");
}
