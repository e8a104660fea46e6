//! Directories and `.f` lists, as the files, include directories and macros that they stand for.

use std::path::{Path, PathBuf};

use super::MAX_FILES;
use crate::Result;
use crate::check::{Define, Request};
use crate::error::DutError;
use crate::io::text;

const MAX_LIST_BYTES: u64 = 1 << 20;
const MAX_NESTING: usize = 16;
/// A home directory or a disk is refused, and not walked to its end.
const MAX_ENTRIES: usize = 50_000;

#[derive(Debug, Default)]
pub struct Project {
    /// Those that the user named.
    pub files: Vec<PathBuf>,
    /// Those in a directory. One that cannot be read is passed over.
    pub found: Vec<PathBuf>,
    /// The `.vh` and `.svh` files in a directory.
    pub headers: Vec<PathBuf>,
    pub lists: Vec<PathBuf>,
    pub include_directories: Vec<PathBuf>,
    pub defines: Vec<Define>,
    entries: usize,
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

impl Project {
    pub fn of(request: &Request) -> Result<Self> {
        let include_directories = request.include_directories.clone();
        let mut project = Self { include_directories, ..Self::default() };
        request.files.iter().try_for_each(|path| project.add(path, 0))?;
        project.defines.extend(request.defines.iter().cloned());
        // Sorted, so that the order on the command line changes neither result nor cache key.
        project.files.sort();
        project.found.sort();
        Ok(project)
    }

    fn add(&mut self, path: &Path, nesting: usize) -> Result<()> {
        if path.is_dir() {
            self.walk(path)
        } else if has_extension(path, &["f"]) {
            self.follow(path, nesting)
        } else {
            self.files.push(path.into());
            Ok(())
        }
    }

    fn walk(&mut self, directory: &Path) -> Result<()> {
        let mut entries: Vec<_> = directory.read_dir().into_iter().flatten().flatten().collect();
        entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        // Vivado keeps netlists there, under the names of the modules that they were made from.
        entries.retain(|entry| !has_extension(&entry.path(), &["sim", "runs", "cache"]));
        entries.sort_by_key(|entry| entry.file_name());
        self.entries += entries.len();
        for entry in entries {
            let path = entry.path();
            if self.found.len() > MAX_FILES || self.entries > MAX_ENTRIES {
                return Err(DutError::TooManyFiles { most: MAX_FILES }.into());
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.walk(&path)?;
            } else if has_extension(&path, &["v", "sv", "vhd", "vhdl"]) && path.is_file() {
                self.found.push(path);
            } else if has_extension(&path, &["vh", "svh"]) {
                self.include_directories.push(directory.into());
                self.include_directories.dedup();
                self.headers.push(path);
            }
        }
        Ok(())
    }

    fn follow(&mut self, list: &Path, nesting: usize) -> Result<()> {
        self.lists.push(list.into());
        for (line, text) in (1..).zip(text::read(list, MAX_LIST_BYTES)?.lines()) {
            let refuse = |entry: &str| DutError::FileList {
                place: format!("{}:{line}", list.display()),
                entry: entry.into(),
            };
            let resolve = |entry: &str| locate(entry, list).ok_or_else(|| refuse(entry));
            if let Some(with_spaces) = locate(text.trim(), list).filter(|it| it.is_file())
                && !has_extension(&with_spaces, &["f"])
            {
                self.files.push(with_spaces);
                continue;
            }
            let is_comment = |word: &&str| word.starts_with("//") || word.starts_with('#');
            let mut words = text.split_whitespace().take_while(|word| !is_comment(word));
            while let Some(word) = words.next() {
                let mut argument = |joined| match joined {
                    "" => words.next().ok_or_else(|| refuse(word)),
                    _ => Ok(joined),
                };
                let parts = |text: &'_ str| {
                    Vec::from_iter(text.split('+').filter(|it| !it.is_empty()).map(String::from))
                };
                if let Some(rest) = word.strip_prefix("+incdir+").or(word.strip_prefix("-I")) {
                    for directory in parts(argument(rest)?) {
                        self.include_directories.push(resolve(&directory)?);
                    }
                } else if let Some(rest) = word.strip_prefix("+define+").or(word.strip_prefix("-D"))
                {
                    for define in parts(argument(rest)?) {
                        self.defines.push(define.parse().map_err(|_| refuse(&define))?);
                    }
                } else if nesting == MAX_NESTING {
                    return Err(refuse(word).into());
                } else if ["-f", "-F"].contains(&word) {
                    self.follow(&resolve(argument("")?)?, nesting + 1)?;
                } else if ["-top", "--top", "--top-module", "-s", "-timescale"].contains(&word) {
                    argument("")?;
                } else if !word.starts_with(['-', '+']) {
                    self.add(&resolve(word)?, nesting + 1)?;
                }
                if self.lists.len() + self.files.len() > 2 * MAX_FILES {
                    return Err(DutError::TooManyFiles { most: MAX_FILES }.into());
                }
            }
        }
        Ok(())
    }
}

/// Tools differ on whether a path starts at the list or at the working directory.
fn locate(entry: &str, list: &Path) -> Option<PathBuf> {
    let expand = |part: &str| match part.strip_prefix('$') {
        Some(name) => std::env::var(name.trim_matches(['{', '}', '(', ')'])).ok(),
        None => Some(part.into()),
    };
    let parts: Option<Vec<_>> = entry.trim_matches('"').split(['/', '\\']).map(expand).collect();
    let path = PathBuf::from(parts?.join("/"));
    [list.parent()?.join(&path), path].into_iter().find(|path| path.exists())
}
