//! Paths, and the boundary around the directories that the user gave.

use std::path::{Path, PathBuf};

use crate::check::Confinement;

#[derive(Debug, Default)]
pub struct Boundary {
    /// With every link resolved.
    directories: Vec<PathBuf>,
    is_strict: bool,
}

impl Boundary {
    pub fn of(confinement: Option<&Confinement>) -> Self {
        let directories = confinement.iter().flat_map(|confinement| &confinement.directories);
        Self {
            directories: directories.filter_map(|path| resolved(path)).collect(),
            is_strict: confinement.is_some(),
        }
    }

    pub fn is_strict(&self) -> bool {
        self.is_strict
    }

    /// Takes in a directory that the user named. A confinement does not grow.
    pub fn extend(&mut self, directory: &Path) {
        if !self.is_strict && !self.contains(directory) {
            self.directories.extend(resolved(directory));
        }
    }

    pub fn contains(&self, path: &Path) -> bool {
        resolved(path).is_some_and(|path| self.directories.iter().any(|own| path.starts_with(own)))
    }

    pub fn allows(&self, path: &Path) -> bool {
        !self.is_strict || self.contains(path)
    }
}

/// `path` with no link and no `..`, if it exists.
pub fn resolved(path: &Path) -> Option<PathBuf> {
    // The parent of a bare file name is empty.
    Path::new(".").join(path).canonicalize().ok()
}

pub fn directory_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let Some(own) = path.extension() else { return false };
    extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
}

/// How far `to` is from the file `from`: the steps up to the directory that they share, then down.
pub fn distance(from: &Path, to: &Path) -> (usize, usize) {
    let (from, to) = (directory_of(from).components(), directory_of(to).components());
    let shared = from.clone().zip(to.clone()).take_while(|(left, right)| left == right).count();
    (from.count() - shared, to.count() - shared)
}
