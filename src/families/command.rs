//! What a family needs in order to be a subcommand of `prove`, `check` and `sweep`.

use crate::problem::input::{Table, read_bytes};
use crate::problem::{Problem, ProblemError, Rounds};
use clap::Args;
use sha2::{Digest, Sha256};
use std::fmt::Debug;
use std::path::{Path, PathBuf};

/// A longer word is abbreviated in a file name.
const MAX_SPELLING: usize = 64;

/// A problem, and the name of its certificate without the extension.
pub struct Named {
    pub problem: Problem,
    pub name: String,
}

/// A problem's file that is held in memory.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// What errors call it.
    pub name: &'a str,
    /// Its bytes.
    pub contents: &'a [u8],
}

/// The arguments of a subcommand. They derive `clap::Args`, and their doc comment is its help.
pub(crate) trait Flags: Debug + Send + Sync {
    /// Reads and states the problem.
    fn state(&self, request: Request) -> Result<Named, ProblemError>;

    /// The file that states the problem, if one does.
    fn file(&self) -> Option<&Path> {
        None
    }
}

/// What a command says of a problem of any family.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub all_rounds: bool,
    /// It takes the place of the problem's file.
    pub source: Option<Source<'a>>,
}

impl Request<'_> {
    /// The number of rounds, which must be given by this flag unless all are meant.
    pub(crate) fn count(
        self,
        flag: &str,
        given: Option<usize>,
    ) -> Result<Option<usize>, ProblemError> {
        let cause = match (given, self.all_rounds) {
            (Some(_), true) => format!("give either {flag} or --all-rounds, not both"),
            (None, false) => format!("give {flag} or --all-rounds"),
            _ => return Ok(given),
        };
        Err(ProblemError::Invalid(cause))
    }

    /// The number of rounds, which must be given by `--rounds` unless all are meant.
    pub(crate) fn rounds(self, given: Option<usize>) -> Result<Rounds, ProblemError> {
        Ok(self
            .count("--rounds", given)?
            .map_or(Rounds::All, Rounds::Exactly))
    }

    /// The keys of a file, and the number of rounds to read it for. The file may have that number itself.
    pub(crate) fn read(
        self,
        file: &Path,
        given: Option<usize>,
    ) -> Result<(Table, Rounds), ProblemError> {
        let (rounds, (name, bytes)) = (self.rounds_of_file(given)?, self.contents(file)?);
        Ok((Table::parse(&name, &bytes)?, rounds))
    }

    /// The number of rounds to read a file for, which may have that number itself.
    pub(crate) fn rounds_of_file(self, given: Option<usize>) -> Result<Rounds, ProblemError> {
        match given.is_none() && !self.all_rounds {
            true => Ok(Rounds::AsInFile),
            false => self.rounds(given),
        }
    }

    /// What errors call a file, and its bytes.
    pub(crate) fn contents(self, file: &Path) -> Result<(String, Vec<u8>), ProblemError> {
        Ok(match self.source {
            Some(source) => (source.name.into(), source.contents.into()),
            None => (file.to_string_lossy().into(), read_bytes(file)?),
        })
    }
}

/// A file and its number of rounds.
#[derive(Args, Debug)]
pub(crate) struct Described {
    /// The description, in TOML
    pub file: PathBuf,
    /// The number of rounds [default: the file's]
    #[arg(long, value_name = "N")]
    pub rounds: Option<usize>,
}

impl Named {
    /// With a name such as `stem_N10` or `stem_all`.
    pub(crate) fn by_rounds(stem: &str, problem: Problem) -> Self {
        let name = format!("{stem}_{}", suffix('N', problem.rounds()));
        Self { problem, name }
    }
}

/// A file's name without its folder and extension.
pub fn stem(file: &Path) -> String {
    file.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// `L10`, or `all`.
pub fn suffix(letter: char, rounds: Option<usize>) -> String {
    rounds.map_or("all".into(), |rounds| format!("{letter}{rounds}"))
}

/// A word as part of a file name on any system. Different words are spelt differently.
pub fn spelt(word: &str) -> String {
    let plain = |c: char| c.is_ascii_digit() || c.is_ascii_lowercase();
    let spelt: String = word
        .chars()
        .map(|c| {
            if plain(c) {
                c.to_string()
            } else {
                format!("-{:x}-", u32::from(c))
            }
        })
        .collect();
    if spelt.len() <= MAX_SPELLING {
        return spelt;
    }
    format!("{}_{}", &spelt[..MAX_SPELLING / 2], digest(word))
}

/// Sixteen hexadecimal digits that tell a text from others.
pub fn digest(text: &str) -> String {
    let hash = Sha256::digest(text);
    hash[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
