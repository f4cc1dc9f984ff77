//! CSV in which a spreadsheet finds no dates and no formulas.

use crate::Folder;
use std::collections::HashMap;

fn column(csv: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let rows = reader.deserialize::<HashMap<String, String>>();
    rows.map(|row| row.unwrap()[name].clone()).collect()
}

#[test]
fn fractions_in_a_file_are_marked_as_text() {
    let folder = Folder::new();
    folder.write(
        "m.toml",
        "rounds = 1\n[controls]\nx = { values = [0, 1] }\n[reward]\neach = '-25/2 - x'\n",
    );
    folder.exits(0, "prove tick --states 1 --length 3 --exact -o a.cbor");
    folder.exits(0, "prove model m.toml --exact -o b.cbor");
    folder.exits(0, "report . -o out");
    let written = folder.text("out/bounds.csv");
    for name in ["lower_fraction", "upper_fraction"] {
        assert_eq!(column(&written, name), ["'4/27", "'-25/2"]);
    }
    assert_eq!(column(&written, "lower"), ["0.148148148", "-12.5"]);

    let file = std::fs::File::create(folder.path("redirected.csv")).unwrap();
    let status = folder
        .command("report . --format csv")
        .stdout(file)
        .status();
    assert!(status.unwrap().success());
    assert_eq!(folder.text("redirected.csv"), written);
}

#[test]
fn a_name_is_marked_only_if_it_could_pass_for_a_value() {
    let folder = Folder::new();
    folder.sample("chain");
    let values = ["3/4", "1-2", "MAR1", "1e5", "007", "TRUE", "#N/A"].map(|name| (name, "'"));
    let texts = ["2024/1.cbor", "run_1", "proof"].map(|name| (name, ""));
    for (name, mark) in values.into_iter().chain(texts) {
        folder.write(name, folder.read("chain.cbor"));
        let run = folder.exits(0, &format!("report {name} --format csv"));
        assert_eq!(column(&run.out, "file"), [format!("{mark}{name}")]);
    }
}
