//! A module that yosys has lowered to single-bit gates and memories, as a machine.
//!
//! A latch, a loop or an undriven net is a fault that is reported elsewhere. Here it only has to
//! give some machine, so that the ports can still be bound.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use hamming_hil_gateware::yosys::{Bit, Cell, Drivers, Module};

use super::memory::Memories;
use super::{Builder, HIGH, LOW, Machine, Net, Origin, Register, Signal, UNKNOWN, constant};

/// Each bit of a wire that is called this and a number gets a tap. The tags count from that number.
pub const TAPS: &str = "$taps$";

/// What becomes of the deepest memories that can be written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Each bit is a register.
    Whole,
    /// They are cut out, and leave pins for [`Arrays`](super::Arrays).
    Cut,
}

struct Importer<'a> {
    builder: Builder,
    drivers: Drivers<'a>,
    nets: HashMap<Bit, Net>,
    /// The register behind each flip-flop's output.
    registers: HashMap<Bit, Net>,
    memories: Memories<'a>,
    tags: HashMap<Bit, usize>,
}

/// The machine has the ports that are named, and then those to its memory.
pub fn import(module: &Module, inputs: &[String], outputs: &[String], depth: Depth) -> Machine {
    let (mut builder, mut nets) = (Builder::default(), HashMap::new());
    let bits = |port: &str| module.ports.get(port).map_or(&[][..], |port| &port.bits);
    for port in inputs {
        nets.extend(bits(port).iter().copied().zip(builder.input(port, bits(port).len() as u32)));
    }
    let flip_flops = || module.cells.values().filter(|cell| cell.flip_flop_letters().is_some());
    let (initial, names) = (initial_values(module), names(module));
    let mut registers = HashMap::new();
    for (cell, q) in flip_flops().filter_map(|cell| Some((cell, cell.pin("Q")?))) {
        let name = names.get(&q).map_or("a register", |name| name).into();
        let origin = Some(Arc::new(Origin { name, src: cell.attributes.src.clone() }));
        let like = Register { output: LOW, next: LOW, initial: initial.get(&q).copied(), origin };
        registers.insert(q, builder.register_like(&like));
    }
    let memories = Memories::declare(module, depth, &mut builder);
    let (drivers, tags) = (module.drivers(), tags(module));
    let mut importer = Importer { builder, drivers, nets, registers, memories, tags };

    let mut signal = |port: &String| Signal::new(port, importer.word(bits(port)));
    let mut signals: Vec<_> = outputs.iter().map(&mut signal).collect();
    for cell in flip_flops() {
        let Some((d, q)) = cell.pin("D").zip(cell.pin("Q")) else { continue };
        cell.inputs().for_each(|bit| _ = importer.net(bit));
        let next = importer.overridden(cell, importer.known(d));
        importer.builder.feed(importer.registers[&q], next);
    }
    for cell in module.cells.values().filter(|cell| cell.is_memory()) {
        cell.inputs().for_each(|bit| _ = importer.net(bit));
    }
    let tapped: BTreeSet<_> = importer.tags.keys().copied().collect();
    tapped.into_iter().for_each(|bit| _ = importer.net(bit));
    let Importer { mut builder, nets, memories, .. } = importer;
    signals.extend(memories.write(&mut builder, &|bit| known(&nets, bit)));
    builder.finish(signals)
}

fn known(nets: &HashMap<Bit, Net>, bit: Bit) -> Net {
    match bit {
        Bit::Constant('0') => LOW,
        Bit::Constant('1') => HIGH,
        _ => nets.get(&bit).copied().unwrap_or(UNKNOWN),
    }
}

