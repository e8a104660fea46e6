//! Runs GHDL on copies of the units that one entity needs. Every line keeps its number.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use hamming_hil_gateware::Toolchain;
use hamming_hil_gateware::toolchain::{Ended, run_until};
use tempfile::TempDir;

use super::files::{self, DataFile, Gate};
use super::preparation::{Edit, Refusal, one_library};
use super::units::{Design, Unit};
use crate::check::Parameter;
use crate::check::sources::Sources;
use crate::check::sources::staging::{edited, staged_name};
use crate::error::DutError;
use crate::{Error, Result};

const TIME_LIMIT: Duration = Duration::from_secs(120);
const MAX_DATA_BYTES: u64 = 16 << 20;
/// GHDL takes the language from a file's name.
const EXTENSION: &str = ".vhd";
/// Some older sources use words that VHDL-2008 reserves.
pub const STANDARDS: [&str; 2] = ["--std=08", "--std=93c"];
/// What vendors' tools accept.
pub const LENIENCE: [&str; 4] = ["-frelaxed", "-fsynopsys", "-fexplicit", "-C"];

/// A directory with one entity's sources, none of which can write a file.
pub struct Workspace<'a> {
    pub sources: &'a Sources,
    pub design: Design<'a>,
    /// The values of the entity's generics.
    pub generics: Vec<Parameter>,
    directory: TempDir,
    gate: Gate,
    tools: &'a Toolchain,
}

/// How GHDL ended.
pub struct Outcome {
    pub succeeded: bool,
    /// All that it printed.
    pub log: String,
}

impl<'a> Workspace<'a> {
    pub fn new(
        sources: &'a Sources,
        entity: &str,
        parameters: &[Parameter],
        tools: &'a Toolchain,
    ) -> Result<Self> {
        let given = parameters.iter().filter(|parameter| sources.declares(entity, parameter));
        let generics = given.cloned().chain(sources.generics_in_use(entity, parameters)).collect();
        let directory = tempfile::tempdir().map_err(unwritable)?;
        let design = sources.design(entity);
        Ok(Self { sources, design, generics, directory, gate: Gate::new(), tools })
    }

    /// Writes the copies, and returns their names. `prepare` gives the edits for a unit of a file.
    pub fn stage(
        &self,
        prepare: impl Fn(usize, &Unit<'_>) -> Result<Vec<Edit>, Refusal>,
    ) -> Result<Vec<String>> {
        let package =
            self.gate.package(&self.data_files()?, self.sources.project.boundary.is_strict());
        let mut names = vec![self.write("files", &package)?];
        for (&file, units) in &self.design.units {
            let copy = self.copy(file, units, &prepare).map_err(|refusal| {
                let place = self.sources.place(file, refusal.offset).to_string();
                DutError::Unconvertible { place, construct: refusal.construct.into() }
            })?;
            names.push(self.write(&staged_name(file), &copy)?);
        }
        Ok(names)
    }

    fn copy(
        &self,
        file: usize,
        units: &[Unit<'_>],
        prepare: impl Fn(usize, &Unit<'_>) -> Result<Vec<Edit>, Refusal>,
    ) -> Result<String, Refusal> {
        let text = &self.sources.files[file].text;
        let mut units = Vec::from_iter(units);
        units.sort_by_key(|unit| unit.span().start);
        let (mut edits, mut done) = (one_library(&super::tokens(text)), 0);
        for unit in units {
            edits.push((done..unit.span().start, " ".into()));
            done = unit.span().end;
            // Of two edits of one span, the first holds.
            edits.extend(self.gate.edits(&unit.tokens)?);
            edits.extend(prepare(file, unit)?);
        }
        edits.push((done..text.len(), " ".into()));
        Ok(edited(&files::spoilt(text), edits))
    }

    /// Copies each file that a string of the sources names, if they open any.
    fn data_files(&self) -> Result<Vec<DataFile>> {
        let mut tokens = self.design.all_units().flat_map(|unit| &unit.tokens);
        if !tokens.any(|token| token.is("file")) {
            return Ok(Vec::new());
        }
        let (mut copies, mut seen) = (Vec::new(), BTreeSet::new());
        for (&file, units) in &self.design.units {
            let literals = units.iter().flat_map(|unit| &unit.tokens).map(|token| token.text);
            let given = self.generics.iter().map(|generic| generic.value.as_str());
            for name in literals.chain(given).filter_map(files::string) {
                let Some(path) = self.sources.data_file(name, file) else { continue };
                if !seen.insert(name) {
                    continue;
                }
                let copy = format!("data_{}", seen.len());
                fs::copy(path, self.directory.path().join(&copy)).map_err(unwritable)?;
                // The name is spoilt where it is a constant's value, and whole in a declaration.
                let names = BTreeSet::from([name.into(), files::spoilt(name)]);
                copies.extend(names.into_iter().map(|name| DataFile { name, copy: copy.clone() }));
            }
        }
        Ok(copies)
    }

    /// Writes a VHDL file, and returns its name.
    pub fn write(&self, stem: &str, text: &str) -> Result<String> {
        let name = format!("{stem}{EXTENSION}");
        fs::write(self.directory.path().join(&name), text).map_err(unwritable)?;
        Ok(name)
    }

    pub fn run<S: AsRef<str>>(&self, arguments: &[S]) -> Result<Outcome> {
        let mut command = Command::new("ghdl");
        command.current_dir(&self.directory).args(arguments.iter().map(S::as_ref));
        let confinement = self.sources.request().confinement.as_ref();
        let limit = confinement.map_or(TIME_LIMIT, |confinement| confinement.time_limit);
        let is_stopped = || self.tools.is_stopped();
        match run_until(&mut command, limit, &is_stopped).map_err(DutError::NoGhdl)? {
            _ if is_stopped() => Err(Error::Stopped),
            (Ended::TimedOut, _) => Err(DutError::CompileTime { seconds: limit.as_secs() }.into()),
            (ended, log) => Ok(Outcome {
                succeeded: ended == Ended::Succeeded,
                log: log.replace(&format!("{EXTENSION}:"), ":").replace('\r', ""),
            }),
        }
    }

    /// GHDL's major version. It prints "GHDL 2.0.0" first.
    pub fn version(&self) -> Result<u32> {
        let log = self.run(&["--version"])?.log;
        let major = log.split([' ', '.']).nth(1).and_then(|digits| digits.parse().ok());
        let cause = || std::io::Error::other(log.lines().next().unwrap_or("it prints no version"));
        Ok(major.ok_or_else(|| DutError::NoGhdl(cause()))?)
    }
}

impl Sources {
    /// The file that `name` means in the source `user`: beside it, a little above it, or here.
    fn data_file(&self, name: &str, user: usize) -> Option<PathBuf> {
        let folders = self.files[user].path.ancestors().skip(1).take(3).chain([Path::new("")]);
        let is_data = |path: &PathBuf| {
            path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MAX_DATA_BYTES)
        };
        folders
            .map(|folder| folder.join(name))
            .find(|path| is_data(path) && self.project.boundary.allows(path))
    }
}

fn unwritable(cause: std::io::Error) -> Error {
    Error::Write { path: std::env::temp_dir(), cause }
}
