//! Lays a machine's clocks side by side, as gates with no registers. Counters fold away.

use super::{Builder, Machine, Net, Signal, constant};

/// A machine on its way from power-up. Its state is nets of a [`Builder`].
pub struct Unrolling<'a> {
    machine: &'a Machine,
    state: Vec<Net>,
}

/// A machine's outputs just before an edge, and what its registers take at it.
pub struct Clock {
    pub outputs: Vec<Vec<Net>>,
    pub next: Vec<Net>,
}

impl<'a> Unrolling<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let initial = machine.registers.iter().map(|register| register.initial == Some(true));
        Self { machine, state: initial.map(constant).collect() }
    }

    /// Adds the gates of one clock. It returns each output from just before the edge.
    pub fn clock(&mut self, builder: &mut Builder, inputs: &[Vec<Net>]) -> Vec<Vec<Net>> {
        let Clock { outputs, next } = builder.clock(self.machine, inputs, &self.state);
        self.state = next;
        outputs
    }
}

impl Builder {
    /// The gates of one clock of `machine`, with `state` for its registers.
    pub fn clock(&mut self, machine: &Machine, inputs: &[Vec<Net>], state: &[Net]) -> Clock {
        let copy = self.logic(machine, inputs, state);
        let copied = |output: &Signal| output.nets.iter().map(|&net| copy[net]).collect();
        Clock {
            outputs: machine.outputs.iter().map(copied).collect(),
            next: machine.registers.iter().map(|register| copy[register.next]).collect(),
        }
    }
}
