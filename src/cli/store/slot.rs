//! The place of a certificate, where the better of the old and the new one stays.

use super::claimed::{Claimed, Misplaced};
use super::rank::{is_better, is_better_somewhere};
use crate::cli::certificate::{format_version, is_about, read};
use crate::cli::failure::Failure;
use seqbound::Certificate;
use seqbound::verifier::format::NEWEST_VERSION;
use seqbound::verifier::{Error, Limits, Theorem, verify};
use std::path::PathBuf;

/// The digits of its hash that name a certificate which is set aside.
const HASH_DIGITS: usize = 8;

/// A claimed path, and what is there.
pub struct Slot {
    file: Claimed,
    force: bool,
    bytes: Option<Vec<u8>>,
    /// What those bytes prove, or why they prove nothing.
    verdict: Option<Result<Theorem, Failure>>,
}

/// The certificate that stands in the end, and where it is.
pub struct Standing {
    pub path: PathBuf,
    pub theorem: Theorem,
    /// Whether it was there before.
    pub kept: bool,
    /// What became of the other certificate, if the user would want to know.
    pub note: Option<String>,
    /// Why it is not at the claimed path, if it is not.
    pub misplaced: Option<Misplaced>,
}

/// Whether a new certificate may have the path.
enum Vacancy {
    /// It may, with any note on the file that it replaces.
    Free(Option<String>),
    /// A better one stays.
    Held(Box<Standing>),
}

impl Slot {
    /// Fails if the file is a certificate that cannot be judged here, and so may be the better one.
    pub(super) fn open(file: Claimed, force: bool) -> Result<Self, Failure> {
        let mut slot = Self {
            file,
            force,
            bytes: None,
            verdict: None,
        };
        slot.look()?;
        Ok(slot)
    }

    /// Verifies the file, unless it is as it was when last seen.
    fn look(&mut self) -> Result<(), Failure> {
        let (path, limits) = (self.file.path(), Limits::default());
        let bytes = match !self.force && path.is_file() {
            true => Some(read(path, &limits)?).filter(|bytes| !bytes.is_empty()),
            false => None,
        };
        if bytes == self.bytes {
            return Ok(());
        }
        self.verdict = match bytes.as_ref().map(|bytes| verify(bytes, &limits)) {
            None => None,
            Some(Ok(theorem)) => Some(Ok(theorem)),
            Some(Err(error)) => {
                if let Some(reason) = format_version(path).and_then(|v| beyond_judging(v, &error)) {
                    return Err(Failure::protected(path, reason));
                }
                Some(Err(Failure::rejected(&self.file.to_string(), &error)))
            }
        };
        self.bytes = bytes;
        Ok(())
    }

    /// The claimed path.
    pub fn file(&self) -> &Claimed {
        &self.file
    }

    /// The theorem that is there, whatever it is about. With `--force` there is none to heed.
    pub fn earlier(&self) -> Option<&Theorem> {
        self.verdict.as_ref()?.as_ref().ok()
    }

    /// Leaves the file as it is, as the home of this theorem.
    pub fn keep(&self, theorem: &Theorem, note: Option<String>) -> Standing {
        Standing {
            path: self.file.path().into(),
            theorem: theorem.clone(),
            kept: true,
            note,
            misplaced: None,
        }
    }

    /// Writes the certificate, unless the file holds a better one of the same problem. If the path
    /// cannot take it, it goes elsewhere. This fails only if no folder can.
    pub fn offer(&mut self, certificate: &Certificate) -> Result<Standing, Failure> {
        self.offer_file(certificate.bytes(), certificate.theorem())
    }

    /// Offers the bytes of a certificate, with the theorem that the verifier drew from them.
    pub fn offer_file(&mut self, bytes: &[u8], new: &Theorem) -> Result<Standing, Failure> {
        match self.vacate(new) {
            Ok(Vacancy::Held(standing)) => Ok(*standing),
            Ok(Vacancy::Free(note)) => {
                self.file.deliver(bytes);
                self.written(new, note)
            }
            Err(obstacle) => self.divert(bytes, new, &obstacle),
        }
    }

    /// Writes a certificate elsewhere, because of this obstacle, and leaves the path as it is.
    pub fn divert(
        &mut self,
        bytes: &[u8],
        new: &Theorem,
        obstacle: &Failure,
    ) -> Result<Standing, Failure> {
        self.file.divert(bytes, obstacle);
        self.written(new, None)
    }

    fn written(&self, new: &Theorem, note: Option<String>) -> Result<Standing, Failure> {
        let misplaced = self.file.misplaced().cloned();
        let path = match &misplaced {
            Some(misplaced) => (misplaced.file.clone()).ok_or_else(|| Failure::input(misplaced))?,
            None => self.file.path().into(),
        };
        Ok(Standing {
            path,
            theorem: new.clone(),
            kept: false,
            note: note.filter(|_| misplaced.is_none()),
            misplaced,
        })
    }

    /// Compares a new theorem with the file, and sets that aside if it has something to lose.
    fn vacate(&mut self, new: &Theorem) -> Result<Vacancy, Failure> {
        // Another process may have written there while this one worked.
        self.look()?;
        let name = &self.file;
        let note = match &self.verdict {
            None => None,
            Some(Err(fault)) => Some(format!("{fault}; the new proof replaces it")),
            Some(Ok(old)) if !is_about(old, &new.lifted().statement) => Some(format!(
                "{name} is about another problem; the new proof replaces it"
            )),
            Some(Ok(old)) if is_better(old, new) => {
                let note = format!(
                    "{name} already holds a narrower certificate of this problem, which stays; --force replaces it"
                );
                return Ok(Vacancy::Held(Box::new(self.keep(old, Some(note)))));
            }
            Some(Ok(old)) if is_better_somewhere(old, new) => {
                let copy = self.set_aside(old, "cbor", self.bytes())?;
                Some(format!(
                    "the certificate that was in {name} says something that the new one does not, so it stays as {copy}"
                ))
            }
            Some(Ok(_)) => None,
        };
        Ok(Vacancy::Free(note))
    }

    /// The bytes of [`Slot::earlier`].
    pub fn bytes(&self) -> &[u8] {
        self.bytes.as_deref().unwrap_or_default()
    }

    /// Writes something that belongs to an old theorem under a name that no other theorem has.
    pub fn set_aside(&self, old: &Theorem, ending: &str, bytes: &[u8]) -> Result<Claimed, Failure> {
        let ending = format!("{}.{ending}", &old.sha256()[..HASH_DIGITS]);
        let copy = Claimed::new(self.file.path().with_extension(ending));
        copy.write(bytes).map(|()| copy)
    }
}

/// Why a certificate of this format version may be sound, though the verifier did not accept it.
fn beyond_judging(version: u64, error: &Error) -> Option<String> {
    match error {
        _ if version > NEWEST_VERSION => Some(format!(
            "it holds a certificate of format {version}, which is newer than this program"
        )),
        Error::Limit { name, .. } => Some(format!(
            "it holds a certificate that is past the verifier's {name} limit"
        )),
        _ => None,
    }
}

impl Standing {
    /// `kept` or `proved`.
    pub fn status(&self) -> &'static str {
        if self.kept { "kept" } else { "proved" }
    }
}
