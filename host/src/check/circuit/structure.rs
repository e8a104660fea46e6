//! One of the user's modules as yosys gives it.

use hamming_hil_gateware::yosys::{Bit, Cell, Module, Wire};

use super::{Circuit, Direction, Port};
use crate::check::binding::{Name, unclear};
use crate::check::contract::{Assignment, Basis, Role};
use crate::check::elaborate::Recipe;
use crate::check::gates::{Depth, Instance, import};
use crate::check::sources::{MEMBER, Place, Sources};
use crate::error::DutError;

/// Each stored bit becomes a register, unless the module is tested as a RAM.
const MAX_STORED_BITS: u64 = 1 << 15;

#[derive(Debug)]
pub struct Structure {
    pub name: String,
    /// As written, with every driver of every net.
    pub(super) written: Module,
    /// Simplified to single-bit gates.
    pub(super) gates: Module,
    pub recipe: Recipe,
}

impl Structure {
    pub fn new(name: &str, written: Module, gates: Module, recipe: Recipe) -> Self {
        Self { name: name.into(), written, gates, recipe }
    }

    /// As written, and as gates.
    pub fn netlists_mut(&mut self) -> (&Module, &mut Module) {
        (&self.written, &mut self.gates)
    }

    pub fn written(&self) -> &Module {
        &self.written
    }

    pub fn gates(&self) -> &Module {
        &self.gates
    }

    /// In the order of their declarations.
    pub fn ports(&self, sources: &Sources) -> Vec<Port> {
        let resets: Vec<_> = self.flip_flops().filter_map(|cell| cell.pin("R")).collect();
        let mut ports = Vec::new();
        for (name, port) in self.written.ports.iter().filter(|(_, port)| !port.bits.is_empty()) {
            let Some(wire) = self.written.wires.get(name) else { continue };
            let order = wire.attributes.src.split([':', '.', '-']).filter_map(|n| n.parse().ok());
            let port = Port {
                range: self.range(name, wire, sources),
                resets_at_once: matches!(self.bits(name), [bit] if resets.contains(bit)),
                place: self.locate(&wire.attributes.src, sources),
                ..Port::new(name, port.direction, wire.bits.len() as u32)
            };
            ports.push((order.collect::<Vec<u32>>(), port));
        }
        ports.sort_by(|a, b| a.0.cmp(&b.0));
        ports.into_iter().map(|(_, port)| port).collect()
    }

    /// The declared indices of the most and the least significant bit of a wire.
    fn range(&self, name: &str, wire: &Wire, sources: &Sources) -> (i64, i64) {
        let own = sources.vhdl_range(&self.name, name, wire.bits.len() as u32);
        own.unwrap_or((wire.index(wire.bits.len().saturating_sub(1)), wire.index(0)))
    }

    /// The bits of all memories that can be written.
    pub fn stored_bits(&self) -> u64 {
        let memories = self.gates.cells.values().filter(|cell| cell.is_written());
        memories.map(|cell| cell.number("SIZE") * cell.number("WIDTH")).sum()
    }

    /// Whether each of its stored bits can be a register.
    pub fn fits_in_gates(&self) -> bool {
        self.stored_bits() <= MAX_STORED_BITS
    }

    pub fn direction_of(&self, port: &str) -> Option<Direction> {
        Some(self.written.ports.get(port)?.direction)
    }

    pub fn circuit(&self, depth: Depth, sources: &Sources) -> Result<Circuit, DutError> {
        let (module, ports) = (&self.name, self.ports(sources));
        if let Some(port) = ports.iter().find(|port| port.direction == Direction::Inout) {
            return Err(unclear(format!("`{port}` of `{module}` is an inout")));
        }
        if depth == Depth::Whole && self.stored_bits() > MAX_STORED_BITS {
            return Err(unclear(format!("`{module}` stores over {MAX_STORED_BITS} bits")));
        }
        let (clocks, rising) = self.clocks(&ports)?;
        let those = |direction| {
            let is_kept = |port: &&Port| port.direction == direction && !clocks.contains(port);
            ports.iter().filter(is_kept).cloned().collect::<Vec<_>>()
        };
        let (mut inputs, mut outputs) = (those(Direction::Input), those(Direction::Output));
        let names = |ports: &[Port]| ports.iter().map(|it| it.name.clone()).collect::<Vec<_>>();
        let mut machine = import(&self.gates, &names(&inputs), &names(&outputs), depth);
        machine.instances.push(Instance {
            module: module.clone(),
            clocks: names(&clocks),
            on_rising_edge: rising,
            arrays: self.deepest_arrays(),
            inputs: machine.inputs.clone(),
            outputs: machine.outputs.clone(),
        });
        let added = [
            (&mut inputs, &machine.inputs, Direction::Input),
            (&mut outputs, &machine.outputs, Direction::Output),
        ];
        for (ports, signals, direction) in added {
            let to_memory = signals[ports.len()..].iter();
            ports.extend(to_memory.map(|it| Port::new(&it.name, direction, it.width())));
        }
        let clock = |port| Assignment {
            active_low: !rising,
            ..Assignment::new(port, Role::Clock, Basis::Structure)
        };
        Ok(Circuit {
            name: module.clone(),
            modules: vec![module.clone()],
            place: self.locate("", sources),
            members: ports.iter().flat_map(|port| self.members(port)).collect(),
            settled: clocks.iter().map(clock).collect(),
            then: Vec::new(),
            machine: machine.into(),
            inputs,
            outputs,
        })
    }

