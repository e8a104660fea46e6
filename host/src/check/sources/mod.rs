//! The user's files: what they declare, and what each module needs from the others.
//!
//! 1. `project` and `file_list` turn a request into paths, and `loader` reads them.
//! 2. `directives` and `outline` find what each `file` declares, and `index` who uses what.
//! 3. For one module, `selection` takes the least that compiles it, and `staging` copies that under
//!    names of our own, so that no path of the user's reaches a script.
//! 4. `messages` leads from a tool's words back to the user's lines, and `notes` says what was
//!    left out.

mod directives;
mod file;
mod file_list;
mod index;
mod lexer;
mod lint;
mod listing;
mod loader;
mod messages;
mod notes;
mod outline;
mod paths;
mod project;
mod selection;
mod simulation;
mod staging;
mod structs;
mod vhdl;
mod watch;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use file::{File, Target};
use index::{Index, UnitId};
pub use lexer::is_identifier;
pub use listing::Listing;
pub use messages::Place;
use notes::Omission;
use outline::{ModuleText, assignments};
use project::Project;
use selection::{Selection, Selector};
pub use staging::{Lessons, Staged};
use staging::{Stager, safe_name};
pub use structs::MEMBER;
pub use vhdl::{Encoding, Header, Leaf, Reading, Simulated, Simulation};
pub use watch::Watch;

use super::findings::{Findings, Id};
use super::{Parameter, Request};
use crate::Result;
use crate::error::{Choice, DutError};

const MAX_FILES: usize = 20_000;

/// Verilog and VHDL files, with all that they include.
///
/// A module is known by its name. If the files have several versions of it, they are `name@1`,
/// `name@2` and so on.
#[derive(Debug)]
pub struct Sources {
    project: Project,
    files: Vec<File>,
    index: Index,
}

impl Sources {
    pub fn read(request: &Request) -> Result<Self> {
        let mut project = Project::of(request)?;
        let (mut files, unread) = loader::load(&project)?;
        project.omissions.extend(unread);
        let Request { top, encoder, decoder, .. } = &project.request;
        let chosen: Vec<_> =
            [top, encoder, decoder].into_iter().flatten().map(|name| &**name).collect();
        let index = Index::of(&mut files, &chosen);
        let mut sources = Self { project, files, index };
        sources.pass_over_testbench(request);
        Ok(sources)
    }

    /// The top of a list is often a testbench. That chooses no core, and has parameters of its own.
    fn pass_over_testbench(&mut self, given: &Request) {
        let Some(top) = self.request().top.clone().filter(|_| given.top.is_none()) else { return };
        if self.index.called(&top).iter().any(|&unit| self.text(unit).has_ports) {
            return;
        }
        let is_known = |parameter: &Parameter| {
            given.parameters.contains(parameter)
                || self.modules().any(|module| self.declares(&module.name, parameter))
        };
        let (known, unknown): (_, Vec<_>) =
            self.request().parameters.iter().cloned().partition(is_known);
        let Project { request, omissions, .. } = &mut self.project;
        (request.top, request.parameters) = (None, known);
        omissions.push(Omission::Option(format!("--top-module {top}")));
        omissions
            .extend(unknown.iter().map(|parameter| Omission::Option(format!("-G{parameter}"))));
    }

    /// The request, with the top, the parameters and the macros that its lists add.
    pub fn request(&self) -> &Request {
        &self.project.request
    }

    /// What was ignored or could not be read, and what else is worth a word about the files of the
    /// modules `used`.
    pub fn findings(&self, used: &[&str]) -> Findings {
        notes::about(self, &used.iter().filter_map(|name| self.unit(name)).collect::<Vec<_>>())
    }

    /// The pin files that were named, or else those in the directories.
    pub fn pin_files(&self) -> Vec<PathBuf> {
        let Project { pin_files, others, boundary, .. } = &self.project;
        let is_pin_file = |path: &&PathBuf| {
            paths::has_extension(path, &project::PIN_FILES)
                && path.is_file()
                && boundary.allows(path)
        };
        match self.has_named_pin_files() {
            true => pin_files.clone(),
            false => others.iter().filter(is_pin_file).cloned().collect(),
        }
    }

    pub fn has_named_pin_files(&self) -> bool {
        !self.project.pin_files.is_empty()
    }

    /// Every file that was read.
    pub fn paths(&self) -> Vec<PathBuf> {
        let targets = self.files.iter().flat_map(|file| file.targets.values());
        let data: BTreeSet<_> = targets.filter_map(Target::data).collect();
        let sources = self.files.iter().map(|file| &file.path);
        sources.chain(&self.project.lists).chain(data).cloned().collect()
    }

