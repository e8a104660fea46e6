//! Board to host.

use alloc::vec::Vec;

use crate::Access;
use crate::header::{Header, seal, sealed};

const MARK: u8 = 0xb4;
const HEAD: usize = 1 + Header::BYTES;
/// What the board sends while the request's CRC arrives.
const FILLER: [u8; 4] = [0; 4];

/// What the board made of a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The outputs are those of the vectors that the host sent.
    Intact,
    /// The request's CRC was wrong. The outputs mean nothing; send it again.
    Damaged,
    /// The image has no unit of that number.
    NoSuchUnit,
}

/// The outputs for one request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reply<'a> {
    /// The request's sequence number.
    pub sequence: u32,
    /// The request's unit and slot size.
    pub access: Access,
    /// One slot of outputs for each vector.
    pub outputs: &'a [u8],
    /// Whether `outputs` can be believed.
    pub status: Status,
}

impl<'a> Reply<'a> {
    /// No reply is longer than this.
    pub const MAX_BYTES: usize = HEAD + crate::MAX_BODY + FILLER.len() + 1 + 4;

    /// Finds the first intact reply whose sequence number is `awaited`, and the offset of its end.
    ///
    /// The search looks past a reply that is not complete, because the rest of it may never come.
    pub fn find(wire: &'a [u8], awaited: impl Fn(u32) -> bool) -> Option<(Self, usize)> {
        (0..wire.len()).filter(|&start| wire[start] == MARK).find_map(|start| {
            let header = Header::parse(&wire[start + 1..]).filter(|h| awaited(h.sequence))?;
            let body_end = HEAD + header.body_bytes;
            let message = sealed(&wire[start..], body_end + FILLER.len() + 1)?;
            let status = match message[message.len() - 1] & 0b11 {
                0b00 => Status::Intact,
                0b10 => Status::NoSuchUnit,
                _ => Status::Damaged,
            };
            let outputs = &message[HEAD + header.access.lag()..body_end];
            let reply = Self { sequence: header.sequence, access: header.access, outputs, status };
            Some((reply, start + message.len() + 4))
        })
    }

    /// Appends the reply's bytes to `wire`, for a program that plays the board's part.
    pub fn encode(&self, wire: &mut Vec<u8>) {
        let start = wire.len();
        let body_bytes = self.access.lag() + self.outputs.len();
        wire.push(MARK);
        wire.extend(Header { sequence: self.sequence, access: self.access, body_bytes }.to_bytes());
        wire.resize(wire.len() + self.access.lag(), 0);
        wire.extend(self.outputs);
        wire.extend(FILLER);
        wire.push(match self.status {
            Status::Intact => 0b00,
            Status::Damaged => 0b01,
            Status::NoSuchUnit => 0b10,
        });
        seal(wire, start);
    }
}
