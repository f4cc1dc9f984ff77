//! The `seqbound` command, run as a user would run it.

mod all_rounds;
mod boxes;
mod check;
mod faults;
mod files;
mod format_2;
mod help;
mod keeping;
mod paper;
mod prove;
mod random;
mod report;
mod scoreboard;
mod show;
mod spreadsheet;
mod stopping;
mod sweep;
#[path = "../audit/tables.rs"]
mod tables;
mod two_sides;

use seqbound::poly::Rational;
use seqbound::verifier::format::{self, Body, Claim};
use seqbound::verifier::{Limits, Theorem, verify};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// What the audit of tables returns.
type Checked<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// An empty folder to run commands in.
struct Folder(tempfile::TempDir);

/// How a command ended.
#[derive(Debug)]
struct Run {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The command with these arguments, which are split at spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_seqbound"));
        command
            .args(arguments.split(' ').filter(|word| !word.is_empty()))
            .current_dir(&self.0);
        command
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs a command that must end with this exit code.
    #[track_caller]
    fn exits(&self, code: i32, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.code, Some(code), "{arguments}: {run:#?}");
        run
    }

    /// Runs a command that must give no result and name this cause.
    #[track_caller]
    fn refuses(&self, arguments: &str, cause: &str) {
        let run = self.exits(2, arguments);
        assert!(
            run.out.is_empty() && run.err.contains(cause),
            "{arguments}: {run:#?}"
        );
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// The names in one of its folders, hidden ones too, in order.
    fn list(&self, folder: &str) -> Vec<String> {
        let items = self.path(folder).read_dir().unwrap();
        let mut names: Vec<_> = items
            .map(|item| item.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn theorem(&self, name: &str) -> Theorem {
        verify(&self.read(name), &Limits::default()).unwrap()
    }

    /// Changes a certificate's body, and gives it the right hash.
    fn edit(&self, name: &str, change: impl FnOnce(&mut Body)) {
        let mut body = self.theorem(name).body().clone();
        change(&mut body);
        self.write(name, format::encode(&body));
    }

    /// Moves a certificate's upper bound. Raised, it is still proved.
    fn shift_upper(&self, name: &str, by: Rational) {
        self.edit(name, |body| match &mut body.claim {
            Claim::Interval { upper, .. } => upper.0 += by,
            Claim::AllRounds(_) => panic!("{name} has no upper bound"),
        });
    }

    /// Copies one of the verifier's frozen samples to `NAME.cbor`.
    fn sample(&self, name: &str) {
        let file = format!("{name}.cbor");
        self.write(
            &file,
            std::fs::read(Path::new(ROOT).join("verifier/tests/samples").join(&file)).unwrap(),
        );
    }
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{command:?}: {err}");
        Self {
            code: output.status.code(),
            out,
            err,
        }
    }

    /// Standard output, which must be JSON throughout.
    fn json(&self) -> Vec<Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

/// An exact number of a JSON line.
fn number(value: &Value) -> Rational {
    value.as_str().unwrap().parse().unwrap()
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}
