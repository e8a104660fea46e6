//! The user's files, copied under names of our own so that no path of theirs reaches a script.

mod conditionals;
mod lexer;
mod lint;
mod outline;
mod project;
mod shadows;
mod staging;
mod structs;
mod texts;
mod vhdl;

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

pub use lexer::is_identifier;
use outline::{ModuleText, Outline, assignments};
use project::{Project, has_extension};
pub use structs::MEMBER;
use texts::Texts;

use super::{Parameter, Request};
use crate::Result;
use crate::error::{Choice, DutError};

const MAX_FILES: usize = 500;

/// Verilog and VHDL files, with all that they include.
#[derive(Debug)]
pub struct Sources {
    project: Project,
    files: Vec<File>,
}

#[derive(Debug)]
struct File {
    /// As the user gave it.
    path: PathBuf,
    text: String,
    is_vhdl: bool,
    outline: Outline,
    /// For each include of the outline, the file that it names, if that was found.
    included: Vec<Option<usize>>,
}

/// A line of one of the user's files.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    file: usize,
    pub path: String,
    pub line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.path, self.line)
    }
}

impl Sources {
    pub fn read(request: &Request) -> Result<Self> {
        let mut sources = Self { project: Project::of(request)?, files: Vec::new() };
        // Which branches are dead is known only once every file that may define a macro is read.
        let mut texts = Texts::default();
        sources.gather(&mut texts)?;
        texts.drop_dead_branches(&sources.project.defines);
        sources.gather(&mut texts)?;
        Ok(sources)
    }

    fn gather(&mut self, texts: &mut Texts) -> Result<()> {
        let Project { files, found, headers, include_directories, .. } = &self.project;
        let mut paths = files.clone();
        paths.extend(found.iter().filter(|path| texts.get(path).is_ok()).cloned());
        // A package may lie in a header that no file includes.
        let has_package = |text: &str| !Outline::of(text).packages.is_empty();
        paths.extend(headers.iter().filter(|it| texts.get(it).is_ok_and(has_package)).cloned());
        let beside = paths.iter().filter_map(|path| Some(path.parent()?.into()));
        let mut search: Vec<_> = include_directories.iter().cloned().chain(beside).collect();
        search.dedup();
        let shadows = shadows::among(&paths, texts);
        paths.retain(|path| files.contains(path) || !shadows.contains(path));
        self.files.clear();
        for path in &paths {
            self.add(path, texts)?;
        }

        let mut next = 0;
        while let Some(file) = self.files.get(next) {
            let includes = file.outline.includes.iter();
            let found: Vec<_> = includes.map(|(_, name)| find(name, &file.path, &search)).collect();
            let added =
                found.iter().map(|path| path.as_ref().map(|p| self.add(p, texts)).transpose());
            self.files[next].included = added.collect::<Result<_>>()?;
            next += 1;
        }
        Ok(())
    }

    /// A second copy of a text is the same file.
    fn add(&mut self, path: &Path, texts: &mut Texts) -> Result<usize> {
        let text = texts.get(path)?;
        if let Some(index) = self.files.iter().position(|file| file.text == text) {
            return Ok(index);
        }
        if self.files.len() == MAX_FILES {
            return Err(DutError::TooManyFiles { most: MAX_FILES }.into());
        }
        let is_vhdl = has_extension(path, &["vhd", "vhdl"]);
        let outline = if is_vhdl { vhdl::outline(text) } else { Outline::of(text) };
        let (path, text) = (path.into(), text.into());
        self.files.push(File { path, text, is_vhdl, outline, included: Vec::new() });
        Ok(self.files.len() - 1)
    }

