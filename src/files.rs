//! The one way in which files are written: whole or not at all, and into what the path stands for.

use std::env::{home_dir, temp_dir};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf, is_separator};
use tempfile::NamedTempFile;

/// The longest chain of symbolic links that is followed, as in Linux.
const MAX_LINKS: usize = 40;
/// The characters of a name that its stand-in keeps. At four bytes each, it stays within the usual 255 bytes.
const MAX_STEM: usize = 56;

/// What a path stands for.
enum Destination {
    /// A file, which need not exist yet, by a path that does not end in a link.
    File(PathBuf),
    /// A device, a pipe or an open descriptor, which cannot be replaced.
    Stream,
}

/// Replaces `path` by a file with these bytes, or leaves it as it was.
///
/// A symbolic link stays, and the file that it names is replaced or made. A file keeps its permissions. A device
/// or a pipe is written in place.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = match destination(path)? {
        Destination::File(target) => target,
        // Appending keeps what `-o /dev/stdout >> log` would otherwise cut off.
        Destination::Stream => return OpenOptions::new().append(true).open(path)?.write_all(bytes),
    };
    let file = replacement(&target)?;
    fill(file.as_file(), bytes)?;
    match file.persist(&target) {
        // A file that is mounted into a container cannot be renamed over.
        Err(failed) if failed.error.kind() == ErrorKind::ResourceBusy => fs::write(target, bytes),
        renamed => Ok(renamed.map(drop)?),
    }
}

/// Writes the bytes through to the disk, as far as the file system offers that.
fn fill(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    match file.sync_all() {
        Err(error) if means_loss(&error) => Err(error),
        _ => Ok(()),
    }
}

/// Whether a failed `sync_all` says that the bytes were not stored. Any other failure is a file system's refusal
/// of the call, for which each has its own code.
fn means_loss(error: &io::Error) -> bool {
    #[cfg(unix)]
    if error.raw_os_error() == Some(libc::EIO) {
        return true;
    }
    matches!(
        error.kind(),
        ErrorKind::StorageFull
            | ErrorKind::QuotaExceeded
            | ErrorKind::FileTooLarge
            | ErrorKind::StaleNetworkFileHandle
    )
}

/// Writes what could not go to `path` into a new file of a similar name, in the first of these folders that
/// takes it: that of `path`, the current one, the temporary one and the user's home.
///
/// Only its owner may read the file, since the folder may be anybody's.
pub fn write_elsewhere(path: &Path, bytes: &[u8]) -> Option<PathBuf> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem: String = (stem.chars().take(MAX_STEM)).chain(['.']).collect();
    let ending = path.extension().and_then(|ending| ending.to_str());
    let ending = ending.map_or(String::new(), |ending| format!(".{ending}"));
    let write_in = |folder: PathBuf| {
        let mut names = tempfile::Builder::new();
        let file = names
            .prefix(&stem)
            .suffix(&ending)
            .tempfile_in(&folder)
            .ok()?;
        fill(file.as_file(), bytes).ok()?;
        let name = folder.join(file.keep().ok()?.1.file_name()?);
        Some(name.strip_prefix(".").unwrap_or(&name).to_owned())
    };
    // No file belongs beside a device or a pipe.
    let is_stream = matches!(destination(path), Ok(Destination::Stream));
    let beside = (!is_stream).then(|| folder_of(path).to_owned());
    let folders = [beside, Some(".".into()), Some(temp_dir()), home_dir()];
    folders.into_iter().flatten().find_map(write_in)
}

/// Fails as [`write_atomically`] would, so that a long run need not end that way.
pub fn check_writable(path: &Path) -> io::Result<()> {
    match destination(path)? {
        Destination::File(target) => replacement(&target).map(drop),
        // To open a pipe and close it again would end its reader's input.
        Destination::Stream => Ok(()),
    }
}

/// Whether writing to one of these paths would change, or replace, the file that the other names.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    if a.is_file() && b.is_file() {
        return same_file::is_same_file(a, b).unwrap_or_else(|_| place(a) == place(b));
    }
    place(a).is_some_and(|a| Some(a) == place(b))
}

/// The one name of a file that need not exist yet.
fn place(path: &Path) -> Option<PathBuf> {
    let Destination::File(target) = destination(path).ok()? else {
        return None;
    };
    Some(
        folder_of(&target)
            .canonicalize()
            .ok()?
            .join(target.file_name()?),
    )
}

fn destination(path: &Path) -> io::Result<Destination> {
    let folder = || io::Error::new(ErrorKind::IsADirectory, "it names a folder, not a file");
    match path.metadata() {
        Ok(found) if found.is_dir() => return Err(folder()),
        Ok(found) if !found.is_file() => return Ok(Destination::Stream),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        let written = path.to_string_lossy();
        if matches!(written.rsplit(is_separator).next(), Some("" | "." | "..")) {
            return Err(folder());
        }
        if is_descriptor(&path) {
            return Ok(Destination::Stream);
        }
        match path.read_link() {
            Ok(next) => path = folder_of(&path).join(next),
            Err(_) => return Ok(Destination::File(path)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// Whether the path names a file that a process holds open, as `/dev/fd/1` does.
fn is_descriptor(path: &Path) -> bool {
    let lists_descriptors = |folder: PathBuf| {
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    };
    path.exists() && folder_of(path).canonicalize().is_ok_and(lists_descriptors)
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// An empty temporary file beside `target`, with its permissions or else those of an ordinary new file.
fn replacement(target: &Path) -> io::Result<NamedTempFile> {
    let folder = folder_of(target);
    if !folder.is_dir() {
        return Err(io::Error::new(
            ErrorKind::NotFound,
            "its folder does not exist",
        ));
    }
    let file = tempfile::Builder::new()
        .prefix(".seqbound-")
        .make_in(folder, |path| File::create_new(path))?;
    if let Ok(existing) = target.metadata() {
        // Renaming asks only the folder's permission, and would replace a file that its owner has protected.
        OpenOptions::new().write(true).open(target)?;
        inherit(file.as_file(), &existing);
    }
    Ok(file)
}

/// Gives a file the owner, group and mode of another, as far as this user and this file system can.
fn inherit(file: &File, from: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(file, None, Some(from.gid())).ok();
        fchown(file, Some(from.uid()), None).ok();
    }
    file.set_permissions(from.permissions()).ok();
}