    /// Why there is no module to test.
    pub fn emptiness(&self) -> DutError {
        let missing = self.files.iter().enumerate().find_map(|(number, file)| {
            let mut includes =
                file.directives.references.iter().filter(|name| name.include.is_some());
            let include = includes.find(|include| !file.targets.contains_key(&include.name))?;
            let place = self.place(number, include.string.start);
            Some(format!("  {place}: '{}': No such file", include.name))
        });
        match (messages::unread_files(self).or(missing), self.empty_files().next()) {
            (Some(errors), _) => DutError::Compile { errors, choices: Vec::new() },
            (_, Some(empty)) => DutError::EmptyFile(empty.into()),
            _ => DutError::NoModule,
        }
    }

    /// The files that have nothing in them.
    pub fn empty_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|file| file.text.trim().is_empty()).map(|file| &*file.path)
    }

    /// The modules that have ports, in the order of their names.
    pub fn modules(&self) -> impl Iterator<Item = &ModuleText> {
        let modules = self.index.labelled.values().map(|&unit| self.text(unit));
        modules.filter(|module| !module.name.starts_with('`'))
    }

    pub fn module_names(&self) -> Vec<&str> {
        self.modules().map(|module| module.name.as_str()).collect()
    }

    /// The spelling of the module that the user calls `name`.
    pub fn module_called(&self, name: &str) -> Result<&str, DutError> {
        let spelt = name.trim().trim_start_matches('\\');
        if let Some(unit) = self.unit(spelt) {
            return Ok(&self.text(unit).name);
        }
        let namesakes = self.index.called(spelt).iter().copied();
        let versions: Vec<_> = namesakes.filter(|&unit| self.label(unit) == Some(unit)).collect();
        Err(match versions[..] {
            [first, second, ..] => self.two_versions(first, first, second),
            _ => {
                let known = self.module_names().into_iter().map(String::from).collect();
                DutError::NoSuch { kind: "module", name: name.into(), known }
            }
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

    /// Whether module `outer` is `inner`, or may instantiate it.
    pub fn uses(&self, outer: &str, inner: &str) -> bool {
        let units = self.unit(outer).zip(self.unit(inner));
        units.is_some_and(|(outer, inner)| self.index.uses(outer, inner))
    }

    /// `module`, and every module that it may instantiate.
    pub fn parts(&self, module: &str) -> BTreeSet<&str> {
        let units = self.unit(module).into_iter().flat_map(|unit| self.index.closure(unit));
        units.filter_map(|&unit| self.label(unit)).map(|unit| &*self.text(unit).name).collect()
    }

    /// The first place where `word` stands outside a comment.
    pub fn find_word(&self, word: &str) -> Option<Place> {
        let mut files = self.files.iter().enumerate().filter(|(_, file)| file.text.contains(word));
        files.find_map(|(number, file)| {
            let token = lexer::tokens(&file.text).into_iter().find(|token| token.text == word)?;
            Some(self.place(number, token.start))
        })
    }

    /// The module that has the line `place`.
    pub fn module_at(&self, place: &Place) -> Option<&str> {
        let file = &self.files[place.file];
        let rank = file
            .outline
            .modules
            .iter()
            .rposition(|module| file.line(module.span.start) <= place.line)?;
        Some(&self.text(self.label(self.index.at(place.file, rank))?).name)
    }

    /// The lines that assign to `name`, in the module that has the line `within`.
    pub fn lines_assigning(&self, name: &str, within: &Place) -> Vec<usize> {
        let file = &self.files[within.file];
        let mut spans = file.outline.modules.iter().map(|module| &module.span);
        let Some(span) = spans.find(|span| !file.is_vhdl && file.line(span.end) >= within.line)
        else {
            return Vec::new();
        };
        let offsets = assignments(file.code(span), name);
        let mut lines: Vec<_> =
            offsets.iter().map(|offset| file.line(span.start + offset)).collect();
        lines.dedup();
        lines
    }

    /// Where a simulator and synthesis differ, in `module` and in all that it uses.
    pub fn lints(&self, module: &str) -> Vec<(Id, Place, String)> {
        let mut lints = Vec::new();
        for &unit in self.unit(module).into_iter().flat_map(|unit| self.index.closure(unit)) {
            let (number, text) = (self.index.units[unit].file, self.text(unit));
            if text.has_ports && !self.files[number].is_vhdl {
                let tokens = lexer::tokens(self.files[number].code(&text.span));
                for (id, offset, message) in lint::lints_in(&tokens) {
                    lints.push((id, self.place(number, text.span.start + offset), message));
                }
            }
        }
        lints
    }

    /// Copies of the Verilog that `top` needs, all in `directory`.
    pub fn stage(&self, top: &str, lessons: &Lessons, directory: &str) -> Result<Staged, DutError> {
        let unit = self.unit(top).ok_or(DutError::NoModule)?;
        let selection = self.select(unit, lessons);
        if let Some((first, second)) = selection.conflict {
            return Err(self.two_versions(unit, first, second));
        } else if let Some(errors) = messages::endless_include(self, &selection) {
            return Err(DutError::Compile { errors, choices: Vec::new() });
        }
        Ok(Stager { sources: self, selection, lessons, directory }.stage())
    }

    /// The VHDL entities that have to be converted for `top`.
    pub fn entities_for(&self, top: &str) -> Vec<&str> {
        let is_outermost = |entity: &&str| {
            self.is_vhdl(entity) && (*entity == top || self.is_used_by_verilog(entity))
        };
        self.parts(top).into_iter().filter(is_outermost).collect()
    }

    /// What a script calls `module`.
    pub fn script_name(&self, module: &str) -> String {
        let name = self.unit(module).map_or(module, |unit| &self.index.units[unit].name);
        // An entity may have the name of a keyword of Verilog.
        let is_renamed = self.is_vhdl(module) && !self.is_used_by_verilog(name);
        safe_name(name) + if is_renamed { "_entity" } else { "" }
    }

    fn is_used_by_verilog(&self, entity: &str) -> bool {
        self.unit(entity).is_some_and(|unit| self.index.units[unit].is_used_by_verilog)
    }

    fn select(&self, top: UnitId, lessons: &Lessons) -> Selection {
        let given = self.request().defines.iter().map(|define| define.name.as_str()).collect();
        let (files, index, bad_guesses) = (&self.files[..], &self.index, &lessons.bad_guesses);
        Selector { files, index, given, bad_guesses }.select(top)
    }

    /// Offers the files of `top` with each of two versions of a module.
    fn two_versions(&self, top: UnitId, first: UnitId, second: UnitId) -> DutError {
        let name = &self.index.units[first].name;
        let home = |&unit: &UnitId| self.index.units[unit].file;
        let rivals: BTreeSet<_> = self.index.called(name).iter().map(home).collect();
        let choice = |kept: UnitId| {
            let mut files = self.select(top, &Lessons::default()).all_files(&self.index);
            files.retain(|file| !rivals.contains(file));
            files.extend(self.select(kept, &Lessons::default()).all_files(&self.index));
            let paths = files.into_iter().map(|file| self.files[file].path.clone());
            Choice { files: Some(paths.collect()), ..Choice::default() }
        };
        let [one, other] = [first, second].map(|unit| self.place_of(unit));
        DutError::Ambiguous {
            reason: format!("module `{name}` is defined at {one} and at {other}"),
            choices: match home(&first) == home(&second) {
                true => Vec::new(),
                false => vec![choice(first), choice(second)],
            },
        }
    }

    fn unit(&self, module: &str) -> Option<UnitId> {
        self.index.module(module, &self.files)
    }

    /// The one of the copies of `unit` that is among the modules, if any is.
    fn label(&self, unit: UnitId) -> Option<UnitId> {
        let original = self.index.original(unit);
        self.unit(&self.text(original).name).filter(|&labelled| labelled == original)
    }

    fn text(&self, unit: UnitId) -> &ModuleText {
        self.index.text(unit, &self.files)
    }

    /// The module of that name, and its file.
    fn definition(&self, module: &str) -> Option<(usize, &ModuleText)> {
        self.unit(module).map(|unit| (self.index.units[unit].file, self.text(unit)))
    }

    fn place(&self, file: usize, offset: usize) -> Place {
        let own = &self.files[file];
        Place { file, path: own.path.display().to_string(), line: own.line(offset) }
    }

    fn place_of(&self, unit: UnitId) -> Place {
        self.place(self.index.units[unit].file, self.text(unit).span.start)
    }

    /// Reads the first `file:line` of a tool's message, and returns the rest of the message too.
    pub fn locate<'a>(&self, message: &'a str) -> Option<(Place, &'a str)> {
        messages::locate(self, message)
    }

    /// The lines of `log` that have a place and, by `message`, an error, each with its source line.
    pub fn errors_in(&self, log: &str, message: fn(&str) -> Option<&str>) -> Option<String> {
        messages::errors_in(self, log, message)
    }

    /// Why `staged` did not compile, if its files show that better than the compiler does.
    pub fn plain_cause(&self, staged: &Staged) -> Option<String> {
        messages::unclosed_unit(self, &staged.selection)
    }

    /// `sentence`, as an error at the start of `module`.
    pub fn error_at(&self, module: &str, sentence: &str) -> String {
        let place = self.unit(module).map(|unit| format!("{}: ", self.place_of(unit)));
        format!("  {}{sentence}", place.unwrap_or_default())
    }
}
