//! A path that may be written, and where its contents go if that fails after the work is done.

use crate::cli::failure::{Failure, shown};
use crate::files::{check_writable, write_atomically, write_elsewhere};
use serde_json::{Value, json};
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// A path that may be written.
pub struct Claimed {
    path: PathBuf,
    /// What became of its latest contents, if they are not there.
    misplaced: Option<Misplaced>,
}

/// A result that could not be written where it belongs.
#[derive(Clone)]
pub struct Misplaced {
    wanted: PathBuf,
    /// The whole message.
    reason: String,
    /// Where it is, unless no folder would take it.
    pub file: Option<PathBuf>,
}

impl Claimed {
    pub(super) fn new(path: PathBuf) -> Self {
        Self {
            path,
            misplaced: None,
        }
    }

    /// The path as the user gave it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Fails now if writing would fail later.
    pub fn check(&self) -> Result<(), Failure> {
        check_writable(&self.path).map_err(|error| Failure::unwritable(&self.path, error))
    }

    /// Writes the file whole, or not at all. This is for what is quickly made again.
    pub fn write(&self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        write_atomically(&self.path, bytes.as_ref())
            .map_err(|error| Failure::unwritable(&self.path, error))
    }

    /// Writes the result of long work here, or else wherever it can. [`Claimed::misplaced`] then tells.
    pub fn deliver(&mut self, bytes: impl AsRef<[u8]>) {
        match write_atomically(&self.path, bytes.as_ref()) {
            Ok(()) => self.drop_stand_in(),
            Err(error) => {
                let reason = format!("cannot write {}: {error}", shown(&self.path));
                self.divert(bytes.as_ref(), reason);
            }
        }
    }

    /// Writes the result elsewhere, for this reason, and leaves the path as it is.
    pub fn divert(&mut self, bytes: &[u8], reason: impl Display) {
        let new = Misplaced::rescue(&self.path, bytes, reason);
        // An earlier checkpoint is better than none.
        if new.file.is_some() || self.stand_in().is_none() {
            self.drop_stand_in();
            self.misplaced = Some(new);
        }
    }

    /// What became of the latest result, if it is not at the path.
    pub fn misplaced(&self) -> Option<&Misplaced> {
        self.misplaced.as_ref()
    }

    /// Removes the file, wherever it went.
    pub fn remove(&mut self) {
        self.drop_stand_in();
        std::fs::remove_file(&self.path).ok();
    }

    fn stand_in(&self) -> Option<&Path> {
        self.misplaced.as_ref()?.file.as_deref()
    }

    fn drop_stand_in(&mut self) {
        if let Some(file) = self.misplaced.take().and_then(|old| old.file) {
            std::fs::remove_file(file).ok();
        }
    }
}

/// Where the contents are.
impl Display for Claimed {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&shown(self.stand_in().unwrap_or(&self.path)))
    }
}

impl Misplaced {
    /// Writes elsewhere what cannot go to `wanted`, for this reason.
    pub fn rescue(wanted: &Path, bytes: &[u8], reason: impl Display) -> Self {
        Self {
            wanted: wanted.into(),
            reason: reason.to_string(),
            file: write_elsewhere(wanted, bytes),
        }
    }

    /// An entry of the list `misplaced`.
    pub fn json(&self) -> Value {
        json!({
            "wanted": self.wanted.to_string_lossy(),
            "file": self.file.as_deref().map(Path::to_string_lossy),
            "reason": self.reason,
        })
    }
}

impl Display for Misplaced {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let reason = &self.reason;
        match &self.file {
            Some(file) => write!(out, "{reason}. It is saved as {} instead", shown(file)),
            None => write!(out, "{reason}. No other folder would take it either"),
        }
    }
}
