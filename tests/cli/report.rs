//! `report`: verified values only, rounded outward, and users' text as text.

use crate::{Folder, ROOT, assert_holds, tables};
use seqbound::poly::{Rational, ratio};
use seqbound::verifier::format::{Claim, Number, Statement};
use std::collections::{BTreeMap, HashMap};

/// A folder with exact certificates of 1/4, 4/27 and 27/256 in `c`.
fn ticks() -> Folder {
    let folder = Folder::new();
    folder.exits(0, "sweep tick --states 1 --length 2..4 --exact -o c");
    folder
}

fn records(csv: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn tables_round_outward_and_mark_what_is_exact() {
    let folder = ticks();
    folder.shift_upper("c/tick_d1_L4.cbor", ratio(1, 3_000_000));
    let expected = "\
## One tick

| Problem | L | Lower | Upper | Width | Certificate |
|---|---|---|---|---|---|
| 1 state | 2 | 1/4 = 0.25 | 1/4 = 0.25 | exact | c/tick_d1_L2.cbor |
| 1 state | 3 | 4/27 ≥ 0.1481 | 4/27 ≤ 0.1482 | exact | c/tick_d1_L3.cbor |
| 1 state | 4 | 27/256 ≥ 0.1054 | 0.1055 | 3.4e-7 | c/tick_d1_L4.cbor |
";
    assert_eq!(folder.exits(0, "report c --digits 4").out, expected);
    assert_holds(
        &folder.exits(0, "report ./c --link=..").out,
        &["| [tick_d1_L2](../c/tick_d1_L2.cbor) |"],
    );
    assert_holds(
        &folder.exits(0, "report --link c").out,
        &["](c/tick_d1_L2.cbor) |"],
    );
    let latex = folder
        .exits(0, "report c --format latex --digits 4 --no-files")
        .out;
    assert_holds(
        &latex,
        &["$4$ & $\\frac{27}{256} \\ge 0.1054$ & $0.1055$ & $3.4\\times10^{-7}$ \\\\\n"],
    );

    let rows = records(&folder.exits(0, "report c --format csv --digits 4").out);
    let row = |i: usize| {
        ["rounds", "lower", "upper", "exact", "lower_fraction"].map(|key| rows[i][key].as_str())
    };
    assert_eq!(
        [row(1), row(2)],
        [
            ["3", "0.1481", "0.1482", "true", "4/27"],
            ["4", "0.1054", "0.1055", "false", "27/256"]
        ]
    );
    assert_eq!(
        rows[0]["sha256"],
        folder.theorem("c/tick_d1_L2.cbor").sha256()
    );
}

#[test]
fn markdown_passes_the_audit_of_the_docs() {
    let folder = Folder::new();
    let mut theorems = BTreeMap::new();
    for name in folder.list(&format!("{ROOT}/verifier/tests/samples")) {
        folder.sample(name.trim_end_matches(".cbor"));
        folder.write(&format!("certs/{name}"), folder.read(&name));
    }
    folder.shift_upper("certs/chain.cbor", ratio(1, 7_000));
    for name in folder.list("certs") {
        let file = format!("certs/{name}");
        theorems.insert(file.clone(), folder.theorem(&file));
    }
    for flags in ["", "--link=.. --digits 1", "--digits 30"] {
        let page = folder.exits(0, &format!("report certs {flags}")).out;
        assert_eq!(tables::check(&page, &theorems), [""; 0]);
        // The audit sees every row.
        assert_eq!(tables::check(&page, &BTreeMap::new()).len(), theorems.len());
    }
}

#[test]
fn a_rounded_bound_never_looks_whole() {
    let folder = ticks();
    let huge = Rational::from_integer(10.into()).pow(400);
    for (length, upper) in [
        (2, ratio(99_999, 100_000)),
        (3, ratio(123_456, 1)),
        (4, huge),
    ] {
        folder.edit(&format!("c/tick_d1_L{length}.cbor"), |body| {
            body.claim = Claim::Interval {
                lower: None,
                upper: Number(upper),
            };
            body.proof.strategy = None;
        });
    }
    folder.exits(0, "report c --digits 3 --no-files -o out");
    assert_holds(
        &folder.text("out/bounds.md"),
        &[
            "| L | Upper |\n",
            "| 2 | 1.0 |\n| 1 state | 3 | 124e3 |\n| 1 state | 4 | 1e400 |",
        ],
    );
}

#[test]
fn bad_files_are_named_and_left_out() {
    let folder = ticks();
    folder.write("c/SHA256SUMS", "");
    folder.write("c/._tick_d1_L2.cbor", "");
    folder.shift_upper("c/tick_d1_L3.cbor", ratio(-1, 1000));
    let run = folder.exits(1, "report c --format csv");
    assert_holds(
        &run.err,
        &["c/tick_d1_L3.cbor is rejected", "1 of 3 files left out"],
    );
    assert_eq!(
        Vec::from_iter(records(&run.out).iter().map(|row| row["rounds"].as_str())),
        ["2", "4"]
    );

    folder.write("c/junk.cbor", "junk");
    let run = folder.exits(2, "report c missing.cbor -o out");
    assert_holds(
        &run.err,
        &[
            "junk.cbor is rejected",
            "cannot read missing.cbor",
            "3 of 5",
        ],
    );
    for table in ["out/bounds.md", "out/bounds.csv", "out/bounds.tex"] {
        assert!(folder.text(table).contains("0.10546875") && !folder.text(table).contains("0.148"));
    }
    folder.refuses("report out", "holds no .cbor files");
    folder.refuses("report c/junk.cbor", "junk.cbor is rejected");
    folder.refuses("report c/tick_d1_L2.cbor --max-bytes 10", "--max-bytes");
}

#[test]
fn families_are_known_by_their_statements_and_get_plots() {
    let folder = ticks();
    folder.exits(0, "sweep tick --states 2 --length 3,4 --no-exact -o c");
    folder.exits(0, "sweep ghz --rounds 2,3 --no-exact -o c");
    folder.exits(
        0,
        "prove ghz --rounds 2 --noise 1/2 --no-exact -o c/ghz_N9.cbor",
    );
    std::fs::rename(
        folder.path("c/tick_d1_L4.cbor"),
        folder.path("c/tick_d3_L10.cbor"),
    )
    .unwrap();
    folder.exits(0, "report c -o out");
    let plots = [
        "errors.svg",
        "ghz.svg",
        "tick.svg",
        "tick_d1.svg",
        "tick_d2.svg",
    ];
    assert_eq!(
        folder.list("out"),
        [&["bounds.csv", "bounds.md", "bounds.tex"][..], &plots].concat()
    );
    let page = folder.text("out/bounds.md");
    let headings: Vec<_> = page
        .lines()
        .filter_map(|line| line.strip_prefix("## "))
        .collect();
    assert_eq!(headings, ["One tick", "Protocol"]);
    assert_holds(
        &page,
        &[
            "| 1 state | 4 |",
            "| 2 states | 3 |",
            "| GHZ game | 2 |",
            "| measures X, Y; GHZ target, noise 1/2 | 2 |",
        ],
    );
    assert_holds(
        &folder.text("out/tick.svg"),
        &["d = 1, upper bound", "d = 2, lower bound", "length L"],
    );
    // A ring for each lower bound, and one in the legend.
    let is_ring = |line: &&str| line.starts_with("<circle") && line.contains("fill=\"none\"");
    assert_eq!(
        folder
            .text("out/tick_d1.svg")
            .lines()
            .filter(is_ring)
            .count(),
        4
    );
}

#[test]
fn models_share_a_table_and_are_named_by_their_statements() {
    let folder = Folder::new();
    for (file, control, top, rounds) in [
        ("p", "x", 1, 1),
        ("q", "x", 1, 2),
        ("r", "x", 2, 1),
        ("s", "y", 1, 1),
    ] {
        let model = format!(
            "[controls]\n{control} = {{ range = [0, {top}] }}\n[reward]\neach = '{control}'\n"
        );
        folder.write("m.toml", model);
        folder.exits(
            0,
            &format!("prove model m.toml --rounds {rounds} --exact -o {file}.cbor"),
        );
    }
    let expected = "\
## Model

| Problem | N | Lower | Upper | Width |
|---|---|---|---|---|
| controls x (a) | 1 | 1 | 1 | exact |
| controls x (a) | 2 | 2 | 2 | exact |
| controls x (b) | 1 | 2 | 2 | exact |
| controls y | 1 | 1 | 1 | exact |
";
    assert_eq!(folder.exits(0, "report . --no-files").out, expected);
}

#[test]
fn a_bound_for_all_rounds_has_its_formula() {
    let folder = Folder::new();
    folder.sample("forward_harmonic");
    let line = folder.theorem("forward_harmonic.cbor").to_json("");
    let cells = format!(
        "| {} | `{}` |",
        line["from"],
        line["formula"].as_str().unwrap()
    );
    let note = "A limit is that of the formula, and need not be that of the maximum.";
    assert_holds(
        &folder.exits(0, "report .").out,
        &[
            &format!("{note}\n\n| Problem | From | Formula | Limit |"),
            &cells,
        ],
    );
    assert_holds(
        &folder.exits(0, "report . --format latex").out,
        &["$N^{-1}$", note],
    );
}

#[cfg(unix)]
#[test]
fn names_and_words_stay_text() {
    let folder = Folder::new();
    let name = "=1+1;<b>|`x`$%&[a](b)\\input\n\u{1b}é";
    folder.write("m.toml", crate::prove::IRRATIONAL);
    let files = [1, 2].map(|rounds| {
        let file = format!("{name}_N{rounds}.cbor");
        folder.exits(
            0,
            &format!("prove model m.toml --rounds {rounds} --no-exact -o {file}"),
        );
        folder.edit(&file, |body| match &mut body.statement {
            Statement::Model(model) => model.controls[0].name = "<b>&\u{1b}".into(),
            _ => panic!("not a model"),
        });
        file
    });
    folder.exits(
        0,
        "prove sequence --states 1 --word =|_ --inputs 007 --no-exact -o w.cbor",
    );
    let printed = folder
        .exits(
            0,
            &format!("report {} w.cbor -o out --link", files.join(" ")),
        )
        .out;

    let rows = records(&folder.text("out/bounds.csv"));
    assert_eq!([&rows[0]["word"], &rows[0]["inputs"]], ["'=|_", "'007"]);
    assert_eq!(
        rows[1]["file"],
        "'=1+1;<b>|`x`$%&[a](b)\\input\\n\\u{1b}é_N1.cbor"
    );
    let markdown = folder.text("out/bounds.md");
    let shown = "=1+1;&#60;b&#62;&#124;\\`x\\`&#36;%&#38;\\[a\\](b)\\\\input\\\\n\\\\u\\{1b\\}é";
    assert_holds(
        &markdown,
        &[
            &format!("[{shown}_N1]"),
            "| =&#124;\\_ | 007 |",
            "](%3D1%2B1%3B%3Cb%3E%7C",
        ],
    );
    let latex = folder.text("out/bounds.tex");
    assert_holds(
        &latex,
        &[
            "\\$\\%\\&{[}a](b)\\textbackslash{}input",
            "{[}U+00E9]",
            "=\\textbar{}\\_",
        ],
    );
    assert!(latex.is_ascii());
    let plot = folder.text(printed.lines().find(|file| file.ends_with(".svg")).unwrap());
    assert_holds(&plot, &["Model: controls &lt;b&gt;&amp;"]);
    assert!(![markdown, latex, plot, printed].concat().contains('\u{1b}'));
}

#[test]
fn a_qubit_is_swept_shown_and_plotted_against_a_bit() {
    let folder = Folder::new();
    folder.exits(0, "sweep tick --states 2 --length 2,3 -o c");
    folder.exits(0, "sweep tick --quantum --states 2 --length 2,3 -o c");
    folder.exits(
        0,
        "check c/tick_q2_L3.cbor tick --quantum --states 2 --length 3",
    );
    folder.exits(1, "check c/tick_q2_L3.cbor tick --states 2 --length 3");
    let shown = folder.exits(0, "show c/tick_q2_L3.cbor --no-proof").out;
    assert_holds(
        &shown,
        &[
            "exactly 7/16",
            "Output 0 on input 0:\n    w = 125/196\n",
            "Output 1 on input 0:",
        ],
    );
    folder.exits(0, "report c -o out");
    let plot = folder.text("out/tick_classical_quantum_d2.svg");
    assert_holds(&plot, &["classical, upper bound", "quantum, lower bound"]);
}
