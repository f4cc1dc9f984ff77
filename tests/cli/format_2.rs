//! Costs, sums, names and pieces in every command.

use crate::{Folder, ROOT, assert_holds, number};
use seqbound::poly::ratio;
use seqbound::verifier::text;

/// Each round costs at least 1/3, at x = 1/2.
const COST: &str =
    "rounds = 2\n[controls]\nx = { range = [0, 1] }\n[cost]\neach = '1/3 + (x - 1/2)^2'\n";

fn copy(folder: &Folder, from: &str, to: &str) {
    folder.write(to, std::fs::read(format!("{ROOT}/{from}")).unwrap());
}

#[test]
fn every_sample_is_shown_and_reported() {
    let folder = Folder::new();
    let files = folder.list(&format!("{ROOT}/verifier/tests/samples-2"));
    for file in &files {
        copy(&folder, &format!("verifier/tests/samples-2/{file}"), file);
        let page = folder
            .exits(0, &format!("show {file} --exact --all-pieces"))
            .out;
        let theorem = folder.theorem(file);
        assert_holds(&page, &[&theorem.sha256()]);
        for bound in theorem.lower().into_iter().chain(theorem.upper()) {
            assert_holds(&page, &[&format!(" {bound}.\n")]);
        }
        let latex = folder.exits(0, &format!("show {file} --format latex")).out;
        assert!(
            latex.is_ascii() && latex.matches('{').count() == latex.matches('}').count(),
            "{latex}"
        );
    }
    folder.exits(0, "report . -o out");
    let table = folder.text("out/bounds.csv");
    for file in &files {
        assert_holds(&table, &[&folder.theorem(file).sha256()]);
    }
}

#[test]
fn a_cost_keeps_its_sense_throughout() {
    let folder = Folder::new();
    folder.write("m.toml", COST);
    let swept = folder
        .exits(0, "sweep model m.toml --rounds 1,2 --exact")
        .out;
    assert_holds(
        &swept,
        &[
            "m_N1.cbor: least cost exact, 1/3 ",
            "least cost exact, 2/3 ",
        ],
    );
    assert_holds(
        &folder.exits(0, "show m_N2.cbor").out,
        &["The minimum is exactly 2/3.", "Proof of the lower bound"],
    );
    folder.exits(0, "check m_N2.cbor model m.toml");

    // The exact certificate is the narrower, though its lower bound is the greater number.
    let line = folder
        .exits(0, "prove model m.toml --no-exact --notes")
        .json()
        .remove(0);
    assert_eq!([&line["sense"], &line["lower"]], ["min", "2/3"]);
    let line = folder
        .exits(0, "prove model m.toml --no-exact --json --force")
        .json()
        .remove(0);
    assert_eq!(number(&line["upper"]), ratio(2, 3));
    let width = ratio(2, 3) - number(&line["lower"]);
    assert!(
        ratio(0, 1) <= width && width <= ratio(1, 1_000_000),
        "{line}"
    );

    folder.exits(0, "report . -o out --digits 3");
    assert_holds(
        &folder.text("out/bounds.md"),
        &["## Least cost", "| 1 | 1/3 ≥ 0.333 | 1/3 ≤ 0.334 | exact |"],
    );
    assert_eq!(
        folder.text("out/bounds.csv").matches(",\"min\"\n").count(),
        2
    );
    assert_holds(
        &folder.text("out/least_cost_m.svg"),
        &["minimum", "lower bound"],
    );

    // Minus this cost, stated as a reward, is another problem.
    folder.write(
        "m.toml",
        COST.replace("[cost]\neach = '1/3 +", "[reward]\neach = '-1/3 -"),
    );
    folder.exits(1, "check m_N2.cbor model m.toml");
}

