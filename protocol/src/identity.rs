//! What a board says about itself.

use core::fmt;
use core::num::ParseIntError;
use core::str::FromStr;

use crate::{Access, unit};

/// A hash of an image's sources, constraints, options and tool versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BuildId(pub u64);

impl fmt::Display for BuildId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl FromStr for BuildId {
    type Err = ParseIntError;

    fn from_str(hex: &str) -> Result<Self, Self::Err> {
        u64::from_str_radix(hex, 16).map(Self)
    }
}

/// The outputs of unit 0. Every protocol version answers this read, with its version first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    /// The protocol version.
    pub version: u8,
    /// Bit *n* is set when unit *n* is on board.
    pub units: u32,
    /// The image's build ID.
    pub build_id: BuildId,
}

impl Identity {
    /// The identity's length on the wire.
    pub const BYTES: usize = 13;

    /// How to read it: one vector, whose value is ignored.
    pub const ACCESS: Access =
        Access { unit: unit::IDENTITY, slot: Self::BYTES as u8, first_output: 0 };

    /// Reads the outputs of an identity request.
    pub fn parse(outputs: &[u8]) -> Option<Self> {
        let (&version, rest) = outputs.split_first()?;
        let (&units, rest) = rest.split_first_chunk()?;
        let build_id = BuildId(u64::from_le_bytes(*rest.first_chunk()?));
        Some(Self { version, units: u32::from_le_bytes(units), build_id })
    }

    /// The inverse of [`Identity::parse`].
    pub fn to_bytes(self) -> [u8; Self::BYTES] {
        let mut bytes = [self.version; Self::BYTES];
        bytes[1..5].copy_from_slice(&self.units.to_le_bytes());
        bytes[5..].copy_from_slice(&self.build_id.0.to_le_bytes());
        bytes
    }

    /// Whether the image has the unit of this number.
    pub fn has(&self, unit: u8) -> bool {
        unit < 32 && self.units >> unit & 1 == 1
    }
}
