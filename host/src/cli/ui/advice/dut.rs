//! The next step when a core cannot be compiled or connected.

use crate::check::CheckJob;
use crate::error::DutError;

const CONNECT: &str =
    "name ports with --bind ROLE=PORT and --tie PORT=VALUE, or write an adapter with --init";

pub fn for_dut(error: &DutError) -> Option<String> {
    use DutError::*;
    let advice = match error {
        NoModule => "give the files of the core itself, and not only its testbench",
        EmptyFile(_) => "save the file, or leave it out",
        TooManyFiles { .. } => "give the core's own directory, or a .f list of its files",
        FileList { .. } => "check that the file exists, and that each $VARIABLE in it is set",
        Compile { errors, .. } if errors.contains("No such file") => {
            "give the directory of the included file with -I"
        }
        Compile { errors, .. } if errors.contains("unknown module") => {
            "give the file of that module too"
        }
        Compile { errors, .. } if errors.contains("unknown macro") => {
            "give the file that defines it, or define it with -D"
        }
        Compile { errors, .. }
            if errors.contains("has no value") || errors.contains("no default") =>
        {
            "set it with --param NAME=VALUE"
        }
        Compile { .. } => "correct the first error; the others may follow from it",
        CompileTime { .. } | CompileMemory { .. } => {
            "look for a loop that never ends, or set a smaller size with --param"
        }
        NoGhdl(_) => "install GHDL, as with `sudo apt install ghdl`",
        Unconvertible { .. } => "write that line in another way; docs/vhdl.md lists GHDL's limits",
        BadTestbench { .. } => "give it a name such as `core_tb.v`, `core_tb.sv` or `core_tb.vhd`",
        Ambiguous { .. } => CONNECT,
        TooWide { .. } => "test a narrower instance with --param",
        TooSlow { .. } => "shorten its counters with --param",
        NoCode { .. } => "give the encoder too, or name the code with --code",
        NotAllowable(_) => {
            return Some(format!(
                "these can: {}",
                CheckJob::allowable().collect::<Vec<_>>().join(", ")
            ));
        }
        BadContract { .. } => "correct that, or write a new contract with --save-contract",
        FaultyReference(_) => "run `hamming-hil check --quick` on the reference, and mend it",
        TooManyErrors { .. } => {
            "demand fewer with --corrects, or test a narrower instance with --param"
        }
        DoublesUndefined => "leave --errors 2 out",
        LanesNeedDecoder => "leave --on-chip out",
        _ => return None,
    };
    Some(advice.into())
}
