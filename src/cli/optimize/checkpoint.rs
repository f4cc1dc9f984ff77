//! The file from which an unfinished search for a policy goes on.

use crate::cli::failure::Failure;
use crate::cli::store::{Claimed, Store};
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

    pub fn write(&self, search: &Run) -> Result<(), Failure> {
        self.0.write(search.checkpoint())
    }

    pub fn remove(&self) {
        // One that stays only lets the same command skip to the proof.
        std::fs::remove_file(self.0.path()).ok();
    }
}
