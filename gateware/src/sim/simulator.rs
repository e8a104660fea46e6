//! An event-driven simulator whose only event is "this net toggles".
//!
//! Each gate keeps the row of its truth table that its inputs select, and a table that says for
//! each row whether the output has to change. A toggle flips one bit of each reader's row, and
//! sets or clears the reader's bit in `due`. LUTs are numbered in topological order, so taking the
//! lowest due bit each time toggles every net at most once in a cycle.

use std::ops::Range;

use super::function::{Function, fold};
use crate::netlist::{HIGH, Net, Netlist};

#[derive(Clone, Copy, Default)]
struct Gate {
    must_toggle: u64,
    row: u8,
    value: bool,
    /// Its readers, as a range of `Simulator::readers`.
    first_reader: u32,
    end_reader: u32,
}

#[derive(Clone, Copy)]
struct Reader {
    gate: u32,
    /// The reader's input, as a bit of its row.
    pin: u8,
}

/// Clocks a [`Netlist`]. It shows logic, not timing.
#[derive(Clone)]
pub struct Simulator {
    gates: Vec<Gate>,
    readers: Vec<Reader>,
    gate_of_net: Vec<usize>,
    /// One bit for each gate that has to toggle: a LUT at once, a flip-flop at the next edge.
    due: Vec<u64>,
    /// The words of `due` that hold flip-flops. LUTs come before them, and inputs after.
    flip_flop_words: Range<usize>,
    toggling: Vec<(usize, u64)>,
    cycles: u64,
}

impl Simulator {
    /// The design at power-up, with every input low.
    pub fn new(netlist: &Netlist) -> Self {
        let (luts, flip_flops) = fold(netlist);
        let first_flip_flop = luts.len().next_multiple_of(64);
        let first_input = (first_flip_flop + flip_flops.len()).next_multiple_of(64);
        let mut gate_of_net: Vec<_> = (first_input..first_input + netlist.nets).collect();
        let mut gates = vec![Gate::default(); first_input + netlist.nets];
        let mut readers_of_net = vec![Vec::new(); netlist.nets];

        let placed = (0..).zip(luts).chain((first_flip_flop..).zip(flip_flops));
        for (gate, Function { inputs, table, output }) in placed {
            gate_of_net[output] = gate;
            gates[gate].must_toggle = table;
            for (pin, net) in inputs.into_iter().enumerate() {
                readers_of_net[net].push(Reader { gate: gate as u32, pin: 1 << pin });
            }
        }

        let mut readers = Vec::new();
        for (net, of_net) in readers_of_net.into_iter().enumerate() {
            let gate = &mut gates[gate_of_net[net]];
            gate.first_reader = readers.len() as u32;
            readers.extend(of_net);
            gate.end_reader = readers.len() as u32;
        }
        let mut due = vec![0; first_input / 64];
        for (index, gate) in gates[..first_input].iter().enumerate() {
            due[index / 64] |= (gate.must_toggle & 1) << (index % 64);
        }

        let flip_flop_words = first_flip_flop / 64..first_input / 64;
        let toggling = Vec::new();
        let mut simulator =
            Self { gates, readers, gate_of_net, due, flip_flop_words, toggling, cycles: 0 };
        let preset = netlist.flip_flops.iter().filter(|flip_flop| flip_flop.initial);
        simulator
            .set(preset.map(|flip_flop| flip_flop.output).chain([HIGH]).map(|net| (net, true)));
        simulator
    }

    /// Drives input nets, and lets the LUTs settle.
    pub fn set(&mut self, inputs: impl IntoIterator<Item = (Net, bool)>) {
        for (net, value) in inputs {
            if self.get(net) != value {
                self.toggle(self.gate_of_net[net]);
            }
        }
        self.settle();
    }

    /// The value of a port or of a flip-flop. Other nets may have been folded away.
    pub fn get(&self, net: Net) -> bool {
        self.gates[self.gate_of_net[net]].value
    }

    /// One rising edge of the clock.
    pub fn clock(&mut self) {
        // All flip-flops decide before any of them toggles.
        let mut toggling = std::mem::take(&mut self.toggling);
        let words = self.flip_flop_words.clone();
        let due = words.clone().zip(&self.due[words]).filter(|(_, bits)| **bits != 0);
        toggling.extend(due.map(|(word, &bits)| (word, bits)));
        for (word, mut bits) in toggling.drain(..) {
            while bits != 0 {
                self.toggle(word * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
        self.toggling = toggling;
        self.settle();
        self.cycles += 1;
    }

    /// Whether more clock edges would change nothing.
    pub fn is_at_rest(&self) -> bool {
        self.due.iter().all(|&bits| bits == 0)
    }

    /// The clock edges so far.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    fn settle(&mut self) {
        for word in 0..self.flip_flop_words.start {
            while self.due[word] != 0 {
                let index = word * 64 + self.due[word].trailing_zeros() as usize;
                self.due[word] &= self.due[word] - 1;
                self.gates[index].must_toggle ^= u64::MAX;
                self.toggle(index);
            }
        }
    }

    #[inline(always)]
    fn toggle(&mut self, index: usize) {
        let gate = &mut self.gates[index];
        gate.value = !gate.value;
        for reader in &self.readers[gate.first_reader as usize..gate.end_reader as usize] {
            let index = reader.gate as usize;
            let gate = &mut self.gates[index];
            let before = gate.must_toggle >> gate.row;
            gate.row ^= reader.pin;
            let changed = (before ^ gate.must_toggle >> gate.row) & 1;
            self.due[index / 64] ^= changed << (index % 64);
        }
    }
}
