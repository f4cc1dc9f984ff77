//! The bytes of a certificate of version 2.

use super::proof::Body;
use crate::error::Result;
use crate::format::file::{seal, write};
use crate::format::v3;
use crate::limits::Limits;

/// The whole file for a body, in version 2, with its hash.
pub fn encode(body: &Body) -> Vec<u8> {
    seal(2, &write(body))
}

/// The body of a file of any version, without its `attained`, and its hash. Nothing in it has been proved.
pub fn decode(file: &[u8], limits: &Limits) -> Result<(Body, [u8; 32])> {
    v3::decode(file, limits).map(|(body, hash)| (body.into_parts().0, hash))
}
