//! The files that commands write. Each is claimed before the work begins, which is when a path is refused, and
//! nothing of the user's is lost by writing it.

mod rank;
mod slot;

pub use slot::{Slot, Standing};

use super::certificate::format_version;
use super::failure::Failure;
use super::output::shown;
use seqbound::{check_writable, is_same_file, write_atomically};
use std::path::{Path, PathBuf};

/// The files that one command reads, and those that it has claimed.
pub struct Store {
    /// Each path, and why nothing else may be written there.
    taken: Vec<(PathBuf, String)>,
    force: bool,
}

/// A path that may be written.
pub struct Claimed(PathBuf);

impl Store {
    /// With `force`, any certificate may be replaced. An input never may.
    pub fn new(force: bool) -> Self {
        Self {
            taken: Vec::new(),
            force,
        }
    }

    /// Protects inputs, which messages call by their `role`, such as "the model file".
    pub fn reading(mut self, role: &str, paths: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        for path in paths {
            let name = shown(path.as_ref());
            let reason = format!("it is {role} {name}, which this command reads");
            self.taken.push((path.as_ref().into(), reason));
        }
        self
    }

    /// Claims a path for something that is no certificate, such as "the plot".
    pub fn file(&mut self, role: &str, path: &Path) -> Result<Claimed, Failure> {
        let claimed = self.claim(role, path)?;
        claimed.check()?;
        if !self.force && format_version(path).is_some() {
            return Err(Failure::protected(path, "it holds a certificate"));
        }
        Ok(claimed)
    }

    /// Claims a path for a certificate, and verifies the one that is there.
    pub fn certificate(&mut self, path: &Path) -> Result<Slot, Failure> {
        let slot = self.certificate_to_keep(path)?;
        slot.file().check()?;
        Ok(slot)
    }

    /// The same, for a file that may do as it is, and so need not be writable.
    pub fn certificate_to_keep(&mut self, path: &Path) -> Result<Slot, Failure> {
        Slot::open(self.claim("the certificate", path)?, self.force)
    }

    fn claim(&mut self, role: &str, path: &Path) -> Result<Claimed, Failure> {
        let mut taken = self.taken.iter();
        if let Some((_, reason)) = taken.find(|(other, _)| is_same_file(other, path)) {
            return Err(Failure::unwritable(path, reason));
        }
        let reason = format!("that would overwrite {role}, which goes to the same file");
        self.taken.push((path.into(), reason));
        Ok(Claimed(path.into()))
    }
}

impl Claimed {
    /// The path as the user gave it.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Fails now if writing would fail later.
    pub fn check(&self) -> Result<(), Failure> {
        check_writable(&self.0).map_err(|error| Failure::unwritable(&self.0, error))
    }

    /// Writes the file whole, or not at all.
    pub fn write(&self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        write_atomically(&self.0, bytes.as_ref())
            .map_err(|error| Failure::unwritable(&self.0, error))
    }
}

impl std::fmt::Display for Claimed {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&shown(&self.0))
    }
}

/// Makes a folder, unless it is there.
pub fn make_folder(path: &Path) -> Result<(), Failure> {
    if path.is_file() {
        return Err(Failure::unwritable(path, "it is a file, not a folder"));
    }
    std::fs::create_dir_all(path).map_err(|error| Failure::unwritable(path, error))
}
