//! `.f` lists, with the options of Verilator, slang and Icarus that decide what is compiled.

mod words;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use words::Word;

use super::paths::{directory_of, has_extension, resolved};
use super::project::{HEADERS, LISTS, Origin, Project, VERILOG, VHDL};
use super::{MAX_FILES, Omission};
use crate::Result;
use crate::check::{Define, Parameter};
use crate::error::DutError;
use crate::io::text;

const MAX_LIST_BYTES: u64 = 4 << 20;
/// Verilator takes these beside the sources: its settings, and the C++ of a testbench.
const NOT_HARDWARE: [&str; 10] = ["vlt", "c", "cc", "cpp", "cxx", "h", "hpp", "o", "a", "so"];

/// What an option's value is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Source(Origin),
    /// Its paths start at the working directory.
    List,
    /// Its paths start at the list.
    RelativeList,
    /// For includes and for missing modules. Verilator does not tell the two apart.
    Directory,
    Extension,
    Define,
    Undefine,
    Parameter,
    Top,
}

/// Each option has one dash here, and may have two. One that starts with `+` takes several values.
const OPTIONS: [(&str, Meaning); 10] = [
    ("-FI", Meaning::Source(Origin::Named)),
    ("-v -libfile", Meaning::Source(Origin::Library)),
    ("-f -file", Meaning::List),
    ("-F", Meaning::RelativeList),
    ("-I -y -incdir -libdir -include-directory -isystem +incdir+ +libdir+", Meaning::Directory),
    ("-Y -libext +libext+", Meaning::Extension),
    ("-D -define -define-macro +define+", Meaning::Define),
    ("-U -undefine-macro", Meaning::Undefine),
    ("-G -P -pvalue+ +parameter+", Meaning::Parameter),
    ("-top -top-module -s", Meaning::Top),
];

/// Gathers the settings of all lists. A later one replaces an earlier one, as it does in the tools.
#[derive(Default)]
pub struct ListReader {
    defines: Vec<Define>,
    parameters: Vec<Parameter>,
    tops: Vec<String>,
    /// The lists that are being read, the outermost first.
    open: Vec<PathBuf>,
}

/// A list that is being read.
struct List<'a> {
    path: &'a Path,
    /// Where a relative path may start, the likeliest first.
    bases: Vec<&'a Path>,
    line: usize,
}

impl ListReader {
    /// Nothing says for which of `-f` and `-F` it was written.
    pub fn read(&mut self, path: &Path, project: &mut Project) -> Result<()> {
        self.follow(path, Meaning::RelativeList, project)
    }

    /// Adds the settings to the request. What the request has already comes first.
    pub fn finish(mut self, project: &mut Project) {
        let request = &mut project.request;
        self.defines.append(&mut request.defines);
        request.defines = self.defines;
        for parameter in self.parameters {
            if request.parameters.iter().all(|given| given.name != parameter.name) {
                request.parameters.push(parameter);
            }
        }
        match &self.tops[..] {
            [top] if request.top.is_none() => request.top = Some(top.clone()),
            tops => {
                let others = tops.iter().filter(|top| request.top.as_ref() != Some(top));
                let options = others.map(|top| Omission::Option(format!("--top-module {top}")));
                project.omissions.extend(options);
            }
        }
    }

    fn follow(&mut self, path: &Path, kind: Meaning, project: &mut Project) -> Result<()> {
        project.admit(path)?;
        project.boundary.extend(directory_of(path));
        project.lists.push(path.into());
        if project.lists.len() > MAX_FILES {
            return Err(DutError::TooManyFiles { most: MAX_FILES }.into());
        }
        let text = text::read(path, MAX_LIST_BYTES)?;
        // A list inside another is often written for the directory of the outermost.
        let outermost = self.open.first().cloned().unwrap_or(path.into());
        let mut bases = vec![directory_of(path), Path::new(""), directory_of(&outermost)];
        if kind == Meaning::List {
            bases.rotate_left(1);
        }
        let mut list = List { path, bases, line: 0 };
        let mut words = list.words(&text, project);
        self.open.push(path.into());
        while let Some(word) = words.pop_front() {
            list.line = word.line;
            self.take(&word.text, &mut words, &list, project)?;
        }
        self.open.pop();
        Ok(())
    }

    /// Acts on `word`, and on its value if that is the next of `rest`.
    fn take(
        &mut self,
        word: &str,
        rest: &mut VecDeque<Word>,
        list: &List<'_>,
        project: &mut Project,
    ) -> Result<()> {
        if let Some((meaning, mut values)) = option(word) {
            if values.is_empty() {
                values.push(rest.pop_front().ok_or_else(|| list.refusal(word))?.text);
            }
            return values.iter().try_for_each(|value| self.apply(meaning, value, list, project));
        }
        if word.starts_with(['-', '+']) {
            let mut ignored = word.to_owned();
            let takes_value = word.starts_with('-') && !word.contains('=');
            if takes_value && rest.front().is_some_and(|next| is_value(&next.text)) {
                ignored.extend(rest.pop_front().map(|value| format!(" {}", value.text)));
            }
            project.omissions.push(Omission::Option(ignored));
            Ok(())
        } else if has_extension(Path::new(word), &NOT_HARDWARE) {
            project.omissions.push(Omission::Option(word.into()));
            Ok(())
        } else if has_extension(Path::new(word), &LISTS) {
            self.apply(Meaning::RelativeList, word, list, project)
        } else {
            self.apply(Meaning::Source(Origin::Named), word, list, project)
        }
    }

