//! Has yosys turn the user's modules into flat gates.

use std::time::Duration;

use hamming_hil_gateware::sources::Files;
use hamming_hil_gateware::toolchain::{Job, Stage};
use hamming_hil_gateware::{self as gateware, Toolchain, yosys};

use super::Parameter;
use super::circuit::Structure;
use super::sources::Sources;
use crate::error::DutError;
use crate::{Error, Result};

const TIME_LIMIT: Duration = Duration::from_secs(180);
/// slang crashes on an endless loop with a branch in it, and the other readers may never finish.
const TIME_LIMIT_AFTER_CRASH: Duration = Duration::from_secs(10);

const READ_SLANG: &str = "read_slang -j 1 --single-unit --compat vcs --timescale 1ns/1ps \
    --ignore-timing --ignore-assertions --unroll-limit 100000";

/// An `inout` that is only read, or only driven, becomes an input or an output.
/// The first netlist has a buffer for each assignment, so that two drivers of a net stay apart.
/// An `x` stays an `x`, and does not become whatever would suit the core. A memory stays whole, so
/// that its depth costs nothing. ABC is there to remove any latch that is always open, and the
/// loop that GHDL writes for one.
const LOWER: &str = "\
    setattr -mod -unset top
    delete t:$print t:$check t:$assert t:$assume t:$cover t:$scopeinfo t:$specify*
    setattr -unset keep
    deminout
    design -save flat
    insbuf
    write_json drivers.json
    design -load flat
    memory_collect
    memory_narrow
    techmap -map flow/released_bus.v
    opt -nodffe -nosdff -keepdc
    techmap
    opt -nodffe -nosdff -keepdc
    scc -set_attr in_loop 1
    setattr -set keep 1 a:in_loop %m w:* %i w:$* %d w:*n*_o %d
    abc -g AND,OR,XOR,MUX t:$_DLATCH* a:in_loop %u %m
    opt -fast -nodffe -nosdff -keepdc
    dffunmap
    write_json gates.json
";

const CRASH: &str = "  the compiler crashed, as it does on a loop whose end depends on a signal";

/// Some modules, each flattened by itself.
#[derive(Default)]
pub struct Elaborated {
    pub modules: Vec<Structure>,
    /// Those that do not compile, each with the reason.
    pub broken: Vec<(String, Error)>,
}

pub struct Elaborator<'a> {
    pub sources: &'a Sources,
    pub parameters: &'a [Parameter],
    pub toolchain: &'a Toolchain,
}

/// A tool's messages, and the module that the first is about.
type Complaint<'a> = (String, Option<&'a str>);

