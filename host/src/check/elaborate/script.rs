//! The yosys scripts that read a module and lower it to gates.

use crate::check::Parameter;

const READ_SLANG: &str = "read_slang -j 1 --single-unit --compat vcs --timescale 1ns/1ps \
    --ignore-timing --ignore-assertions --unroll-limit 100000 --max-include-depth 16";

/// A script prints this when it has read every module.
pub const READ_ALL: &str = "every module is read";

/// An `inout` that is only read, or only driven, becomes an input or an output.
const PREPARE: &str = "\
    setattr -mod -unset top
    delete t:$print t:$check t:$assert t:$assume t:$cover t:$scopeinfo t:$specify*
    setattr -unset keep
    deminout
";
/// The first netlist has a buffer for each assignment, so that two drivers of a net stay apart.
/// An `x` stays an `x`, and does not become whatever would suit the core. A memory stays whole, so
/// that its depth costs nothing.
const LOWER: &str = "\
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
";

/// ABC removes any latch that is always open, and the loop that GHDL writes for one.
const OPEN_LATCHES: &str = "\
    scc -set_attr in_loop 1
    setattr -set keep 1 a:in_loop %m w:* %i w:$* %d w:*n*_o %d
    abc -g AND,OR,XOR,MUX t:$_DLATCH* a:in_loop %u %m
    opt -fast -nodffe -nosdff -keepdc
";

const WRITE: &str = "dffunmap\nwrite_json gates.json\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    Slang,
    /// slang refuses a memory with an asynchronous reset, which is really some registers.
    SlangWithoutMemories,
    /// It takes some faulty code that simulators take too, such as `=` and `<=` on one variable.
    Yosys,
    /// Without the keywords of SystemVerilog.
    Yosys2005,
}

/// The name under which the netlists have the module at `position`.
pub fn netlist_name(position: usize) -> String {
    format!("top_{position}")
}

/// Reads `top` from `files`, flattens it, and sets it aside.
pub fn read(
    reader: Reader,
    files: &[String],
    top: &str,
    parameters: &[&Parameter],
    position: usize,
) -> String {
    let (files, name) = (files.join(" "), netlist_name(position));
    let commands = if matches!(reader, Reader::Slang | Reader::SlangWithoutMemories) {
        let memories = if reader == Reader::Slang { "" } else { "--no-implicit-memories" };
        let overrides: String = parameters.iter().map(|value| format!(" -G {value}")).collect();
        format!("{READ_SLANG} {memories} {files} --top {top}{overrides}")
    } else {
        let language = if reader == Reader::Yosys { "-sv" } else { "" };
        let set = |Parameter { name, value }: &&Parameter| format!(" -chparam {name} {value}");
        let overrides: String = parameters.iter().map(set).collect();
        format!(
            "read_verilog -defer -noblackbox {language} {files}
            hierarchy -check -top {top}{overrides}
            proc -noopt
            setattr -unset keep_hierarchy
            setattr -mod -unset keep_hierarchy
            flatten"
        )
    };
    format!("{commands}\ndesign -copy-to tops -as {name} A:top\ndesign -reset\n")
}

/// Writes the netlists of all modules that were read.
pub fn lower(opens_latches: bool) -> String {
    let latches = if opens_latches { OPEN_LATCHES } else { "" };
    format!("log -stderr {READ_ALL}\ndesign -load tops\n{PREPARE}{LOWER}{latches}{WRITE}")
}

/// The start of `commands`, which reads the modules, and then `lower` for the one at `position`.
pub fn lower_again(commands: &str, position: usize, lower: &str) -> String {
    let (read, _) = commands.split_once(&format!("log -stderr {READ_ALL}")).unwrap_or_default();
    format!(
        "{read}design -copy-from tops {}\n{PREPARE}{lower}write_json again.json\n",
        netlist_name(position)
    )
}
