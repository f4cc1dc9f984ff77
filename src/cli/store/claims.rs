//! Which paths a command may write.

use super::claimed::Claimed;
use super::slot::Slot;
use crate::cli::certificate::format_version;
use crate::cli::failure::{Failure, shown};
use seqbound::is_same_file;
use std::path::{Path, PathBuf};

/// The files that one command reads, and those that it has claimed.
pub struct Store {
    /// Each path, and why nothing else may be written there.
    taken: Vec<(PathBuf, String)>,
    force: bool,
}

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

    /// Claims a path whose certificate may do as it is, and so need not be writable.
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
        Ok(Claimed::new(path.into()))
    }
}

/// Makes a folder, unless it is there.
pub fn make_folder(path: &Path) -> Result<(), Failure> {
    if path.is_file() {
        return Err(Failure::unwritable(path, "it is a file, not a folder"));
    }
    std::fs::create_dir_all(path).map_err(|error| Failure::unwritable(path, error))
}
