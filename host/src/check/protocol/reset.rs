//! The one way in which a half is reset, at power-up and later.

use crate::Word;
use crate::check::binding::{Half, pin};
use crate::check::gates::{Flow, Machine, Net, Signal, Simulator};

/// A reset at power-up lasts this long, and as long again as the half has stages.
const LEAST_CLOCKS: u32 = 4;
const MOST_STAGES: u32 = 16;
/// The longest synchroniser that is looked for, and among how many registers.
const MOST_LAG: usize = 8;
const MOST_SEARCHED: usize = 512;

#[derive(Clone, Copy, Debug)]
pub struct Reset {
    /// The inputs while it lasts.
    pub pins: [Word; 6],
    /// How long it lasts at power-up.
    pub clocks: u32,
    /// The clocks that it needs to come and to go, beyond its first. It may be synchronised.
    pub lag: u32,
}

impl Reset {
    pub fn of(half: &Half) -> Self {
        let ports = &half.handshake;
        let can_rest = ports.reset.is_some() || ports.offer.is_some();
        let stages = Flow::depth(half.delays()).unwrap_or(0).min(MOST_STAGES);
        let clocks = if can_rest || ports.enable.is_some() { LEAST_CLOCKS + stages } else { 0 };
        let mut pins = [Word::ZERO; 6];
        (pins[pin::RESET], pins[pin::TAKE]) = (Word::ONE, Word::ONE);
        pins[pin::ENABLE] = can_rest.into();
        let lag = if ports.offer.is_some() { synchroniser_stages(&half.machine) } else { 0 };
        Self { pins, clocks, lag }
    }

    /// The inputs at each clock of the reset at power-up.
    pub fn power_up(&self) -> impl Iterator<Item = [Word; 6]> + use<> {
        std::iter::repeat_n(self.pins, self.clocks as usize)
    }

    /// `machine` just after that, with the reset released and nothing offered.
    pub fn started<'a>(&self, machine: &'a Machine) -> Simulator<'a> {
        let mut simulator = Simulator::new(machine);
        self.pins.into_iter().enumerate().for_each(|(pin, value)| simulator.set(pin, value));
        (0..self.clocks).for_each(|_| simulator.step());
        simulator.set(pin::RESET, Word::ZERO);
        simulator
    }
}

/// The number of registers that follow the reset and nothing else.
fn synchroniser_stages(machine: &Machine) -> u32 {
    let follows_only_reset = |next: Net, own: Net| {
        let cone = machine.cone([next]);
        let is_read = |input: &Signal| input.nets.iter().any(|&net| cone[net]);
        let (reset, others) = (&machine.inputs[pin::RESET], &machine.inputs[pin::RESET + 1..]);
        is_read(reset) && !others.iter().any(is_read) && !cone[own]
    };
    let registers = machine.registers.iter().filter(|register| register.origin.is_some());
    let stages =
        registers.take(MOST_SEARCHED).filter(|own| follows_only_reset(own.next, own.output));
    stages.take(MOST_LAG).count() as u32
}