    fn apply(
        &mut self,
        meaning: Meaning,
        value: &str,
        list: &List<'_>,
        project: &mut Project,
    ) -> Result<()> {
        match meaning {
            Meaning::Source(origin) => {
                for path in list.locate(value, project)? {
                    project.add(origin, &path)?;
                }
            }
            Meaning::List | Meaning::RelativeList => {
                for path in list.locate(value, project)? {
                    let is_open = self.open.iter().any(|open| resolved(open) == resolved(&path));
                    if is_open || !path.is_file() {
                        return Err(list.refusal(value).into());
                    }
                    self.follow(&path, meaning, project)?;
                }
            }
            Meaning::Directory => match list.locate(value, project) {
                Ok(directories) => {
                    directories.iter().for_each(|directory| project.boundary.extend(directory));
                    project.request.include_directories.extend(directories);
                }
                // The tools go on without it.
                Err(_) => project.omissions.push(Omission::Option(format!("-I {value}"))),
            },
            Meaning::Extension => project.library_extensions.push(value.replace('.', "")),
            Meaning::Define => self.defines.push(value.parse().map_err(|_| list.refusal(value))?),
            Meaning::Undefine => self.defines.retain(|define| define.name != value),
            Meaning::Parameter => {
                // Icarus writes `top.NAME=VALUE`.
                let name = value.split('=').next().unwrap_or_default();
                let own = &value[name.find('.').map_or(0, |dot| dot + 1)..];
                let parameter: Parameter = own.parse().map_err(|_| list.refusal(value))?;
                self.parameters.retain(|earlier| earlier.name != parameter.name);
                self.parameters.push(parameter);
            }
            Meaning::Top if self.tops.iter().any(|top| top == value) => {}
            Meaning::Top => self.tops.push(value.into()),
        }
        Ok(())
    }
}

impl List<'_> {
    fn words(&self, text: &str, project: &Project) -> VecDeque<Word> {
        // People write a path with spaces on a line of its own, and no quotes.
        let quoted = |line: &str| {
            let is_spaced = line.trim().contains(' ') && !line.trim().starts_with("//");
            let paths = is_spaced.then(|| self.locate(line.trim(), project).ok()).flatten();
            if paths.is_some() { format!("\"{}\"\n", line.trim()) } else { format!("{line}\n") }
        };
        let mut words = words::split(&text.lines().map(quoted).collect::<String>());
        // A confined list may not read the environment, which an error message would show.
        if !project.boundary.is_strict() {
            for word in &mut words {
                word.text = words::expanded(&word.text, |name| std::env::var(name).ok());
            }
        }
        words.into()
    }

    /// The paths that `entry` stands for. There is at least one.
    fn locate(&self, entry: &str, project: &Project) -> Result<Vec<PathBuf>, DutError> {
        let pattern = PathBuf::from(entry.replace('\\', "/"));
        for base in &self.bases {
            let mut paths = words::matching(base, &pattern, |path| project.boundary.allows(path));
            paths.retain(|path| project.boundary.allows(path) && path.parent().is_some());
            if !paths.is_empty() {
                return Ok(paths);
            }
        }
        Err(self.refusal(entry))
    }

    fn refusal(&self, entry: &str) -> DutError {
        let place = format!("{}:{}", self.path.display(), self.line);
        DutError::FileList { place, entry: entry.into() }
    }
}

/// The meaning of an option that is known, and the values that are joined to it.
fn option(word: &str) -> Option<(Meaning, Vec<String>)> {
    let word = word.strip_prefix('-').filter(|rest| rest.starts_with('-')).unwrap_or(word);
    for (names, meaning) in OPTIONS {
        for name in names.split(' ') {
            let Some(rest) = word.strip_prefix(name) else { continue };
            // `-GK=8` has a value, and `-sv` is another option than `-s`.
            let values = if rest.is_empty() {
                Vec::new()
            } else if name.starts_with('+') {
                rest.split('+').filter(|value| !value.is_empty()).collect()
            } else if let Some(value) = rest.strip_prefix('=') {
                vec![value]
            } else if ["-I", "-D", "-U", "-G", "-pvalue+"].contains(&name)
                || name == "-P" && rest.contains('=')
                || name == "-y" && rest.contains(['/', '.'])
            {
                vec![rest]
            } else {
                continue;
            };
            return Some((meaning, values.into_iter().map(String::from).collect()));
        }
    }
    None
}

/// Whether the word after an unknown option belongs to it.
fn is_value(word: &str) -> bool {
    let extensions = [&VERILOG[..], &VHDL, &HEADERS, &LISTS].concat();
    !word.starts_with(['-', '+']) && !has_extension(Path::new(word), &extensions)
}
