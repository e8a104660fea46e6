//! Clocks 64 copies of a machine at once, and follows where an `x` gets to.

use super::{Arrays, Gate, HIGH, Machine, Net, Register, UNKNOWN};
use crate::Word;
use crate::code::word;

/// One net in each copy.
#[derive(Clone, Copy, Default)]
struct Lanes {
    /// The level on a board.
    high: u64,
    /// Whether a simulator would show `x`.
    unknown: u64,
}

/// A signal's bits as a board gives them, and those that a simulator would show as `x`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value {
    pub bits: Word,
    pub unknown: Word,
}

impl Value {
    pub fn is_high(self) -> bool {
        self.bits != 0
    }
}

#[derive(Clone)]
pub struct Simulator<'a> {
    machine: &'a Machine,
    nets: Vec<Lanes>,
    /// They follow the first copy, and give all copies the same data.
    arrays: Option<Arrays>,
}

fn all(high: bool) -> u64 {
    u64::from(high).wrapping_neg()
}

impl<'a> Simulator<'a> {
    pub const LANES: usize = 64;

    /// The machine at power-up, with every input low.
    pub fn new(machine: &'a Machine) -> Self {
        let mut nets = vec![Lanes::default(); machine.gates.len()];
        nets[HIGH].high = u64::MAX;
        nets[UNKNOWN] = Lanes { high: u64::MAX, unknown: u64::MAX };
        machine
            .registers
            .iter()
            .for_each(|it| nets[it.output].high = all(it.initial == Some(true)));
        Self { machine, nets, arrays: None }
    }

    /// Puts `arrays` on the machine's pins for them.
    pub fn attach(&mut self, arrays: Arrays) {
        self.arrays = Some(arrays);
    }

    pub fn arrays(&self) -> Option<&Arrays> {
        self.arrays.as_ref()
    }

    pub fn arrays_mut(&mut self) -> Option<&mut Arrays> {
        self.arrays.as_mut()
    }

    /// Makes the chosen registers `x`.
    pub fn forget(&mut self, is_chosen: impl Fn(&Register) -> bool) {
        for register in self.machine.registers.iter().filter(|it| is_chosen(it)) {
            self.nets[register.output].unknown = u64::MAX;
        }
    }

    /// Gives every copy the same `value` on input number `input`.
    pub fn set(&mut self, input: usize, value: Word) {
        let (high, low) = value.into_words();
        for (bit, &net) in self.machine.inputs[input].nets.iter().enumerate() {
            let half = if bit < 128 { low } else { high };
            self.nets[net].high = all(half >> (bit % 128) & 1 == 1);
        }
    }

    /// Gives each copy its own value.
    pub fn set_each(&mut self, input: usize, values: &[Word]) {
        let nets = &self.machine.inputs[input].nets;
        nets.iter().for_each(|&net| self.nets[net].high = 0);
        for (lane, value) in values.iter().enumerate() {
            let (high, low) = value.into_words();
            for (bit, &net) in nets.iter().enumerate() {
                let half = if bit < 128 { low } else { high };
                self.nets[net].high |= ((half >> (bit % 128) & 1) as u64) << lane;
            }
        }
    }

    /// Gives a source, such as that of a tap, its level in each copy.
    pub fn set_lanes(&mut self, source: Net, lanes: u64) {
        self.nets[source].high = lanes;
    }

    /// Lets the inputs and the registers reach every gate.
    pub fn settle(&mut self) {
        let Some(mut arrays) = self.arrays.take() else {
            return self.evaluate(0..self.machine.gates.len());
        };
        let layout = arrays.layout.clone();
        self.evaluate(layout.early.iter().copied());
        let ports = arrays.list().iter().map(|array| array.reads.len()).sum();
        for _ in 0..if layout.is_chained { ports } else { 1 } {
            arrays.fetch(|output| self.read(&self.machine.outputs[output].nets, 0));
            for fetch in &arrays.fetches {
                let Value { bits, unknown } = fetch.value;
                for (bit, &net) in (0..).zip(&self.machine.inputs[fetch.input].nets) {
                    let (high, unknown) = (word::bit(bits, bit), word::bit(unknown, bit));
                    self.nets[net] = Lanes { high: all(high), unknown: all(unknown) };
                }
            }
            self.evaluate(layout.late.iter().copied());
        }
        self.arrays = Some(arrays);
    }

