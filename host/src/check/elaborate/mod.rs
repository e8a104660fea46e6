//! Has yosys turn the user's modules into flat gates. Each module stands or falls alone.

mod script;
mod variants;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use hamming_hil_gateware::sources::Files;
use hamming_hil_gateware::toolchain::{Job, Limits, Stage};
use hamming_hil_gateware::{self as gateware, Toolchain, yosys};
use script::Reader;
pub use variants::Variants;

use super::Parameter;
use super::circuit::Structure;
use super::sources::{Lessons, Place, Sources, Staged};
use crate::error::DutError;
use crate::{Error, Result, threads};

/// All of these are processor time. A module that the core cannot do without gets this much.
const LONG_TIME: Duration = Duration::from_secs(180);
/// For any other module, and for a second reader, which would not notice an endless loop.
const BRIEF_TIME: Duration = Duration::from_secs(6);
/// For the other modules, once [`MOST_SLOW_MODULES`] have run out of time.
const LEAST_TIME: Duration = Duration::from_secs(1);
const MOST_SLOW_MODULES: u32 = 4;
/// To start yosys takes longer than to read a small module, so some first try to share a run.
const BATCH_MODULES: usize = 12;
const BATCH_TIME: Duration = Duration::from_secs(3);
/// With the runtime around yosys, that stays under 1 GiB.
const MEMORY_BYTES: u64 = 850 << 20;

/// slang's words for code that another reader would unroll, or include, for ever.
const ENDLESS: [&str; 4] = ["unroll limit", "step limit", "include depth", "maximum depth"];

/// Some modules, each flattened by itself.
#[derive(Default)]
pub struct Elaborated {
    pub modules: Vec<Structure>,
    /// Those that do not compile, each with its own cause.
    pub broken: Vec<(String, Error)>,
}

pub struct Elaborator<'a> {
    pub sources: &'a Sources,
    pub parameters: &'a [Parameter],
    pub toolchain: &'a Toolchain,
}

/// A module to compile.
struct Top<'a> {
    name: &'a str,
    /// The Verilog that GHDL made of its entities.
    converted: Vec<String>,
    is_needed: bool,
}

/// How a module was read, so that it can be lowered once more in another way.
#[derive(Debug)]
pub struct Recipe {
    /// The files and the script.
    run: Arc<(Files, String)>,
    position: usize,
    limits: Limits,
}

/// Why a run of yosys gave no gates.
enum Failure {
    Log(String),
    /// No other way of reading would help.
    Final(DutError),
}

