//! A system that fails: full disks, file systems that refuse a call, and allocations that come to nothing.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use crate::{Folder, ROOT, Run, assert_holds, number};
use seqbound::poly::ratio;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

const PROVE: &str = "prove tick --states 1 --length 3";
const OPTIMIZE: &str = "optimize magic --states 2 --rounds 2 --delta 1/2 --starts 1 --screening 9";

static PRELOAD: LazyLock<PathBuf> = LazyLock::new(|| {
    let library = Path::new(env!("CARGO_TARGET_TMPDIR")).join("libfaults.so");
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "--crate-type=cdylib", "-o"]);
    let source = format!("{ROOT}/tests/cli/faults/preload.rs");
    assert!(rustc.arg(&library).arg(source).status().unwrap().success());
    library
});

/// A folder to work in, with a folder for results, a temporary one and a home.
fn machine() -> Folder {
    let folder = Folder::new();
    for name in ["work", "work/results", "spare", "home"] {
        std::fs::create_dir(folder.path(name)).unwrap();
    }
    folder
}

/// Runs a command in `work`, with one of the faults of `preload.rs`.
#[track_caller]
fn exits(folder: &Folder, (fault, value): (&str, String), code: i32, arguments: &str) -> Run {
    let mut command = folder.command(arguments);
    command.current_dir(folder.path("work")).env(fault, value);
    // The loader would cut a path at a space, but not a folder of its search path.
    command.env("LD_LIBRARY_PATH", PRELOAD.parent().unwrap());
    command.env("LD_PRELOAD", PRELOAD.file_name().unwrap());
    command.env("TMPDIR", folder.path("spare"));
    let run = Run::of(command.env("HOME", folder.path("home")));
    assert_eq!(run.code, Some(code), "{arguments}: {run:#?}");
    run
}

/// No file fits under this folder.
fn full(folder: &Folder, name: &str) -> (&'static str, String) {
    let full = folder.path(name).canonicalize().unwrap();
    ("SYNC_ERROR", format!("{} {}", libc::ENOSPC, full.display()))
}

/// The path of the certificate that a line is about, which must verify.
#[track_caller]
fn certificate(folder: &Folder, line: &Value) -> String {
    let path = folder.path("work").join(line["file"].as_str().unwrap());
    let path = path.to_str().unwrap();
    assert_eq!(line["sha256"], folder.theorem(path).sha256());
    path.into()
}

#[test]
fn a_proof_that_does_not_fit_goes_to_the_nearest_folder_with_room() {
    for (disk, refuge) in [("work/results", "work"), ("work", "spare")] {
        let folder = machine();
        folder.write("work/results/tick.cbor", "earlier");
        let command = format!("{PROVE} -o results/tick.cbor --notes --quiet");
        let run = exits(&folder, full(&folder, disk), 2, &command);
        let line = run.json().remove(0);
        let (path, file) = (certificate(&folder, &line), line["file"].as_str().unwrap());
        assert_eq!(Path::new(&path).parent().unwrap(), folder.path(refuge));
        assert_eq!(number(&line["upper"]), ratio(4, 27));
        assert_eq!(line["misplaced"][0]["wanted"], "results/tick.cbor");
        assert_eq!(line["misplaced"][0]["file"], file);
        let said = format!("It is saved as {file} instead");
        assert_holds(
            &run.err,
            &["cannot write results/tick.cbor: No space", &said],
        );
        assert_eq!(folder.list("work/results"), ["tick.cbor"]);
        assert_eq!(folder.text("work/results/tick.cbor"), "earlier");
    }
}

#[test]
fn with_no_room_anywhere_the_error_says_so_and_leaves_no_scraps() {
    let folder = machine();
    let run = exits(&folder, full(&folder, ""), 2, PROVE);
    assert_holds(&run.err, &["No space", "No other folder would take it"]);
    assert_eq!(run.out, "");
    assert_eq!(folder.list("work"), ["results"]);
    assert!(folder.list("spare").is_empty() && folder.list("home").is_empty());
}

