//! Signals and limits. The search for each problem here would take far longer than a test waits.
#![cfg(unix)]

use crate::{Folder, ROOT, Run, assert_holds, number};
use seqbound::poly::ratio;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::sync::{Arc, Once};

/// Its maximum is at least (4/5)^4/5, which a cycle of four states gives.
const LONG: &str = "tick --states 4 --length 20";
/// The processor seconds after which a command counts as hung.
const HUNG: &str = "ulimit -t 120";

/// A command under way.
struct Running {
    child: Child,
    log: BufReader<ChildStderr>,
    err: String,
}

impl Running {
    /// Starts a command from a shell, after these commands of the shell's.
    fn start(folder: &Folder, first: &[&str], arguments: &str) -> Self {
        // Tests in a background job ignore Ctrl-C, and so would the command. A handler is not inherited.
        static HEAR_CTRL_C: Once = Once::new();
        HEAR_CTRL_C.call_once(|| {
            signal_hook::flag::register_conditional_default(libc::SIGINT, Arc::new(true.into()))
                .unwrap();
        });
        let script: String = ([HUNG].iter().chain(first))
            .map(|line| format!("{line} && "))
            .collect();
        let words = arguments
            .split(' ')
            .map(|word| word.replace("PROBLEMS", &format!("{ROOT}/benches/problems")));
        let mut child = Command::new("sh")
            .args([
                "-c",
                &format!("{script} exec \"$@\""),
                "sh",
                env!("CARGO_BIN_EXE_seqbound"),
            ])
            .args(words)
            .current_dir(folder.path(""))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let log = BufReader::new(child.stderr.take().unwrap());
        Self {
            child,
            log,
            err: String::new(),
        }
    }

    fn wait_for(&mut self, words: &str) {
        while !self.err.contains(words) {
            let length = self.log.read_line(&mut self.err).unwrap();
            assert!(length > 0, "no `{words}` in:\n{}", self.err);
        }
    }

    fn signal(&self, name: &str) {
        let script = format!("kill -s {name} {}", self.child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &script])
                .status()
                .unwrap()
                .success()
        );
    }

    fn finish(mut self) -> Run {
        let mut out = String::new();
        self.child
            .stdout
            .take()
            .unwrap()
            .read_to_string(&mut out)
            .unwrap();
        self.log.read_to_string(&mut self.err).unwrap();
        assert!(!self.err.contains("panicked"), "{}", self.err);
        Run {
            code: self.child.wait().unwrap().code(),
            out,
            err: self.err,
        }
    }
}

/// Checks that the run wrote the certificate of its one line of JSON.
#[track_caller]
fn certified(folder: &Folder, run: &Run) -> serde_json::Value {
    assert_eq!(run.code, Some(0), "{run:#?}");
    let line = run.json().remove(0);
    assert_eq!(
        line["sha256"],
        folder.theorem(line["file"].as_str().unwrap()).sha256()
    );
    line
}

