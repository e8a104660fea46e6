//! An encoder or a decoder behind pins that are always the same, and all active high.

use std::sync::Arc;

use super::{Bus, Meaning, Output};
use crate::Word;
use crate::check::PortRole;
use crate::check::circuit::{Circuit, Port};
use crate::check::contract::Framing;
use crate::check::findings::Findings;
use crate::check::gates::{Builder, Machine, Net, Signal};
use crate::check::sources::Place;

use crate::check::contract::{Assignment, Note, Stage};

/// The inputs and the outputs of a half's machine, by index.
pub mod pin {
    pub const RESET: usize = 0;
    pub const WORD: usize = 1;
    pub const OFFER: usize = 2;
    pub const TAKE: usize = 3;
    pub const ENABLE: usize = 4;
    pub const SIDE: usize = 5;

    pub const VALID: usize = 0;
    pub const READY: usize = 1;
    pub const CARRIED: usize = 2;
    /// The first of the results.
    pub const FIELDS: usize = 3;
}

/// The ports behind the pins. A pin with none is ignored, or is always high.
#[derive(Clone, Debug, Default)]
pub struct Handshake {
    pub reset: Option<Port>,
    pub offer: Option<Port>,
    pub take: Option<Port>,
    pub enable: Option<(Port, Enable)>,
    pub valid: Option<Port>,
    pub ready: Option<Port>,
    /// Whether `valid` is a wrapper's, and so cannot be at fault.
    pub is_timed: bool,
    /// The outputs of the side signals, from bit 0 up.
    pub sides: Vec<Port>,
    /// For a bit-serial module, how whole words get from these pins to its own.
    pub serial: Option<Framing>,
}

/// What an enable's name promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enable {
    /// It stops every register.
    Clock,
    /// That, or only that no word is taken.
    Plain,
    /// Nothing: it was found by its wiring.
    Unnamed,
    /// It puts a gap between the bits of a serial word.
    Gap,
}

#[derive(Clone, Debug)]
pub struct Half {
    pub name: String,
    /// The user's modules in it.
    pub modules: Vec<String>,
    /// How those after the first are joined on.
    pub then: Vec<Stage>,
    /// If it is cut out of its module: the instances' modules, or none if it stands for the whole.
    pub inner: Option<Vec<String>>,
    pub place: Option<Place>,
    pub machine: Arc<Machine>,
    pub input: Bus,
    pub is_input_low: bool,
    pub outputs: Vec<Output>,
    /// The bits of the first output that go round an encoder which gives only check bits.
    pub bypassed: Word,
    pub handshake: Handshake,
    /// The roles of the ports that carry no word.
    pub assignments: Vec<Assignment>,
    /// Further roles for a report, which only its protocol knows.
    pub controls: Vec<PortRole>,
    /// The outputs that have no role.
    pub unchecked: Vec<Port>,
    /// How its words are framed, if `check` wraps it for that.
    pub framing: Option<String>,
    /// What recognition was in doubt about.
    pub notes: Vec<Note>,
    pub findings: Findings,
    /// For a bit-serial module, the half before its framing was put around it.
    pub unwrapped: Option<Arc<Self>>,
}

impl Half {
    /// With the name of `circuit`, and no port yet.
    pub fn unwired(circuit: &Circuit) -> Self {
        let (input, outputs, bypassed, handshake, assignments, controls) = Default::default();
        let (inner, is_input_low, unchecked, framing, unwrapped, notes, findings) =
            Default::default();
        let Circuit { name, modules, then, place, machine, .. } = circuit.clone();
        Self {
            name,
            modules,
            then,
            inner,
            place,
            machine,
            input,
            is_input_low,
            outputs,
            bypassed,
            handshake,
            assignments,
            controls,
            unchecked,
            framing,
            unwrapped,
            notes,
            findings,
        }
    }

    pub fn tested_modules(&self) -> Vec<&str> {
        let parts = self.inner.as_ref().filter(|parts| !parts.is_empty());
        parts.unwrap_or(&self.modules).iter().map(String::as_str).collect()
    }

    /// Where the port that is written as `port` is declared, or else the module.
    pub fn place_of(&self, port: &str) -> Option<&Place> {
        let mut buses = self.outputs.iter().map(|output| &output.bus).chain([&self.input]);
        let is_control = self.assignments.iter().any(|control| control.port == port);
        buses
            .find(|bus| bus.to_string() == port)
            .and_then(Bus::place)
            .or(self.place.as_ref().filter(|_| is_control))
    }

    pub fn word_bits(&self) -> u32 {
        self.machine.inputs[pin::WORD].width()
    }

    /// Declares the input pins.
    pub fn pins(builder: &mut Builder, word_bits: u32, side_bits: u32) -> [Vec<Net>; 6] {
        let pins = [("reset", 1), ("word", word_bits), ("offer", 1), ("take", 1), ("enable", 1)];
        let [a, b, c, d, e] = pins.map(|(name, width)| builder.input(name, width));
        [a, b, c, d, e, builder.input("side", side_bits.max(1))]
    }

    /// The machine with these nets on its output pins.
    pub fn finish(builder: Builder, outputs: impl IntoIterator<Item = Vec<Net>>) -> Arc<Machine> {
        builder.finish(outputs.into_iter().map(|nets| Signal::new("", nets)).collect()).into()
    }

    /// The same, for a word that is active low.
    pub fn with_word_inverted(&self) -> Self {
        let mut builder = Builder::default();
        let mut pins = builder.inputs_like(&self.machine.inputs);
        pins[pin::WORD].iter_mut().for_each(|net| *net = builder.not(*net));
        let outputs = builder.instance(&self.machine, &pins);
        Self { machine: Self::finish(builder, outputs), is_input_low: true, ..self.clone() }
    }

    /// With only the outputs that have a `Some` in `kept`, each read as that.
    pub fn with_outputs(&self, kept: &[Option<Meaning>]) -> Self {
        let (mut half, mut machine) = (self.clone(), Machine::clone(&self.machine));
        for (field, meaning) in kept.iter().enumerate().rev() {
            match meaning {
                Some(meaning) => half.outputs[field].meaning = *meaning,
                None => {
                    machine.outputs.remove(pin::FIELDS + field);
                    half.unchecked.extend(half.outputs.remove(field).bus.0);
                }
            }
        }
        Self { machine: machine.into(), ..half }
    }
}
