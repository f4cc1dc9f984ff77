//! Why a command ends without a result, and with which exit code.

use seqbound::verifier::{self, text::escape};
use seqbound::{PolicyError, ProblemError, ProveError};
use std::fmt::Display;
use std::path::Path;

/// The exit code when a result was written but falls short of what was insisted on.
pub const SHORT: u8 = 1;
/// The exit code for arguments or files that cannot be used.
pub const BAD_INPUT: u8 = 2;
/// The exit code when the input was fine but the work came to nothing.
pub const NO_RESULT: u8 = 3;

/// A path that is safe to print.
pub fn shown(path: &Path) -> String {
    escape(&path.to_string_lossy())
}

/// A message for the user, and an exit code.
#[derive(Debug)]
pub struct Failure {
    message: String,
    code: u8,
}

impl Failure {
    /// The arguments or a file cannot be used.
    pub fn input(cause: impl Display) -> Self {
        Self {
            message: cause.to_string(),
            code: BAD_INPUT,
        }
    }

    /// The work came to nothing.
    pub fn no_result(cause: impl Display) -> Self {
        Self {
            message: cause.to_string(),
            code: NO_RESULT,
        }
    }

    /// A file cannot be written.
    pub fn unwritable(path: &Path, cause: impl Display) -> Self {
        Self::input(format!(
            "cannot write {}: {cause}. Choose another path",
            shown(path)
        ))
    }

    /// A file is not to be written over, unless the user insists.
    pub fn protected(path: &Path, reason: impl Display) -> Self {
        Self::input(format!(
            "will not write over {}: {reason}. Choose another path, or give --force",
            shown(path)
        ))
    }

    /// The verifier did not accept the file of this printable name.
    pub fn rejected(name: &str, error: &verifier::Error) -> Self {
        Self {
            message: format!("{name} is rejected: {error}"),
            code: error.exit_code(),
        }
    }

    /// Adds a line to the message, if there is more to tell.
    pub(super) fn and(mut self, more: Option<impl Display>) -> Self {
        self.message.extend(more.map(|line| format!("\n{line}")));
        self
    }

    /// The exit code.
    pub fn code(&self) -> u8 {
        self.code
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl From<ProblemError> for Failure {
    fn from(error: ProblemError) -> Self {
        Self::input(error)
    }
}

impl From<ProveError> for Failure {
    fn from(error: ProveError) -> Self {
        match error {
            ProveError::Options(_)
            | ProveError::Statement(_)
            | ProveError::EmptyDomain
            | ProveError::TooLarge(_) => Self::input(error),
            _ => Self::no_result(error),
        }
    }
}

impl From<PolicyError> for Failure {
    fn from(error: PolicyError) -> Self {
        match error {
            PolicyError::NoBound(_) => Self::no_result(error),
            _ => Self::input(error),
        }
    }
}