    fn evaluate(&mut self, order: impl Iterator<Item = Net>) {
        let (nets, gates) = (&mut self.nets[..], &self.machine.gates[..]);
        for net in order {
            let (high, unknown) = match gates[net] {
                Gate::Source => continue,
                Gate::Not(a) => (!nets[a].high, nets[a].unknown),
                Gate::And(a, b) => {
                    let (a, b) = (nets[a], nets[b]);
                    let may_be_high = (a.high | a.unknown) & (b.high | b.unknown);
                    (a.high & b.high, (a.unknown | b.unknown) & may_be_high)
                }
                Gate::Or(a, b) => {
                    let (a, b) = (nets[a], nets[b]);
                    let may_be_low = (!a.high | a.unknown) & (!b.high | b.unknown);
                    (a.high | b.high, (a.unknown | b.unknown) & may_be_low)
                }
                Gate::Xor(a, b) => (nets[a].high ^ nets[b].high, nets[a].unknown | nets[b].unknown),
                Gate::Mux { select, low, high } => {
                    let (s, a, b) = (nets[select], nets[low], nets[high]);
                    let chosen = s.high & b.unknown | !s.high & a.unknown;
                    let differ = (a.high ^ b.high) | a.unknown | b.unknown;
                    (s.high & b.high | !s.high & a.high, chosen | s.unknown & differ)
                }
            };
            nets[net] = Lanes { high, unknown };
        }
    }

    /// One rising edge, after [`Simulator::settle`].
    pub fn clock(&mut self) {
        if let Some(mut arrays) = self.arrays.take() {
            arrays.store(|output| self.read(&self.machine.outputs[output].nets, 0));
            self.arrays = Some(arrays);
        }
        let registers = &self.machine.registers;
        let next: Vec<_> = registers.iter().map(|it| self.nets[it.next]).collect();
        registers.iter().zip(next).for_each(|(it, next)| self.nets[it.output] = next);
    }

    /// Settles, and gives one edge.
    pub fn step(&mut self) {
        self.settle();
        self.clock();
    }

    /// The level of `net` in each copy.
    pub fn lanes(&self, net: Net) -> u64 {
        self.nets[net].high
    }

    /// Up to 256 nets of one copy.
    pub fn read(&self, nets: &[Net], lane: usize) -> Value {
        let (mut bits, mut unknown) = ([0_u128; 2], [0_u128; 2]);
        for (bit, &net) in nets.iter().enumerate().take(256) {
            bits[bit / 128] |= u128::from(self.nets[net].high >> lane & 1) << (bit % 128);
            unknown[bit / 128] |= u128::from(self.nets[net].unknown >> lane & 1) << (bit % 128);
        }
        let word = |[low, high]: [u128; 2]| Word::from_words(high, low);
        Value { bits: word(bits), unknown: word(unknown) }
    }

    /// Every output of one copy.
    pub fn outputs(&self, lane: usize) -> Vec<Value> {
        self.machine.outputs.iter().map(|signal| self.read(&signal.nets, lane)).collect()
    }

    /// The registers of the first copy.
    pub fn state(&self) -> Vec<bool> {
        self.machine.registers.iter().map(|it| self.nets[it.output].high & 1 == 1).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Builder, Signal};
    use super::*;

    #[test]
    fn an_unknown_passes_only_a_gate_that_is_open() {
        let mut builder = Builder::default();
        let a = builder.input("a", 1)[0];
        let nets = [
            builder.and(a, UNKNOWN),
            builder.or(a, UNKNOWN),
            builder.xor(a, UNKNOWN),
            builder.mux(a, UNKNOWN, a),
            builder.mux(UNKNOWN, a, HIGH),
        ];
        let machine = builder.finish(vec![Signal::new("y", nets)]);
        let mut simulator = Simulator::new(&machine);
        simulator.set_each(0, &[Word::ZERO, Word::ONE]);
        simulator.settle();
        assert_eq!([0, 1].map(|lane| simulator.outputs(lane)[0].unknown), [0b11110, 0b00101]);
    }
}
