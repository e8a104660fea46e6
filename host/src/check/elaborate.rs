//! Has yosys turn the user's modules into flat gates.

use std::time::Duration;

use hamming_hil_gateware::toolchain::{Job, Stage};
use hamming_hil_gateware::{self as gateware, Toolchain};

use super::Parameter;
use super::circuit::Circuit;
use super::sources::Sources;
use crate::{Error, Result};

/// Keeps the user's module names apart from the bridge's.
pub const MODULE_PREFIX: &str = "user_module_";

const TIME_LIMIT: Duration = Duration::from_secs(180);
/// slang crashes on an endless loop with a branch in it, and the other readers may never finish.
const TIME_LIMIT_AFTER_CRASH: Duration = Duration::from_secs(10);
const SHOWN_ERRORS: usize = 5;

const READ_SLANG: &str = "read_slang -j 1 --single-unit --compat vcs --timescale 1ns/1ps \
    --ignore-timing --ignore-assertions --no-implicit-memories --unroll-limit 100000";

/// The first netlist has a buffer for each assignment, so that two drivers of a net stay apart.
/// An `x` or a `z` ends as 1, not as whatever would suit the core, nor as a 0 that an XOR hides.
/// ABC is there to remove any latch that is always open. The board has only rising edges, and a
/// module that uses only falling ones does the same on those.
const LOWER: &str = "\
    setattr -mod -unset top
    delete t:$print t:$check t:$assert t:$assume t:$cover t:$scopeinfo t:$specify*
    setattr -unset keep
    design -save flat
    insbuf
    write_json drivers.json
    design -load flat
    memory -nordff
    techmap -map flow/released_bus.v
    opt -nodffe -nosdff -keepdc
    techmap
    opt -nodffe -nosdff -keepdc
    abc -g AND,OR,XOR,MUX t:$_DLATCH* %m
    opt -fast -nodffe -nosdff -keepdc
    dffunmap
    write_json gates.json
    chtype -map $_DFF_N_ $_DFF_P_
    chtype -map $_DFF_NN0_ $_DFF_PN0_
    chtype -map $_DFF_NN1_ $_DFF_PN1_
    chtype -map $_DFF_NP0_ $_DFF_PP0_
    chtype -map $_DFF_NP1_ $_DFF_PP1_
    setundef -one
    write_rtlil core.il
";

/// Some modules, each flattened by itself.
pub struct Elaborated {
    pub circuits: Vec<Circuit>,
    /// The same modules as RTLIL, with [`MODULE_PREFIX`] before their names.
    pub rtlil: String,
}

/// How much of each module is wanted.
#[derive(Clone, Copy)]
pub enum Detail {
    Ports,
    Gates,
}

pub fn elaborate(
    sources: &Sources,
    tops: &[&str],
    parameters: &[Parameter],
    detail: Detail,
    toolchain: &Toolchain,
) -> Result<Elaborated> {
    let (mut files, order) = sources.stage(tops);
    files.extend(gateware::sources::select(&["flow/released_bus.v"]));
    let order = order.join(" ");
    let readers = [
        with_slang(&order, tops, parameters),
        with_yosys(&format!("-sv {order}"), sources, tops, parameters),
        // Verilog-2005 may use SystemVerilog's keywords as names.
        with_yosys(&order, sources, tops, parameters),
    ];
    let lower = match detail {
        Detail::Ports => format!("delete */c:* */m:*\n{LOWER}"),
        Detail::Gates => LOWER.into(),
    };
    let (mut logs, mut limit) = (Vec::new(), TIME_LIMIT);
    for reader in readers {
        let job = Job::new(files.clone()).yosys(Stage::Read, reader + &lower).time_limit(limit);
        match job.run(toolchain, ["drivers.json", "gates.json", "core.il"]) {
            Ok([drivers, gates, rtlil]) => {
                return Ok(Elaborated { circuits: Circuit::all(&drivers, &gates)?, rtlil });
            }
            Err(gateware::Error::Tool { log, excerpt, .. }) => logs.push((log, excerpt)),
            Err(gateware::Error::TimeLimit { .. }) => {
                return Err(Error::Input(format!(
                    "the sources take over {} s to compile; look for a loop that never ends, or \
                     name the two modules with --encoder and --decoder",
                    limit.as_secs()
                )));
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
    let located = logs.iter().find_map(|(log, _)| located_errors(log, sources));
    let errors = located.unwrap_or_else(|| logs.swap_remove(0).1);
    Err(Error::Input(format!("the sources do not compile:\n{errors}")))
}

fn with_slang(files: &str, tops: &[&str], parameters: &[Parameter]) -> String {
    let mut script = format!("{READ_SLANG} {files}");
    script.extend(parameters.iter().map(|parameter| format!(" -G {parameter}")));
    script.extend(tops.iter().map(|top| format!(" --top {top}")));
    script.extend(tops.iter().map(|top| format!("\nrename {top} {MODULE_PREFIX}{top}")));
    script + "\n"
}

fn with_yosys(files: &str, sources: &Sources, tops: &[&str], parameters: &[Parameter]) -> String {
    let mut script = format!("read_verilog -defer -noblackbox {files}\ndesign -save read\n");
    for top in tops {
        script += &format!("design -load read\nhierarchy -check -top {top}");
        let own = parameters.iter().filter(|parameter| sources.declares(top, parameter));
        script.extend(own.map(|Parameter { name, value }| format!(" -chparam {name} {value}")));
        script += &format!(
            "\nrename -top {MODULE_PREFIX}{top}\n\
             proc -noopt\n\
             setattr -unset keep_hierarchy\n\
             setattr -mod -unset keep_hierarchy\n\
             flatten\n\
             design -copy-to tops {MODULE_PREFIX}{top}\n"
        );
    }
    script + "design -load tops\n"
}

fn located_errors(log: &str, sources: &Sources) -> Option<String> {
    let describe = |line: &str| {
        let (place, rest) = sources.locate(line)?;
        let message =
            ["ERROR: ", "Error: ", "error: "].iter().find_map(|m| rest.strip_prefix(m))?;
        let quoted: String =
            sources.quote(&place).replace(char::is_control, " ").chars().take(120).collect();
        let advice = if quoted.contains("`include") && !message.contains("depth") {
            "; give its directory with -I"
        } else {
            ""
        };
        Some(format!("  {place}: {message}{advice}\n      {quoted}"))
    };
    let mut errors: Vec<_> = log.lines().filter_map(describe).collect();
    errors.dedup();
    errors.truncate(SHOWN_ERRORS);
    (!errors.is_empty()).then(|| errors.join("\n"))
}
