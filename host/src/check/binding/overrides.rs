//! What the user says about ports.

use std::fmt;
use std::str::FromStr;

use super::flags;
use super::name::Name;
use crate::check::circuit::{Circuit, Direction, Port, Selector};
use crate::check::contract::{Basis, Role};
use crate::check::sources::is_identifier;
use crate::code::word;
use crate::error::DutError;
use crate::{Error, Result, Word};

/// Has a port read as if it had another name. Parses from `ROLE=PORT`, as in `double=f[1]`.
///
/// `!PORT` is active low, and `MODULE.PORT` is the port of one module only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bind {
    role: String,
    is_inverted: bool,
    port: Selector,
}

/// Holds an input at a value. Parses from `PORT=VALUE`, as in `mode=1` or `pins[7:6]=0b10`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tie {
    port: Selector,
    value: Word,
}

impl Selector {
    fn require_in(&self, circuits: &[&Circuit], is_input: bool) -> Result<Port, DutError> {
        let fits = |port: &Port| !is_input || port.direction == Direction::Input;
        circuits.iter().filter_map(|it| self.find(it)).find(fits).ok_or_else(|| {
            let ports = circuits.iter().flat_map(|it| it.inputs.iter().chain(&it.outputs));
            let known = ports.filter(|it| fits(it)).map(Port::to_string).collect();
            let kind = if is_input { "input" } else { "port" };
            DutError::NoSuch { kind, name: self.to_string(), known }
        })
    }
}

impl Bind {
    /// Refuses a port that none of `circuits` has.
    pub(in crate::check) fn require_in(&self, circuits: &[&Circuit]) -> Result<(), DutError> {
        self.port.require_in(circuits, false).map(drop)
    }
}

impl Tie {
    /// Refuses an input that none of `circuits` has, and a value that does not fit.
    pub(in crate::check) fn require_in(&self, circuits: &[&Circuit]) -> Result<(), DutError> {
        let port = self.port.require_in(circuits, true)?;
        let too_wide = || format!("{:#x} does not fit in `{port}`", self.value);
        (word::width(self.value) <= port.width)
            .then_some(())
            .ok_or_else(|| DutError::BadPort(too_wide()))
    }
}

/// `circuit` as the user describes it, and with each struct that holds a flag taken apart.
pub fn prepared(circuit: &Circuit, binds: &[Bind], ties: &[Tie]) -> Circuit {
    let bound = |bind: &Bind| {
        let suffix = if bind.is_inverted { "_n" } else { "" };
        Some(bind.port.find(circuit)?.read_as(&format!("{}{suffix}", bind.role)))
    };
    let mut parts: Vec<_> = binds.iter().filter_map(bound).collect();
    let is_mixed = |port: &str| {
        let mut members = circuit.members.iter().filter(|it| it.name == port);
        members.any(|it| is_marker(it) || it.says().is_syndrome() || it.says().has("*status *flag"))
    };
    let members = circuit.members.iter().filter(|it| is_mixed(&it.name));
    parts.extend(members.flat_map(|it| it.less(&parts)).collect::<Vec<_>>());

    let tied = |tie: &Tie| Some((tie.port.find(circuit)?, tie.value));
    let mut ties: Vec<_> = ties.iter().filter_map(tied).collect();
    ties.retain(|(port, _)| port.direction == Direction::Input);
    let mut prepared = circuit.tied(&ties).split(&parts);
    prepared
        .settled
        .iter_mut()
        .filter(|port| port.role == Role::Tied)
        .for_each(|port| port.basis = Basis::User);
    prepared
}

/// A flag or a handshake.
fn is_marker(port: &Port) -> bool {
    port.width == 1 && (port.says().is_done() || !flags::readings(port).is_empty())
}

fn is_role(role: &str) -> bool {
    let name = Name::of(role);
    let tests = [
        Name::is_data,
        Name::is_codeword,
        Name::is_check_bits,
        Name::is_syndrome,
        Name::is_reset,
        Name::is_clear,
        Name::is_clock,
        Name::is_enable,
        Name::is_start,
        Name::is_ready,
        Name::is_mode,
        Name::is_injection,
        Name::is_sticky,
        Name::is_aside,
    ];
    tests.iter().any(|test| test(&name))
        || name.side_signal().is_some()
        || name.has("read")
        || is_marker(&Port::new(role, Direction::Output, 1))
}

impl FromStr for Bind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (role, port) = text.split_once('=').unwrap_or((text, ""));
        let (role, port) = (role.trim().replace('-', "_"), port.trim());
        let bare = port.trim_start_matches(['!', '~']);
        let Some(selector) = Selector::parse(bare).filter(|_| is_identifier(&role)) else {
            return Err(Error::Input(format!(
                "`{text}` is not ROLE=PORT, such as double=flags[1]"
            )));
        };
        if !is_role(&role) {
            return Err(Error::Input(format!(
                "`{role}` is no role; the roles are data, codeword, checks, corrected, syndrome, \
                 position, single, double, any, status, sticky_error, reset, enable, valid, ready, \
                 start, busy, done, last, first, mode, inject, address, write, read and ignore"
            )));
        }
        Ok(Self { role, is_inverted: bare != port, port: selector })
    }
}

impl FromStr for Tie {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wrong = || Error::Input(format!("`{text}` is not PORT=VALUE, such as mode=1"));
        let (port, value) = text.split_once('=').ok_or_else(wrong)?;
        let port = Selector::parse(port.trim()).ok_or_else(wrong)?;
        // The width of a literal such as 2'b10 says nothing that the port does not.
        let radix = |(_, rest): (&str, &str)| format!("0{}", rest.replacen('h', "x", 1));
        let value = value.split_once('\'').map_or(value.into(), radix);
        Ok(Self { port, value: word::parse(value.trim().trim_start_matches("0d"))? })
    }
}

impl fmt::Display for Bind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}{}", self.role, if self.is_inverted { "~" } else { "" }, self.port)
    }
}

impl fmt::Display for Tie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={:#x}", self.port, self.value)
    }
}
