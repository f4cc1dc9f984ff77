//! The file from which an unfinished search for a policy goes on.

use crate::cli::failure::Failure;
use crate::cli::store::{Claimed, Misplaced, Store};
use seqbound::{Design, DesignOptions, PolicyError, Run};
use std::io::ErrorKind;
use std::path::Path;

pub struct Checkpoint(pub(super) Claimed);

impl Checkpoint {
    /// Fails now if it could not be written.
    pub fn claim(store: &mut Store, path: &Path) -> Result<Self, Failure> {
        store.file("the checkpoint", path).map(Self)
    }

    /// The run that the file holds, if it is there.
    pub fn resume<'a>(
        &self,
        design: &'a Design,
        options: &DesignOptions,
    ) -> Result<Option<Run<'a>>, Failure> {
        let name = &self.0;
        let bytes = match std::fs::read(name.path()) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(Failure::input(format!("cannot read {name}: {error}"))),
        };
        match Run::resume(design, options.clone(), &bytes) {
            Err(PolicyError::Checkpoint(cause)) => Err(Failure::input(format!(
                "cannot resume from {name}: {cause}. Choose another -o, or give --restart to discard it"
            ))),
            resumed => Ok(Some(resumed?)),
        }
    }

    /// A path that fails does not end the search: the checkpoint goes elsewhere.
    pub fn write(&mut self, search: &Run) {
        self.0.deliver(search.checkpoint());
    }

    /// What became of the latest checkpoint, if it is not at its path.
    pub fn misplaced(&self) -> Option<&Misplaced> {
        self.0.misplaced()
    }

    /// Removes it if it can. One that stays only lets the same command skip to the proof.
    pub fn remove(&mut self) {
        self.0.remove();
    }
}
