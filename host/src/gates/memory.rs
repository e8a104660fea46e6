//! yosys's memories, as registers or as the pins of an [array](super::Arrays).

use hamming_hil_gateware::yosys::{Bit, Cell, Module};

use super::array::pin_name;
use super::{Builder, Depth, HIGH, LOW, Net, Register, Signal, UNKNOWN, constant};
use crate::Word;

/// A memory with more write ports is a shift register or a table, and no RAM.
const MOST_WRITE_PORTS: usize = 72;

pub struct Memories<'a>(Vec<Memory<'a>>);

struct Memory<'a> {
    cell: &'a Cell,
    form: Form,
}

enum Form {
    /// Each word as registers, or as constants if nothing writes there.
    Words(Vec<Vec<Net>>),
    /// The array with this number, and the input that has the data of each read port.
    Cut { array: usize, reads: Vec<Vec<Net>> },
}

/// One write port. With no address it writes every word.
struct WritePort<'a> {
    address: Option<&'a [Bit]>,
    enable: &'a [Bit],
    data: &'a [Bit],
}

impl<'a> Memories<'a> {
    pub fn declare(module: &'a Module, depth: Depth, builder: &mut Builder) -> Self {
        let cells = || module.cells.values().filter(|cell| cell.is_memory());
        let written = cells().filter(|cell| cell.is_written());
        let deepest = written.map(|cell| cell.number("SIZE")).max();
        let (mut memories, mut array) = (Vec::new(), 0);
        for cell in cells() {
            let is_deepest = cell.is_written() && Some(cell.number("SIZE")) == deepest;
            let form = if depth == Depth::Whole || !is_deepest {
                Form::Words(words(cell, builder))
            } else if is_addressed(cell) {
                let width = cell.number("WIDTH") as u32;
                let data = |port| builder.input(&pin_name(array, "read", port, "data"), width);
                let reads = (0..cell.number("RD_PORTS") as usize).map(data).collect();
                array += 1;
                Form::Cut { array: array - 1, reads }
            } else {
                Form::Words(Vec::new())
            };
            memories.push(Memory { cell, form });
        }
        Self(memories)
    }

    /// The address of the read port that has `output`.
    pub fn read_address(cell: &Cell, output: Bit) -> &[Bit] {
        let at = cell.connections["RD_DATA"].iter().position(|&bit| bit == output).unwrap_or(0);
        port(cell, "RD_ADDR", "ABITS", at / cell.number("WIDTH") as usize)
    }

    pub fn read(
        &self,
        builder: &mut Builder,
        cell: &Cell,
        output: Bit,
        net: &dyn Fn(Bit) -> Net,
    ) -> Net {
        let Some(memory) = self.0.iter().find(|memory| std::ptr::eq(memory.cell, cell)) else {
            return UNKNOWN;
        };
        let at = cell.connections["RD_DATA"].iter().position(|&bit| bit == output).unwrap_or(0);
        let width = cell.number("WIDTH") as usize;
        let words = match &memory.form {
            Form::Cut { reads, .. } => return reads[at / width][at % width],
            Form::Words(words) => words,
        };
        let (address, mut result) = (nets(Self::read_address(cell, output), net), UNKNOWN);
        for (own, word) in (cell.number("OFFSET")..).zip(words) {
            let is_chosen = builder.equals(&address, own);
            result = builder.mux(is_chosen, result, word[at % width]);
        }
        result
    }

    /// Feeds the registers. It gives the outputs that lead to the arrays.
    pub fn write(&self, builder: &mut Builder, net: &dyn Fn(Bit) -> Net) -> Vec<Signal> {
        let mut pins = Vec::new();
        for Memory { cell, form } in self.0.iter().filter(|memory| memory.cell.is_written()) {
            match form {
                Form::Words(words) => feed(cell, words, builder, net),
                Form::Cut { array, .. } => pins.extend(array_pins(cell, *array, net)),
            }
        }
        pins
    }
}

/// Whether it is written as a RAM is: one word at a time, at an address that varies.
fn is_addressed(cell: &Cell) -> bool {
    let ports = write_ports(cell);
    let varies = |port: &WritePort<'_>| port.address.is_some_and(|bits| !is_constant(bits));
    cell.number("WIDTH") <= Word::BITS.into()
        && ports.len() <= MOST_WRITE_PORTS
        && ports.iter().any(varies)
}

