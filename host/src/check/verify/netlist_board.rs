//! The bridge's part, played in software in front of a core's synthesised netlist.

use hamming_hil_gateware::netlist::{Net, Netlist};
use hamming_hil_gateware::{Simulator, Toolchain, sources};
use hamming_hil_protocol::{self as protocol, Identity, Reply, Request, Status, unit};

use super::replay::Replay;
use crate::board::link::spawn_device;
use crate::design::Core;
use crate::proof::sat::pair_sources;
use crate::{Board, BoardKind, Options, Result};

/// As `core_units.sv` gives.
pub const RESET_CLOCKS: u32 = 2;

/// A core as LUTs and flip-flops, with no bridge and no place and route.
#[derive(Clone)]
pub struct NetlistBoard {
    netlist: Netlist,
    simulator: Simulator,
    identity: Identity,
}

impl NetlistBoard {
    /// Synthesises `core` with the flags of a real build, or takes it from the cache.
    pub fn synthesise(core: &Core, toolchain: &Toolchain) -> Result<Self> {
        Self::with_pins(core, None, toolchain)
    }

    pub(in crate::check) fn with_pins(
        core: &Core,
        replay: Option<&Replay>,
        toolchain: &Toolchain,
    ) -> Result<Self> {
        let (mut files, mut top) = (pair_sources(core), "core_pair");
        let mut units = 1 << unit::IDENTITY | 1 << unit::CORE_ENCODER | 1 << unit::CORE_DECODER;
        if let Some(replay) = replay {
            files.extend(sources::select(&["formal/stepped_pair.sv"]));
            files.extend(replay.sources());
            (top, units) = ("stepped_pair", units | 1 << unit::CORE_PINS);
        }
        let netlist = Netlist::synthesise(files, top, "", toolchain)?;
        let build_id = replay.map_or_else(|| core.design(), |it| it.design(core)).build_id();
        let identity = Identity { version: protocol::VERSION, units, build_id };
        Ok(Self { simulator: Simulator::new(&netlist), netlist, identity })
    }

    /// Runs it on a thread of its own, behind the wire protocol.
    pub async fn open(mut self) -> Result<Board> {
        let mut heard = Vec::new();
        let stream = spawn_device(move |bytes| {
            heard.extend_from_slice(bytes);
            let mut wire = Vec::new();
            while let Some((request, end)) = Request::find(&heard) {
                self.answer(request, &mut wire);
                heard.drain(..end);
            }
            wire
        });
        Board::over(stream, BoardKind::Netlist, Options::default()).await
    }

    fn answer(&mut self, Request { sequence, access, vectors }: Request<'_>, wire: &mut Vec<u8>) {
        let mut outputs = Vec::new();
        for vector in vectors.chunks(access.slot.into()) {
            let all = match access.unit {
                unit::IDENTITY => self.identity.to_bytes().to_vec(),
                unit::CORE_ENCODER => self.run("data_i", vector, "codeword_o"),
                unit::CORE_DECODER => self.run("received_i", vector, "outputs_o"),
                unit::CORE_PINS if self.identity.has(access.unit) => self.step(vector),
                _ => Vec::new(),
            };
            let wanted = all.into_iter().skip(access.first_output.into());
            outputs.extend(wanted.chain(std::iter::repeat(0)).take(vector.len()));
        }
        let status =
            if self.identity.has(access.unit) { Status::Intact } else { Status::NoSuchUnit };
        Reply { sequence, access, outputs: &outputs, status }.encode(wire);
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

    fn step(&mut self, vector: &[u8]) -> Vec<u8> {
        self.set("pins_i", vector);
        let outputs = self.get("pins_o");
        self.set("step_i", &[1]);
        self.simulator.clock();
        self.set("step_i", &[0]);
        outputs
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