impl Elaborator<'_> {
    /// Compiles as many of `tops` as it can, and gives up on a slow one after some seconds.
    /// It waits for minutes if a module `is_needed`.
    pub fn run(&self, tops: &[&str], is_needed: impl Fn(&str) -> bool) -> Result<Elaborated> {
        let (mut all, mut ready, mut entities) =
            (Elaborated::default(), Vec::new(), BTreeMap::new());
        for &name in tops {
            match self.convert(name, &mut entities) {
                Ok(converted) => ready.push(Top { name, converted, is_needed: is_needed(name) }),
                Err(error) if error.is_bad_input() => all.broken.push((name.into(), error)),
                Err(error) => return Err(error),
            }
        }
        let (batches, mut singles): (Vec<_>, _) =
            (ready.chunks(BATCH_MODULES).collect(), Vec::new());
        for (batch, modules) in
            batches.iter().zip(threads::map(&batches, |batch| self.together(batch))?)
        {
            match modules {
                Some(modules) => all.modules.extend(modules),
                None => singles.extend(*batch),
            }
        }
        let slow_modules = AtomicU32::new(0);
        let results = threads::map(&singles, |top| self.alone(top, &slow_modules))?;
        for (top, result) in singles.iter().zip(results) {
            match result {
                Ok(module) => all.modules.push(module),
                Err(error) => all.broken.push((top.name.into(), error.into())),
            }
        }
        all.modules.sort_by_key(|module| tops.iter().position(|top| *top == module.name));
        Ok(all)
    }

    /// The netlist that the yosys commands `lower` make of `module`.
    pub fn lowered(&self, module: &Structure, lower: &str) -> Result<yosys::Module> {
        let (Recipe { position, limits, .. }, (files, commands)) =
            (&module.recipe, &*module.recipe.run);
        let job = Job::new(files.clone())
            .yosys(Stage::Read, script::lower_again(commands, *position, lower));
        let [netlist] = job.yosys_limits(*limits).run(self.toolchain, ["again.json"])?;
        Ok(yosys::modules(&netlist)?.into_values().next().ok_or(DutError::NoModule)?)
    }

    /// Verilog for the entities of `top`. `known` has those that were converted before.
    fn convert(&self, top: &str, known: &mut BTreeMap<String, String>) -> Result<Vec<String>> {
        let mut converted = Vec::new();
        for entity in self.sources.entities_for(top) {
            if !known.contains_key(entity) {
                // Two versions of an entity are refused before GHDL picks one.
                self.sources.stage(entity, &Lessons::default(), "")?;
                let verilog = self.sources.converted(entity, self.parameters, self.toolchain)?;
                known.insert(entity.into(), verilog);
            }
            converted.push(known[entity].clone());
        }
        Ok(converted)
    }

    /// All of `batch` in one run, if that just works.
    fn together(&self, batch: &[Top<'_>]) -> Result<Option<Vec<Structure>>> {
        let (mut files, mut commands) = (Files::new(), String::new());
        if batch.len() == 1 {
            return Ok(None);
        }
        for (position, top) in batch.iter().enumerate() {
            let Ok(staged) = self.stage(top, &Lessons::default(), position) else {
                return Ok(None);
            };
            commands += &self.read(top, Reader::Slang, &staged, position);
            files.extend(staged.files);
        }
        let names: Vec<_> = batch.iter().map(|top| top.name).collect();
        Ok(self.yosys(files, commands + &script::lower(true), &names, BATCH_TIME)?.ok())
    }

    /// Tries slang, and then yosys's own readers.
    fn alone(
        &self,
        top: &Top<'_>,
        slow_modules: &AtomicU32,
    ) -> Result<Result<Structure, DutError>> {
        let limit = match top.is_needed {
            true => LONG_TIME,
            false if slow_modules.load(Ordering::Relaxed) < MOST_SLOW_MODULES => BRIEF_TIME,
            false => LEAST_TIME,
        };
        let mut lessons = Lessons::default();
        let mut logs = match self.with_slang(top, &mut lessons, limit)? {
            Ok(module) => return Ok(Ok(module)),
            Err(Failure::Log(log)) => vec![log],
            Err(Failure::Final(error)) => {
                let is_slow = matches!(error, DutError::CompileTime { .. });
                slow_modules.fetch_add(is_slow.into(), Ordering::Relaxed);
                return Ok(Err(error));
            }
        };
        if !ENDLESS.iter().any(|words| logs[0].contains(words))
            && let Ok(staged) = self.stage(top, &lessons.without_keywords(), 0)
        {
            for reader in [Reader::Yosys, Reader::Yosys2005] {
                match self.attempt(top, reader, &staged, limit.min(BRIEF_TIME))? {
                    Ok(module) => return Ok(Ok(module)),
                    Err(Failure::Log(log)) => logs.push(log),
                    Err(Failure::Final(_)) => break,
                }
            }
        }
        Ok(Err(DutError::Compile { errors: self.explain(top.name, &logs), choices: Vec::new() }))
    }

    /// Tries again for as long as the errors suggest a remedy.
    fn with_slang(
        &self,
        top: &Top<'_>,
        lessons: &mut Lessons,
        limit: Duration,
    ) -> Result<Result<Structure, Failure>> {
        let (mut reader, mut logs) = (Reader::Slang, Vec::new());
        loop {
            let staged = match self.stage(top, lessons, 0) {
                Ok(staged) => staged,
                Err(error) => return Ok(Err(Failure::Final(error))),
            };
            let log = match self.attempt(top, reader, &staged, limit)? {
                Err(Failure::Log(log)) => log,
                result => return Ok(result),
            };
            if let Some(errors) = self.sources.plain_cause(&staged) {
                return Ok(Err(Failure::Final(DutError::Compile { errors, choices: Vec::new() })));
            }
            let has_remedy = if reader == Reader::Slang && log.contains("memory") {
                reader = Reader::SlangWithoutMemories;
                true
            } else {
                let first = self.first_error(&log);
                first
                    .is_some_and(|(place, text)| lessons.learn(&place, text, &staged, self.sources))
            };
            logs.push(log);
            if !has_remedy {
                return Ok(Err(Failure::Log(self.furthest(logs))));
            }
        }
    }

    fn attempt(
        &self,
        top: &Top<'_>,
        reader: Reader,
        staged: &Staged,
        limit: Duration,
    ) -> Result<Result<Structure, Failure>> {
        let run = |opens_latches| {
            let commands = self.read(top, reader, staged, 0) + &script::lower(opens_latches);
            self.yosys(staged.files.clone(), commands, &[top.name], limit)
        };
        let modules = match run(true)? {
            // ABC gives up on some loops. Such a loop is a fault, which the gates will show.
            Err(Failure::Log(log)) if log.contains(script::READ_ALL) => run(false)?,
            result => result,
        };
        Ok(modules.map(|mut modules| modules.swap_remove(0)))
    }

    fn stage(&self, top: &Top<'_>, lessons: &Lessons, position: usize) -> Result<Staged, DutError> {
        let directory = script::netlist_name(position);
        let mut staged = self.sources.stage(top.name, lessons, &directory)?;
        for (number, verilog) in top.converted.iter().enumerate() {
            staged.read(format!("{directory}/entity_{number}.sv"), verilog.clone());
        }
        Ok(staged)
    }

    fn read(&self, top: &Top<'_>, reader: Reader, staged: &Staged, position: usize) -> String {
        // An entity got its generics from GHDL.
        let is_taken = |parameter: &&Parameter| {
            self.sources.declares(top.name, parameter) && !self.sources.is_vhdl(top.name)
        };
        let parameters: Vec<_> = self.parameters.iter().filter(is_taken).collect();
        let name = self.sources.script_name(top.name);
        script::read(reader, &staged.order, &name, &parameters, position)
    }

    /// Runs `commands`, and gives a module for each of `names`.
    fn yosys(
        &self,
        mut files: Files,
        commands: String,
        names: &[&str],
        time: Duration,
    ) -> Result<Result<Vec<Structure>, Failure>> {
        let mut limits = Limits { processor_time: time, memory_bytes: MEMORY_BYTES };
        if let Some(confinement) = &self.sources.request().confinement {
            limits.processor_time = time.min(confinement.time_limit);
            limits.memory_bytes = confinement.memory_limit;
        }
        files.extend(gateware::sources::select(&["flow/released_bus.v"]));
        let job = Job::new(files.clone()).yosys(Stage::Read, commands.clone()).yosys_limits(limits);
        let run = Arc::new((files, commands));
        let [drivers, gates] = match job.run(self.toolchain, ["drivers.json", "gates.json"]) {
            Ok(netlists) => netlists,
            Err(gateware::Error::Tool { log, .. }) => return Ok(Err(Failure::Log(log))),
            Err(gateware::Error::TimeLimit { limit, .. }) => {
                return Ok(Err(Failure::Final(DutError::CompileTime { seconds: limit.as_secs() })));
            }
            Err(gateware::Error::MemoryLimit { bytes, .. }) => {
                return Ok(Err(Failure::Final(DutError::CompileMemory { mebibytes: bytes >> 20 })));
            }
            Err(error) => return Err(error.into()),
        };
        let (mut written, mut gates) = (yosys::modules(&drivers)?, yosys::modules(&gates)?);
        let structure = |(position, name): (usize, &&str)| {
            let key = script::netlist_name(position);
            let recipe = Recipe { run: run.clone(), position, limits };
            Some(Structure::new(name, written.remove(&key)?, gates.remove(&key)?, recipe))
        };
        let modules: Option<_> = names.iter().enumerate().map(structure).collect();
        Ok(modules.ok_or(Failure::Log(String::new())))
    }

    fn first_error<'l>(&self, log: &'l str) -> Option<(Place, &'l str)> {
        let mut located = log.lines().filter_map(|line| self.sources.locate(line));
        located.find_map(|(place, rest)| Some((place, error_text(rest)?)))
    }

    /// The log of the attempt that got furthest. A wrong remedy stops at an earlier line.
    fn furthest(&self, logs: Vec<String>) -> String {
        let place = |log: &str| self.first_error(log).map(|(place, _)| place);
        let further = |best: String, next: String| match (place(&best), place(&next)) {
            (Some(best_place), Some(next_place))
                if best_place.path == next_place.path && best_place.line >= next_place.line =>
            {
                best
            }
            _ => next,
        };
        logs.into_iter().reduce(further).unwrap_or_default()
    }

    /// slang words its errors best, so its own come first. A tool's crash is never shown.
    fn explain(&self, top: &str, logs: &[String]) -> String {
        let errors = logs.iter().find_map(|log| self.sources.errors_in(log, error_text));
        let sentence = if logs[0].contains("not a valid top-level module") {
            format!("`{top}` is left out by an `ifdef, or has a parameter that has no value")
        } else if logs[0].contains("wasm backtrace") {
            format!(
                "the compiler crashed on `{top}`, as it does on a loop whose end depends on a signal"
            )
        } else {
            format!("`{top}` or a part of it uses something that yosys cannot turn into gates")
        };
        errors.unwrap_or_else(|| self.sources.error_at(top, &sentence))
    }
}

fn error_text(message: &str) -> Option<&str> {
    ["ERROR: ", "Error: ", "error: "].iter().find_map(|mark| message.strip_prefix(mark))
}