#[test]
fn each_signal_writes_the_best_certificate_so_far() {
    for signal in ["INT", "TERM", "USR1"] {
        let folder = Folder::new();
        let mut running = Running::start(&folder, &[], &format!("prove {LONG} --json --notes"));
        running.wait_for("degree");
        running.signal(signal);
        let run = running.finish();
        let line = certified(&folder, &run);
        let upper = number(&line["upper"]);
        assert!(ratio(256, 3125) <= upper && upper <= ratio(1, 1), "{line}");
        for said in [&run.err, &line["notes"].to_string()] {
            assert_holds(said, &[&format!("SIG{signal} stopped the search")]);
        }
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let (folder, command) = (Folder::new(), format!("prove {LONG} --notes"));
    let mut running = Running::start(&folder, &["trap '' INT TERM"], &command);
    running.wait_for("degree");
    running.signal("INT");
    running.signal("TERM");
    // Either would by now be the signal that stopped the search, or have made the next one fatal.
    std::thread::sleep(std::time::Duration::from_millis(300));
    running.signal("USR1");
    let line = certified(&folder, &running.finish());
    assert_holds(&line["notes"].to_string(), &["SIGUSR1 stopped the search"]);
}

#[test]
fn a_second_signal_quits_at_once() {
    let folder = Folder::new();
    // Nobody reads this pipe, so the command could never finish.
    assert!(
        Command::new("mkfifo")
            .arg(folder.path("pipe"))
            .status()
            .unwrap()
            .success()
    );
    let mut running = Running::start(&folder, &[], &format!("prove {LONG} -o pipe"));
    running.wait_for("degree");
    running.signal("INT");
    running.wait_for("a second signal quits");
    running.signal("TERM");
    assert_eq!(running.child.wait().unwrap().signal(), Some(15));
    assert_eq!(folder.list(""), ["pipe"]);
}

#[test]
fn a_signal_stops_a_sweep_after_the_problem_in_hand() {
    let folder = Folder::new();
    let mut running = Running::start(&folder, &[], &format!("sweep {LONG}..22"));
    running.wait_for("degree");
    running.signal("USR1");
    let run = running.finish();
    assert_eq!(run.code, Some(3), "{run:#?}");
    assert_holds(
        &run.err,
        &["SIGUSR1 stopped the sweep with 2 of 3 problems left"],
    );
    assert_eq!(folder.list(""), ["tick_d4_L20.cbor"]);
    assert_eq!(folder.theorem("tick_d4_L20.cbor").rounds(), Some(20));
}

#[test]
fn a_signal_leaves_a_design_certified_and_resumable() {
    let folder = Folder::new();
    let command =
        "optimize magic --states 2 --rounds 4 --delta 1/2 --starts 1 --steps 10000 --json";
    let mut running = Running::start(&folder, &[], command);
    running.wait_for("descending");
    running.signal("TERM");
    let line = certified(&folder, &running.finish());
    assert_holds(
        &line["notes"].to_string(),
        &["SIGTERM ended the search for a policy"],
    );
    assert!(folder.path("magic_T2_N4.checkpoint.json").is_file());
}

/// The line of a run that must give a certificate.
#[track_caller]
fn answers(first: &[&str], arguments: &str) -> serde_json::Value {
    let (folder, command) = (Folder::new(), format!("{arguments} --json --quiet"));
    certified(&folder, &Running::start(&folder, first, &command).finish())
}

/// The line of a proof that must end at a short time limit, with a certificate. A slow machine that has no bound
/// by then gets longer.
#[track_caller]
fn answers_soon(first: &[&str], problem: &str) -> serde_json::Value {
    let folder = Folder::new();
    for seconds in [1, 5] {
        let command = format!("prove {problem} --time-limit {seconds} --notes --quiet");
        let run = Running::start(&folder, first, &command).finish();
        if run.code != Some(3) {
            return certified(&folder, &run);
        }
        assert_holds(&run.err, &["no bound was proved", "time limit"]);
    }
    answers(first, &format!("prove {problem} --time-limit 25 --notes"))
}

#[test]
fn a_limit_on_memory_gives_a_bound_and_names_itself() {
    let line = answers(
        &[],
        &format!("prove {LONG} --max-memory 60M --time-limit 600 --notes"),
    );
    assert_holds(&line["notes"].to_string(), &["memory"]);
    Folder::new().refuses(&format!("prove {LONG} --max-memory 500"), "with a unit");
}

#[cfg(target_os = "linux")]
#[test]
fn a_large_problem_in_a_small_address_space_gets_a_bound() {
    for (limit, problem) in [
        ("ulimit -v 6000000", "tick --states 2 --length 100000"),
        ("ulimit -v 400000", "tick --states 5 --length 8"),
    ] {
        let upper = number(&answers_soon(&[limit], problem)["upper"]);
        assert!(
            ratio(0, 1) < upper && upper <= ratio(1, 1),
            "{problem}: {upper}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_problem_gets_the_same_proof_in_400_mb_on_any_number_of_threads() {
    let command = "prove tick --states 2 --length 6";
    let free = answers(&[], command);
    assert!(number(&free["upper"]) - number(&free["lower"]) <= ratio(1, 1_000_000));
    for (first, flag) in [
        (["ulimit -v 400000", "true"], " --threads 64"),
        (["ulimit -d 400000", "true"], " --threads 1024"),
        (["ulimit -v 400000", "export RAYON_NUM_THREADS=256"], ""),
    ] {
        assert_eq!(answers(&first, &format!("{command}{flag}")), free);
    }
}

#[test]
fn a_limit_on_the_size_of_files_is_an_error_and_no_signal() {
    let folder = Folder::new();
    let run = Running::start(
        &folder,
        &["ulimit -f 0"],
        "prove tick --states 1 --length 3",
    )
    .finish();
    assert_eq!((run.code, folder.list("").len()), (Some(2), 0), "{run:#?}");
    assert_holds(&run.err, &["cannot write tick_d1_L3.cbor: File too large"]);
}

#[test]
fn hard_problems_answer_within_a_short_limit() {
    for problem in [
        "model PROBLEMS/dense12.toml",
        "model PROBLEMS/escapement.toml --rounds 30",
        "model PROBLEMS/ring.toml",
    ] {
        answers_soon(&[], problem);
    }
}

#[test]
fn a_long_protocol_gets_a_proof_that_the_verifier_accepts() {
    let line = answers(&[], "prove ghz --rounds 3000 --time-limit 50");
    assert!(number(&line["upper"]) >= ratio(1, 2), "{line}");
}

#[test]
fn a_design_whose_descent_outlasts_the_limit_is_still_certified() {
    let command =
        "optimize magic --states 6 --rounds 8 --delta 1/2 --all-facets --starts 500 --time-limit 6";
    let notes = answers(&[], command)["notes"].to_string();
    assert_holds(&notes, &["the time limit ended the search for a policy"]);
}
