//! One entity as Verilog.

use std::collections::{BTreeSet, HashMap};

use hamming_hil_gateware::Toolchain;

use super::ghdl::{LENIENCE, Outcome, STANDARDS, Workspace};
use super::preparation::{RESERVED, for_synthesis};
use super::repair::{Origin, repaired, unassigned, undefined_signals};
use super::units::Unit;
use super::workarounds::{early_readers, kept_variables, split_literals};
use crate::Result;
use crate::check::Parameter;
use crate::check::sources::{Place, Sources};
use crate::error::DutError;

/// From this version GHDL keeps `when others`, and each word of a wide constant.
const FIRST_WHOLE_VERSION: u32 = 3;

/// One entity, as GHDL is asked for it.
struct Synthesis<'a> {
    workspace: &'a Workspace<'a>,
    entity: &'a str,
    standard: &'static str,
    workarounds: Workarounds,
}

#[derive(Clone, Default, PartialEq)]
struct Workarounds {
    splits_literals: bool,
    lost_signals: BTreeSet<String>,
    lost_operands: Vec<Place>,
}

impl Sources {
    /// Verilog for `entity`, which points back at the VHDL's lines.
    pub fn converted(
        &self,
        entity: &str,
        parameters: &[Parameter],
        tools: &Toolchain,
    ) -> Result<String> {
        let workspace = &Workspace::new(self, entity, parameters, tools)?;
        let (version, mut logs) = (workspace.version()?, Vec::new());
        for standard in STANDARDS {
            let synthesis =
                Synthesis { workspace, entity, standard, workarounds: Workarounds::default() };
            let Outcome { succeeded, log } = synthesis.run("verilog")?;
            if succeeded && !log.contains("is not bound") {
                return synthesis.mended(log, version);
            }
            logs.push(log.replace(RESERVED, ""));
        }
        // A source that the newer standard cannot even parse was written for the older one.
        let is_misparsed = |log: &String| log.contains("is expected");
        let log = logs.iter().find(|log| !is_misparsed(log)).unwrap_or(&logs[0]);
        Err(self.ghdl_error(entity, log, version).into())
    }
}

impl Synthesis<'_> {
    fn run(&self, format: &str) -> Result<Outcome> {
        let Workarounds { splits_literals, lost_signals, lost_operands } = &self.workarounds;
        let files = self.workspace.stage(|file, unit| {
            let places = lost_operands.iter().filter(|place| place.file == file);
            let lines: Vec<_> =
                places.map(|place| self.workspace.sources.line_span(place)).collect();
            let mut edits = for_synthesis(&unit.tokens)?;
            edits.extend(early_readers(unit, lost_signals));
            edits.extend(kept_variables(unit, &lines));
            edits.extend(split_literals(unit).into_iter().filter(|_| *splits_literals));
            Ok(edits)
        })?;
        let options = ["--synth", self.standard, "--latches", "--no-formal"];
        let mut arguments = Vec::from_iter(options.into_iter().chain(LENIENCE).map(String::from));
        arguments.push(format!("--out={format}"));
        for Parameter { name, value } in &self.workspace.generics {
            arguments.push(format!("-g{name}={}", value.trim_matches('"')));
        }
        arguments.extend(
            files
                .into_iter()
                .chain(["-e".into(), self.workspace.sources.declared_name(self.entity).into()]),
        );
        self.workspace.run(&arguments)
    }

    /// Asks again with one more workaround. If that does not fit the source, `verilog` stands.
    fn retry(
        &mut self,
        verilog: String,
        add: impl FnOnce(&mut Workarounds, &str),
    ) -> Result<String> {
        let before = self.workarounds.clone();
        add(&mut self.workarounds, &verilog);
        if self.workarounds != before
            && let Outcome { succeeded: true, log } = self.run("verilog")?
        {
            return Ok(log);
        }
        self.workarounds = before;
        Ok(verilog)
    }

    /// Applies each workaround that `verilog` calls for, and repairs the last answer.
    fn mended(mut self, mut verilog: String, version: u32) -> Result<String> {
        let Workspace { sources, design, .. } = self.workspace;
        let is_old = version < FIRST_WHOLE_VERSION;
        let splits = is_old && design.all_units().any(|unit| !split_literals(unit).is_empty());
        verilog = self.retry(verilog, |more, _| more.splits_literals = splits)?;
        verilog = self.retry(verilog, |more, log| more.lost_operands = unassigned(log, sources))?;
        verilog = self.retry(verilog, |more, log| more.lost_signals = undefined_signals(log))?;
        if let Some(place) = unassigned(&verilog, sources).first() {
            let construct =
                "a variable that keeps its value in some branch, as a latch does".into();
            return Err(DutError::Unconvertible { place: place.to_string(), construct }.into());
        }
        let netlist = if is_old { self.run("raw-vhdl")?.log } else { String::new() };

        let origin = Origin {
            sources,
            top: sources.script_name(self.entity),
            home: sources.home(self.entity).ok_or(DutError::NoModule)?,
            spellings: spellings(design.all_units()),
        };
        Ok(repaired(&verilog, &netlist, &origin))
    }
}

/// How the user first wrote each word.
fn spellings<'a>(units: impl Iterator<Item = &'a Unit<'a>>) -> HashMap<String, &'a str> {
    let mut spellings = HashMap::new();
    for token in units.flat_map(|unit| &unit.tokens) {
        spellings.entry(token.text.to_lowercase()).or_insert(token.text);
    }
    spellings
}