impl Elaborator<'_> {
    /// Compiles as many of `tops` as it can.
    pub fn run(&self, tops: &[&str]) -> Result<Elaborated> {
        let (sources, mut tops, mut all) = (self.sources, tops.to_vec(), Elaborated::default());
        let mut converted = Files::new();
        for (index, entity) in sources.entities_for(&tops).into_iter().enumerate() {
            match sources.converted(entity, self.parameters, self.toolchain) {
                Ok(verilog) => drop(converted.insert(format!("entity_{index}.sv"), verilog)),
                Err(error) if error.is_bad_input() => {
                    tops.retain(|top| {
                        *top != entity && (sources.is_vhdl(top) || !sources.uses(top, entity))
                    });
                    all.broken.push((entity.into(), error));
                }
                Err(error) => return Err(error),
            }
        }
        while !tops.is_empty() {
            let (errors, culprit) = match self.together(&tops, &converted)? {
                Ok(modules) => return Ok(Elaborated { modules, ..all }),
                Err(failure) => failure,
            };
            let is_hit = |top: &&str| culprit.is_some_and(|it| sources.uses(top, it));
            let (hit, others): (Vec<_>, _) = tops.iter().copied().partition(is_hit);
            let (hit, others) = if hit.is_empty() { (others, hit) } else { (hit, others) };
            let error = || DutError::Compile { errors: errors.clone(), choices: Vec::new() }.into();
            all.broken.extend(hit.into_iter().map(|top| (top.into(), error())));
            tops = others;
        }
        Ok(all)
    }

    fn together(
        &self,
        tops: &[&str],
        converted: &Files,
    ) -> Result<Result<Vec<Structure>, Complaint<'_>>> {
        let (mut files, mut order) = self.sources.stage(tops);
        order.extend(converted.keys().cloned());
        files.extend(converted.clone());
        files.extend(gateware::sources::select(&["flow/released_bus.v"]));
        let order = order.join(" ");
        let readers = [
            self.with_slang(&order, tops),
            // slang refuses a memory with an asynchronous reset, which is really some registers.
            self.with_slang(&format!("--no-implicit-memories {order}"), tops),
            self.with_yosys(&format!("-sv {order}"), tops),
            // Verilog-2005 may use SystemVerilog's keywords as names.
            self.with_yosys(&order, tops),
        ];
        let (mut logs, mut limit) = (Vec::<(String, String)>::new(), TIME_LIMIT);
        for (index, reader) in readers.into_iter().enumerate() {
            if index == 1 && !logs[0].0.contains("memory") {
                continue;
            }
            let job = Job::new(files.clone()).yosys(Stage::Read, reader + LOWER).time_limit(limit);
            match job.run(self.toolchain, ["drivers.json", "gates.json"]) {
                Ok([drivers, gates]) => {
                    let (mut written, mut gates) =
                        (yosys::modules(&drivers)?, yosys::modules(&gates)?);
                    let structure = |(index, name): (usize, &&str)| {
                        let key = format!("top_{index}");
                        Some(Structure::new(name, written.remove(&key)?, gates.remove(&key)?))
                    };
                    return Ok(Ok(tops.iter().enumerate().filter_map(structure).collect()));
                }
                Err(gateware::Error::Tool { log, excerpt, .. }) => logs.push((log, excerpt)),
                Err(gateware::Error::TimeLimit { .. }) => {
                    return Err(DutError::CompileTime { seconds: limit.as_secs() }.into());
                }
                Err(error) => return Err(error.into()),
            }
            // The other readers would unroll that loop, or include that file, for ever.
            if logs[0].0.contains("unroll limit") || logs[0].0.contains("include depth") {
                break;
            } else if logs[0].0.contains("wasm backtrace") {
                limit = TIME_LIMIT_AFTER_CRASH;
            }
        }
        // slang words its errors best, so its own come first.
        let located = logs.iter().find_map(|(log, _)| {
            let mut places = log.lines().filter_map(|line| self.sources.locate(line));
            let (place, _) = places.find(|(_, rest)| error_text(rest).is_some())?;
            Some((self.sources.errors_in(log, error_text)?, self.sources.module_at(&place)))
        });
        let excerpt = match logs.swap_remove(0) {
            (log, _) if log.contains("wasm backtrace") => CRASH.into(),
            (_, excerpt) => excerpt,
        };
        Ok(Err(located.unwrap_or((excerpt, None))))
    }

    fn with_slang(&self, files: &str, tops: &[&str]) -> String {
        let names: Vec<_> = tops.iter().map(|top| self.sources.script_name(top)).collect();
        let mut script = format!("{READ_SLANG} {files}");
        let is_used = |it: &&Parameter| tops.iter().any(|top| self.takes(top, it));
        script.extend(self.parameters.iter().filter(is_used).map(|it| format!(" -G {it}")));
        script.extend(names.iter().map(|top| format!(" --top {top}")));
        script
            .extend(names.iter().enumerate().map(|(at, top)| format!("\nrename {top} $top_{at}")));
        script.extend((0..tops.len()).map(|at| format!("\nrename $top_{at} top_{at}")));
        script + "\n"
    }

    fn with_yosys(&self, files: &str, tops: &[&str]) -> String {
        let mut script = format!("read_verilog -defer -noblackbox {files}\ndesign -save read\n");
        for (index, top) in tops.iter().enumerate() {
            script += &format!(
                "design -load read\nhierarchy -check -top {}",
                self.sources.script_name(top)
            );
            let own = self.parameters.iter().filter(|it| self.takes(top, it));
            script.extend(own.map(|Parameter { name, value }| format!(" -chparam {name} {value}")));
            script += &format!(
                "\nproc -noopt\n\
                 setattr -unset keep_hierarchy\n\
                 setattr -mod -unset keep_hierarchy\n\
                 flatten\n\
                 design -copy-to tops -as top_{index} A:top\n"
            );
        }
        script + "design -load tops\n"
    }

    /// An entity got its generics from GHDL.
    fn takes(&self, top: &str, parameter: &Parameter) -> bool {
        self.sources.declares(top, parameter) && !self.sources.is_vhdl(top)
    }
}

fn error_text(message: &str) -> Option<&str> {
    ["ERROR: ", "Error: ", "error: "].iter().find_map(|mark| message.strip_prefix(mark))
}
