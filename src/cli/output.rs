//! Standard output and standard error.

use super::failure::Failure;
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

pub use super::failure::shown;

/// Prints a line of the result. A reader that has gone away is no error.
pub fn print(line: impl Display) -> Result<(), Failure> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot print the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints a line about files that were written: on standard error, if one of them went to standard output.
pub fn print_about(files: &[&Path], line: impl Display) -> Result<(), Failure> {
    if files.iter().any(|path| is_standard_output(path)) {
        remark(line);
        return Ok(());
    }
    print(line)
}

/// Prints a line that is not part of the result. With no standard error there is nobody to tell.
pub fn remark(line: impl Display) {
    // In one write, so that the lines of several processes do not mix.
    std::io::stderr()
        .write_all(format!("{line}\n").as_bytes())
        .ok();
}

/// What standard output leads to.
#[cfg(unix)]
fn standard_output() -> Option<std::fs::Metadata> {
    use std::os::fd::AsFd;
    let descriptor = std::io::stdout().as_fd().try_clone_to_owned().ok()?;
    std::fs::File::from(descriptor).metadata().ok()
}

#[cfg(unix)]
fn is_standard_output(path: &Path) -> bool {
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    let found = standard_output().zip(path.metadata().ok());
    // Nothing is spoilt by sharing a terminal, or the null device.
    found.is_some_and(|(a, b)| {
        (a.dev(), a.ino()) == (b.dev(), b.ino()) && !a.file_type().is_char_device()
    })
}

#[cfg(not(unix))]
fn is_standard_output(_: &Path) -> bool {
    false
}

/// Whether standard output goes to another program, and not to a file or a terminal.
pub fn is_piped() -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::FileTypeExt;
        let kind = standard_output().map(|found| found.file_type());
        kind.is_some_and(|kind| kind.is_fifo() || kind.is_socket())
    }
    #[cfg(not(unix))]
    false
}
