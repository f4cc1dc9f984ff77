//! Signals and limits. The search for each problem here would take far longer than a test waits.
#![cfg(unix)]

use crate::{Folder, ROOT, Run, assert_holds, number};
use seqbound::poly::ratio;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStderr, Command, Stdio};

/// Its maximum is at least (4/5)^4/5, which a cycle of four states gives.
const LONG: &str = "tick --states 4 --length 20";
/// The processor seconds after which a command counts as hung.
const HUNG: &str = "-t 120";

/// A command under way.
struct Running {
    child: Child,
    log: BufReader<ChildStderr>,
    err: String,
}

impl Running {
    /// Starts a command under these limits of the shell's `ulimit`.
    fn start(folder: &Folder, limits: &[&str], arguments: &str) -> Self {
        let limits = [HUNG].iter().chain(limits);
        let script: String = limits.map(|limit| format!("ulimit {limit} && ")).collect();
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

/// The run must give a certificate, or say that the problem is too large or, on a slow machine, the time too short.
#[track_caller]
fn answers(limits: &[&str], arguments: &str) -> Run {
    let folder = Folder::new();
    let run = Running::start(&folder, limits, &format!("{arguments} --json --quiet")).finish();
    if run.code == Some(2) {
        assert!(
            run.err.contains("too large") || run.err.contains("memory"),
            "{run:#?}"
        );
    } else if run.code == Some(3) {
        assert_holds(&run.err, &["no bound was proved", "time limit"]);
    } else {
        certified(&folder, &run);
    }
    run
}

#[test]
fn a_limit_on_memory_gives_a_bound_and_names_itself() {
    let run = answers(
        &[],
        &format!("prove {LONG} --max-memory 60M --time-limit 600"),
    );
    assert_eq!(run.code, Some(0));
    assert_holds(&run.err, &["memory"]);
    Folder::new().refuses(&format!("prove {LONG} --max-memory 500"), "with a unit");
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_address_space_aborts_nothing() {
    answers(
        &["-v 6000000"],
        "prove tick --states 2 --length 100000 --time-limit 1",
    );
    answers(
        &["-v 400000"],
        "prove tick --states 5 --length 8 --time-limit 1",
    );
}

#[test]
fn hard_problems_answer_within_a_short_limit() {
    for problem in [
        "model PROBLEMS/dense12.toml",
        "model PROBLEMS/escapement.toml --rounds 30",
        "model PROBLEMS/ring.toml",
    ] {
        answers(&[], &format!("prove {problem} --time-limit 1"));
    }
}

#[test]
fn a_long_protocol_gets_a_proof_that_the_verifier_accepts() {
    assert_eq!(
        answers(&[], "prove ghz --rounds 3000 --time-limit 50").code,
        Some(0)
    );
}

#[test]
fn a_design_whose_descent_outlasts_the_limit_is_still_certified() {
    let command =
        "optimize magic --states 6 --rounds 8 --delta 1/2 --all-facets --starts 500 --time-limit 6";
    assert_eq!(answers(&[], command).code, Some(0));
}