    /// The place of `src`, or else that of the module.
    pub(super) fn locate(&self, src: &str, sources: &Sources) -> Option<Place> {
        let places = [src, &self.written.attributes.src];
        places.into_iter().find_map(|src| sources.locate(src)).map(|(place, _)| place)
    }

    fn deepest_arrays(&self) -> Vec<String> {
        let written = || self.gates.cells.values().filter(|cell| cell.is_written());
        let deepest = written().map(|cell| cell.number("SIZE")).max();
        let arrays = written().filter(|cell| Some(cell.number("SIZE")) == deepest);
        let names = arrays.filter_map(|cell| cell.parameters.get("MEMID"));
        names.map(|name| name.trim().trim_start_matches('\\').into()).collect()
    }

    fn bits(&self, port: &str) -> &[Bit] {
        self.gates.ports.get(port).map_or(&[], |port| &port.bits)
    }

    fn flip_flops(&self) -> impl Iterator<Item = &Cell> {
        self.gates.cells.values().filter(|cell| cell.flip_flop_letters().is_some())
    }

    /// The clock inputs, and whether their rising edge counts.
    fn clocks(&self, ports: &[Port]) -> Result<(Vec<Port>, bool), DutError> {
        let of_flip_flop =
            |cell: &Cell| Some((cell.pin("C")?, cell.flip_flop_letters()?.first() == Some(&b'P')));
        let mut edges: Vec<_> = self.flip_flops().filter_map(of_flip_flop).collect();
        for memory in self.gates.cells.values().filter(|cell| cell.is_written()) {
            let polarities = memory.parameters["WR_CLK_POLARITY"].bytes().rev();
            let clocks = memory.connections["WR_CLK"].iter().copied();
            edges.extend(clocks.zip(polarities.map(|digit| digit == b'1')));
        }
        let inputs = || ports.iter().filter(|port| port.direction == Direction::Input);
        let drives = |port: &Port, edge: &(Bit, bool)| self.bits(&port.name) == [edge.0];
        let mut clocks: Vec<_> =
            inputs().filter(|port| edges.iter().any(|it| drives(port, it))).cloned().collect();
        let rising = edges.first().is_none_or(|edge| edge.1);
        let is_clock = |port: &Port| clocks.len() == 1 || Name::of(&port.name).is_clock();
        let is_plain = |edge: &(Bit, bool)| {
            edge.1 == rising && clocks.iter().any(|port| drives(port, edge) && is_clock(port))
        };
        if edges.iter().all(is_plain) {
            return Ok((clocks, rising));
        }
        // Two `always` blocks on one variable are a fault to report, and no doubt to settle.
        if self.has_conflict() {
            clocks.retain(|port| Name::of(&port.name).is_clock());
            return Ok((clocks, true));
        }
        Err(unclear(format!("`{}` does not run on one edge of its clock input", self.name)))
    }

    /// The members of `port`, if it is a packed struct.
    fn members(&self, port: &Port) -> Vec<Port> {
        let prefix = format!("{MEMBER}{}$", port.name);
        let member = |(name, wire): (&String, &Wire)| {
            let (rank, member) = name.strip_prefix(&prefix)?.split_once('$')?;
            Some((rank.parse::<u32>().ok()?, member.to_owned(), wire.bits.len() as u32))
        };
        let mut members: Vec<_> = self.written.wires.iter().filter_map(member).collect();
        if members.iter().map(|it| it.2).sum::<u32>() != port.width {
            return Vec::new();
        }
        members.sort();
        let mut below = port.width;
        let slice = |(_, member, width)| {
            below -= width;
            Port { member: Some(member), is_whole: true, ..port.slice(below, width) }
        };
        members.into_iter().map(slice).collect()
    }
}
