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
        let existing = fs::metadata(path).ok();
        if let Some(metadata) = &existing {
            // This also refuses a directory, and a file that the user may not change.
            let file = File::options().write(true).open(path)?;
            if !metadata.is_file() {
                return Ok(Self { file, pending: None });
            }
        }
        // A symbolic link stays a link.
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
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
