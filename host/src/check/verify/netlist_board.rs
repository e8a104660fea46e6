//! A core as LUTs and flip-flops, behind the wire protocol.

use hamming_hil_gateware::netlist::{Net, Netlist};
use hamming_hil_gateware::{Simulator, Toolchain};
use hamming_hil_protocol::{BuildId, unit};

use super::gate_board::serve;
use crate::design::Core;
use crate::proof::codes::pair_sources;
use crate::{Board, Result};

/// As `core_units.sv` gives.
const RESET_CLOCKS: u32 = 2;

/// A core as LUTs and flip-flops, with no bridge and no place and route.
#[derive(Clone)]
pub struct NetlistBoard {
    netlist: Netlist,
    simulator: Simulator,
    build_id: BuildId,
}

impl NetlistBoard {
    /// Synthesises `core` with the flags of a real build, or takes it from the cache.
    pub fn synthesise(core: &Core, toolchain: &Toolchain) -> Result<Self> {
        let netlist = Netlist::synthesise(pair_sources(core), "core_pair", "", toolchain)?;
        let build_id = core.design().build_id();
        Ok(Self { simulator: Simulator::new(&netlist), netlist, build_id })
    }

    /// Runs it on a thread of its own, behind the wire protocol.
    pub async fn open(mut self) -> Result<Board> {
        let (units, build_id) = ([unit::CORE_ENCODER, unit::CORE_DECODER], self.build_id);
        let answer = move |number, vectors: &[&[u8]]| {
            let (input, output) = match number {
                unit::CORE_ENCODER => ("data_i", "codeword_o"),
                _ => ("received_i", "outputs_o"),
            };
            vectors.iter().map(|vector| self.run(input, vector, output)).collect()
        };
        serve(&units, build_id, answer).await
    }

    fn run(&mut self, input: &str, vector: &[u8], output: &str) -> Vec<u8> {
        self.set(input, vector);
        for (reset, clocks) in [(1, RESET_CLOCKS), (0, Core::SETTLING_CLOCKS)] {
            self.set("rst_i", &[reset]);
            for _ in 0..clocks {
                if self.simulator.is_at_rest() {
                    break;
                }
                self.simulator.clock();
            }
        }
        self.get(output)
    }

    fn set(&mut self, input: &str, bytes: &[u8]) {
        let bits = bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1));
        self.simulator.set(self.netlist.inputs[input].iter().copied().zip(bits));
    }

    fn get(&self, output: &str) -> Vec<u8> {
        let byte = |nets: &[Net]| {
            nets.iter().rev().fold(0, |byte, &net| byte << 1 | u8::from(self.simulator.get(net)))
        };
        self.netlist.outputs[output].chunks(8).map(byte).collect()
    }
}
