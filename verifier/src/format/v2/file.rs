//! The bytes of a certificate of version 2.

use super::proof::Body;
use crate::error::Result;
use crate::format as v1;
use crate::format::cbor;
use crate::format::file::{open, seal, write};
use crate::limits::Limits;

/// The whole file for a body, in version 2, with its hash.
pub fn encode(body: &Body) -> Vec<u8> {
    seal(2, &write(body))
}

/// The body of a file of either version, and its hash. Nothing in it has been proved.
pub fn decode(file: &[u8], limits: &Limits) -> Result<(Body, [u8; 32])> {
    match open(file, limits)? {
        (1, body, hash) => Ok((cbor::read::<v1::Body>(body, limits)?.into(), hash)),
        (_, body, hash) => Ok((cbor::read(body, limits)?, hash)),
    }
}
