//! From Verilog to sky130 standard cells.

use std::collections::BTreeMap;

use hamming_hil_gateware::toolchain::{Job, Stage};
use hamming_hil_gateware::{Toolchain, sources};
use serde::Deserialize;

use super::LayoutJob;
use super::block::Block;
use super::flow::{self, Step};
use crate::Result;
use crate::error::LayoutError;
use crate::threads;

/// A standard cell has no initial value, so synthesis may not count on one. ABC maps for area.
const TO_CELLS: &str = "\
    proc
    setattr -unset init
    synth -flatten -nofsm
    delete t:$scopeinfo
    dfflibmap -liberty cells.lib
    abc -liberty cells.lib -script +strash;dch;map,-a;topo
    opt_clean -purge
    write_json yosys.json
";

/// A block as standard cells.
#[derive(Clone, Debug, Deserialize)]
pub struct Netlist {
    /// The input pins. One that nothing reads is left out.
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub cell_types: BTreeMap<String, usize>,
    pub area_um2: f64,
    /// All of it, for the later steps.
    #[serde(skip)]
    pub json: String,
}

impl Netlist {
    /// Refuses a block that has too many cells.
    pub fn synthesise(blocks: &[Block], tools: &Toolchain) -> Result<Vec<Self>> {
        let [library] = Step::new(Stage::Synthesise, "cells").run(tools, ["cells.lib"])?;
        threads::map(blocks, |block| Self::of(block, &library, tools))
    }

    fn of(block: &Block, library: &str, tools: &Toolchain) -> Result<Self> {
        let read = sources::read_commands(&block.sources);
        let script = format!("{read}hierarchy -top {}\n{TO_CELLS}", block.name);
        let job = Job::new(block.sources.clone()).file("cells.lib", library);
        let [mapped] = job.yosys(Stage::Synthesise, script).run(tools, ["yosys.json"])?;
        let step = Step::new(Stage::Synthesise, "netlist").file("yosys.json", mapped);
        let [json] = step.run(tools, ["netlist.json"])?;

        let netlist = Self { json: json.clone(), ..flow::parse("netlist", &json)? };
        let (cells, most) = (netlist.cells(), LayoutJob::MOST_CELLS);
        if cells > most {
            return Err(LayoutError::TooLarge { module: block.module.clone(), cells, most }.into());
        }
        Ok(netlist)
    }

    pub fn cells(&self) -> usize {
        self.cell_types.values().sum()
    }

    /// A step that reads this netlist.
    pub fn step(&self, stage: Stage, name: &'static str) -> Step {
        Step::new(stage, name).file("netlist.json", &self.json)
    }
}
