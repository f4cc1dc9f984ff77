//! A file that the verifier has accepted.

use super::error::ProveError;
use crate::files::write_atomically;
use seqbound_verifier::format::{self, Body, v2};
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

    /// Encodes and verifies a body, in version 1 of the format if it fits, so that every released verifier reads it,
    /// unless its names must be kept.
    pub(super) fn of(body: &v2::Body, keeps_names: bool) -> Result<Self, ProveError> {
        match body.to_version_1().filter(|_| !keeps_names) {
            Some(body) => Self::new(&body),
            None => Self::verified(v2::encode(body)),
        }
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
