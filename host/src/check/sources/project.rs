//! The paths that a request stands for, once its directories are walked and its lists followed.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::file_list::ListReader;
use super::paths::{Boundary, directory_of, has_extension, resolved};
use super::{MAX_FILES, Omission};
use crate::Result;
use crate::check::Request;
use crate::error::DutError;

pub const VERILOG: [&str; 4] = ["v", "sv", "vlog", "verilog"];
pub const VHDL: [&str; 2] = ["vhd", "vhdl"];
pub const HEADERS: [&str; 2] = ["vh", "svh"];
pub const PIN_FILES: [&str; 1] = ["cst"];
pub const LISTS: [&str; 3] = ["f", "vc", "flist"];
/// Vivado keeps netlists there, under the names of the modules that they were made from.
const VIVADO_OUTPUTS: [&str; 3] = ["sim", "runs", "cache"];
/// A home directory or a disk is refused, and not walked to its end.
const MAX_ENTRIES: usize = 200_000;
/// How far to look in a skipped directory for a source that is worth a mention.
const MAX_SKIPPED_ENTRIES: usize = 2_000;

/// How a file came to be read. If two define one module, the earlier kind wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// On the command line, or in a list.
    Named,
    /// In a directory, or included by another file.
    Found,
    /// Its modules count only where another module uses them.
    Library,
}

#[derive(Debug, Default)]
pub struct Project {
    /// With what the lists add to it.
    pub request: Request,
    pub boundary: Boundary,
    pub sources: Vec<(Origin, PathBuf)>,
    /// The other files of the directories, which a source may include.
    pub others: Vec<PathBuf>,
    pub lists: Vec<PathBuf>,
    /// The `.cst` files that were named. Those of the directories are among `others`.
    pub pin_files: Vec<PathBuf>,
    /// Of the files in which a missing module is looked for.
    pub library_extensions: Vec<String>,
    pub omissions: Vec<Omission>,
    walked: HashSet<PathBuf>,
    links: Vec<PathBuf>,
}

impl Project {
    pub fn of(request: &Request) -> Result<Self> {
        let mut project = Self {
            request: request.clone(),
            boundary: Boundary::of(request.confinement.as_ref()),
            library_extensions: VERILOG.map(String::from).into(),
            ..Self::default()
        };
        for directory in &request.include_directories {
            project.boundary.extend(directory);
        }
        let mut lists = ListReader::default();
        for path in &request.files {
            if has_extension(path, &LISTS) && !path.is_dir() {
                lists.read(path, &mut project)?;
            } else {
                project.add(Origin::Named, path)?;
            }
        }
        lists.finish(&mut project);
        project.follow_links();
        // Sorted, so that the order on the command line changes neither result nor cache key.
        project.sources.sort();
        Ok(project)
    }

    /// Adds a file or a directory that the user named.
    pub fn add(&mut self, origin: Origin, path: &Path) -> Result<()> {
        self.admit(path)?;
        if path.is_dir() {
            self.boundary.extend(path);
            return Ok(self.walk(path)?);
        }
        if has_extension(path, &PIN_FILES) {
            self.pin_files.push(path.into());
            return Ok(());
        }
        self.boundary.extend(directory_of(path));
        self.sources.push((origin, path.into()));
        Ok(self.require_room()?)
    }

    pub fn admit(&self, path: &Path) -> Result<(), DutError> {
        if self.boundary.allows(path) { Ok(()) } else { Err(DutError::Outside(path.into())) }
    }

    fn require_room(&self) -> Result<(), DutError> {
        let entries = self.others.len() + self.walked.len() + self.links.len();
        if self.sources.len() > MAX_FILES {
            Err(DutError::TooManyFiles { most: MAX_FILES })
        } else if entries > MAX_ENTRIES {
            Err(DutError::TooManyFiles { most: MAX_ENTRIES })
        } else {
            Ok(())
        }
    }

    fn walk(&mut self, directory: &Path) -> Result<(), DutError> {
        if !self.walked.insert(resolved(directory).unwrap_or(directory.into())) {
            return Ok(());
        }
        let mut entries: Vec<_> = match directory.read_dir() {
            Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
            Err(cause) => {
                self.omissions.push(Omission::unread(directory, cause.kind()));
                return Ok(());
            }
        };
        entries.sort();
        for path in entries {
            let is_directory = path.is_dir();
            if is_hidden(&path) || is_directory && has_extension(&path, &VIVADO_OUTPUTS) {
                if self.boundary.allows(&path) && holds_source(&path) {
                    self.omissions.push(Omission::Skipped(path));
                }
            } else if is_directory && path.is_symlink() {
                self.links.push(path);
            } else if is_directory {
                self.walk(&path)?;
            } else if is_source(&path) {
                self.sources.push((Origin::Found, path));
            } else if has_extension(&path, &HEADERS) {
                self.sources.push((Origin::Library, path));
            } else {
                self.others.push(path);
            }
            self.require_room()?;
        }
        Ok(())
    }

    /// Links come last, so that a file keeps its own name if it has one.
    fn follow_links(&mut self) {
        while let Some(link) = self.links.pop() {
            let (sources, others, links) =
                (self.sources.len(), self.others.len(), self.links.len());
            if !self.boundary.allows(&link) {
                self.omissions.push(Omission::outside(&link));
            } else if let Err(error) = self.walk(&link) {
                self.sources.truncate(sources);
                self.others.truncate(others);
                self.links.truncate(links);
                self.omissions.push(Omission::unread(&link, error));
            }
        }
    }
}

fn is_source(path: &Path) -> bool {
    has_extension(path, &VERILOG) || has_extension(path, &VHDL)
}

fn has_prefix(path: &Path, prefix: &str) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(prefix))
}

fn is_hidden(path: &Path) -> bool {
    has_prefix(path, ".")
}

/// Whether `path` is a source, or a directory with one in it.
fn holds_source(path: &Path) -> bool {
    let mut waiting = vec![path.to_owned()];
    for _ in 0..MAX_SKIPPED_ENTRIES {
        let Some(path) = waiting.pop() else { break };
        // macOS keeps the attributes of `x.v` in `._x.v`.
        if is_source(&path) && !has_prefix(&path, "._") {
            return true;
        } else if !path.is_symlink() && !path.ends_with(".git") {
            let entries = path.read_dir().into_iter().flatten().flatten();
            waiting.extend(entries.take(MAX_SKIPPED_ENTRIES).map(|entry| entry.path()));
        }
    }
    false
}
