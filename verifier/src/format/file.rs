//! The bytes of a certificate. This is the only module that knows of CBOR.

use super::Body;
use crate::error::{Error, Result, well_formed};
use crate::limits::{Limits, within};
use crate::text::escape;
use serde::{Deserialize, Serialize};
use serde_bytes::Bytes;
use sha2::{Digest, Sha256};

const FORMAT: &str = "seqbound";
const VERSION: u64 = 1;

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

/// The whole file for a body, with its hash.
pub fn encode(body: &Body) -> Vec<u8> {
    let body = write(body);
    write(&Envelope {
        format: FORMAT,
        version: VERSION,
        sha256: Bytes::new(&Sha256::digest(&body)),
        body: Bytes::new(&body),
    })
}

/// The body of a file, and its hash. Nothing in it has been proved: that takes [`verify`](crate::verify).
pub fn decode(file: &[u8], limits: &Limits) -> Result<(Body, [u8; 32])> {
    within("bytes", file.len(), limits.bytes)?;
    let is_map = file.first().is_some_and(|head| head >> 5 == 5);
    well_formed(is_map, "this is not a seqbound certificate")?;
    scan(file, limits)?;
    let Header { format, version } = read(file)?;
    well_formed(format == FORMAT, "this is not a seqbound certificate")?;
    let unknown = format!("it has version {version}, and this verifier reads version {VERSION}");
    well_formed(version == VERSION, &unknown)?;

    let envelope: Envelope = read_strictly(file)?;
    let hash: [u8; 32] = Sha256::digest(envelope.body).into();
    let intact = hash[..] == envelope.sha256[..];
    well_formed(intact, "the hash does not match, so the file is damaged")?;
    scan(envelope.body, limits)?;
    Ok((read_strictly(envelope.body)?, hash))
}

#[expect(clippy::expect_used, reason = "these types always serialise, and a vector takes any bytes")]
fn write(value: &impl Serialize) -> Vec<u8> {
    serde_cbor::to_vec(value).expect("writing to memory cannot fail")
}

fn read<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    let malformed = |error: serde_cbor::Error| format!("{:.300}", escape(&error.to_string()));
    serde_cbor::from_slice(bytes).map_err(|error| Error::Malformed(malformed(error)))
}

/// Refuses the other spellings that serde tolerates, such as an omitted field or an array for a map: the value must
/// encode to the same bytes again, though map keys may have come in another order.
fn read_strictly<'a, T: Serialize + Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    let census = |bytes: &[u8]| {
        let mut counts = [0_u64; 256];
        for byte in bytes.iter().map(|&byte| usize::from(byte)) {
            counts[byte] = counts[byte].saturating_add(1);
        }
        counts
    };
    let value = read(bytes)?;
    let canonical = census(&write(&value)) == census(bytes);
    well_formed(canonical, "the encoding is not the canonical one")?;
    Ok(value)
}

/// Checks, before anything is allocated, that the bytes are exactly one item of plain CBOR within the limits.
fn scan(mut bytes: &[u8], limits: &Limits) -> Result<()> {
    let mut take = |length: u64| {
        let taken = usize::try_from(length).ok().and_then(|length| bytes.split_off(..length));
        taken.ok_or_else(|| Error::Malformed("it is truncated".into()))
    };
    let not_plain = || Error::Malformed("it has a tag, a float, an indefinite length or a reserved CBOR code".into());
    // For each enclosing array or map, the number of items still to come.
    let mut open = vec![1_u64];
    let mut items = 0_u64;
    while let Some(left) = open.pop() {
        let Some(left) = left.checked_sub(1) else {
            continue;
        };
        open.push(left);
        items = items.saturating_add(1);
        within("items", items, limits.items)?;
        within("nesting", open.len(), limits.nesting)?;
        let head = take(1)?[0];
        let big_endian = |bytes: &[u8]| bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
        let argument = match head & 31 {
            small @ 0..24 => u64::from(small),
            wide @ 24..28 => big_endian(take(1 << (wide & 3))?),
            _ => return Err(not_plain()),
        };
        match head >> 5 {
            0 | 1 => {}
            2 => drop(take(argument)?),
            3 => drop(within("digits", take(argument)?.len(), limits.digits)?),
            4 => open.push(argument),
            5 => open.push(argument.saturating_mul(2)),
            // false, true and null
            7 if (20..=22).contains(&(head & 31)) => {}
            _ => return Err(not_plain()),
        }
    }
    well_formed(bytes.is_empty(), "it has trailing bytes")
}
