//! Certificates of version 3, and the ways to break them. Every broken one has the right hash, and its reason is
//! asserted.

mod bipartitions;
#[path = "../suite/build.rs"]
#[expect(dead_code, reason = "version 1's tests use the rest")]
mod build;
#[path = "../suite/cbor.rs"]
#[expect(dead_code, reason = "version 1's tests use the rest")]
mod cbor;
#[path = "../version_2/draft.rs"]
#[allow(dead_code, reason = "version 2's tests use the rest")]
mod draft;
mod files;
mod pomdp;
mod samples;
mod sides;
mod strategies;

use build::{number, numbers, poly, rational};
use seqbound_verifier::format::v2::{self, *};
use seqbound_verifier::format::v3::{Attained, Body, Turn, decode, encode};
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
fn edited(body: &Body, path: &str, edit: &dyn Fn(&mut Value)) -> Vec<u8> {
    let mut value = cbor::value(body);
    edit(cbor::at(&mut value, path));
    let mut fields = cbor::envelope(&cbor::bytes(&value));
    fields.insert(cbor::text("version"), Value::Integer(3));
    cbor::bytes(&fields)
}

/// The body with another value at a path.
fn with(body: &Body, path: &str, new: impl serde::Serialize) -> Body {
    let new = cbor::value(&new);
    decode(&edited(body, path, &|value| *value = new.clone()), &Limits::default()).unwrap().0
}

/// The body with its model changed.
fn remodelled(mut body: Body, change: impl FnOnce(&mut Model)) -> Body {
    let Statement::Model(model) = &mut body.statement else { panic!("not a model") };
    change(model);
    body
}
