//! Certificates as plain CBOR, written without the verifier's encoder. The fuzz targets use this too.

use serde_cbor::Value;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;

pub fn text(text: &str) -> Value {
    Value::Text(text.into())
}

/// The fields of a file with this body and the right hash.
pub fn envelope(body: &[u8]) -> BTreeMap<Value, Value> {
    BTreeMap::from([
        (text("format"), text("seqbound")),
        (text("version"), Value::Integer(1)),
        (text("sha256"), Value::Bytes(Sha256::digest(body).to_vec())),
        (text("body"), Value::Bytes(body.into())),
    ])
}

pub fn bytes(value: &impl serde::Serialize) -> Vec<u8> {
    serde_cbor::to_vec(value).unwrap()
}

/// A file with this body and the right hash.
pub fn seal(body: &[u8]) -> Vec<u8> {
    bytes(&envelope(body))
}

/// The bytes of a valid file's body.
pub fn body(file: &[u8]) -> Vec<u8> {
    let mut fields: BTreeMap<String, Value> = serde_cbor::from_slice(file).unwrap();
    let Some(Value::Bytes(body)) = fields.remove("body") else { panic!("no body") };
    body
}

/// The path, such as `/proof/grams/0/scale`, of the value and of everything in it.
pub fn paths(value: &Value) -> Vec<String> {
    let children: Vec<_> = match value {
        Value::Array(items) => items.iter().enumerate().map(|(i, item)| (i.to_string(), item)).collect(),
        Value::Map(fields) => fields.iter().map(|(key, item)| (key_name(key).into(), item)).collect(),
        _ => Vec::new(),
    };
    let inner =
        children.iter().flat_map(|(step, item)| paths(item).into_iter().map(move |path| format!("/{step}{path}")));
    [String::new()].into_iter().chain(inner).collect()
}

fn key_name(key: &Value) -> &str {
    let Value::Text(name) = key else { panic!("a key that is not text") };
    name
}

pub fn at<'a>(value: &'a mut Value, path: &str) -> &'a mut Value {
    path.split('/').skip(1).fold(value, |value, step| match value {
        Value::Array(items) => &mut items[step.parse::<usize>().unwrap()],
        Value::Map(fields) => fields.get_mut(&text(step)).unwrap_or_else(|| panic!("no {step} in {path}")),
        _ => panic!("no {step} in {path}"),
    })
}

/// The value as a number, if it is one.
pub fn rational(value: &Value) -> Option<num_rational::BigRational> {
    match value {
        Value::Integer(integer) => Some(num_bigint::BigInt::from(*integer).into()),
        Value::Text(written) if written.contains('/') || written.len() > 18 => written.parse().ok(),
        _ => None,
    }
}

/// Anything, as the format writes it.
pub fn value(of: &impl serde::Serialize) -> Value {
    serde_cbor::from_slice(&bytes(of)).unwrap()
}
