//! An ECC RAM or FIFO, held to its contract.
//!
//! Its arrays are [simulated as words](Arrays), at their true depth. One [`Driver`] serves both
//! kinds, and each has a [`Monitor`] that knows what is owed.

mod driver;
mod halves;
mod home;
mod monitor;
mod patrol;
mod pins;
mod ram;
mod status;

use std::sync::Arc;

pub use driver::{Cycle, Driver, SETTLING_CLOCKS};
pub use home::{Home, Landing, data_columns, writes_back};
pub use monitor::{Flip, Monitor, Oracle, Step, View};
pub use patrol::Patrol;
pub use pins::{Drive, Marker, Pins};
pub use ram::{Map, Ram};
pub use status::Audit;

use crate::Word;
use crate::check::PortRole;
use crate::check::binding::{Half, Output, require_size};
use crate::check::circuit::{Circuit, Port, tie};
use crate::check::contract::memory::{Errors, Memory, Shows};
use crate::check::findings::{Findings, Id};
use crate::error::DutError;
use crate::gates::{Arrays, Machine, Signal};
use crate::phrase::quoted;

/// A circuit with the ports of its contract found. Nothing here reads a name, or tries a reading.
#[derive(Clone, Debug)]
pub struct BoundMemory {
    pub circuit: Circuit,
    /// The circuit's machine, with one more output for each of `outputs`.
    pub machine: Arc<Machine>,
    pub arrays: Arrays,
    pub pins: Pins,
    /// What a read gives, with the data first.
    pub outputs: Vec<Output>,
    /// For each array, the bits of a row that hold codewords.
    pub columns: Vec<Word>,
    /// The word on which the encoder and the decoder are tested, and where it is kept.
    pub tested_address: u64,
    pub landing: Landing,
}

impl BoundMemory {
    /// `circuit` has its arrays cut out. A port that is missing is [`DutError::NoSuch`].
    pub fn new(
        circuit: &Circuit,
        contract: &Memory,
        outputs: Vec<Output>,
    ) -> Result<Self, DutError> {
        let pins = Pins::of(circuit, contract)?;
        let no_code =
            |reason: &str| DutError::NoCode { module: circuit.name.clone(), reason: reason.into() };
        let mut machine = Machine::clone(&circuit.machine);
        let signals = machine.inputs.iter().chain(&machine.outputs);
        machine.probes = signals.filter(|signal| !signal.name.starts_with('$')).cloned().collect();
        for Output { bus, .. } in &outputs {
            let nets: Vec<_> = bus.0.iter().flat_map(|port| circuit.nets(port)).copied().collect();
            machine.outputs.push(Signal::new(bus.to_string(), nets));
        }
        let arrays = Arrays::of(&machine).ok_or_else(|| no_code("it has no array"))?;
        let columns = data_columns(&machine, &arrays, pins.data);
        let driver = Driver::new(&machine, &arrays, &pins);
        // Address 0 is where a scrubber starts, so it comes last.
        let mut addresses =
            [contract.depth / 2, 1, 0].into_iter().filter(|&at| at < contract.depth);
        let (tested_address, landing) = addresses
            .find_map(|address| Some((address, driver.landing(address, &columns)?)))
            .ok_or_else(|| no_code("a write stores nothing"))?;
        require_size(landing.home.width(), circuit.inputs[pins.data].width)?;
        let (circuit, machine) = (circuit.clone(), machine.into());
        Ok(Self { circuit, machine, arrays, pins, outputs, columns, tested_address, landing })
    }

