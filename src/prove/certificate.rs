//! A file that the verifier has accepted.

use super::error::ProveError;
use crate::files::write_atomically;
use seqbound_verifier::format::{self, Body, v2, v3};
use seqbound_verifier::{Limits, Theorem, verify};
use std::io;
use std::path::Path;

/// The bytes of a certificate, with the theorem that the verifier drew from those very bytes.
#[derive(Debug)]
pub struct Certificate {
    bytes: Vec<u8>,
    theorem: Theorem,
}

impl Certificate {
    /// Encodes a body and verifies it under the default limits.
    pub fn new(body: &Body) -> Result<Self, ProveError> {
        Self::verified(format::encode(body))
    }

    /// Encodes and verifies a body in the oldest version of the format that holds it, so that the most verifiers read
    /// it. Version 1 has no place for names, which count only if they must be kept.
    pub(super) fn of(body: v3::Body, keeps_names: bool) -> Result<Self, ProveError> {
        let bytes = match body.into_parts() {
            (body, None) if body.version() == 2 => {
                match body.to_version_1().filter(|_| !keeps_names) {
                    Some(body) => format::encode(&body),
                    None => v2::encode(&body),
                }
            }
            (body, attained) => v3::encode(&v3::Body::new(body, attained)),
        };
        Self::verified(bytes)
    }

    fn verified(bytes: Vec<u8>) -> Result<Self, ProveError> {
        let theorem = verify(&bytes, &Limits::default())?;
        Ok(Self { bytes, theorem })
    }

    /// The file.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What it proves.
    pub fn theorem(&self) -> &Theorem {
        &self.theorem
    }

    /// Writes the file atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        write_atomically(path.as_ref(), &self.bytes)
    }
}