#[test]
fn a_device_that_is_full_costs_neither_the_proof_nor_the_programme() {
    let folder = Folder::new();
    let run = folder.exits(2, &format!("{PROVE} -o /dev/full"));
    let [name] = &folder.list("")[..] else {
        panic!("{run:#?}");
    };
    assert_holds(&run.out, &[&format!("{name}: proved and verified")]);
    assert_eq!(folder.theorem(name).rounds(), Some(3));

    let command = "prove tick --states 2 --length 4 --export-sdpa /dev/full --notes";
    let line = folder.exits(2, command).json().remove(0);
    assert_eq!(line["file"], "tick_d2_L4.cbor");
    let programme = line["misplaced"][0]["file"].as_str().unwrap();
    folder.exits(0, &format!("solve {programme} --tolerance 1e-4"));
}

#[test]
fn a_sweep_saves_each_proof_and_goes_on() {
    let folder = machine();
    let command = "sweep tick --states 1 --length 2..4 -o results --json";
    let run = exits(&folder, full(&folder, "work/results"), 2, command);
    let rounds = |line| folder.theorem(&certificate(&folder, line)).rounds();
    assert_eq!(
        Vec::from_iter(run.json().iter().filter_map(rounds)),
        [2, 3, 4]
    );
    assert_eq!(run.err.matches("It is saved as").count(), 3);
}

#[test]
fn a_design_saves_all_its_files_and_one_checkpoint_that_resumes() {
    let folder = machine();
    let command = format!("{OPTIMIZE} --steps 3 -o results/test.cbor --json");
    let run = exits(&folder, full(&folder, "work"), 2, &command);
    let line = run.json().remove(0);
    certificate(&folder, &line);
    assert_eq!(folder.list("spare").len(), 5);
    let misplaced = line["misplaced"].as_array().unwrap();
    assert_eq!(misplaced.len(), 5);
    for entry in misplaced {
        let [file, wanted] = ["file", "wanted"].map(|key| entry[key].as_str().unwrap());
        assert_holds(&run.err, &[file]);
        std::fs::rename(file, folder.path("work").join(wanted)).unwrap();
    }
    folder.exits(
        0,
        "check work/results/test.cbor magic work/results/test.policy.toml",
    );
    let again = exits(&folder, full(&folder, "home"), 0, &command);
    assert_holds(&again.err, &["resuming from results/test.checkpoint.json"]);
    assert_eq!(again.json()[0]["sha256"], line["sha256"]);
}

#[test]
fn a_file_system_that_will_not_sync_is_written_all_the_same() {
    for refusal in [libc::ENOTSUP, libc::EINVAL, libc::ENOTTY] {
        let folder = machine();
        exits(&folder, ("SYNC_ERROR", format!("{refusal} /")), 0, PROVE);
        assert_eq!(folder.theorem("work/tick_d1_L3.cbor").rounds(), Some(3));
    }
}

/// Hardly a processor has a last cache of under 2 MB, and the solver must not reserve twice that.
#[test]
fn no_allocation_of_a_small_problem_is_as_large_as_the_cache() {
    for problem in [
        "tick --states 2 --length 6",
        "tick --states 2 --length 3 --solver clarabel",
    ] {
        let (folder, command) = (machine(), format!("prove {problem} --notes"));
        let run = exits(&folder, ("LARGEST_BLOCK", "4000000".into()), 0, &command);
        let line = run.json().remove(0);
        let width = number(&line["upper"]) - number(&line["lower"]);
        assert!(width <= ratio(1, 1_000_000), "{line}");
    }
}

#[test]
fn a_failed_allocation_ends_a_search_with_a_certificate() {
    for command in [
        "prove tick --states 3 --length 10 --notes",
        "prove tick --states 2 --length 6 --degree 5 --solver clarabel --notes",
        "optimize magic --states 2 --rounds 4 --delta 1/2 --starts 1 --screening 9 --degree 8 --json",
    ] {
        let folder = machine();
        let run = exits(&folder, ("LARGEST_BLOCK", "1000000".into()), 0, command);
        let line = run.json().remove(0);
        certificate(&folder, &line);
        assert_holds(&line["notes"].to_string(), &["memory"]);
    }
}