    /// Refuses two versions of a module that `tops` need. In one file they may be under `` `ifdef ``.
    pub fn require_one_version(&self, tops: &[&str]) -> Result<(), DutError> {
        for (first, module) in self.needed_by(tops).iter().filter_map(|name| self.definition(name))
        {
            let is_other_version = |(file, other): &(usize, &ModuleText)| {
                *file != first && other.name == module.name && other.digest != module.digest
            };
            let Some((second, other)) = self.placed_modules().find(is_other_version) else {
                continue;
            };
            let places = [(first, module), (second, other)]
                .map(|(file, it)| self.place(file, it.span.start));
            let choice = |kept: usize| {
                let is_rival = |index| {
                    index != kept
                        && self.placed_modules().any(|it| it.0 == index && it.1.name == module.name)
                };
                let needed = self.needed_by(tops);
                let is_needed = |file: &File| {
                    let modules = &file.outline.modules;
                    modules.is_empty() || modules.iter().any(|it| needed.contains(&*it.name))
                };
                let files = self
                    .files
                    .iter()
                    .enumerate()
                    .filter(|(at, it)| !is_rival(*at) && is_needed(it));
                Choice {
                    files: Some(files.map(|(_, it)| it.path.clone()).collect()),
                    ..Choice::default()
                }
            };
            let reason = format!(
                "module `{}` is defined at {} and at {}",
                module.name, places[0], places[1]
            );
            return Err(DutError::Ambiguous {
                reason,
                choices: [first, second].map(choice).into(),
            });
        }
        Ok(())
    }

    /// Every file that was read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().map(|file| &file.path).chain(&self.project.lists).cloned().collect()
    }

    /// Why there is no module to test.
    pub fn emptiness(&self) -> DutError {
        let missing = self.files.iter().enumerate().find_map(|(index, file)| {
            let mut includes = file.outline.includes.iter().zip(&file.included);
            let ((span, name), _) = includes.find(|(_, found)| found.is_none())?;
            Some(format!("  {}: '{name}': No such file", self.place(index, span.start)))
        });
        match (missing, self.empty_files().next()) {
            (Some(errors), _) => DutError::Compile { errors, choices: Vec::new() },
            (_, Some(empty)) => DutError::EmptyFile(empty.into()),
            _ => DutError::NoModule,
        }
    }

    /// The files that have nothing in them.
    pub fn empty_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|file| file.text.trim().is_empty()).map(|file| &*file.path)
    }

    /// The modules that have ports.
    pub fn modules(&self) -> impl Iterator<Item = &ModuleText> {
        self.placed_modules().map(|(_, module)| module).filter(|module| module.has_ports)
    }

    /// Their names, each once.
    pub fn module_names(&self) -> Vec<&str> {
        let names: BTreeSet<_> = self.modules().map(|module| module.name.as_str()).collect();
        names.into_iter().filter(|name| !name.starts_with('`')).collect()
    }

    /// The spelling of the module that the user calls `name`.
    pub fn module_called(&self, name: &str) -> Result<&str, DutError> {
        let found = self.definition(name.trim().trim_start_matches('\\'));
        found.map(|(_, module)| module.name.as_str()).ok_or_else(|| {
            let known = self.module_names().into_iter().map(String::from).collect();
            DutError::NoSuch { kind: "module", name: name.into(), known }
        })
    }

    pub fn is_vhdl(&self, module: &str) -> bool {
        self.definition(module).is_some_and(|(file, _)| self.files[file].is_vhdl)
    }

    pub fn declares(&self, module: &str, Parameter { name, .. }: &Parameter) -> bool {
        self.definition(module).is_some_and(|(file, module)| {
            module.parameters.iter().any(|own| self.files[file].spells(own, name))
        })
    }

    /// The first module of that name, and its file.
    fn definition(&self, name: &str) -> Option<(usize, &ModuleText)> {
        let mut modules = self.placed_modules();
        modules.find(|(file, it)| it.has_ports && self.files[*file].spells(&it.name, name))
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
        self.files.iter().enumerate().filter(|it| it.1.text.contains(word)).find_map(
            |(index, file)| {
                let token =
                    lexer::tokens(&file.text).into_iter().find(|token| token.text == word)?;
                Some(self.place(index, token.start))
            },
        )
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

impl File {
    fn spells(&self, own: &str, name: &str) -> bool {
        own == name || self.is_vhdl && own.eq_ignore_ascii_case(name)
    }
}

/// Looks beside the including file, in `search`, and in an `include` directory further up.
fn find(name: &str, including: &Path, search: &[PathBuf]) -> Option<PathBuf> {
    let own = including.parent().unwrap_or(Path::new(""));
    let above = ["", "..", "../.."].map(|up| own.join(up).join("include"));
    let directories =
        [own].into_iter().chain(search.iter().map(PathBuf::as_path)).chain([Path::new("")]);
    let directories = directories.chain(above.iter().map(PathBuf::as_path));
    directories.map(|directory| directory.join(name)).find(|path| path.is_file())
}
