//! An output file that appears only when it is whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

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
    /// Starts a file that will become `path`.
    pub fn create(path: &Path) -> io::Result<Self> {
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
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let temporary =
            tempfile::Builder::new().prefix(".hamming-hil-").make_in(directory, create)?;
        let (file, temporary) = temporary.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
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

    /// Puts the file in its place.
    pub fn commit(self) -> io::Result<()> {
        let Some((temporary, destination)) = self.pending else { return Ok(()) };
        // A full disk may only show now, and must do so before the old file is replaced.
        self.file.sync_all()?;
        drop(self.file);
        Ok(temporary.persist(destination)?)
    }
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
