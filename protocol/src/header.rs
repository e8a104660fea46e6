//! The fields that a request gives and its reply echoes.

use crate::MAX_BODY;

/// Which unit a request addresses, and how its body is cut up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    /// The unit's number; see [`crate::unit`].
    pub unit: u8,
    /// The bytes that each vector takes in both directions, at least 1.
    pub slot: u8,
    /// The first byte of the unit's outputs that the reply carries.
    pub first_output: u8,
}

impl Access {
    /// How far the reply's body runs behind the request's.
    pub const fn lag(self) -> usize {
        self.slot as usize + 1
    }

    /// The length of a request that carries `vector_bytes` bytes of vectors.
    pub const fn wire_bytes(self, vector_bytes: usize) -> usize {
        crate::request::OVERHEAD + vector_bytes + self.lag()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub sequence: u32,
    pub access: Access,
    pub body_bytes: usize,
}

impl Header {
    pub const BYTES: usize = 9;

    pub fn to_bytes(self) -> [u8; Self::BYTES] {
        let [s0, s1, s2, s3] = self.sequence.to_le_bytes();
        let [low, high] = (self.body_bytes as u16).to_le_bytes();
        let Access { unit, slot, first_output } = self.access;
        [s0, s1, s2, s3, unit, slot, first_output, low, high]
    }

    /// Reads a header from the start of `bytes`, if they could be one.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let [s0, s1, s2, s3, unit, slot, first_output, low, high] = *bytes.first_chunk()?;
        let header = Self {
            sequence: u32::from_le_bytes([s0, s1, s2, s3]),
            access: Access { unit, slot, first_output },
            body_bytes: u16::from_le_bytes([low, high]).into(),
        };
        (slot != 0 && (header.access.lag()..=MAX_BODY).contains(&header.body_bytes))
            .then_some(header)
    }
}

/// Splits off the first `length` bytes, if their CRC-32 follows them.
pub(crate) fn sealed(bytes: &[u8], length: usize) -> Option<&[u8]> {
    let (message, rest) = bytes.split_at_checked(length)?;
    (*rest.first_chunk()? == crc32fast::hash(message).to_le_bytes()).then_some(message)
}

/// Appends the CRC-32 of everything from `start` on.
pub(crate) fn seal(wire: &mut alloc::vec::Vec<u8>, start: usize) {
    let crc = crc32fast::hash(&wire[start..]);
    wire.extend(crc.to_le_bytes());
}
