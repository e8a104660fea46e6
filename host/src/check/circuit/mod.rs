//! The user's modules as gates with named ports, and what their structure shows without any test.

mod faults;
mod inside;
mod join;
mod port;
mod select;
mod structure;

use std::sync::Arc;

pub use inside::Inside;
pub use port::{Direction, Port};
pub use select::Selector;
pub use structure::Structure;

use super::contract::{Assignment, Basis, Role, Stage};
use super::gates::{Builder, Machine, Net, Signal};
use super::sources::Place;
use crate::Word;
use crate::code::word;

/// A module, a part of one, or several that are joined.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub name: String,
    pub modules: Vec<String>,
    /// How the modules after the first are joined on.
    pub then: Vec<Stage>,
    pub place: Option<Place>,
    pub machine: Arc<Machine>,
    /// One for each input of the machine. No clock is among them.
    pub inputs: Vec<Port>,
    /// One for each output of the machine.
    pub outputs: Vec<Port>,
    /// The members of the ports that are structs.
    pub members: Vec<Port>,
    /// The ports that are gone: clocks, inputs that are tied, and padding.
    pub settled: Vec<Assignment>,
}

impl Circuit {
    /// The nets of a port, or of some of its bits.
    pub fn nets(&self, port: &Port) -> &[Net] {
        let inputs = self.inputs.iter().zip(&self.machine.inputs);
        let mut all = inputs.chain(self.outputs.iter().zip(&self.machine.outputs));
        all.find(|(own, _)| own.covers(port)).map_or(&[], |(own, signal)| {
            &signal.nets[(port.offset - own.offset) as usize..][..port.width as usize]
        })
    }

    pub fn is_clocked(&self) -> bool {
        !self.machine.registers.is_empty()
    }

    /// The inputs that can affect one of `outputs`.
    pub fn support<'a>(&self, outputs: impl IntoIterator<Item = &'a Port>) -> Vec<&Port> {
        let cone = self.machine.cone(outputs.into_iter().flat_map(|it| self.nets(it).to_vec()));
        self.inputs.iter().filter(|port| self.nets(port).iter().any(|&net| cone[net])).collect()
    }

    pub fn reads(&self, input: &Port) -> bool {
        self.support(&self.outputs).contains(&input)
    }

    /// A copy inside `builder`, with some bits of its inputs driven and the others low. It gives
    /// a function from an output, or some of its bits, to their nets.
    pub fn place_in<'a>(
        &'a self,
        builder: &mut Builder,
        driven: &[(Port, Vec<Net>)],
    ) -> impl Fn(&Port) -> Vec<Net> + use<'a> {
        let inputs: Vec<_> = self.inputs.iter().map(|port| port.nets_among(driven)).collect();
        let outputs = builder.instance(&self.machine, &inputs);
        move |port| {
            let found = self.outputs.iter().zip(&outputs).find(|(own, _)| own.covers(port));
            found.map_or(Vec::new(), |(own, nets)| {
                nets[(port.offset - own.offset) as usize..][..port.width as usize].to_vec()
            })
        }
    }

    /// The same gates behind other ports, each a part of a present one.
    pub fn with_ports(&self, inputs: Vec<Port>, ties: &[(Port, Word)], outputs: Vec<Port>) -> Self {
        let mut builder = Builder::default();
        let free = inputs.iter().map(|it| (it.clone(), builder.input(&it.to_string(), it.width)));
        let tied =
            ties.iter().map(|(it, value)| (it.clone(), Builder::constants(*value, it.width)));
        let driven: Vec<_> = free.chain(tied).collect();
        let nets = self.place_in(&mut builder, &driven);
        let signals = outputs.iter().map(|it| Signal::new(it.to_string(), nets(it))).collect();

        Self { machine: builder.finish(signals).into(), inputs, outputs, ..self.clone() }
    }

    /// With some inputs, or some of their bits, held at a value.
    pub fn tied(&self, ties: &[(Port, Word)]) -> Self {
        self.holding(ties, Role::Tied)
    }

    /// The same, where `role` says whether their other values are left untested.
    pub fn holding(&self, ties: &[(Port, Word)], role: Role) -> Self {
        let parts: Vec<_> = ties.iter().map(|(port, _)| port.clone()).collect();
        let inputs = self.inputs.iter().flat_map(|port| port.less(&parts)).collect();
        let mut tied = self.with_ports(inputs, ties, self.outputs.clone());
        tied.settled.extend(
            ties.iter().map(|(port, value)| Assignment::held(port, *value, role, Basis::Structure)),
        );
        tied
    }

    /// With only these parts of its outputs. The others carry nothing of the core.
    pub fn with_outputs_spare_but(&self, outputs: Vec<Port>) -> Self {
        let spare = self.outputs.iter().flat_map(|port| port.less(&outputs)).collect();
        self.with_ports(self.inputs.clone(), &[], outputs).sparing(spare)
    }

    /// The same for its inputs.
    pub fn with_inputs_spare_but(&self, inputs: Vec<Port>) -> Self {
        let spare = self.inputs.iter().flat_map(|port| port.less(&inputs)).collect();
        self.with_ports(inputs, &[], self.outputs.clone()).sparing(spare)
    }

    fn sparing(mut self, ports: Vec<Port>) -> Self {
        self.settled
            .extend(ports.iter().map(|port| Assignment::new(port, Role::Spare, Basis::Structure)));
        self
    }

    /// With each of `parts` as a port of its own.
    pub fn split(&self, parts: &[Port]) -> Self {
        let pieces = |ports: &[Port]| {
            let of = |port: &Port| {
                let mut pieces = port.less(parts);
                pieces.extend(parts.iter().filter(|part| port.covers(part)).cloned());
                pieces
            };
            ports.iter().flat_map(of).collect()
        };
        self.with_ports(pieces(&self.inputs), &[], pieces(&self.outputs))
    }

    /// With only `outputs`, and the inputs that they need.
    pub fn keeping(&self, outputs: Vec<Port>) -> Self {
        self.with_ports(self.support(&outputs).into_iter().cloned().collect(), &[], outputs)
    }
}

/// The role of an input that is held at `value`.
pub fn tie(width: u32, value: Word) -> String {
    match value {
        Word::ZERO => "held low".into(),
        _ if value == word::ones(width) => "held high".into(),
        _ => format!("held at {value:#x}"),
    }
}
