//! The arrays of a RAM, kept as words and not as gates, so that their depth costs nothing.
//!
//! A machine that was imported with [`Depth::Cut`](super::Depth::Cut) has pins where its arrays
//! were. [`Simulator::attach`](super::Simulator::attach) puts [`Arrays`] on those pins.

use std::sync::Arc;

use super::{Machine, Net, Pages, Signal, Value};
use crate::Word;
use crate::code::word;

pub(super) fn pin_name(array: usize, kind: &str, port: usize, pin: &str) -> String {
    format!("$array{array}.{kind}{port}.{pin}")
}

/// The pins of one array, as indices among the machine's inputs and outputs.
#[derive(Debug)]
pub struct Array {
    /// The address of its first row.
    pub first: u64,
    pub rows: u64,
    pub width: u32,
    pub reads: Vec<ReadPort>,
    pub writes: Vec<WritePort>,
}

#[derive(Debug)]
pub struct ReadPort {
    pub address: usize,
    /// An input, which follows the address at once.
    pub data: usize,
}

#[derive(Debug)]
pub struct WritePort {
    /// With none it writes every row.
    pub address: Option<usize>,
    /// One bit for each bit of the data.
    pub enable: usize,
    pub data: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub array: usize,
    pub index: u64,
}

/// What one read port gave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fetch {
    /// The machine's input.
    pub input: usize,
    /// `None` for an address beyond the array.
    pub row: Option<Row>,
    pub value: Value,
}

/// What one edge wrote to one row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Store {
    pub row: Row,
    pub mask: Word,
    pub old: Word,
    pub new: Word,
}

#[derive(Debug)]
pub(super) struct Layout {
    arrays: Vec<Array>,
    /// The gates that no read port reaches within a clock, and then the others.
    pub early: Vec<Net>,
    pub late: Vec<Net>,
    /// Whether the data of one read port can change the address of another.
    pub is_chained: bool,
}

/// A machine's arrays, with what they hold. Each powers up as zeros, as it does on the chip.
#[derive(Clone, Debug)]
pub struct Arrays {
    pub(super) layout: Arc<Layout>,
    contents: Vec<Pages<Value>>,
    /// What each read port gave when the machine last settled.
    pub fetches: Vec<Fetch>,
    /// What the last edge wrote.
    pub stores: Vec<Store>,
}

impl Array {
    fn find(machine: &Machine, number: usize) -> Option<Self> {
        let find = |signals: &[Signal], kind, port, pin| {
            let name = pin_name(number, kind, port, pin);
            signals.iter().position(|signal| signal.name.starts_with(&name))
        };
        let output = |kind, port, pin| find(&machine.outputs, kind, port, pin);
        let size = |pin| {
            let nets = &machine.outputs[output("rows", 0, pin)?].nets;
            Some(word::from_bits(nets.iter().map(|&net| net == super::HIGH)).as_u64())
        };
        let read = |port| {
            let data = find(&machine.inputs, "read", port, "data")?;
            Some(ReadPort { address: output("read", port, "address")?, data })
        };
        let write = |port| {
            let (enable, data) = (output("write", port, "enable")?, output("write", port, "data")?);
            Some(WritePort { address: output("write", port, "address"), enable, data })
        };
        let writes: Vec<_> = (0..).map_while(write).collect();
        let width = machine.outputs[writes.first()?.data].width();
        let reads = (0..).map_while(read).collect();
        Some(Self { first: size("first")?, rows: size("count")?, width, reads, writes })
    }

    fn index(&self, address: Value) -> Option<u64> {
        u64::try_from(address.bits).ok()?.checked_sub(self.first).filter(|&row| row < self.rows)
    }
}

impl Arrays {
    /// `None` if `machine` has no pins for any.
    pub fn of(machine: &Machine) -> Option<Self> {
        let arrays: Vec<_> = (0..).map_while(|number| Array::find(machine, number)).collect();
        arrays.first()?;
        let reads = || arrays.iter().flat_map(|array| &array.reads);
        let mut is_late = vec![false; machine.gates.len()];
        for port in reads() {
            machine.inputs[port.data].nets.iter().for_each(|&net| is_late[net] = true);
        }
        for (net, gate) in machine.gates.iter().enumerate() {
            is_late[net] |= gate.operands().any(|operand| is_late[operand]);
        }
        let mut addresses = reads().flat_map(|port| &machine.outputs[port.address].nets);
        let is_chained = addresses.any(|&net| is_late[net]);
        let (late, early) = (0..machine.gates.len()).partition(|&net| is_late[net]);
        Some(Self {
            contents: arrays.iter().map(|own| Pages::filled(Value::default(), own.rows)).collect(),
            layout: Layout { arrays, early, late, is_chained }.into(),
            fetches: Vec::new(),
            stores: Vec::new(),
        })
    }

