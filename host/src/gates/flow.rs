//! Follows inputs to outputs while the control inputs are held, counting registers on the way.

use super::{Builder, Gate, HIGH, LOW, Machine, Net, Signal};
use crate::Word;

/// The bit of a set of delays that stands for "this many or more".
const FEEDBACK: u128 = 1 << 127;

/// The state that a machine settles in.
pub struct Flow {
    /// With every register that ends up constant replaced by that constant.
    machine: Machine,
    /// Bit *c* is set if the net depends on a free input of *c* clocks ago.
    delays: Vec<u128>,
    /// The clocks until the last constant has arrived.
    pub warm_up: u32,
}

impl Flow {
    /// Holds each input that has a value in `held`. The others are free.
    pub fn of(machine: &Machine, held: &[Option<Word>]) -> Self {
        let mut settled: Vec<Option<Net>> = vec![None; machine.registers.len()];
        for warm_up in 0.. {
            let mut builder = Builder::default();
            let mut inputs = builder.inputs_like(&machine.inputs);
            for (nets, value) in inputs.iter_mut().zip(held) {
                value.inspect(|&value| *nets = Builder::constants(value, nets.len() as u32));
            }
            let registers = || machine.registers.iter();
            let own: Vec<_> = registers().map(|it| builder.register_like(it)).collect();
            let state: Vec<_> =
                settled.iter().zip(&own).map(|(it, own)| it.unwrap_or(*own)).collect();
            let copy = builder.logic(machine, &inputs, &state);
            let is_constant = |net: &Net| [LOW, HIGH].contains(net);
            let next: Vec<_> =
                registers().map(|it| Some(copy[it.next]).filter(is_constant)).collect();
            if next == settled {
                registers().zip(own).for_each(|(it, own)| builder.feed(own, copy[it.next]));
                let copied = |it: &Signal| {
                    Signal::new(&it.name, it.nets.iter().map(|&net| copy[net]).collect::<Vec<_>>())
                };
                let machine = builder.finish(machine.outputs.iter().map(copied).collect());
                return Self { delays: delays(&machine), machine, warm_up };
            }
            settled = next;
        }
        unreachable!("each round settles one more register")
    }

    /// Bit *c* is set if an output depends on the input of *c* clocks ago.
    pub fn delays(&self, output: usize) -> u128 {
        self.delays_of(output, |_| true)
    }

    /// The same for some of its bits.
    pub fn delays_of(&self, output: usize, is_chosen: impl Fn(u32) -> bool) -> u128 {
        let bits = (0..).zip(&self.machine.outputs[output].nets).filter(|(bit, _)| is_chosen(*bit));
        bits.fold(0, |all, (_, &net)| all | self.delays[net])
    }

    /// The most registers on a path with these `delays`, or `None` if state feeds back.
    pub fn depth(delays: u128) -> Option<u32> {
        (delays & FEEDBACK == 0).then(|| delays.max(1).ilog2())
    }

    /// Whether some register runs by itself, as a counter or a state machine does.
    pub fn has_sequencer(&self) -> bool {
        self.machine.registers.iter().any(|it| self.delays[it.output] == 0 && it.next != it.output)
    }

    /// Whether some register keeps its value for ever.
    pub fn is_frozen(&self) -> bool {
        self.machine.registers.iter().any(|it| it.next == it.output)
    }
}

fn delays(machine: &Machine) -> Vec<u128> {
    let mut delays = vec![0_u128; machine.gates.len()];
    machine.inputs.iter().flat_map(|it| &it.nets).for_each(|&net| delays[net] = 1);
    loop {
        for (net, gate) in machine.gates.iter().enumerate().filter(|it| *it.1 != Gate::Source) {
            delays[net] = gate.operands().fold(0, |all, operand| all | delays[operand]);
        }
        let later = |delays: u128| delays << 1 | delays & FEEDBACK;
        let mut has_changed = false;
        for register in &machine.registers {
            let next = later(delays[register.next]);
            has_changed |= std::mem::replace(&mut delays[register.output], next) != next;
        }
        if !has_changed {
            return delays;
        }
    }
}
