//! Files that a command writes.

use std::io::Write;
use std::path::Path;

use hamming_hil::output::OutputFile;

use crate::problem::Problem;

pub fn create(path: &Path) -> Result<OutputFile, Problem> {
    OutputFile::create(path).map_err(|cause| Problem::cannot_create(path, cause))
}

/// Shows a bad path before long work, and leaves nothing behind if that work is killed.
pub fn try_path(path: &Path) -> Result<(), Problem> {
    // The reader of a named pipe would take the trial for the end of the file.
    if OutputFile::is_direct(path) { Ok(()) } else { create(path).map(drop) }
}

pub fn save(path: &Path, text: &str) -> Result<(), Problem> {
    let mut file = create(path)?;
    let written = file.write_all(text.as_bytes()).and_then(|()| file.commit());
    written.map_err(|cause| Problem::cannot_write(path.display(), cause))
}
