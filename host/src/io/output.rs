//! An output file that appears only when it is whole.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::access::Access;
pub use super::claim::Outputs;
#[cfg(feature = "cli")]
pub(crate) use super::claim::is_ours;
pub use super::kind::Kind;
use super::{scratch, seal};
use crate::Error;
use crate::error::InputError;

/// Written beside its destination, and moved there by [`OutputFile::commit`].
///
/// If it is dropped instead, whatever was at the destination is untouched. A destination that is
/// not a regular file, such as `/dev/null` or a named pipe, is written directly.
#[derive(Debug)]
pub struct OutputFile {
    file: File,
    pending: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// Starts a file that will become `path`. It keeps the owner and the mode of one that is there.
    pub fn create(path: &Path) -> io::Result<Self> {
        Self::create_from(path, None)
    }

    /// As [`Self::create`], for a file that nobody may read who could not read its `source`.
    pub fn create_from(path: &Path, source: Option<&Metadata>) -> io::Result<Self> {
        if path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        if Self::is_direct(path) {
            // The shell may have opened a log for it with `>>`.
            return Ok(Self { file: File::options().append(true).open(path)?, pending: None });
        }
        let existing = fs::metadata(path).ok();
        if existing.is_some() {
            // This refuses a directory, and a file that the user may not change.
            File::options().write(true).open(path)?;
        }
        let destination = Self::destination(path)?;
        let directory = destination.parent().unwrap_or(&destination);
        let access = Access { replaced: existing.as_ref(), source };
        let (file, temporary) = scratch::create_with(directory, "", access)?.into_parts();
        Ok(Self { file, pending: Some((temporary, destination)) })
    }

    /// Whether `path` is a device, a pipe or one of the process's own streams, and not replaced.
    pub fn is_direct(path: &Path) -> bool {
        let streams = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
        streams.iter().any(|stream| path.starts_with(stream))
            || fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir())
    }

    /// The one name of the file that `path` leads to, which need not exist yet. A link stays a link.
    pub fn destination(path: &Path) -> io::Result<PathBuf> {
        const MOST_LINKS: usize = 40;
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (Some(directory), Some(name)) = (path.parent(), path.file_name()) else { break };
            let directory = fs::canonicalize(directory)?;
            match fs::read_link(directory.join(name)) {
                Ok(target) => path = directory.join(target),
                Err(_) => return Ok(directory.join(name)),
            }
        }
        Err(io::ErrorKind::InvalidFilename.into())
    }

    /// Whether the commit would leave the destination's contents as they are.
    #[cfg(feature = "cli")]
    pub(crate) fn changes_nothing(&self) -> bool {
        let Some((temporary, destination)) = &self.pending else { return false };
        let length = |path: &Path| path.metadata().map(|file| file.len()).ok();
        length(temporary) == length(destination)
            && matches!((fs::read(temporary), fs::read(destination)), (Ok(new), Ok(old)) if new == old)
    }

    /// Puts the file in its place.
    pub fn commit(self) -> io::Result<()> {
        let Some((temporary, destination)) = self.pending else { return Ok(()) };
        // A full disk may only show now, and must do so before the old file is replaced.
        self.file.sync_all()?;
        // The open file holds the lock that keeps other runs off it. Windows cannot move an open file.
        let _held = cfg!(unix).then_some(self.file);
        Ok(temporary.persist(destination)?)
    }
}

/// Starts the file that will become `path`.
pub fn create(path: &Path) -> Result<OutputFile, InputError> {
    OutputFile::create(path).map_err(|cause| InputError::CannotCreate { path: path.into(), cause })
}

/// As [`create`], unless `path` is plainly a file of another kind.
pub fn create_as(path: &Path, kind: Kind) -> Result<OutputFile, InputError> {
    kind.may_replace(path)?;
    create(path)
}

/// Replaces `path` with `text`.
pub fn save(path: &Path, text: &str) -> Result<(), Error> {
    save_bytes(path, text.as_bytes())
}

fn save_bytes(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let mut file = create(path)?;
    let written = file.write_all(bytes).and_then(|()| file.commit());
    written.map_err(|cause| Error::Write { path: path.into(), cause })
}

/// As [`save`], unless `path` holds a user's work. A kind that users edit is sealed with a checksum.
pub fn save_as(path: &Path, kind: Kind, text: &str) -> Result<(), Error> {
    kind.may_replace(path)?;
    save_over(path, kind, text)
}

/// As [`save_as`], for a sealed text that has to keep another encoding. It ends with a line end.
pub(crate) fn save_bytes_as(path: &Path, kind: Kind, bytes: &[u8]) -> Result<(), Error> {
    kind.may_replace(path)?;
    let text = super::text::decode(bytes).unwrap_or_default();
    save_bytes(path, &[bytes, &seal::sealed(path, &text).as_bytes()[text.len()..]].concat())
}

/// As [`save_as`], whatever `path` holds.
pub(crate) fn save_over(path: &Path, kind: Kind, text: &str) -> Result<(), Error> {
    if kind.is_sealed() { save(path, &seal::sealed(path, text)) } else { save(path, text) }
}

/// Shows a bad path before long work: one that cannot be written, is given twice, or is an input.
pub fn try_paths<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: &[PathBuf],
) -> Result<(), InputError> {
    let mut taken: Vec<_> = inputs.iter().flat_map(|it| OutputFile::destination(it)).collect();
    // The reader of a named pipe would take the trial for the end of the file.
    for path in outputs.into_iter().filter(|path| !OutputFile::is_direct(path)) {
        let destination = create(path)?.pending.map(|(_, destination)| destination);
        if destination.as_ref().is_some_and(|it| taken.contains(it)) {
            return Err(InputError::OutputClash { path: path.clone() });
        }
        taken.extend(destination);
    }
    Ok(())
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_link_to_a_missing_file_stays_a_link() {
        let directory = tempfile::tempdir().unwrap();
        let link = directory.path().join("link");
        std::os::unix::fs::symlink("target", &link).unwrap();
        OutputFile::create(&link).unwrap().commit().unwrap();
        assert!(link.is_symlink() && directory.path().join("target").is_file());
        assert!(OutputFile::create(&directory.path().join("new/")).is_err());
    }

    #[test]
    fn the_old_file_lasts_until_the_commit() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("out");
        fs::write(&path, "old").unwrap();
        let write = || {
            let mut file = OutputFile::create(&path).unwrap();
            file.write_all(b"new").unwrap();
            file
        };

        drop(write());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        write().commit().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
    }
}
