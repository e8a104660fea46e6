//! Lays a machine's clocks side by side, as gates with no registers. Counters fold away.

use super::{Builder, Machine, Net, Signal, constant};

/// A machine on its way from power-up. Its state is nets of a [`Builder`].
pub struct Unrolling<'a> {
    machine: &'a Machine,
    state: Vec<Net>,
}

impl<'a> Unrolling<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let initial = machine.registers.iter().map(|register| register.initial == Some(true));
        Self { machine, state: initial.map(constant).collect() }
    }

    /// Adds the gates of one clock. It returns each output from just before the edge.
    pub fn clock(&mut self, builder: &mut Builder, inputs: &[Vec<Net>]) -> Vec<Vec<Net>> {
        let copy = builder.logic(self.machine, inputs, &self.state);
        self.state = self.machine.registers.iter().map(|register| copy[register.next]).collect();
        let copied = |output: &Signal| output.nets.iter().map(|&net| copy[net]).collect();
        self.machine.outputs.iter().map(copied).collect()
    }
}
