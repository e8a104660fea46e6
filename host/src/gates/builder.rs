//! Makes machines. Constants are folded as it goes, and equal gates are shared.

use std::collections::HashMap;

use super::{Gate, HIGH, LOW, Machine, Net, Register, Signal, Tap, UNKNOWN, constant};
use crate::Word;

pub struct Builder {
    machine: Machine,
    known: HashMap<Gate, Net>,
    register_of: HashMap<Net, usize>,
}

impl Default for Builder {
    fn default() -> Self {
        let (registers, inputs, outputs, probes, taps, instances) = Default::default();
        let gates = vec![Gate::Source; UNKNOWN + 1];
        let machine = Machine { gates, registers, inputs, outputs, probes, taps, instances };
        Self { machine, known: HashMap::new(), register_of: HashMap::new() }
    }
}

impl Builder {
    pub fn input(&mut self, name: &str, width: u32) -> Vec<Net> {
        let nets: Vec<_> = (0..width).map(|_| self.source()).collect();
        self.machine.inputs.push(Signal::new(name, nets.clone()));
        nets
    }

    /// An input for each of `signals`.
    pub fn inputs_like(&mut self, signals: &[Signal]) -> Vec<Vec<Net>> {
        signals.iter().map(|it| self.input(&it.name, it.width())).collect()
    }

    pub fn constants(value: Word, width: u32) -> Vec<Net> {
        (0..width).map(|bit| constant(value >> bit.min(Word::BITS - 1) & 1 == 1)).collect()
    }

    /// A register that holds its value until [`Builder::feed`] gives it another.
    pub fn register(&mut self, initial: bool) -> Net {
        self.register_like(&Register {
            output: LOW,
            next: LOW,
            initial: Some(initial),
            origin: None,
        })
    }

    pub fn register_like(&mut self, other: &Register) -> Net {
        let output = self.source();
        self.register_of.insert(output, self.machine.registers.len());
        self.machine.registers.push(Register { output, next: output, ..other.clone() });
        output
    }

    pub fn feed(&mut self, register: Net, next: Net) {
        self.machine.registers[self.register_of[&register]].next = next;
    }

    /// `net`, one clock later. It is low after `reset`.
    pub fn delayed(&mut self, net: Net, reset: Net) -> Net {
        let (register, next) = (self.register(false), self.and_not(net, reset));
        self.feed(register, next);
        register
    }

    /// What `net` was at the last clock with `load` high.
    pub fn sampled(&mut self, net: Net, load: Net) -> Net {
        let register = self.register(false);
        let next = self.mux(load, register, net);
        self.feed(register, next);
        register
    }

    /// Makes every register so far go back to its initial value while `restart` is high.
    pub fn restart_on(&mut self, restart: Net) {
        for Register { output, next, initial, .. } in self.machine.registers.clone() {
            let next = self.mux(restart, next, constant(initial == Some(true)));
            self.feed(output, next);
        }
    }

    /// Makes every register so far keep its value while `enable` is low.
    pub fn clock_only_on(&mut self, enable: Net) {
        for Register { output, next, .. } in self.machine.registers.clone() {
            let next = self.mux(enable, output, next);
            self.feed(output, next);
        }
    }

    pub fn not(&mut self, a: Net) -> Net {
        match (a, self.machine.gates[a]) {
            (LOW | HIGH, _) => constant(a == LOW),
            (_, Gate::Not(inner)) => inner,
            _ => self.gate(Gate::Not(a)),
        }
    }

    pub fn and(&mut self, a: Net, b: Net) -> Net {
        match (a.min(b), a.max(b)) {
            (LOW, _) => LOW,
            (a, b) if a == HIGH || a == b => b,
            (a, b) => self.gate(Gate::And(a, b)),
        }
    }

    pub fn and_not(&mut self, a: Net, b: Net) -> Net {
        let b = self.not(b);
        self.and(a, b)
    }

    pub fn or(&mut self, a: Net, b: Net) -> Net {
        match (a.min(b), a.max(b)) {
            (a, b) if a == LOW || a == b => b,
            (HIGH, _) => HIGH,
            (a, b) => self.gate(Gate::Or(a, b)),
        }
    }

    pub fn xor(&mut self, a: Net, b: Net) -> Net {
        match (a.min(b), a.max(b)) {
            (LOW, b) => b,
            (HIGH, b) => self.not(b),
            (a, b) => self.gate(Gate::Xor(a, b)),
        }
    }

