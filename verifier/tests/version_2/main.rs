//! Certificates of version 2, and the ways to break them. Every broken one has the right hash, and its reason is
//! asserted.

mod augmented;
#[path = "../suite/build.rs"]
#[expect(dead_code, reason = "version 1's tests use the rest")]
mod build;
#[path = "../suite/cbor.rs"]
#[expect(dead_code, reason = "version 1's tests use the rest")]
mod cbor;
mod command;
mod draft;
mod files;
mod grammar;
mod limits;
mod matrices;
mod misreading;
mod pieces;
mod printing;
mod readings;
mod runs;
mod samples;
mod statements;

use build::{number, numbers, poly, rational};
use seqbound_verifier::format::v2::*;
use seqbound_verifier::{Error, Limits, Theorem, verify};
use serde_cbor::Value;

fn check(file: &[u8]) -> Result<Theorem, Error> {
    verify(file, &Limits::default())
}

#[track_caller]
fn proves(body: &Body) -> Theorem {
    check(&encode(body)).unwrap_or_else(|error| panic!("rejected: {error}"))
}

/// The file is rejected with this exit code, for a reason that contains this text.
#[track_caller]
fn rejected(file: &[u8], code: u8, reason: &str) {
    let error = check(file).map(|theorem| theorem.to_string()).expect_err("accepted");
    assert!(error.to_string().contains(reason), "expected `{reason}`, found `{error}`");
    assert_eq!(error.exit_code(), code, "{error}");
}

#[track_caller]
fn wrong(body: &Body, reason: &str) {
    rejected(&encode(body), 1, reason);
}

#[track_caller]
fn malformed(body: &Body, reason: &str) {
    rejected(&encode(body), 2, reason);
}

/// The body of a file as plain CBOR.
fn plain(file: &[u8]) -> Value {
    serde_cbor::from_slice(&cbor::body(file)).unwrap()
}

/// A file of this version with this body and the right hash.
fn seal_as(version: u8, body: &[u8]) -> Vec<u8> {
    let mut fields = cbor::envelope(body);
    fields.insert(cbor::text("version"), Value::Integer(version.into()));
    cbor::bytes(&fields)
}

/// The file of a body in which the value at a path has been edited.
fn edited(body: &Body, path: &str, edit: &dyn Fn(&mut Value)) -> Vec<u8> {
    let mut value = plain(&encode(body));
    edit(cbor::at(&mut value, path));
    seal_as(2, &cbor::bytes(&value))
}

/// The body with another value at a path.
fn with(body: &Body, path: &str, new: impl serde::Serialize) -> Body {
    let new = cbor::value(&new);
    decode(&edited(body, path, &|value| *value = new.clone()), &Limits::default()).unwrap().0
}

/// The body without the last entry of a list.
fn shortened(body: &Body, path: &str) -> Body {
    let Value::Array(list) = cbor::at(&mut plain(&encode(body)), path).clone() else { panic!("{path} is no list") };
    with(body, path, Value::Array(list[..list.len() - 1].to_vec()))
}

/// The body with its model changed.
fn remodelled(mut body: Body, change: impl FnOnce(&mut Model)) -> Body {
    let Statement::Model(model) = &mut body.statement else { panic!("not a model") };
    change(model);
    body
}

/// The body without its lower bound, so that only the proof can object to a change.
fn unplayed(body: Body) -> Body {
    with(&with(&body, "/claim/interval/lower", ()), "/proof/strategy", ())
}

/// The name and bytes of each file in a folder of `tests`.
fn frozen(folder: &str) -> Vec<(String, Vec<u8>)> {
    let folder = std::fs::read_dir(format!("{}/tests/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let read =
        |path: std::path::PathBuf| (path.file_stem().unwrap().to_str().unwrap().into(), std::fs::read(path).unwrap());
    let files: Vec<_> = folder.map(|entry| read(entry.unwrap().path())).collect();
    assert!(!files.is_empty());
    files
}
