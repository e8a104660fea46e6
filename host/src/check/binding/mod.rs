//! The role of each port, from directions, widths, names and wiring.

mod bus;
pub mod codeword;
mod controls;
pub mod flags;
mod half;
mod handshake;
mod name;
mod outputs;
mod overrides;
mod wrap;

pub use super::contract::Flag;
pub use bus::Bus;
pub use controls::{Control, Input};
pub use half::{Enable, Half, Handshake, pin};
pub use name::{Name, SideSignal};
pub use outputs::{Meaning, Output, decoder_outputs, guessed_flag};
pub use overrides::{Bind, Tie, prepared};

use super::circuit::{Circuit, Port};
use super::gates::Flow;
use crate::error::DutError;

const MAX_DATA_BITS: u32 = 128;
const MAX_CODE_BITS: u32 = 192;

/// Why modules cannot be connected without help.
pub fn unclear(reason: impl Into<String>) -> DutError {
    DutError::Ambiguous { reason: reason.into(), choices: Vec::new() }
}

pub fn require_size(n: u32, k: u32) -> Result<(), DutError> {
    match k <= MAX_DATA_BITS && n <= MAX_CODE_BITS {
        true => Ok(()),
        false => Err(DutError::TooWide { n, k, most_n: MAX_CODE_BITS, most_k: MAX_DATA_BITS }),
    }
}

/// A circuit's ports, sorted into those that steer and those that carry a word.
#[derive(Clone)]
pub struct Wiring<'a> {
    pub circuit: &'a Circuit,
    pub controls: Vec<Input>,
    pub valid: Option<Port>,
    pub ready: Option<Port>,
    /// Each side signal, as it goes in and as it comes out.
    pub sides: Vec<(Port, Port)>,
    /// The other inputs.
    pub payload: Vec<&'a Port>,
    /// The other outputs, less those for a display.
    pub results: Vec<&'a Port>,
}

impl<'a> Wiring<'a> {
    pub fn of(circuit: &'a Circuit) -> Self {
        let (controls, sides) = (controls::find(circuit), handshake::sides(circuit));
        let (valid, ready) = handshake::outputs(circuit, &controls);
        let is_payload = |port: &&Port| controls.iter().all(|it| it.port != **port);
        let is_result = |port: &&Port| {
            let mut taken = valid.iter().chain(&ready).chain(sides.iter().map(|it| &it.1));
            !port.says().is_aside() && !taken.any(|it| it == *port)
        };
        let payload = circuit.inputs.iter().filter(is_payload).collect();
        let mut results: Vec<_> = circuit.outputs.iter().filter(is_result).collect();
        results.retain(|port| port.says().side_signal().is_none() || port.says().has("*err"));
        Self { circuit, controls, valid, ready, sides, payload, results }
    }

    pub fn control(&self, wanted: Control) -> Option<&Input> {
        self.controls.iter().find(|it| it.control == wanted)
    }

    /// The flow of data while the circuit is out of reset and at work.
    pub fn flow(&self) -> Flow {
        controls::flow(self.circuit, &self.controls)
    }
}