    pub fn mux(&mut self, select: Net, low: Net, high: Net) -> Net {
        match (select, low, high) {
            (LOW, ..) => low,
            (HIGH, ..) => high,
            _ if low == high => low,
            (_, LOW, _) => self.and(select, high),
            (_, _, HIGH) => self.or(select, low),
            (_, _, LOW) => self.and_not(low, select),
            _ => self.gate(Gate::Mux { select, low, high }),
        }
    }

    /// `net`, inverted unless it is `active_high`.
    pub fn level(&mut self, net: Net, active_high: bool) -> Net {
        self.xor(net, constant(!active_high))
    }

    pub fn all(&mut self, nets: impl IntoIterator<Item = Net>) -> Net {
        nets.into_iter().fold(HIGH, |all, net| self.and(all, net))
    }

    pub fn any(&mut self, nets: impl IntoIterator<Item = Net>) -> Net {
        nets.into_iter().fold(LOW, |any, net| self.or(any, net))
    }

    /// Registers that can count to `most`. [`Builder::count`] feeds them.
    pub fn counter(&mut self, most: u32) -> Vec<Net> {
        (0..=most.max(1).ilog2()).map(|_| self.register(false)).collect()
    }

    /// Makes `counter` go up while `up` is high, and back to zero at `clear`.
    pub fn count(&mut self, counter: &[Net], up: Net, clear: Net) {
        let mut carry = up;
        for &bit in counter {
            let sum = self.xor(bit, carry);
            let next = self.and_not(sum, clear);
            self.feed(bit, next);
            carry = self.and(bit, carry);
        }
    }

    /// A register that rises after `set`, and falls after `clear`.
    pub fn hold(&mut self, register: Net, set: Net, clear: Net) {
        let raised = self.or(register, set);
        let next = self.and_not(raised, clear);
        self.feed(register, next);
    }

    /// The number of gates so far.
    pub fn size(&self) -> usize {
        self.machine.size()
    }

    pub fn equals(&mut self, nets: &[Net], value: u64) -> Net {
        let bit = |index: usize| index < 64 && value >> index & 1 == 1;
        let bits: Vec<_> = (0..).zip(nets).map(|(at, &net)| self.level(net, bit(at))).collect();
        let fits = nets.len() >= 64 || value >> nets.len() == 0;
        self.all(bits.into_iter().chain([constant(fits)]))
    }

    /// A net for each value below `count`, which is high while `nets` have that value.
    pub fn one_hot(&mut self, nets: &[Net], count: usize) -> Vec<Net> {
        let Some((&lowest, others)) = nets.split_first() else { return vec![HIGH; count] };
        let halves = self.one_hot(others, count.div_ceil(2));
        let levels = [self.not(lowest), lowest];
        (0..count).map(|value| self.and(halves[value / 2], levels[value % 2])).collect()
    }

    /// A copy of `inner` with its own registers. It gives the nets of each output.
    pub fn instance(&mut self, inner: &Machine, inputs: &[Vec<Net>]) -> Vec<Vec<Net>> {
        let state: Vec<_> = inner.registers.iter().map(|it| self.register_like(it)).collect();
        let copy = self.logic(inner, inputs, &state);
        for (register, &net) in inner.registers.iter().zip(&state) {
            self.feed(net, copy[register.next]);
        }
        let copied = |signal: &Signal| signal.nets.iter().map(|&net| copy[net]).collect::<Vec<_>>();
        self.machine.probes.extend(inner.probes.iter().map(|it| Signal::new(&it.name, copied(it))));
        let instances = inner.instances.iter().map(|own| own.clone().moved(|net| copy[net]));
        self.machine.instances.extend(instances);
        inner.outputs.iter().map(copied).collect()
    }

