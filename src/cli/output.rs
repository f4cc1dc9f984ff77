//! Results: files written whole or not at all, and standard output.

use super::Failure;
use seqbound::prove::{self, Certificate};
use seqbound::verifier::text;
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

/// Prints a line of the result. A reader that has gone away is no error.
pub fn print(line: impl Display) -> Result<(), Failure> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot print the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints a line that is not part of the result. With no standard error there is nobody to tell.
pub fn remark(line: impl Display) {
    // In one write, so that the lines of several processes do not mix.
    std::io::stderr()
        .write_all(format!("{line}\n").as_bytes())
        .ok();
}

/// Makes a folder, unless it is there.
pub fn make_folder(path: &Path) -> Result<(), Failure> {
    if path.is_file() {
        return Err(Failure::unwritable(path, "it is a file, not a folder"));
    }
    std::fs::create_dir_all(path).map_err(|error| Failure::unwritable(path, error))
}

/// Fails now if [`write`] would fail later.
pub fn check_writable(path: &Path) -> Result<(), Failure> {
    prove::check_writable(path).map_err(|error| Failure::unwritable(path, error))
}

/// Whether writing to these two paths would replace the same file.
pub fn is_same(a: &Path, b: &Path) -> bool {
    let place = |path: &Path| {
        let folder = std::path::absolute(path)
            .ok()?
            .parent()?
            .canonicalize()
            .ok()?;
        Some(folder.join(path.file_name()?))
    };
    place(a).is_some_and(|a| Some(a) == place(b))
}

/// Writes a file atomically.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    prove::write_atomically(path, bytes).map_err(|error| Failure::unwritable(path, error))
}

/// Writes a certificate, and prints its theorem as `verify` would.
pub fn publish(certificate: &Certificate, path: &Path, json: bool) -> Result<(), Failure> {
    write(path, certificate.bytes())?;
    let name = path.to_string_lossy();
    if json {
        print(text::json(&certificate.theorem().to_json(&name)))
    } else {
        print(format!(
            "{}: proved and verified\n{}",
            text::escape(&name),
            certificate.theorem().to_string().trim_end()
        ))
    }
}
