//! What a core is held to, as plain data. Recognition proposes a contract, or a user writes one.
//!
//! Nothing here simulates. A port is text, as in `code[6:0]`, until verification finds it in the gates.

mod code;
mod framing;
mod marks;
pub mod memory;
mod protocol;

mod file;
mod hex;
mod port;
mod promise;
mod rule;

use std::collections::BTreeMap;

pub use code::CodeEntry;
pub use framing::{Frame, Framing, Level, Pace, Readout, Wire};
pub use hex::Hex;
pub use marks::Weights;
pub use protocol::{
    Capture, Command, Done, FixedLatency, Gate, Held, Interface, Moment, Protocol, Side, Start,
    Stream,
};

pub use port::{Assignment, Basis, Digit, Expectation, Flag, Role};
pub use promise::{ErrorClass, ErrorClasses, Promise, of_weight};
pub use rule::Rule;
use serde::{Deserialize, Serialize};

use super::findings::Id;
use crate::error::DutError;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Contract {
    /// The version of the file's format.
    pub format: u32,
    /// The IDs of findings that are intended.
    #[serde(default)]
    pub allow: Vec<String>,
    #[serde(default)]
    pub parameters: BTreeMap<String, toml::Value>,
    #[serde(default)]
    pub defines: BTreeMap<String, toml::Value>,
    #[serde(default)]
    pub marks: Weights,
    #[serde(rename = "core")]
    pub cores: Vec<CoreEntry>,
}

/// An encoder and a decoder of one code. One of them may be missing.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CoreEntry {
    #[serde(default, skip_serializing_if = "is_default")]
    pub purpose: Purpose,
    /// What tells it from other cores of the same modules, as in "`odd` held high".
    #[serde(default, skip_serializing_if = "is_default")]
    pub setting: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub notes: Vec<Note>,
    pub code: CodeEntry,
    pub promise: Promise,
    pub encoder: Option<Unit>,
    pub decoder: Option<Unit>,
    /// How to write and read the module of both units, if they are the two sides of a RAM or a FIFO.
    pub memory: Option<memory::Memory>,
}

/// Why a core is in the contract. All but the first belong to the core before them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    /// It has a verdict of its own, and runs on the board.
    #[default]
    Core,
    /// The same modules at another level of a mode input.
    Mode,
    /// The same logic as a module around it has wired it.
    Wiring,
}

/// An encoder or a decoder: a module, and the role of each of its ports.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Unit {
    pub module: String,
    /// Modules that follow it, where no file joins them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub then: Vec<Stage>,
    /// Whether its ports may be wires inside the module.
    #[serde(default, skip_serializing_if = "is_default")]
    pub inner_wires: bool,
    /// The modules between those wires, if only they are tested and not the rest of the module.
    #[serde(default, skip_serializing_if = "is_default")]
    pub parts: Vec<String>,
    pub ports: Vec<Assignment>,
    pub protocol: Protocol,
}

/// A module that is fed by those before it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stage {
    pub module: String,
    pub links: Vec<Link>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Link {
    /// An input of the stage.
    pub to: String,
    /// An output of the modules before it, or else one of their inputs.
    pub from: String,
    /// The clocks by which a word that goes round a pipeline is held back.
    #[serde(default, skip_serializing_if = "is_default")]
    pub delay: u32,
}

/// A doubt that recognition had. Each run reports it, until the user deletes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Note {
    pub id: Id,
    pub message: String,
    /// The port that it is about.
    pub port: Option<String>,
    /// What the verdict says nothing about because of it.
    pub leaves_out: Option<String>,
}

impl Note {
    pub fn new(id: Id, message: impl Into<String>) -> Self {
        Self { id, message: message.into(), port: None, leaves_out: None }
    }

    pub fn about(id: Id, port: impl ToString, message: impl Into<String>) -> Self {
        Self { id, message: message.into(), port: Some(port.to_string()), leaves_out: None }
    }

    pub fn leaving_out(id: Id, item: impl Into<String>, message: impl Into<String>) -> Self {
        Self { id, message: message.into(), port: None, leaves_out: Some(item.into()) }
    }
}

impl Contract {
    /// Every module that it names, each once.
    pub fn modules(&self) -> Vec<&str> {
        let mut modules = Vec::new();
        for module in self
            .cores
            .iter()
            .flat_map(CoreEntry::units)
            .flat_map(|unit| unit.modules().chain(unit.own_modules()))
        {
            if !modules.contains(&module) {
                modules.push(module);
            }
        }
        modules
    }

    /// Holds each core that corrects errors to `count` of them.
    pub fn demand_corrections(&mut self, count: u32) -> Result<(), DutError> {
        for core in self.cores.iter_mut().filter(|core| core.purpose == Purpose::Core) {
            if !Promise::is_within_reach(core.code.bits, count) {
                return Err(DutError::TooManyErrors { errors: count, bits: core.code.bits });
            } else if core.promise.corrects != count {
                core.promise = Promise {
                    corrects: count,
                    detects: count,
                    basis: Basis::User,
                    ..core.promise.clone()
                };
            }
        }
        Ok(())
    }

    /// Each core that has a verdict of its own, followed by those that belong to it.
    pub fn groups(&self) -> impl Iterator<Item = &[CoreEntry]> {
        self.cores.chunk_by(|_, next| next.purpose != Purpose::Core)
    }
}

impl CoreEntry {
    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.encoder.iter().chain(&self.decoder)
    }

    /// Its name in a report.
    pub fn name(&self) -> String {
        let mut names: Vec<_> = self.units().map(Unit::name).collect();
        names.dedup();
        names.join(" + ")
    }
}

impl Unit {
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        [&self.module]
            .into_iter()
            .chain(self.then.iter().map(|stage| &stage.module))
            .map(|it| &**it)
    }

    /// The modules that it tests.
    pub fn own_modules(&self) -> Vec<&str> {
        match self.parts.is_empty() {
            true => self.modules().collect(),
            false => self.parts.iter().map(String::as_str).collect(),
        }
    }

    pub fn name(&self) -> String {
        self.modules().collect::<Vec<_>>().join(" + ")
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
