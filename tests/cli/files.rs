//! Where results go: links, modes, devices and pipes, and never an input.
#![cfg(unix)]

use crate::prove::IRRATIONAL;
use crate::{Folder, assert_holds};
use seqbound::{Limits, verify};
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::process::Command;

const PROVE: &str = "prove tick --states 1 --length 3";

#[test]
fn a_link_stays_and_its_file_is_written() {
    let folder = Folder::new();
    folder.write("far/old.cbor", "earlier");
    symlink("far/old.cbor", folder.path("old")).unwrap();
    // Two links, of which the second is relative to its own folder and leads nowhere yet.
    symlink("far/hop", folder.path("dangling")).unwrap();
    symlink("new.cbor", folder.path("far/hop")).unwrap();
    for (link, file) in [("old", "far/old.cbor"), ("dangling", "far/new.cbor")] {
        folder.exits(0, &format!("{PROVE} -o {link}"));
        assert!(folder.path(link).is_symlink());
        assert_eq!(folder.theorem(file).rounds(), Some(3));
    }
    assert_eq!(folder.list("far"), ["hop", "new.cbor", "old.cbor"]);

    symlink("loop", folder.path("loop")).unwrap();
    folder.refuses(&format!("{PROVE} -o loop"), "cannot write loop");
    symlink("both", folder.path("alias")).unwrap();
    folder.refuses(
        &format!("{PROVE} -o both --export-sdpa alias"),
        "would overwrite",
    );
    folder.refuses("shadow --csv both --plot ./alias", "would overwrite");
}

#[test]
fn a_file_keeps_its_mode() {
    let folder = Folder::new();
    for mode in [0o600, 0o664, 0o755] {
        folder.write("out", "earlier");
        fs::set_permissions(folder.path("out"), Permissions::from_mode(mode)).unwrap();
        folder.exits(0, &format!("{PROVE} -o out"));
        let after = folder.path("out").metadata().unwrap().permissions();
        assert_eq!(
            (after.mode() & 0o777, folder.theorem("out").rounds()),
            (mode, Some(3))
        );
    }
}

#[test]
fn a_named_pipe_is_written_in_place() {
    let folder = Folder::new();
    let pipe = folder.path("pipe");
    assert!(
        Command::new("mkfifo")
            .arg(&pipe)
            .status()
            .unwrap()
            .success()
    );
    let reader = std::thread::spawn({
        let pipe = pipe.clone();
        move || fs::read(pipe).unwrap()
    });
    let run = folder.exits(0, &format!("{PROVE} -o pipe --json"));
    assert!(pipe.metadata().unwrap().file_type().is_fifo());
    let theorem = verify(&reader.join().unwrap(), &Limits::default()).unwrap();
    assert_eq!(run.json()[0]["sha256"], theorem.sha256());
}

#[test]
fn a_certificate_on_standard_output_has_it_to_itself() {
    let folder = Folder::new();
    let command = || folder.command(&format!("{PROVE} -o /dev/fd/1"));
    let piped = command().output().unwrap();
    assert!(
        verify(&piped.stdout, &Limits::default()).is_ok(),
        "{piped:?}"
    );
    assert_holds(
        &String::from_utf8_lossy(&piped.stderr),
        &["proved and verified"],
    );

    let file = File::create(folder.path("out")).unwrap();
    assert!(command().stdout(file).output().unwrap().status.success());
    assert_eq!(folder.read("out"), piped.stdout);
}

#[test]
fn a_folder_is_refused_before_the_work() {
    let folder = Folder::new();
    folder.write("there/file", "");
    for path in ["there", "there/", "absent/", "absent/.", "absent/.."] {
        for command in [PROVE, "optimize magic --states 2 --rounds 2 --delta 1/2"] {
            let run = folder.exits(2, &format!("{command} -o {path}"));
            assert_holds(&run.err, &["a folder, not a file"]);
            assert_eq!(run.err.lines().count(), 1, "{}", run.err);
        }
    }
    assert_eq!(folder.list(""), ["there"]);
}

#[test]
fn no_command_writes_over_its_input() {
    let folder = Folder::new();
    let policy = format!("{IRRATIONAL}[policy]\np = {{ range = [0, 1] }}\n");
    folder.sample("chain");
    let certificate = folder.read("chain.cbor");
    let model = IRRATIONAL.as_bytes();
    for (contents, alias, command) in [
        (model, "a", "prove model in -o a"),
        (model, "a", "prove model in --export-sdpa a"),
        (model, "in_N1.cbor", "prove model in"),
        (model, "in_N1.cbor", "sweep model in --rounds 1"),
        (
            b"01\n",
            "sequence_d1_01.cbor",
            "sweep sequence --states 1 --word-file in",
        ),
        (policy.as_bytes(), "a", "optimize model in -o a"),
        (policy.as_bytes(), "in.curve.csv", "optimize model in"),
        (&certificate, "bounds.tex", "report in -o ."),
    ] {
        for is_hard in [false, true] {
            let folder = Folder::new();
            folder.write("in", contents);
            let link = if is_hard { fs::hard_link } else { symlink };
            link(folder.path("in"), folder.path(alias)).unwrap();
            for force in ["", "--force"] {
                folder.refuses(&format!("{command} {force}"), "which this command reads");
            }
            assert_eq!(folder.read(alias), contents, "{command}");
            assert_eq!(folder.list("").len(), 2, "{command}");
        }
    }
    folder.write("m.toml", IRRATIONAL);
    folder.refuses(
        "prove model m.toml -o ./m.toml --force",
        "which this command reads",
    );
    assert_eq!(folder.text("m.toml"), IRRATIONAL);
}