impl Importer<'_> {
    fn word(&mut self, bits: &[Bit]) -> Vec<Net> {
        bits.iter().map(|&bit| self.net(bit)).collect()
    }

    fn known(&self, bit: Bit) -> Net {
        known(&self.nets, bit)
    }

    /// Builds what `root` depends on. A chain of gates may be too long for recursion.
    fn net(&mut self, root: Bit) -> Net {
        let (mut stack, mut entered) = (vec![root], HashSet::new());
        while let Some(&bit) = stack.last() {
            let cell = self.drivers.get(&bit).map(|cells| cells[0]);
            match cell.filter(|_| !self.nets.contains_key(&bit)) {
                Some(cell) if entered.insert(bit) => {
                    let needed = self.operands(cell, bit);
                    stack.extend(needed.into_iter().filter(|it| !entered.contains(it)));
                }
                Some(cell) => {
                    let net = self.output_of(cell, bit);
                    let tapped = self.tags.get(&bit).map(|&tag| self.builder.tap(net, tag));
                    self.nets.insert(bit, tapped.unwrap_or(net));
                }
                None => drop(stack.pop()),
            }
        }
        self.known(root)
    }

    /// The inputs of `cell` that reach `output` within a clock.
    fn operands(&self, cell: &Cell, output: Bit) -> Vec<Bit> {
        match cell.flip_flop_letters() {
            _ if cell.is_memory() => Memories::read_address(cell, output).to_vec(),
            Some(_) => ["R", "S", "L", "AD"].iter().filter_map(|pin| cell.pin(pin)).collect(),
            None => cell.inputs().collect(),
        }
    }

    fn output_of(&mut self, cell: &Cell, output: Bit) -> Net {
        let nets = &self.nets;
        let pin = |name| cell.pin(name).map_or(UNKNOWN, |bit| known(nets, bit));
        let (a, b, builder) = (pin("A"), pin("B"), &mut self.builder);
        match cell.kind.as_str() {
            "$_NOT_" => builder.not(a),
            "$_AND_" => builder.and(a, b),
            "$_OR_" => builder.or(a, b),
            "$_XOR_" => builder.xor(a, b),
            "$_XNOR_" => {
                let differ = builder.xor(a, b);
                builder.not(differ)
            }
            "$_MUX_" => builder.mux(pin("S"), a, b),
            _ if cell.is_memory() => {
                self.memories.read(builder, cell, output, &|it| known(nets, it))
            }
            _ if cell.is_latch() => builder.and(pin("E"), pin("D")),
            _ if cell.flip_flop_letters().is_some() => {
                self.overridden(cell, self.registers[&output])
            }
            _ => cell.copied_to(output).map_or(UNKNOWN, |bit| known(nets, bit)),
        }
    }

    /// `net`, unless an asynchronous input of the flip-flop is active.
    fn overridden(&mut self, cell: &Cell, mut net: Net) -> Net {
        let forced = match (cell.flip_flop_letters().unwrap_or_default(), cell.pin("AD")) {
            (&[_, level, b'_'], Some(value)) => vec![("L", level, self.known(value))],
            (&[_, level, value @ (b'0' | b'1'), _], _) => {
                vec![("R", level, constant(value == b'1'))]
            }
            (&[_, set, reset, _], _) => vec![("S", set, HIGH), ("R", reset, LOW)],
            _ => Vec::new(),
        };
        for (pin, level, value) in forced {
            let input = cell.pin(pin).map_or(UNKNOWN, |bit| self.known(bit));
            let is_active = self.builder.level(input, level == b'P');
            net = self.builder.mux(is_active, net, value);
        }
        net
    }
}

fn tags(module: &Module) -> HashMap<Bit, usize> {
    let mut tags = HashMap::new();
    for (name, wire) in &module.wires {
        if let Some(first) = name.strip_prefix(TAPS).and_then(|first| first.parse().ok()) {
            tags.extend(wire.bits.iter().copied().zip(first..));
        }
    }
    tags
}

fn initial_values(module: &Module) -> HashMap<Bit, bool> {
    let mut values = HashMap::new();
    for wire in module.wires.values() {
        let digits = wire.attributes.init.iter().flat_map(|init| init.chars().rev());
        let defined = wire.bits.iter().zip(digits).filter(|(_, digit)| "01".contains(*digit));
        values.extend(defined.map(|(&bit, digit)| (bit, digit == '1')));
    }
    values
}

/// Of the wires that share a net, a variable is more often the one that is no port.
fn names(module: &Module) -> HashMap<Bit, &str> {
    let mut wires: Vec<_> = module.named_wires().collect();
    wires.sort_by_key(|(name, wire)| (!module.ports.contains_key(*name), !wire.bits.len()));
    let named = wires.iter().flat_map(|(name, wire)| wire.bits.iter().map(|&bit| (bit, &***name)));
    named.collect()
}
