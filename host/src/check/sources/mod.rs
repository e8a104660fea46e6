//! The user's files, copied under names of our own so that no path of theirs reaches a script.

mod conditionals;
mod lexer;
mod outline;
mod staging;
mod texts;

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::path::{Path, PathBuf};

pub use lexer::is_identifier;
use outline::{ModuleText, Outline, assignments};
use texts::Texts;

use super::Parameter;
use crate::{Error, Result};

const MAX_FILES: usize = 500;

/// Verilog files with all that they include.
#[derive(Debug)]
pub struct Sources {
    files: Vec<File>,
}

#[derive(Debug)]
struct File {
    /// As the user gave it.
    path: PathBuf,
    text: String,
    outline: Outline,
    /// For each include of the outline, the file that it names, if that was found.
    included: Vec<Option<usize>>,
}

/// A line of one of the user's files.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    file: usize,
    path: String,
    pub line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.path, self.line)
    }
}

impl Sources {
    pub fn read(paths: &[PathBuf], include_directories: &[PathBuf]) -> Result<Self> {
        // Which branches are dead is known only once every file that may define a macro is read.
        let mut texts = Texts::default();
        Self::gather(paths, include_directories, &mut texts)?;
        texts.drop_dead_branches();
        let sources = Self::gather(paths, include_directories, &mut texts)?;
        sources.refuse_duplicates()?;
        Ok(sources)
    }

    fn gather(
        paths: &[PathBuf],
        include_directories: &[PathBuf],
        texts: &mut Texts,
    ) -> Result<Self> {
        let mut sources = Self { files: Vec::new() };
        // Sorted, so that the order on the command line changes neither result nor cache key.
        let mut paths: Vec<_> = paths.iter().collect();
        paths.sort();
        for path in &paths {
            sources.add(path, texts)?;
        }
        let beside = paths.iter().filter_map(|path| path.parent());
        let search: Vec<_> =
            include_directories.iter().map(PathBuf::as_path).chain(beside).collect();

        let mut next = 0;
        while let Some(file) = sources.files.get(next) {
            let includes = file.outline.includes.iter();
            let found: Vec<_> = includes.map(|(_, name)| find(name, &file.path, &search)).collect();
            let added =
                found.iter().map(|path| path.as_ref().map(|p| sources.add(p, texts)).transpose());
            sources.files[next].included = added.collect::<Result<_>>()?;
            next += 1;
        }
        Ok(sources)
    }

    /// A second copy of a text is the same file.
    fn add(&mut self, path: &Path, texts: &mut Texts) -> Result<usize> {
        let text = texts.get(path)?;
        if let Some(index) = self.files.iter().position(|file| file.text == text) {
            return Ok(index);
        }
        if self.files.len() == MAX_FILES {
            let advice = "give only those of the encoder and the decoder";
            return Err(Error::Input(format!("there are over {MAX_FILES} files; {advice}")));
        }
        let outline = Outline::of(text);
        self.files.push(File {
            path: path.into(),
            text: text.into(),
            outline,
            included: Vec::new(),
        });
        Ok(self.files.len() - 1)
    }

    /// Two definitions in one file may be the branches of an `` `ifdef ``.
    fn refuse_duplicates(&self) -> Result<()> {
        let mut seen = HashMap::new();
        for (file, module) in self.placed_modules().filter(|(_, module)| module.has_ports) {
            let place = self.place(file, module.span.start);
            let first = seen.entry(&module.name).or_insert_with(|| place.clone());
            if first.file != file {
                return Err(Error::Input(format!(
                    "module `{}` is defined at {first} and at {place}; give only one of those \
                     files",
                    module.name
                )));
            }
        }
        Ok(())
    }

    /// Every file that was read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().map(|file| file.path.clone()).collect()
    }

    /// The files that have nothing in them.
    pub fn empty_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|file| file.text.trim().is_empty()).map(|file| &*file.path)
    }

    /// The modules that have ports.
    pub fn modules(&self) -> impl Iterator<Item = &ModuleText> {
        self.placed_modules().map(|(_, module)| module).filter(|module| module.has_ports)
    }

    /// Their names, each once, if a script can give them.
    pub fn module_names(&self) -> Vec<&str> {
        let names: BTreeSet<_> = self.modules().map(|module| module.name.as_str()).collect();
        names.into_iter().filter(|name| is_identifier(name)).collect()
    }

    pub fn declares(&self, module: &str, parameter: &Parameter) -> bool {
        self.modules().any(|m| m.name == module && m.parameters.contains(&parameter.name))
    }

    fn placed_modules(&self) -> impl Iterator<Item = (usize, &ModuleText)> {
        let files = self.files.iter().enumerate();
        files.flat_map(|(index, file)| file.outline.modules.iter().map(move |m| (index, m)))
    }

    fn place(&self, file: usize, offset: usize) -> Place {
        let File { path, text, .. } = &self.files[file];
        let line = text[..offset].matches('\n').count() + 1;
        Place { file, path: path.display().to_string(), line }
    }

    /// The first place where `word` stands outside a comment.
    pub fn find_word(&self, word: &str) -> Option<Place> {
        self.files.iter().enumerate().find_map(|(index, file)| {
            let token = lexer::tokens(&file.text).into_iter().find(|token| token.text == word)?;
            Some(self.place(index, token.start))
        })
    }

    /// The lines that assign to `name`, in the module that has the line `within`.
    pub fn lines_assigning(&self, name: &str, within: &Place) -> Vec<usize> {
        let file = &self.files[within.file];
        let line = |offset| self.place(within.file, offset).line;
        let mut spans = file.outline.modules.iter().map(|module| &module.span);
        let Some(span) = spans.find(|span| line(span.end) >= within.line) else {
            return Vec::new();
        };
        let offsets = assignments(&file.text[span.clone()], name);
        let mut lines: Vec<_> = offsets.iter().map(|offset| line(span.start + offset)).collect();
        lines.dedup();
        lines
    }
}

/// Looks beside the including file, in `search`, and in an `include` directory further up.
fn find(name: &str, including: &Path, search: &[&Path]) -> Option<PathBuf> {
    let own = including.parent().unwrap_or(Path::new(""));
    let above = ["", "..", "../.."].map(|up| own.join(up).join("include"));
    let directories = [own].into_iter().chain(search.iter().copied()).chain([Path::new("")]);
    let directories = directories.chain(above.iter().map(PathBuf::as_path));
    directories.map(|directory| directory.join(name)).find(|path| path.is_file())
}
