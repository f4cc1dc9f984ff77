//! Valid certificates, and the ways to break them. Every broken one has the right hash, and its reason is asserted.

mod accepted;
mod build;
mod cbor;
mod command;
mod corruption;
mod encoding;
mod hostile;
mod induction;
mod limits;
mod matrices;
mod quantum;
mod samples;
mod soundness;
mod statements;
mod text;

use seqbound_verifier::format::{Body, encode};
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

/// The file of a body in which the value at a path has been edited.
fn edited(body: &Body, path: &str, edit: impl FnOnce(&mut Value)) -> Vec<u8> {
    let mut value = cbor::value(body);
    edit(cbor::at(&mut value, path));
    cbor::seal(&cbor::bytes(&value))
}

/// The body with another value at a path.
fn with(body: &Body, path: &str, new: impl serde::Serialize) -> Body {
    let file = edited(body, path, |value| *value = cbor::value(&new));
    serde_cbor::from_slice(&cbor::body(&file)).unwrap()
}

/// The body with a list edited.
fn with_list(body: &Body, path: &str, edit: impl FnOnce(&mut Vec<Value>)) -> Body {
    let Value::Array(mut list) = cbor::at(&mut cbor::value(body), path).clone() else { panic!("{path} is no list") };
    edit(&mut list);
    with(body, path, list)
}

/// The name and bytes of each file in `tests/samples`.
fn frozen() -> Vec<(String, Vec<u8>)> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples")).unwrap();
    let read =
        |path: std::path::PathBuf| (path.file_stem().unwrap().to_str().unwrap().into(), std::fs::read(path).unwrap());
    let files: Vec<_> = folder.map(|entry| read(entry.unwrap().path())).collect();
    assert!(files.len() >= samples::all().len());
    files
}
