//! Turns a circuit's sorted ports into lines of a contract, and so into a [`Half`].

use super::{Bus, Control, Enable, Half, Input, Output, Wiring};
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::{Assignment, Basis, Note, Role};
use crate::check::findings::Id;
use crate::check::verify::bind::Connection;

impl Wiring<'_> {
    /// Any input that has no role is held low.
    pub fn half(&self, input: Bus, outputs: Vec<Output>) -> Half {
        let is_encoder = outputs[0].assignment().role == Role::Codeword;
        let role = if is_encoder { Role::DataIn } else { Role::Received };
        let mut connections = vec![Connection {
            assignment: Assignment::new(&input, role, Basis::Structure),
            bus: input,
        }];
        connections.extend(self.controls.iter().filter_map(|control| self.control_line(control)));
        connections.extend(self.marker_lines());
        connections.extend(
            outputs.iter().map(|output| Connection {
                assignment: output.assignment(),
                bus: output.bus.clone(),
            }),
        );
        let mut half =
            Half { outputs, notes: self.doubts(), ..Half::new(self.circuit, &connections) };
        if let Some((port, promise)) = &mut half.handshake.enable {
            *promise = match port.says() {
                name if name.is_clock_enable() => Enable::Clock,
                name if name.is_enable() => Enable::Plain,
                _ => Enable::Unnamed,
            };
        }
        half
    }

    fn control_line(&self, input: &Input) -> Option<Connection> {
        let (port, name) = (&input.port, input.port.says());
        let role = match input.control {
            Control::Reset => Role::Reset,
            Control::Offer if name.is_start() => Role::Start,
            Control::Offer => Role::ValidIn,
            Control::Take => Role::ReadyIn,
            Control::Enable => Role::Enable,
            Control::Side if self.sides.iter().any(|(side, _)| side == port) => return None,
            // Every byte of a codeword counts.
            Control::Side | Control::Held if name.has("*keep *strb") => Role::Tied,
            Control::Side | Control::Held => Role::Held,
        };
        let mut line = line(port, role, !input.high);
        if matches!(role, Role::Tied | Role::Held) {
            line.assignment = Assignment::held(port, input.working(), role, line.assignment.basis);
        }
        Some(line)
    }

    fn marker_lines(&self) -> Vec<Connection> {
        // A `ready` or a `busy` with no `done` beside it also says when the result is there.
        let has_start =
            self.control(Control::Offer).is_some_and(|offer| self.circuit.reads(&offer.port));
        let is_command = self.control(Control::Take).is_none() && has_start;
        let valid = self.valid.as_ref().or(self.ready.as_ref().filter(|_| is_command));
        let marker = |port: &Port, role| {
            line(port, role, port.says().is_active_low() != port.says().is_busy())
        };
        let mut lines = Vec::from_iter(valid.map(|port| marker(port, Role::ValidOut)));
        lines.extend(
            self.ready.iter().filter(|_| valid.is_some()).map(|port| marker(port, Role::ReadyOut)),
        );
        for (input, output) in &self.sides {
            lines.extend([line(input, Role::SideIn, false), line(output, Role::SideOut, false)]);
        }
        lines
    }

    /// The controls that work at the other level than their names say.
    fn doubts(&self) -> Vec<Note> {
        let doubt = |input: &Input| {
            let (port, name) = (&input.port, input.port.says());
            let role = match input.control {
                // Many a plain `reset` is a button that is low when it is pressed.
                Control::Reset if input.high && name.is_active_low() => "reset",
                Control::Enable if name.is_enable() && !name.is_stall() => "enable",
                Control::Offer if name.is_valid() || name.is_start() => "valid",
                _ => return None,
            };
            let [is, says] = if input.high { ["high", "low"] } else { ["low", "high"] };
            let bind = format!("{role}={}{port}", if input.high { "" } else { "!" });
            let text = format!(
                "`{port}` of `{}` is active {is}, though its name says {says}; if that is meant, bind `{bind}`",
                self.circuit.name
            );
            (input.high == name.is_active_low())
                .then(|| Note::about(Id::MisleadingName, port, text))
        };
        self.controls.iter().filter_map(doubt).collect()
    }
}

fn line(port: &Port, role: Role, active_low: bool) -> Connection {
    let bus = Bus::from(port.clone());
    Connection {
        assignment: Assignment { active_low, ..Assignment::new(port, role, bus.basis()) },
        bus,
    }
}

impl Half {
    /// The same roles on `circuit`, which is the same module in another mode.
    pub fn rewired(&self, circuit: &Circuit) -> Option<Self> {
        let is_there = |port: &Port| !circuit.nets(port).is_empty();
        let mut ports = self.outputs.iter().flat_map(|output| &output.bus.0).chain(&self.input.0);
        let settled = |output: &Output| Output {
            is_guess: false,
            other_readings: Vec::new(),
            ..output.clone()
        };
        let outputs = self.outputs.iter().map(settled).collect();
        (self.framing.is_none() && ports.all(is_there))
            .then(|| Wiring::of(circuit).half(self.input.clone(), outputs))
    }
}
