//! Runs GHDL.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use hamming_hil_gateware::toolchain::{Ended, run_until};
use hamming_hil_gateware::{self as gateware, Toolchain};

use super::lexer::tokens;
use super::preparation::{RESERVED, prepared};
use super::repair::repaired;
use crate::check::Parameter;
use crate::check::sources::Sources;
use crate::check::sources::staging::staged_name;
use crate::error::DutError;
use crate::{Error, Result};

const TIME_LIMIT: Duration = Duration::from_secs(120);
/// GHDL takes the language from a file's name.
const EXTENSION: &str = ".vhd";
/// Some older sources use words that VHDL-2008 reserves.
const STANDARDS: [&str; 2] = ["--std=08", "--std=93c"];
/// What vendors' tools accept.
const LENIENCE: [&str; 6] =
    ["--latches", "-frelaxed", "-fsynopsys", "-fexplicit", "-C", "--no-formal"];

impl Sources {
    /// Verilog for `entity`, which points back at the VHDL's lines.
    pub fn converted(
        &self,
        entity: &str,
        parameters: &[Parameter],
        tools: &Toolchain,
    ) -> Result<String> {
        let failed = |cause| Error::Write { path: std::env::temp_dir(), cause };
        let directory = tempfile::tempdir().map_err(failed)?;
        let (mut arguments, mut spellings) = (Vec::new(), HashMap::new());
        let given = parameters.iter().filter(|it| self.declares(entity, it));
        for parameter in given.chain(&self.generics_in_use(entity, parameters)) {
            arguments.push(format!("-g{}={}", parameter.name, parameter.value.trim_matches('"')));
        }
        let superseded = self.superseded(entity);
        for index in self.vhdl_files_of(entity) {
            let text = &self.files[index].text;
            let cuts = superseded.iter().filter(|it| it.file == index).map(|it| it.span.clone());
            let copy = prepared(text, cuts).map_err(|offset| DutError::Unconvertible {
                place: self.place(index, offset).to_string(),
                construct: "a comparison with 'U', 'X' or 'Z', which no wire ever has".into(),
            })?;
            let name = staged_name(index) + EXTENSION;
            fs::write(directory.path().join(&name), copy).map_err(failed)?;
            arguments.push(name);
            for token in tokens(text) {
                spellings.entry(token.text.to_lowercase()).or_insert(token.text);
            }
        }
        arguments.extend(["-e".into(), entity.into()]);

        let mut logs = Vec::new();
        for standard in STANDARDS {
            let synthesise = |form| run(directory.path(), [standard, form], &arguments, tools);
            let (is_done, verilog) = synthesise("--out=verilog")?;
            if let Some((place, _)) = verilog
                .lines()
                .filter(|it| it.contains("is not bound"))
                .find_map(|it| self.locate(it))
            {
                let construct = "a component whose entity is not among the VHDL files".into();
                return Err(DutError::Unconvertible { place: place.to_string(), construct }.into());
            } else if is_done {
                let (file, module) = self.definition(entity).ok_or(DutError::NoModule)?;
                let home = (staged_name(file), self.place(file, module.span.start).line);
                let netlist = synthesise("--out=raw-vhdl")?.1;
                return Ok(repaired(
                    &verilog,
                    &netlist,
                    &self.script_name(entity),
                    home,
                    &spellings,
                ));
            }
            logs.push(verilog.replace(RESERVED, ""));
        }
        // A source that the newer standard cannot even parse was written for the older one.
        let is_misparsed = |log: &String| log.contains("is expected");
        let log = logs.swap_remove(logs.iter().position(|it| !is_misparsed(it)).unwrap_or(0));
        if log.contains("GHDL Bug occurred") {
            let construct = format!("it crashes on `{entity}`; a newer GHDL may not");
            let place = self.definition(entity).map(|(file, it)| self.place(file, it.span.start));
            let place = place.map(|it| it.to_string()).unwrap_or_default();
            return Err(DutError::Unconvertible { place, construct }.into());
        }
        let errors =
            self.errors_in(&log, |rest| Some(rest).filter(|it| !it.starts_with("warning")));
        let errors = errors.unwrap_or_else(|| gateware::toolchain::excerpt(&log));
        Err(DutError::Compile { errors, choices: Vec::new() }.into())
    }

    /// The files that declare `entity` and all that it names, each after those that it needs.
    pub(super) fn vhdl_files_of(&self, entity: &str) -> Vec<usize> {
        fn visit(sources: &Sources, name: &str, seen: &mut Vec<usize>, order: &mut Vec<usize>) {
            let home = sources.definition(name).map(|(file, _)| file);
            for (index, file) in sources.files.iter().enumerate().filter(|(_, it)| it.is_vhdl) {
                let is_part = file.outline.packages.iter().any(|it| it.eq_ignore_ascii_case(name));
                if (is_part || home == Some(index)) && !seen.contains(&index) {
                    seen.push(index);
                    let units = sources.files.iter().flat_map(|other| {
                        let entities = other.outline.modules.iter().map(|it| &it.name);
                        entities.chain(&other.outline.packages)
                    });
                    for unit in
                        units.filter(|it| file.outline.loose_words.contains(&it.to_lowercase()))
                    {
                        if !unit.eq_ignore_ascii_case(name) {
                            visit(sources, unit, seen, order);
                        }
                    }
                    order.push(index);
                }
            }
        }
        let mut order = Vec::new();
        visit(self, entity, &mut Vec::new(), &mut order);
        order
    }
}

/// Whether it succeeded, and all that it printed.
fn run(
    directory: &Path,
    options: [&str; 2],
    arguments: &[String],
    tools: &Toolchain,
) -> Result<(bool, String)> {
    let mut command = Command::new("ghdl");
    command.current_dir(directory).arg("--synth").args(options).args(LENIENCE).args(arguments);
    match run_until(&mut command, TIME_LIMIT, &|| tools.is_stopped()).map_err(DutError::NoGhdl)? {
        _ if tools.is_stopped() => Err(Error::Stopped),
        (Ended::TimedOut, _) => Err(DutError::CompileTime { seconds: TIME_LIMIT.as_secs() }.into()),
        (ended, log) => Ok((ended == Ended::Succeeded, log.replace(&format!("{EXTENSION}:"), ":"))),
    }
}
