//! Compiles a core again to explain a fault: once with nothing optimised, and then in many edited
//! copies. To start yosys takes as long as to read fifty small modules, so the copies share a run.

use std::collections::BTreeMap;
use std::time::Instant;

use hamming_hil_gateware::Toolchain;
use hamming_hil_gateware::sources::Files;

use super::script::{self, Reader};
use super::{Elaborator, Failure, Top};
use crate::check::circuit::Structure;
use crate::check::sources::{Lessons, Sources};
use crate::{Result, threads};

const READERS: [Reader; 4] =
    [Reader::Slang, Reader::SlangWithoutMemories, Reader::Yosys, Reader::Yosys2005];
/// A script prints this before it reads a module.
const NEXT: &str = "reading the next variant";

/// Every wire is kept, and a buffer drives it, so that each assignment has nets of its own.
const UNOPTIMISED: &str = "\
    design -load tops
    setattr -mod -unset top
    delete t:$print t:$check t:$assert t:$assume t:$cover t:$scopeinfo t:$specify*
    deminout
    insbuf
    write_json drivers.json
    memory_collect
    memory_narrow
    techmap -map flow/released_bus.v
    techmap
    dffunmap
    insbuf
    write_json gates.json
";

/// It remembers which reader takes the core.
#[derive(Default)]
pub struct Variants {
    reader: usize,
}

/// The files of one module, and the commands that read them.
#[derive(Default)]
struct Reading {
    files: Files,
    commands: String,
}

impl Variants {
    /// Each of `tops` as it is written, and as single-bit gates with the same wires. It gives none
    /// if that fails.
    pub fn unoptimised(
        &mut self,
        sources: &Sources,
        tops: &[&str],
        deadline: Instant,
        tools: &Toolchain,
    ) -> Result<Vec<Structure>> {
        let wanted: Vec<_> = tops.iter().map(|top| (sources, *top)).collect();
        let converted = convert(&wanted, tools)?;
        for (rank, &reader) in READERS.iter().enumerate().skip(self.reader) {
            let Reading { files, commands } =
                read(&converted.iter().flatten().collect::<Vec<_>>(), reader, tools);
            let time = deadline.saturating_duration_since(Instant::now());
            match elaborator(sources, tools).yosys(files, commands + UNOPTIMISED, tops, time)? {
                Ok(modules) => {
                    self.reader = rank;
                    return Ok(modules);
                }
                Err(Failure::Log(_)) => {}
                Err(_) => break,
            }
        }
        Ok(Vec::new())
    }

    /// Each module of its own sources, or `None` if it does not compile in time.
    pub fn compile(
        &self,
        wanted: &[(&Sources, &str)],
        deadline: Instant,
        tools: &Toolchain,
    ) -> Result<Vec<Option<Structure>>> {
        let (mut converted, mut opens_latches) = (convert(wanted, tools)?, true);
        let mut modules = loop {
            let left: Vec<_> = converted.iter().flatten().collect();
            let time = deadline.saturating_duration_since(Instant::now());
            let Some((sources, _)) = left.first().filter(|_| !time.is_zero()) else {
                break Vec::new();
            };
            let Reading { files, commands } = read(&left, READERS[self.reader], tools);
            let names: Vec<_> = left.iter().map(|(_, top)| top.name).collect();
            let commands = commands + &script::lower(opens_latches);
            match elaborator(sources, tools).yosys(files, commands, &names, time)? {
                Ok(modules) => break modules,
                Err(Failure::Log(log)) if log.contains(script::READ_ALL) && opens_latches => {
                    opens_latches = false;
                }
                // An error ends the run, so it is repeated without the copy that has it.
                Err(Failure::Log(log)) if !log.contains(script::READ_ALL) && log.contains(NEXT) => {
                    let culprit = culprit_in(&log).min(left.len() - 1);
                    converted.iter_mut().filter(|top| top.is_some()).nth(culprit).map(Option::take);
                }
                Err(_) => break Vec::new(),
            }
        }
        .into_iter();
        Ok(converted.iter().map(|top| top.as_ref().and_then(|_| modules.next())).collect())
    }
}

fn elaborator<'a>(sources: &'a Sources, toolchain: &'a Toolchain) -> Elaborator<'a> {
    Elaborator { sources, parameters: &sources.request().parameters, toolchain }
}

/// Runs GHDL for those that need it. One that it refuses is `None`.
fn convert<'a>(
    wanted: &[(&'a Sources, &'a str)],
    tools: &Toolchain,
) -> Result<Vec<Option<(&'a Sources, Top<'a>)>>> {
    threads::map(wanted, |&(sources, name)| {
        match elaborator(sources, tools).convert(name, &mut BTreeMap::new()) {
            Ok(converted) => Ok(Some((sources, Top { name, converted, is_needed: false }))),
            Err(error) if error.is_bad_input() => Ok(None),
            Err(error) => Err(error),
        }
    })
}

fn read(tops: &[&(&Sources, Top<'_>)], reader: Reader, tools: &Toolchain) -> Reading {
    let mut reading = Reading::default();
    for (position, (sources, top)) in tops.iter().enumerate() {
        let elaborator = elaborator(sources, tools);
        // With no files, the command fails as it would for any other error.
        let staged = elaborator.stage(top, &Lessons::default(), position).unwrap_or_default();
        reading.commands += &format!("log -stderr {NEXT}\n");
        reading.commands += &elaborator.read(top, reader, &staged, position);
        reading.files.extend(staged.files);
    }
    reading
}

/// The position of the module at which `log` ends. An error names the module's directory.
fn culprit_in(log: &str) -> usize {
    let position = |text: &str| text.split_once('/')?.0.parse().ok();
    let errors = log.lines().filter(|line| line.contains("ERROR"));
    let named = errors.flat_map(|line| line.split("top_").skip(1)).find_map(position);
    named.unwrap_or_else(|| log.lines().filter(|line| *line == NEXT).count().saturating_sub(1))
}