    /// A copy of the gates of `inner`, with `state` for its registers. It gives each net's copy.
    pub fn logic(&mut self, inner: &Machine, inputs: &[Vec<Net>], state: &[Net]) -> Vec<Net> {
        let mut copy: Vec<_> = (0..inner.gates.len()).map(|net| net.min(UNKNOWN)).collect();
        for (signal, nets) in inner.inputs.iter().zip(inputs) {
            signal.nets.iter().zip(nets).for_each(|(&from, &to)| copy[from] = to);
        }
        inner.registers.iter().zip(state).for_each(|(it, &net)| copy[it.output] = net);
        inner.taps.iter().for_each(|tap| copy[tap.invert] = self.source());
        for (net, gate) in inner.gates.iter().enumerate() {
            copy[net] = match *gate {
                Gate::Source => copy[net],
                Gate::Not(a) => self.not(copy[a]),
                Gate::And(a, b) => self.and(copy[a], copy[b]),
                Gate::Or(a, b) => self.or(copy[a], copy[b]),
                Gate::Xor(a, b) => self.xor(copy[a], copy[b]),
                Gate::Mux { select, low, high } => self.mux(copy[select], copy[low], copy[high]),
            };
        }
        let copied = |tap: &Tap| Tap { invert: copy[tap.invert], output: copy[tap.output], ..*tap };
        self.machine.taps.extend(inner.taps.iter().map(copied));
        copy
    }

    /// `net`, behind a tap.
    pub fn tap(&mut self, net: Net, tag: usize) -> Net {
        let invert = self.source();
        let output = self.xor(net, invert);
        self.machine.taps.push(Tap { tag, invert, output });
        output
    }

    pub fn probe(&mut self, signal: Signal) {
        self.machine.probes.push(signal);
    }

    /// The machine with `outputs`, less all that neither they nor a probe depend on.
    pub fn finish(self, outputs: Vec<Signal>) -> Machine {
        Machine { outputs, ..self.machine }.pruned()
    }

    /// The same, while the building goes on.
    pub fn snapshot(&self, nets: &[Net]) -> Machine {
        self.machine.giving(nets)
    }

    fn source(&mut self) -> Net {
        self.machine.gates.push(Gate::Source);
        self.machine.gates.len() - 1
    }

    fn gate(&mut self, gate: Gate) -> Net {
        *self.known.entry(gate).or_insert_with(|| {
            self.machine.gates.push(gate);
            self.machine.gates.len() - 1
        })
    }
}

impl Machine {
    /// Without the gates that no output or probe depends on.
    pub(super) fn pruned(self) -> Self {
        let mut machine = self;
        let signals = machine.inputs.iter().chain(&machine.outputs).chain(&machine.probes);
        let kept =
            machine.cone(signals.flat_map(|item| item.nets.clone()).chain([LOW, HIGH, UNKNOWN]));
        let kept = if machine.taps.is_empty() { kept } else { machine.with_idle_taps(&kept) };
        let count = |next: &mut Net, &kept| Some(std::mem::replace(next, *next + Net::from(kept)));
        let to: Vec<Net> = kept.iter().scan(0, count).collect();

        let gates = machine.gates.iter().zip(&kept).filter(|(_, kept)| **kept);
        machine.gates = gates.map(|(gate, _)| gate.reading(&to)).collect();
        machine.registers.retain(|item| kept[item.output]);
        for register in &mut machine.registers {
            (register.output, register.next) = (to[register.output], to[register.next]);
        }
        let survivor = |net: Net| if kept[net] { to[net] } else { UNKNOWN };
        machine.instances = machine.instances.into_iter().map(|own| own.moved(survivor)).collect();
        machine.taps.retain(|tap| kept[tap.output]);
        for tap in &mut machine.taps {
            (tap.invert, tap.output) = (to[tap.invert], to[tap.output]);
        }
        let signals = [&mut machine.inputs, &mut machine.outputs, &mut machine.probes];
        signals
            .into_iter()
            .flatten()
            .flat_map(|item| &mut item.nets)
            .for_each(|net| *net = to[*net]);
        machine
    }

    /// `kept`, and the taps that need no further register. A signal that nothing reads may be the
    /// very one that a statement should read.
    fn with_idle_taps(&self, kept: &[bool]) -> Vec<bool> {
        let mut is_known = kept.to_vec();
        self.taps.iter().for_each(|tap| is_known[tap.invert] = true);
        for (net, gate) in self.gates.iter().enumerate().filter(|(_, gate)| **gate != Gate::Source)
        {
            is_known[net] = gate.operands().all(|operand| is_known[operand]);
        }
        let taps = self.taps.iter().map(|tap| tap.output).filter(|&net| is_known[net]);
        self.cone((0..kept.len()).filter(|&net| kept[net]).chain(taps))
    }
}
