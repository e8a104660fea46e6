//! Host to board.

use alloc::vec::Vec;

use crate::header::{Header, seal, sealed};
use crate::{Access, MAX_BODY, PAD};

const SYNC: u8 = 0x55;
const MARK: u8 = 0xc3;
/// The mark, the header and the header's check byte.
const HEAD: usize = 1 + Header::BYTES + 1;
/// Clocks out the reply's status and CRC. One more byte absorbs the loss of any one before it.
const TAIL: [u8; 6] = [PAD; 6];
pub(crate) const OVERHEAD: usize = 1 + HEAD + 4 + TAIL.len();

/// Input vectors for one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request<'a> {
    /// Echoed in the reply. A random start makes it a nonce against replies from an earlier run.
    pub sequence: u32,
    /// The unit and the slot size.
    pub access: Access,
    /// One vector in each slot, least significant byte first.
    pub vectors: &'a [u8],
}

impl<'a> Request<'a> {
    /// Appends the request's bytes to `wire`.
    ///
    /// # Panics
    ///
    /// If `vectors` is not one or more whole slots, or the body would exceed [`MAX_BODY`].
    pub fn encode(&self, wire: &mut Vec<u8>) {
        let slot = usize::from(self.access.slot);
        let body_bytes = self.vectors.len() + self.access.lag();
        assert!(!self.vectors.is_empty() && self.vectors.len().is_multiple_of(slot));
        assert!(body_bytes <= MAX_BODY);

        wire.push(SYNC);
        let start = wire.len();
        wire.push(MARK);
        wire.extend(Header { sequence: self.sequence, access: self.access, body_bytes }.to_bytes());
        wire.push(crc32fast::hash(&wire[start..]) as u8);
        wire.extend(self.vectors);
        // The last vector fills the lag, so it is what a unit finds when the request is committed.
        let last = &self.vectors[self.vectors.len() - slot..];
        wire.extend(last.iter().cycle().take(self.access.lag()));
        seal(wire, start);
        wire.extend(TAIL);
    }

    /// Finds the first intact request in `wire`, and the offset at which its CRC ends.
    pub fn find(wire: &'a [u8]) -> Option<(Self, usize)> {
        (0..wire.len()).find_map(|start| {
            let header = Header::parse(wire[start..].strip_prefix(&[SYNC, MARK])?)?;
            let message = sealed(&wire[start + 1..], HEAD + header.body_bytes)?;
            let vectors = &message[HEAD..message.len() - header.access.lag()];
            let request = Self { sequence: header.sequence, access: header.access, vectors };
            Some((request, start + 1 + message.len() + 4))
        })
    }
}
