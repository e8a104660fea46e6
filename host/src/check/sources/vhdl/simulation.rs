//! Runs a testbench on an entity's own source, in GHDL's simulator.

use std::ops::Range;

use hamming_hil_gateware::Toolchain;

use super::ghdl::{LENIENCE, Outcome, STANDARDS, Workspace};
use super::lexer::{group, tokens};
use super::preparation::{Edit, one_library, true_guards};
use super::units::Unit;
use crate::Result;
use crate::check::sources::staging::edited;
use crate::check::sources::{Place, Sources};

/// The processes that are tried one by one for a list that lacks a signal.
const MOST_PROCESSES: usize = 8;

/// How a source is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading<'a> {
    AsWritten,
    /// Without what `translate_off` hides, and with no `'U'` on any wire.
    AsSynthesised,
    /// That, and these processes are sensitive to all that they read.
    Sensitive(&'a [Place]),
}

pub struct Simulation<'a> {
    workspace: Workspace<'a>,
    bench: String,
    /// In nanoseconds. A source may have a clock of its own, which never stops.
    duration: u64,
}

pub enum Simulated {
    /// All that it printed.
    Ran(String),
    /// GHDL's messages.
    Rejected(String),
}

impl<'a> Simulation<'a> {
    /// The name of the testbench's entity.
    pub const BENCH: &'static str = "hamming_hil_confirmation";

    pub fn new(
        sources: &'a Sources,
        entity: &str,
        tools: &'a Toolchain,
        bench: &str,
        duration: u64,
    ) -> Result<Self> {
        let workspace = Workspace::new(sources, entity, &sources.request().parameters, tools)?;
        let bench = workspace.write("bench", &edited(bench, one_library(&tokens(bench))))?;
        Ok(Self { workspace, bench, duration })
    }

    pub fn ghdl_version(&self) -> Result<u32> {
        self.workspace.version()
    }

    /// The first few processes that have a sensitivity list.
    pub fn processes(&self) -> Vec<Place> {
        let mut places = Vec::new();
        for (&file, units) in &self.workspace.design.units {
            let lists = units.iter().flat_map(sensitivity_lists);
            places.extend(lists.map(|list| self.workspace.sources.place(file, list.start)));
        }
        places
    }

    /// Of `processes`, the first whose sensitivity list changes how the run ends.
    pub fn insensitive_process(&self, processes: &[Place]) -> Result<Option<Place>> {
        let printed =
            |reading| self.run(reading).map(|(Simulated::Ran(log) | Simulated::Rejected(log))| log);
        let before = printed(Reading::AsSynthesised)?;
        for place in processes.iter().take(MOST_PROCESSES) {
            if printed(Reading::Sensitive(std::slice::from_ref(place)))? != before {
                return Ok(Some(place.clone()));
            }
        }
        Ok(None)
    }

    pub fn run(&self, reading: Reading<'_>) -> Result<Simulated> {
        let workspace = &self.workspace;
        let mut files = workspace.stage(|file, unit| Ok(self.edits(reading, file, unit)))?;
        files.push(self.bench.clone());
        let stop = format!("--stop-time={}ns", self.duration);
        let mut logs = Vec::new();
        for standard in STANDARDS {
            let ghdl = |command, arguments: &[&str]| {
                workspace.run(&[&[command, standard], &LENIENCE[..], arguments].concat())
            };
            let mut outcome = ghdl("-i", &Vec::from_iter(files.iter().map(String::as_str)))?;
            if outcome.succeeded {
                outcome = ghdl("-m", &[Self::BENCH])?;
            }
            let Outcome { succeeded: false, log } = outcome else {
                // The core's own assertions are no part of the verdict.
                let options = [Self::BENCH, &stop, "--ieee-asserts=disable", "--assert-level=none"];
                return Ok(Simulated::Ran(ghdl("-r", &options)?.log));
            };
            logs.push(log);
            ghdl("--remove", &[])?;
        }
        Ok(Simulated::Rejected(logs.swap_remove(0)))
    }

    fn edits(&self, reading: Reading<'_>, file: usize, unit: &Unit<'_>) -> Vec<Edit> {
        let (sources, mut edits) = (self.workspace.sources, Vec::new());
        if reading != Reading::AsWritten {
            edits.extend(
                hidden(&sources.files[file].text).into_iter().map(|span| (span, String::new())),
            );
            edits.extend(true_guards(&unit.tokens).unwrap_or_default());
        }
        if let Reading::Sensitive(places) = reading {
            let lists = sensitivity_lists(unit).into_iter();
            let chosen = lists.filter(|list| places.contains(&sources.place(file, list.start)));
            edits.extend(chosen.map(|list| (list, "(all)".into())));
        }
        edits
    }
}

fn sensitivity_lists(unit: &Unit<'_>) -> Vec<Range<usize>> {
    let keywords = (0..unit.tokens.len()).filter(|&at| unit.tokens[at].is("process"));
    let span = |at: usize| match group(&unit.tokens[at + 1..]) {
        [open, first, .., close] if !first.is("all") => Some(open.start..close.span().end),
        _ => None,
    };
    keywords.filter_map(span).collect()
}

/// The text between each `-- synthesis translate_off` and its `translate_on`.
fn hidden(source: &str) -> Vec<Range<usize>> {
    let (mut spans, mut start, mut offset) = (Vec::new(), None, 0);
    for line in source.split_inclusive('\n') {
        if let Some((code, comment)) = line.split_once("--") {
            let words = Vec::from_iter(comment.split_whitespace().map(str::to_lowercase));
            match words.join("_").split_once('_') {
                Some(("pragma" | "synthesis" | "synopsys", "translate_off" | "synthesis_off")) => {
                    start = start.or(Some(offset + code.len()));
                }
                Some(("pragma" | "synthesis" | "synopsys", "translate_on" | "synthesis_on")) => {
                    spans.extend(start.take().map(|start| start..offset + line.len()));
                }
                _ => {}
            }
        }
        offset += line.len();
    }
    spans
}
