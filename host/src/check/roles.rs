//! A unit of the contract, for people to read.

use serde::Serialize;

use super::circuit::{Port, tie};
use super::contract::{Assignment, Role, Unit};
use super::verify::Harnessed;
use crate::code::word;
use crate::gates::Flow;

/// The role of each port of one module.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModuleRoles {
    /// The module's name.
    pub module: String,
    /// The clocks between its input and its result, or `None` if that is not fixed.
    pub latency: Option<u32>,
    /// The interface that it was found to keep to, clock by clock.
    pub interface: Option<String>,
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

impl PortRole {
    pub(super) fn new(role: impl Into<String>, port: &Port) -> Self {
        Self { role: role.into(), port: port.to_string() }
    }

    pub(super) fn of(assignment: &Assignment) -> Self {
        let role = match (assignment.role, assignment.value) {
            (Role::Tied | Role::Held, Some(value)) if assignment.port.contains(':') => {
                tie(word::width(value.0) + 1, value.0)
            }
            (Role::Tied | Role::Held, value) => tie(1, value.unwrap_or_default().0),
            (Role::ReadyOut, _) if assignment.active_low => "busy".into(),
            (role, _) => format!("{}{}", role.describe(), assignment.manner()),
        };
        Self { role, port: assignment.port.clone() }
    }
}

impl ModuleRoles {
    /// A unit with a fault of structure is not `bound`.
    pub(crate) fn of(unit: &Unit, bound: Option<&Harnessed>) -> Self {
        let half = bound.map(|bound| &bound.half);
        let mut ports: Vec<_> = unit.ports.iter().map(PortRole::of).collect();
        ports.extend(half.iter().flat_map(|half| half.controls.clone()));
        let latency = half
            .map_or(Some(0), |half| Flow::depth(half.delays()).filter(|_| half.framing.is_none()));
        Self {
            module: unit.name(),
            latency,
            interface: half.and_then(|half| half.framing.clone()),
            ports,
        }
    }
}
