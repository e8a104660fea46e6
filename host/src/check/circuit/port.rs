//! A port of one of the user's modules, or a run of its bits.

use std::fmt;

pub use hamming_hil_gateware::yosys::Direction;

use crate::check::sources::Place;
use crate::gates::{LOW, Net};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// The declared name.
    pub name: String,
    pub direction: Direction,
    pub width: u32,
    /// The declared indices of its most and least significant bits.
    pub range: (i64, i64),
    /// How many bits of the declared port lie below it.
    pub offset: u32,
    /// Its name within a struct.
    pub member: Option<String>,
    /// The name that it is read by, if the user gave it another.
    pub alias: Option<String>,
    /// Whether that name came from its behaviour, and not from the user.
    pub is_found: bool,
    pub is_whole: bool,
    /// Whether it is wired straight to an asynchronous set or reset.
    pub resets_at_once: bool,
    pub place: Option<Place>,
}

impl Port {
    /// A port that `check` adds.
    pub fn new(name: &str, direction: Direction, width: u32) -> Self {
        Self {
            name: name.into(),
            direction,
            width,
            range: (i64::from(width) - 1, 0),
            offset: 0,
            member: None,
            alias: None,
            is_found: false,
            is_whole: true,
            resets_at_once: false,
            place: None,
        }
    }

    /// The name that says what it is for.
    pub fn meaning(&self) -> &str {
        let own = self.name.rsplit('.').next().unwrap_or(&self.name);
        self.alias.as_deref().or(self.member.as_deref()).unwrap_or(own)
    }

    /// Its name with no indices, as in `result.data`.
    pub fn path(&self) -> String {
        self.member.as_ref().map_or(self.name.clone(), |member| format!("{}.{member}", self.name))
    }

    pub fn found_as(self, alias: &str) -> Self {
        Self { is_found: true, ..self.read_as(alias) }
    }

    /// Its nets, where `driven` has them, and else low.
    pub fn nets_among(&self, driven: &[(Self, Vec<Net>)]) -> Vec<Net> {
        let mut nets = vec![LOW; self.width as usize];
        for (port, source) in driven.iter().filter(|(port, _)| port.name == self.name) {
            for (bit, &net) in (port.offset..).zip(source) {
                if let Some(own) =
                    bit.checked_sub(self.offset).and_then(|own| nets.get_mut(own as usize))
                {
                    *own = net;
                }
            }
        }
        nets
    }

    pub fn read_as(self, alias: &str) -> Self {
        Self { alias: Some(alias.into()), ..self }
    }

    /// The declared index of the bit that is `bit` places above its lowest.
    pub fn index(&self, bit: u32) -> i64 {
        let (high, low) = self.range;
        if high < low { low - i64::from(bit) } else { low + i64::from(bit) }
    }

    /// `width` of its bits, from `first` up.
    pub fn slice(&self, first: u32, width: u32) -> Self {
        let range = (self.index(first + width - 1), self.index(first));
        let (offset, is_whole) = (self.offset + first, self.is_whole && width == self.width);
        Self { width, range, offset, is_whole, ..self.clone() }
    }

    /// Each run of the bits that `is_kept` chooses.
    pub fn runs(&self, is_kept: impl Fn(u32) -> bool) -> Vec<Self> {
        let bits: Vec<_> = (0..self.width).filter(|&bit| is_kept(bit)).collect();
        bits.chunk_by(|a, b| a + 1 == *b).map(|run| self.slice(run[0], run.len() as u32)).collect()
    }

    /// Whether all bits of `other` are its own.
    pub fn covers(&self, other: &Self) -> bool {
        (&self.name, self.direction) == (&other.name, other.direction)
            && self.offset <= other.offset
            && other.offset + other.width <= self.offset + self.width
    }

    /// What is left of it without `parts`.
    pub fn less(&self, parts: &[Self]) -> Vec<Self> {
        self.runs(|bit| !parts.iter().any(|part| part.covers(&self.slice(bit, 1))))
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, range: (high, low), .. } = self;
        match &self.member {
            Some(member) if self.is_whole => write!(f, "{name}.{member}"),
            _ if self.width > 1 => write!(f, "{name}[{high}:{low}]"),
            _ if self.is_whole => write!(f, "{name}"),
            _ => write!(f, "{name}[{low}]"),
        }
    }
}
