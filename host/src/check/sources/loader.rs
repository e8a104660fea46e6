//! Reads the files of a project, then those that they include, and those of the libraries they use.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Component, Path, PathBuf};

use super::directives::{Macros, Reference};
use super::file::{File, Target};
use super::lexer::tokens;
use super::paths::{directory_of, distance, has_extension, resolved};
use super::project::{Origin, Project};
use super::{MAX_FILES, Omission};
use crate::Result;
use crate::error::{DutError, InputError};
use crate::io::text;

const MAX_FILE_BYTES: u64 = 4 << 20;
const MAX_TOTAL_BYTES: usize = 256 << 20;

/// The files, and those that could not be read. Only one that the user named is an error.
pub fn load(project: &Project) -> Result<(Vec<File>, Vec<Omission>)> {
    let mut loader = Loader::new(project);
    for (origin, path) in &project.sources {
        if *origin == Origin::Named {
            // It may be a pipe, which is read once and has no real path.
            loader.add(path, *origin)?;
        } else if let Err(reason) = loader.add_if_plain(path, *origin) {
            loader.omissions.push(Omission::unread(path, reason));
        }
    }
    let request = &project.request;
    for name in [&request.top, &request.encoder, &request.decoder].into_iter().flatten() {
        loader.add_from_library(name);
    }
    let mut macros = Macros::default();
    macros.given.extend(request.defines.iter().map(|define| define.name.clone()));
    let mut next = 0;
    while next < loader.files.len() {
        loader.follow(next, &mut macros);
        next += 1;
    }
    let Loader { mut files, omissions, .. } = loader;
    files.iter_mut().for_each(|file| file.draw_outline(&macros));
    let units = files.iter().flat_map(|file| &file.outline.modules);
    let real = units.filter(|unit| !unit.is_stub).map(|unit| unit.name.clone()).collect();
    files.iter_mut().for_each(|file| file.show_models(&macros, &real));
    promote_included(&mut files);
    Ok((files, omissions))
}

struct Loader<'a> {
    project: &'a Project,
    files: Vec<File>,
    omissions: Vec<Omission>,
    bytes: usize,
    by_real_path: HashMap<PathBuf, usize>,
    /// By a hash of their text.
    vhdl_files: HashMap<u64, usize>,
    /// The directories of the files that the user named.
    beside_named: BTreeSet<&'a Path>,
    /// Every file of the directories that were walked.
    by_file_name: HashMap<OsString, Vec<&'a Path>>,
    /// The files of the include directories, by the module that each should hold.
    library: HashMap<String, PathBuf>,
}

impl<'a> Loader<'a> {
    fn new(project: &'a Project) -> Self {
        let mut by_file_name: HashMap<_, Vec<_>> = HashMap::new();
        for path in project.sources.iter().map(|(_, path)| path).chain(&project.others) {
            let name = path.file_name().unwrap_or_default();
            by_file_name.entry(name.into()).or_default().push(path.as_path());
        }
        let named = project.sources.iter().filter(|(origin, _)| *origin == Origin::Named);
        Self {
            project,
            files: Vec::new(),
            omissions: Vec::new(),
            bytes: 0,
            by_real_path: HashMap::new(),
            vhdl_files: HashMap::new(),
            beside_named: named.map(|(_, path)| directory_of(path)).collect(),
            by_file_name,
            library: library(project),
        }
    }

    fn add(&mut self, path: &Path, origin: Origin) -> Result<usize> {
        let real_path = resolved(path).unwrap_or(path.into());
        if let Some(&known) = self.by_real_path.get(&real_path) {
            return Ok(known);
        } else if self.files.len() == MAX_FILES || self.bytes > MAX_TOTAL_BYTES {
            return Err(DutError::TooManyFiles { most: self.files.len() }.into());
        }
        let given = self.project.request.texts.get(path).cloned();
        let text = given.map_or_else(|| read(path), Ok)?;
        let (file, index) = (File::new(path.into(), real_path, origin, text), self.files.len());
        // GHDL gets whole files, and would refuse a second copy of one.
        if file.is_vhdl {
            let mut hasher = DefaultHasher::new();
            file.text.hash(&mut hasher);
            let first = *self.vhdl_files.entry(hasher.finish()).or_insert(index);
            if first != index && self.files[first].text == file.text {
                return Ok(first);
            }
        }
        self.bytes += file.text.len();
        self.by_real_path.insert(file.real_path.clone(), index);
        self.files.push(file);
        Ok(index)
    }

