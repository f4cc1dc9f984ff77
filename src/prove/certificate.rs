//! A file that the verifier has accepted, and how files are written.

use super::ProveError;
use seqbound_verifier::format::{self, Body};
use seqbound_verifier::{Limits, Theorem, verify};
use std::io::{self, Write};
use std::path::Path;
use tempfile::NamedTempFile;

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

/// Replaces `path` by a file with these bytes, or leaves it as it was.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = beside(path)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

/// Fails as [`write_atomically`] would, so that a long run need not end that way.
pub fn check_writable(path: &Path) -> io::Result<()> {
    beside(path).map(drop)
}

/// A temporary file in the folder of `path`, with the permissions of an ordinary new file.
fn beside(path: &Path) -> io::Result<NamedTempFile> {
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Err(io::Error::other("it is a folder or a device, not a file"));
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::new(
            io::ErrorKind::NotFound,
            "its folder does not exist",
        ));
    }
    let create = |path: &Path| std::fs::File::create_new(path);
    tempfile::Builder::new()
        .prefix(".seqbound-")
        .make_in(folder, create)
}