    pub fn driver(&self) -> Driver<'_> {
        Driver::new(&self.machine, &self.arrays, &self.pins)
    }

    /// The encoder and the decoder, with the role of each port.
    pub fn halves(&self) -> (Half, Half) {
        let (controls, assignments) = (self.write_roles(), self.circuit.settled.clone());
        let encoder = Half { controls, assignments, findings: self.omissions(), ..self.encoder() };
        let unchecked = self.unchecked_outputs();
        (encoder, Half { controls: self.read_roles(), unchecked, ..self.decoder() })
    }

    /// The machine's output that shows `outputs[field]`.
    pub fn field(&self, field: usize) -> usize {
        self.circuit.outputs.len() + field
    }

    /// The clocks that a reset needs to come and to go, beyond its first. It may be synchronised.
    pub fn reset_lag(&self) -> usize {
        let machine = &self.machine;
        let reach = |is_reset: bool| {
            let inputs = machine.inputs.iter().enumerate();
            let chosen = inputs.filter(|(input, _)| self.pins.resets.contains(input) == is_reset);
            machine.reach(chosen.flat_map(|(_, input)| input.nets.iter().copied()))
        };
        let (by_reset, by_others) = (reach(true), reach(false));
        let own = machine.registers.iter().filter(|own| by_reset[own.next] && !by_others[own.next]);
        own.filter(|own| !machine.cone([own.next])[own.output]).take(SETTLING_CLOCKS / 2).count()
    }

    /// The inputs that matter, and that stay at rest.
    fn held_inputs(&self) -> impl Iterator<Item = (usize, &Port)> {
        self.circuit.inputs.iter().enumerate().filter(|(input, port)| {
            !port.name.starts_with('$') && !self.pins.drives(*input) && self.circuit.reads(port)
        })
    }

    fn unchecked_outputs(&self) -> Vec<Port> {
        let Pins { write, read, valid, status, .. } = &self.pins;
        let markers = write.ready.iter().chain(&read.ready).chain(valid);
        let used = markers.map(|marker| marker.output).chain(status.iter().copied());
        let mut used: Vec<_> = used.map(|output| self.circuit.outputs[output].clone()).collect();
        used.extend(self.outputs.iter().flat_map(|output| output.bus.0.clone()));
        let own = self.circuit.outputs.iter().filter(|port| !port.name.starts_with('$'));
        own.flat_map(|port| port.less(&used)).collect()
    }

    fn omissions(&self) -> Findings {
        let (mut findings, name) = (Findings::default(), &self.circuit.name);
        let held: Vec<_> = self.held_inputs().map(|(_, port)| port).collect();
        if !held.is_empty() {
            let why = format!("held at one level in `{name}`: {}", quoted(&held));
            let items = held.iter().map(|port| format!("input `{port}`"));
            findings.leave_out(Id::UncheckedInput, items, why);
        }
        findings
    }

    fn write_roles(&self) -> Vec<PortRole> {
        let pins = &self.pins;
        let mut roles = self.request_roles(&pins.write, "write");
        roles.extend(pins.lanes.map(|input| self.input_role("byte enables", input)));
        roles.extend(pins.resets.iter().map(|&input| self.input_role("reset", input)));
        roles.extend(pins.scrub.map(|input| self.input_role("scrub", input)));
        let held =
            |(input, port): (usize, &Port)| PortRole::new(tie(port.width, pins.rest[input]), port);
        roles.extend(self.held_inputs().map(held));
        roles
    }

    fn read_roles(&self) -> Vec<PortRole> {
        let (pins, outputs) = (&self.pins, &self.circuit.outputs);
        let mut roles = self.request_roles(&pins.read, "read");
        roles.extend(
            pins.valid.map(|valid| PortRole::new("result is ready", &outputs[valid.output])),
        );
        for (status, &output) in pins.contract.status.iter().zip(&pins.status) {
            let error = match status.errors {
                Errors::Single => "single error",
                Errors::Double => "double error",
                Errors::Any => "error",
            };
            let role = match status.shows {
                Shows::Count => format!("count of {error}s"),
                Shows::LoggedAddress => format!("logged address, {error}"),
                Shows::LastAddress => format!("address of the last {error}"),
                Shows::ReadAddress => "address of the result".into(),
                Shows::Level => "words inside".into(),
            };
            roles.push(PortRole::new(role, &outputs[output]));
        }
        roles
    }

    fn request_roles(&self, channel: &pins::Channel, verb: &str) -> Vec<PortRole> {
        let mut roles: Vec<_> =
            channel.strobes.iter().map(|&input| self.input_role(verb, input)).collect();
        roles.extend(channel.address.map(|input| self.input_role("address", input)));
        for Marker { output, is_high } in &channel.ready {
            let role = format!("{} take a {verb}", if *is_high { "can" } else { "cannot" });
            roles.push(PortRole::new(role, &self.circuit.outputs[*output]));
        }
        roles
    }

    fn input_role(&self, role: &str, input: usize) -> PortRole {
        let level = if self.pins.rest[input] == 0 { "" } else { ", active low" };
        PortRole::new(format!("{role}{level}"), &self.circuit.inputs[input])
    }
}