fn is_constant(bits: &[Bit]) -> bool {
    bits.iter().all(|bit| matches!(bit, Bit::Constant(_)))
}

fn nets(bits: &[Bit], net: &dyn Fn(Bit) -> Net) -> Vec<Net> {
    bits.iter().map(|&bit| net(bit)).collect()
}

/// A later port wins. A loop that clears the memory has a port for each word, and counts as one.
fn write_ports(cell: &Cell) -> Vec<WritePort<'_>> {
    let one = |index| WritePort {
        address: Some(port(cell, "WR_ADDR", "ABITS", index)),
        enable: port(cell, "WR_EN", "WIDTH", index),
        data: port(cell, "WR_DATA", "WIDTH", index),
    };
    let all: Vec<_> = (0..cell.number("WR_PORTS") as usize).map(one).collect();
    let is_same_loop = |a: &WritePort<'_>, b: &WritePort<'_>| {
        let is_fixed = |port: &WritePort<'_>| port.address.is_some_and(is_constant);
        is_fixed(a) && is_fixed(b) && (a.enable, a.data) == (b.enable, b.data)
    };
    let mut ports = Vec::new();
    for run in all.chunk_by(is_same_loop) {
        let addresses: std::collections::HashSet<_> = run.iter().map(|port| port.address).collect();
        match run.len() > 1 && addresses.len() as u64 == cell.number("SIZE") {
            true => ports.push(WritePort { address: None, ..run[0] }),
            false => ports.extend(run.iter().map(|port| WritePort { ..*port })),
        }
    }
    ports
}

fn words(cell: &Cell, builder: &mut Builder) -> Vec<Vec<Net>> {
    let (size, width) = (cell.number("SIZE") as usize, cell.number("WIDTH") as usize);
    let contents = cell.parameters.get("INIT").map_or(&[][..], |digits| digits.as_bytes());
    let mut bit = |at: usize| {
        let digit = contents.len().checked_sub(at + 1).map(|index| contents[index]);
        let initial = digit.filter(|digit| b"01".contains(digit)).map(|digit| digit == b'1');
        let like = Register { output: LOW, next: LOW, initial, origin: None };
        match cell.is_written() {
            true => builder.register_like(&like),
            false => initial.map_or(UNKNOWN, constant),
        }
    };
    (0..size).map(|row| (0..width).map(|at| bit(row * width + at)).collect()).collect()
}

fn feed(cell: &Cell, words: &[Vec<Net>], builder: &mut Builder, net: &dyn Fn(Bit) -> Net) {
    let ports = write_ports(cell);
    for (own, word) in (cell.number("OFFSET")..).zip(words) {
        let mut next = word.clone();
        for WritePort { address, enable, data } in &ports {
            let is_chosen = address.map_or(HIGH, |bits| builder.equals(&nets(bits, net), own));
            for (next, (&enable, &value)) in next.iter_mut().zip(enable.iter().zip(*data)) {
                let is_written = builder.and(is_chosen, net(enable));
                *next = builder.mux(is_written, *next, net(value));
            }
        }
        word.iter().zip(next).for_each(|(&register, next)| builder.feed(register, next));
    }
}

fn array_pins(cell: &Cell, array: usize, net: &dyn Fn(Bit) -> Net) -> Vec<Signal> {
    let mut pins = Vec::new();
    for (name, parameter) in [("first", "OFFSET"), ("count", "SIZE")] {
        let value = Builder::constants(cell.number(parameter).into(), 32);
        pins.push(Signal::new(pin_name(array, "rows", 0, name), value));
    }
    let mut add = |kind, index, name, bits: &[Bit]| {
        pins.push(Signal::new(pin_name(array, kind, index, name), nets(bits, net)));
    };
    for index in 0..cell.number("RD_PORTS") as usize {
        add("read", index, "address", port(cell, "RD_ADDR", "ABITS", index));
    }
    for (index, WritePort { address, enable, data }) in write_ports(cell).into_iter().enumerate() {
        address.inspect(|bits| add("write", index, "address", bits));
        add("write", index, "enable", enable);
        add("write", index, "data", data);
    }
    pins
}

/// One port's share of a connection that all ports of its kind have side by side.
fn port<'a>(cell: &'a Cell, connection: &str, width: &str, index: usize) -> &'a [Bit] {
    let width = cell.number(width) as usize;
    &cell.connections[connection][index * width..][..width]
}