#[test]
fn a_sum_of_words_is_proved_swept_and_checked() {
    let folder = Folder::new();
    // With p for 0, this is p - p², whose maximum is 1/4.
    let sum = "sequence --states 1 --sum -1/2*01+3/2*10";
    let line = folder
        .exits(0, &format!("prove {sum} --exact --json"))
        .json()
        .remove(0);
    assert_eq!([&line["lower"], &line["upper"]], ["1/4", "1/4"]);
    assert_eq!(
        folder.exits(0, &format!("sweep {sum} --json")).json()[0]["status"],
        "kept"
    );
    folder.exits(
        0,
        &format!("check {} {sum}", line["file"].as_str().unwrap()),
    );
    folder.refuses(&format!("prove {sum} --word 01"), "cannot be used with");
    folder.refuses(&format!("sweep {sum} --binary 3"), "cannot be used with");
    folder.refuses("prove sequence --states 1", "--sum");
}

#[test]
fn names_are_always_printed_and_stored_on_request() {
    let folder = Folder::new();
    copy(&folder, "examples/processes/prize.toml", "p.toml");
    let problem = "process p.toml --states 1 --rounds 2";
    for (flag, version) in [("", 1), ("--names", 2)] {
        let run = folder.exits(0, &format!("prove {problem} {flag} --force -o p.cbor"));
        assert_holds(&run.out, &["left_won", "lost"]);
        assert_eq!(folder.theorem("p.cbor").version(), version);
        assert_eq!(
            folder.exits(0, "show p.cbor").out.contains("left_won"),
            version == 2
        );
        assert_holds(
            &folder.exits(0, &format!("check p.cbor {problem}")).out,
            &["left_won"],
        );
    }
    folder.write(
        "p.toml",
        folder.text("p.toml").replacen("\"won\"", "\"Won\"", 1),
    );
    let run = folder.exits(0, &format!("prove {problem} --quiet --notes"));
    assert_holds(&run.json()[0]["notes"].to_string(), &["Won"]);
    assert_eq!(
        run.err.lines().filter(|line| line.contains("Won")).count(),
        1
    );
}

#[test]
fn a_long_fraction_of_a_strategy_is_a_decimal_unless_exact() {
    let folder = Folder::new();
    let long = ratio(1, 3) + ratio(1, 7).pow(40);
    folder.write(
        "m.toml",
        format!("rounds = 1\n[controls]\nx = {{ values = [0, '{long}'] }}\n[reward]\neach = 'x'\n"),
    );
    folder.exits(0, "prove model m.toml -o m.cbor");
    let page = folder.exits(0, "show m.cbor").out;
    assert_holds(
        &page,
        &[
            "x ≈ 0.333333333333\n",
            "at least 0.333333333333.",
            "at most 0.333333333334.",
        ],
    );
    assert_holds(
        &folder.exits(0, "show m.cbor --exact").out,
        &[&format!("x = {}\n", text::fraction(&long))],
    );
}

#[test]
fn a_run_is_drawn_within_its_proved_sets() {
    let folder = Folder::new();
    folder.sample("lemma");
    let theorem = folder.theorem("lemma.cbor");
    assert_eq!(theorem.state_names(), ["s"]);
    folder.exits(0, "show lemma.cbor --plot p.svg");
    let is_box = |line: &&str| line.starts_with("<rect") && line.contains("opacity=\"0.15\"");
    assert_eq!(
        folder.text("p.svg").lines().filter(is_box).count(),
        theorem.rounds().unwrap() - 1
    );

    folder.exits(0, "prove tick --states 1 --length 3 -o t.cbor");
    let states = folder.theorem("t.cbor").states().unwrap();
    assert_eq!(states, [[ratio(1, 1)], [ratio(2, 3)], [ratio(4, 9)]]);
    folder.exits(0, "show t.cbor --plot p.svg");
    assert_eq!(folder.text("p.svg").matches("<circle").count(), 3);

    folder.refuses(
        "show t.cbor --plot t.cbor --force",
        "which this command reads",
    );
    folder.sample("forward_harmonic");
    folder.refuses("show forward_harmonic.cbor --plot p.svg", "nothing to draw");
    copy(
        &folder,
        "verifier/tests/samples-2/points.cbor",
        "points.cbor",
    );
    assert_holds(
        &folder.exits(0, "show points.cbor").out,
        &[
            "Round 2 has 3 pieces, all points.",
            "where s = 2\n",
            "If u = 0:\n      on to V_2,1\n",
        ],
    );
}
