//! A binding, for people to read.

use serde::Serialize;

use super::Subject;
use super::binding::{Bus, Control, Side};

/// The role of each port of one module.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModuleRoles {
    /// The module's name.
    pub module: String,
    /// The most flip-flops between its input and an output, or `None` if state feeds back.
    pub latency: Option<u32>,
    /// Its ports.
    pub ports: Vec<PortRole>,
}

/// What a port, or several side by side, was taken for.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PortRole {
    /// As in `data`, or `reset, active low`.
    pub role: String,
    /// As in Verilog: `code[7:1]`, or `{parity[2:0], data[3:0]}`.
    pub port: String,
}

impl Subject {
    /// The binding of the encoder and that of the decoder.
    pub fn roles(&self) -> [ModuleRoles; 2] {
        let binding = &self.binding;
        let outputs = binding.outputs.iter().map(|output| (output.meaning.describe(), &output.bus));
        [
            roles(&binding.encoder, "data", [("codeword".into(), &binding.codeword)]),
            roles(&binding.decoder, "received word", outputs),
        ]
    }
}

fn roles<'a>(
    side: &Side,
    input: &str,
    outputs: impl IntoIterator<Item = (String, &'a Bus)>,
) -> ModuleRoles {
    let mut ports = vec![(input.into(), side.input.to_string())];
    ports.extend(outputs.into_iter().map(|(role, bus)| (role, bus.to_string())));
    ports.extend(
        side.controls.iter().map(|(port, control)| (describe(*control).into(), port.to_string())),
    );
    ports.extend(side.done.iter().map(|port| ("result is ready".into(), port.to_string())));
    ports.extend(side.unchecked.iter().map(|port| ("not checked".into(), port.to_string())));
    let ports = ports.into_iter().map(|(role, port)| PortRole { role, port }).collect();
    ModuleRoles { module: side.module.clone(), latency: side.depth(), ports }
}

fn describe(control: Control) -> &'static str {
    match control {
        Control::Clock { rising: true } => "clock",
        Control::Clock { rising: false } => "clock, falling edge",
        Control::Reset { active_high: true } => "reset, active high",
        Control::Reset { active_high: false } => "reset, active low",
        Control::Held { high: true } => "held high",
        Control::Held { high: false } => "held low",
    }
}