    /// Adds a file that the user did not name, or says why not.
    fn add_if_plain(&mut self, path: &Path, origin: Origin) -> Result<usize, String> {
        if !path.exists() {
            return Err("it is a link to nothing".into());
        } else if !self.project.boundary.allows(path) {
            return Err(super::notes::OUTSIDE.into());
        } else if !path.is_file() {
            // To open a named pipe would wait for ever.
            return Err("it is not a regular file".into());
        }
        self.add(path, origin).map_err(|error| {
            let message = error.to_string();
            message.replace(&format!("cannot read {}: ", path.display()), "")
        })
    }

    fn add_from_library(&mut self, module: &str) {
        if let Some(path) = self.library.remove(module)
            && let Err(reason) = self.add_if_plain(&path, Origin::Library)
        {
            self.omissions.push(Omission::unread(&path, reason));
        }
    }

    /// Adds all that a file may name. Which of its branches are dead is not known yet.
    fn follow(&mut self, index: usize, macros: &mut Macros) {
        if self.files[index].is_vhdl {
            return;
        }
        let (text, user) = (self.files[index].text.clone(), self.files[index].path.clone());
        let tokens = tokens(&text);
        macros.learn(&tokens);
        for reference in Reference::all_in(&tokens) {
            let Some(path) = self.find(&reference.name, &user) else { continue };
            let target = match reference.names_source() {
                true => match self.add_if_plain(&path, Origin::Library) {
                    Ok(file) => Target::Source(file),
                    Err(reason) => Target::Unreadable(reason),
                },
                false => Target::Data(path),
            };
            self.files[index].targets.insert(reference.name, target);
        }
        if !self.library.is_empty() {
            tokens.iter().for_each(|token| self.add_from_library(token.text));
        }
    }

    /// The file that `user` calls `name`. docs/check-files.md has the order.
    fn find(&self, name: &str, user: &Path) -> Option<PathBuf> {
        let is_there =
            |path: &PathBuf| path.exists() && !path.is_dir() && self.project.boundary.allows(path);
        let own = directory_of(user);
        let given = self.project.request.include_directories.iter().map(PathBuf::as_path);
        let near = [own].into_iter().chain(given).chain(self.beside_named.iter().copied());
        let above = ["", "..", "../.."].map(|up| own.join(up).join("include"));
        let far = [PathBuf::new()].into_iter().chain(above);
        (near.map(|directory| directory.join(name)))
            .chain(self.nearest_called(name, user))
            .chain(far.map(|directory| directory.join(name)))
            .find(is_there)
    }

    /// The file of the project that is nearest to `user`, among those whose path ends in `name`.
    fn nearest_called(&self, name: &str, user: &Path) -> Option<PathBuf> {
        let path = Path::new(name);
        // An absolute path is that of the author's machine.
        let is_absolute = name.starts_with('/') || name.contains(":/");
        let ending: PathBuf = match is_absolute {
            true => path.file_name()?.into(),
            false => {
                path.components().filter(|part| matches!(part, Component::Normal(_))).collect()
            }
        };
        let fitting = self.by_file_name.get(path.file_name()?)?.iter();
        let fitting = fitting.filter(|path| path.ends_with(&ending));
        fitting.min_by_key(|path| distance(user, path)).map(|path| path.into())
    }
}

/// As in Verilator, the first directory that has a file for a module wins.
fn library(project: &Project) -> HashMap<String, PathBuf> {
    let extensions: Vec<_> = project.library_extensions.iter().map(String::as_str).collect();
    let mut library = HashMap::new();
    let directories = project.request.include_directories.iter();
    for directory in directories.filter(|directory| project.boundary.allows(directory)) {
        let entries = directory.read_dir().into_iter().flatten().flatten();
        let paths: BTreeSet<_> = entries.map(|entry| entry.path()).collect();
        for path in paths.into_iter().filter(|path| has_extension(path, &extensions)) {
            let module = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            library.entry(module).or_insert(path);
        }
    }
    library
}

/// What a file of the project includes is a part of the project, and no library.
fn promote_included(files: &mut [File]) {
    let mut waiting: Vec<_> = (0..files.len()).collect();
    while let Some(user) = waiting.pop() {
        let included: Vec<_> = files[user].includes().map(|(_, file)| file).collect();
        for file in included {
            if files[user].origin != Origin::Library && files[file].origin == Origin::Library {
                files[file].origin = Origin::Found;
                waiting.push(file);
            }
        }
    }
}

pub fn read(path: &Path) -> Result<String, InputError> {
    // Text pasted from a web page or a PDF has no-break spaces.
    Ok(text::read(path, MAX_FILE_BYTES)?.replace('\u{a0}', " "))
}
