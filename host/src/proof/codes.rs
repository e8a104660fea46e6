//! A code's RTL against the model's matrices.

use std::time::Duration;

use hamming_hil_gateware::sources::{self, Files};
use hamming_hil_gateware::toolchain::{Job, Stage};
use hamming_hil_gateware::{Error, Toolchain, yosys};

use super::ProofResult;
use super::abc::unexpected;
use super::budget::Budget;
use super::sat::{self, Search};
use crate::code::NamedCode;
use crate::design::Core;
use crate::design::package::Package;
use crate::gates::{self, Depth, Machine};

const TOP: &str = "code_proof";

/// Nothing here restructures logic, so that an XOR can still be recognised.
const TO_GATES: &str = "\
    proc
    flatten
    memory
    opt -nodffe -nosdff
    techmap
    opt -fast -nodffe -nosdff
    write_json gates.json
";

pub fn prove(
    code: NamedCode,
    sources: Files,
    limit: Duration,
    toolchain: &Toolchain,
) -> Result<ProofResult, Error> {
    let machine = comparison(code, sources, toolchain)?;
    let budget = Budget::new(limit, toolchain);
    let search = |output: usize| sat::satisfy(&machine, machine.outputs[output].nets[0], budget);
    Ok(match (search(0)?, search(1)?) {
        (Search::Found(inputs), _) => ProofResult::Failed(format!(
            "the RTL differs from the model in encoding {:#x} or in decoding {:#x}",
            inputs[0], inputs[1]
        )),
        (Search::Impossible, Search::Found(_)) => ProofResult::Proved,
        (Search::Impossible, Search::Impossible) => {
            ProofResult::Failed("the proof is empty: its cover cannot be reached".into())
        }
        _ => return Err(Error::TimeLimit { tool: "the solver", limit }),
    })
}

/// The gates of `code_proof.sv`.
fn comparison(code: NamedCode, sources: Files, toolchain: &Toolchain) -> Result<Machine, Error> {
    let mut files = pair_sources(&Core { sources, ..Core::of(code) });
    files.extend(sources::select(&["formal/code_proof.sv"]));
    files.insert("proof_pkg.sv".into(), Package::matrices(code.linear()).named("proof_pkg"));
    let script =
        format!("{}hierarchy -check -top {TOP}\n{TO_GATES}", sources::read_commands(&files));
    let [json] = Job::new(files).yosys(Stage::Prove, script).run(toolchain, ["gates.json"])?;
    let module = yosys::modules(&json)?.remove(TOP);
    let module = module.ok_or_else(|| unexpected("its netlist lacks the proof", json))?;
    let inputs = ["data_i", "received_i"].map(String::from);
    let outputs = ["differs_o", "covered_o"].map(String::from);
    let machine = gates::import(&module, &inputs, &outputs, Depth::Whole);
    if !machine.registers.is_empty() {
        return Err(Error::Netlist("a code's RTL has to be combinational".into()));
    }
    Ok(machine)
}

/// The module `core_pair`: a core's two halves, with no bridge.
pub fn pair_sources(core: &Core) -> Files {
    let mut files = core.design().files;
    files.retain(|path, _| path == "core_pkg.sv" || core.sources.contains_key(path));
    files.extend(sources::select(&["formal/core_pair.sv"]));
    files
}
