//! A word that is spread over one port or several.

use std::fmt;

use super::name::Name;
use crate::check::circuit::Port;
use crate::check::contract::Basis;
use crate::check::sources::Place;

/// Ports side by side, the least significant first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bus(pub Vec<Port>);

impl Bus {
    /// The one word that `ports` make, if their names show that they make one.
    ///
    /// Numbered ports count up from bit 0. `a, b, c, d` are read as Verilog's `{a, b, c, d}`.
    pub fn family(ports: &[&Port]) -> Option<Self> {
        let name = Port::says;
        let mut ports: Vec<_> = ports.iter().copied().cloned().collect();
        let stem = name(ports.first()?).stem();
        if ports.len() == 1 || ports.iter().all(|port| port.width == 1 && port.meaning().len() == 1)
        {
            ports.reverse();
            return Some(Self(ports));
        }
        ports.sort_by_key(|port| name(port).rank());
        let rises = |pair: &[Port]| {
            name(&pair[0]).rank().is_some() && name(&pair[0]).rank() < name(&pair[1]).rank()
        };
        // Numbered bits are one word whatever their letters, as in `p1, p2, d3`.
        let is_kin =
            ports.iter().all(|p| name(p).stem() == stem) || ports.iter().all(|p| p.width == 1);
        // In `switches_4` and `switches_8`, the number is the width.
        let counts_bits = ports.iter().all(|p| name(p).rank() == Some(p.width.into()));
        (is_kin && !counts_bits && ports.windows(2).all(rises)).then_some(Self(ports))
    }

    /// Sorts `ports` into families, each port that has none being one of its own.
    pub fn families(ports: &[&Port]) -> Vec<Self> {
        let stem = |port: &Port| port.says().stem();
        let mut buses: Vec<Self> = Vec::new();
        for &port in ports {
            if !buses.iter().any(|bus| bus.0.contains(port)) {
                let kin: Vec<_> = ports.iter().copied().filter(|p| stem(p) == stem(port)).collect();
                buses.push(Self::family(&kin).unwrap_or_else(|| Self(vec![port.clone()])));
            }
        }
        buses
    }

    /// Numbered ports follow the indices of a vector, so `c1` meets the top bit of `c[1:7]`.
    pub fn line_up_with(&mut self, other: &Self) {
        let is_numbered = |bus: &Self| {
            bus.0.len() > 1 && bus.0.len() as u32 == bus.width() && bus.name().rank().is_some()
        };
        let counts_down =
            |bus: &Self| matches!(bus.0[..], [Port { range: (high, low), .. }] if high < low);
        if is_numbered(self) && counts_down(other) {
            self.0.reverse();
        }
    }

    pub fn width(&self) -> u32 {
        self.0.iter().map(|port| port.width).sum()
    }

    /// The name of its first port.
    pub fn name(&self) -> Name {
        Name::of(self.0.first().map_or("", Port::meaning))
    }

    /// What its role rests on, unless that is a guess.
    pub fn basis(&self) -> Basis {
        match self.0.iter().find(|port| port.alias.is_some()) {
            Some(port) if port.is_found => Basis::Behaviour,
            Some(_) => Basis::User,
            None => Basis::Name,
        }
    }

    /// Whether it has been given a role.
    pub fn is_bound(&self) -> bool {
        self.0.iter().any(|port| port.alias.is_some())
    }

    pub fn place(&self) -> Option<&Place> {
        self.0.first()?.place.as_ref()
    }

    /// Each bit as it is declared, from bit 0 up.
    pub fn bit_names(&self) -> Vec<String> {
        self.bits().iter().map(Port::to_string).collect()
    }

    pub fn bits(&self) -> Vec<Port> {
        let bits = |port: &Port| (0..port.width).map(|bit| port.slice(bit, 1)).collect::<Vec<_>>();
        self.0.iter().flat_map(bits).collect()
    }

    /// Each port with the bit of the word at which it starts.
    pub fn offsets(&self) -> impl Iterator<Item = (&Port, u32)> {
        self.0
            .iter()
            .scan(0, |next, port| Some((port, std::mem::replace(next, *next + port.width))))
    }
}

impl From<Port> for Bus {
    fn from(port: Port) -> Self {
        Self(vec![port])
    }
}

impl fmt::Display for Bus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.iter().rev().map(Port::to_string).collect::<Vec<_>>()[..] {
            [port] => write!(f, "{port}"),
            ports => write!(f, "{{{}}}", ports.join(", ")),
        }
    }
}