    pub fn list(&self) -> &[Array] {
        &self.layout.arrays
    }

    pub fn get(&self, row: Row) -> Word {
        self.contents[row.array][row.index].bits
    }

    pub fn flip(&mut self, row: Row, bits: Word) {
        self.contents[row.array][row.index].bits ^= bits;
    }

    /// Gives every row of an array what `row` holds.
    pub fn fill_from(&mut self, row: Row) {
        let (value, rows) = (self.contents[row.array][row.index], self.list()[row.array].rows);
        self.contents[row.array] = Pages::filled(value, rows);
    }

    /// Serves each read port. `output` gives the machine's outputs.
    pub(super) fn fetch(&mut self, output: impl Fn(usize) -> Value) {
        self.fetches.clear();
        for (number, array) in self.layout.arrays.iter().enumerate() {
            let beyond = Value { bits: word::ones(array.width), unknown: word::ones(array.width) };
            for port in &array.reads {
                let index = array.index(output(port.address));
                let value = index.map_or(beyond, |index| self.contents[number][index]);
                let row = index.map(|index| Row { array: number, index });
                self.fetches.push(Fetch { input: port.data, row, value });
            }
        }
    }

    /// Serves each write port, at an edge.
    pub(super) fn store(&mut self, output: impl Fn(usize) -> Value) {
        self.stores.clear();
        let layout = self.layout.clone();
        for (number, array) in layout.arrays.iter().enumerate() {
            for port in &array.writes {
                let mask = output(port.enable).bits;
                let rows = match port.address.map(|address| array.index(output(address))) {
                    _ if mask == 0 => continue,
                    Some(None) => continue,
                    Some(Some(index)) => index..index + 1,
                    None => 0..array.rows,
                };
                let data = output(port.data);
                rows.for_each(|index| self.write(Row { array: number, index }, mask, data));
            }
        }
    }

    fn write(&mut self, row: Row, mask: Word, data: Value) {
        let value = &mut self.contents[row.array][row.index];
        let old = value.bits;
        value.bits = old & !mask | data.bits & mask;
        value.unknown = value.unknown & !mask | data.unknown & mask;
        // Each byte of a row may have a port of its own.
        match self.stores.last_mut().filter(|store| store.row == row) {
            Some(store) => (store.mask, store.new) = (store.mask | mask, value.bits),
            None => self.stores.push(Store { row, mask, old, new: value.bits }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Builder, Simulator};
    use super::*;

    /// Rows 1 to 100 of 8 bits, with an address, a mask and data for inputs. Output 0 reads.
    fn ram() -> Machine {
        let mut builder = Builder::default();
        let [address, mask, data] = ["address", "mask", "data"].map(|name| builder.input(name, 8));
        let read = builder.input(&pin_name(0, "read", 0, "data"), 8);
        let pins = [
            ("rows", "first", Builder::constants(Word::ONE, 32)),
            ("rows", "count", Builder::constants(Word::new(100), 32)),
            ("read", "address", address.clone()),
            ("write", "address", address),
            ("write", "enable", mask),
            ("write", "data", data),
        ];
        let pins = pins.map(|(kind, pin, nets)| Signal::new(pin_name(0, kind, 0, pin), nets));
        builder.finish([Signal::new("result", read)].into_iter().chain(pins).collect())
    }

    fn tick(simulator: &mut Simulator<'_>, inputs: [u8; 3]) -> Value {
        (0..).zip(inputs).for_each(|(input, value)| simulator.set(input, value.into()));
        simulator.settle();
        let result = simulator.outputs(0)[0];
        simulator.clock();
        result
    }

    #[test]
    fn an_array_keeps_the_bits_that_a_write_leaves_out_and_a_clone_keeps_its_own() {
        let machine = ram();
        let mut simulator = Simulator::new(&machine);
        simulator.attach(Arrays::of(&machine).unwrap());
        tick(&mut simulator, [100, 0xff, 0x12]);
        let mut earlier = simulator.clone();
        assert_eq!(tick(&mut simulator, [100, 0x0f, 0xff]).bits, 0x12);
        assert_eq!(tick(&mut simulator, [100, 0, 0]).bits, 0x1f);
        assert_eq!(tick(&mut earlier, [100, 0, 0]).bits, 0x12);
        for beyond in [0, 101] {
            assert_eq!(tick(&mut simulator, [beyond, 0xff, 1]).unknown, 0xff);
            assert_eq!(simulator.arrays().unwrap().stores, []);
        }
    }
}
