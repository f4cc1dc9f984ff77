//! A file that the verifier has accepted.

use super::ProveError;
use crate::files::write_atomically;
use seqbound_verifier::format::{self, Body};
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
        let bytes = format::encode(body);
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
