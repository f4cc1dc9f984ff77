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
    let (mut paths, mut waiting) = (Vec::new(), vec![(String::new(), value)]);
    while let Some((path, value)) = waiting.pop() {
        match value {
            Value::Array(items) => waiting.extend((0..).zip(items).map(|(i, item)| (format!("{path}/{i}"), item))),
            Value::Map(fields) => waiting.extend(fields.iter().map(|(key, item)| {
                let Value::Text(key) = key else { panic!("a key that is not text") };
                (format!("{path}/{key}"), item)
            })),
            _ => {}
        }
        paths.push(path);
    }
    paths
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
