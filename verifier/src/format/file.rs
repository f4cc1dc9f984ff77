//! The bytes of a certificate: an envelope with a version, a hash and a body.

use super::cbor;
use super::proof::Body;
use crate::error::{Error, Result, well_formed};
use crate::limits::{Limits, within};
use serde::{Deserialize, Serialize};
use serde_bytes::Bytes;
use sha2::{Digest, Sha256};

const FORMAT: &str = "seqbound";
const FOREIGN: &str = "this is not a seqbound certificate";

/// This verifier reads every version from 1 to this one.
pub const NEWEST_VERSION: u64 = 3;

/// What every version of the format begins with.
#[derive(Deserialize)]
struct Header<'a> {
    format: &'a str,
    version: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope<'a> {
    format: &'a str,
    version: u64,
    sha256: &'a Bytes,
    body: &'a Bytes,
}

/// The whole file for a body of version 1, with its hash.
pub fn encode(body: &Body) -> Vec<u8> {
    seal(1, &write(body))
}

/// The body of a file of version 1, and its hash. Nothing in it has been proved: that takes [`verify`](crate::verify).
pub fn decode(file: &[u8], limits: &Limits) -> Result<(Body, [u8; 32])> {
    let (version, body, hash) = open(file, limits)?;
    well_formed(version == 1, &format!("it has version {version}, which only `format::v{version}::decode` reads"))?;
    Ok((cbor::read(body, limits)?, hash))
}

/// The version of the format that a file is in, which may be one that this verifier cannot read.
pub fn version(file: &[u8], limits: &Limits) -> Result<u64> {
    within("bytes", file.len(), limits.bytes)?;
    let is_map = file.first().is_some_and(|head| head >> 5 == 5);
    let header = well_formed(is_map, FOREIGN).and_then(|()| cbor::read(file, limits));
    let Header { format, version } = header.map_err(|error| match (error, mishap(file)) {
        (Error::Malformed(reason), Some(mishap)) => Error::Malformed(format!("{reason}: {mishap}")),
        (error, _) => error,
    })?;
    well_formed(format == FORMAT, FOREIGN).map(|()| version)
}

/// The version, the body and its hash.
pub(super) fn open<'a>(file: &'a [u8], limits: &Limits) -> Result<(u64, &'a [u8], [u8; 32])> {
    let version = version(file, limits)?;
    let unknown = format!("it has version {version}, and this verifier reads versions 1 to {NEWEST_VERSION}");
    well_formed((1..=NEWEST_VERSION).contains(&version), &unknown)?;
    let envelope: Envelope = cbor::read(file, limits).map_err(|error| match error {
        Error::Malformed(reason) => Error::Malformed(format!("it has version {version}, but not its fields: {reason}")),
        error => error,
    })?;
    let hash: [u8; 32] = Sha256::digest(envelope.body).into();
    well_formed(hash[..] == envelope.sha256[..], "the hash does not match, so the file is damaged")?;
    Ok((version, envelope.body, hash))
}

/// What seems to have happened to a file that cannot be read.
fn mishap(file: &[u8]) -> Option<&'static str> {
    let text = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file).trim_ascii_start();
    let begins = |with: &str| text.get(..with.len()).is_some_and(|start| start.eq_ignore_ascii_case(with.as_bytes()));
    let count = |bytes: &[u8]| file.windows(bytes.len()).filter(|window| *window == bytes).count();
    if begins("version https://git-lfs") {
        Some("it is a Git LFS pointer, and `git lfs pull` fetches the file itself")
    } else if ["<!doctype html", "<html", "<head", "<!--"].into_iter().any(begins) {
        Some("it is an HTML page, so download the raw file instead")
    } else if file.starts_with(&[0x1f, 0x8b]) {
        Some("it is compressed with gzip, so unpack it first")
    } else if count(FORMAT.as_bytes()) == 0 || !file.starts_with(&[0xa4]) {
        None
    } else if count(b"\n") > 0 && count(b"\r\n") == count(b"\n") {
        Some("its line endings seem to have been changed to CRLF, so copy it as binary (`*.cbor binary` for Git)")
    } else if count(b"\n") > 0 && count(b"\r\n") == 0 {
        Some("if it was copied whole, its line endings were changed to LF, so copy it as binary")
    } else {
        None
    }
}

pub(super) fn seal(version: u64, body: &[u8]) -> Vec<u8> {
    write(&Envelope { format: FORMAT, version, sha256: Bytes::new(&Sha256::digest(body)), body: Bytes::new(body) })
}

#[expect(clippy::expect_used, reason = "these types always serialise, and a vector takes any bytes")]
pub(super) fn write(value: &impl Serialize) -> Vec<u8> {
    serde_cbor::to_vec(value).expect("writing to memory cannot fail")
}
