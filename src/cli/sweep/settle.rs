//! One problem of a sweep: keep the certificate that is there, or prove a better one.

use crate::cli::certificate::is_about;
use crate::cli::failure::Failure;
use crate::cli::named::Named;
use crate::cli::progress::Progress;
use crate::cli::result::{Finished, meets};
use crate::cli::signals::Signals;
use crate::cli::store::Store;
use seqbound::Options;
use seqbound::verifier::text::escape;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// What is the same for every problem of a sweep.
pub struct Setting<'a> {
    pub folder: &'a Path,
    pub inputs: Vec<PathBuf>,
    pub options: Options,
    pub signals: &'a Signals,
    pub force: bool,
    pub quiet: bool,
}

/// Leaves the best certificate that it can under the problem's name. Its time runs from `started`.
pub fn settle(named: &Named, setting: &Setting, started: Instant) -> Result<Finished, Failure> {
    let mut store = Store::new(setting.force).reading("the input", &setting.inputs);
    let path = setting.folder.join(format!("{}.cbor", named.name));
    let mut slot = store.certificate_to_keep(&path)?;
    let earlier = slot
        .earlier()
        .filter(|old| is_about(old, named.problem.statement()));
    let options = &setting.options;
    if let Some(theorem) =
        earlier.filter(|old| meets(old, options) && !options.could_narrow(old.claim()))
    {
        let wide = options
            .note_on_width(theorem.claim())
            .map(|note| note.to_string());
        return Ok(Finished {
            standing: slot.keep(theorem, None),
            notes: named
                .problem
                .warnings()
                .iter()
                .cloned()
                .chain(wide)
                .collect(),
            estimate: None,
            misplaced: Vec::new(),
        });
    }
    let earlier = earlier.map(|old| old.sha256());
    slot.file().check()?;

    let outcome = Progress::new(setting.quiet).prove(&named.problem, &setting.options, started)?;
    let mut standing = slot.offer(&outcome.certificate)?;
    standing.kept |= standing.misplaced.is_none() && earlier == Some(standing.theorem.sha256());
    let finished = Finished::new(standing, &outcome, &setting.options, setting.signals);
    finished.tell(&format!("{}: ", escape(&named.name)));
    Ok(finished)
}
