//! What crosses the wire between a host and the `hamming-hil` gateware. There is no I/O here.
//!
//! A *unit* is a numbered block with input bits and output bits. A [`Request`] carries input
//! vectors for one unit, and its [`Reply`] carries their outputs. `docs/protocol.md` in the
//! repository gives every byte.
//!
//! ```
//! use hamming_hil_protocol::{Access, Request, unit};
//!
//! let access = Access { unit: unit::encoder(0), slot: 1, first_output: 0 };
//! let request = Request { sequence: 7, access, vectors: &[0x1, 0xb] };
//! let mut wire = Vec::new();
//! request.encode(&mut wire);
//! assert_eq!(wire.len(), access.wire_bytes(2));
//! ```
#![no_std]

extern crate alloc;

mod header;
mod identity;
mod reply;
mod request;
pub mod unit;

pub use header::Access;
pub use identity::{BuildId, Identity};
pub use reply::{Reply, Status};
pub use request::Request;

/// The protocol version that this crate speaks.
pub const VERSION: u8 = 1;

/// Filler. It is one short pulse on the line, so no run of it looks like a sync byte.
pub const PAD: u8 = 0xff;

/// The most bytes that a host leaves unanswered: half of what the USB bridge can buffer.
pub const MAX_IN_FLIGHT: usize = 4096;

/// The longest body that a header can announce.
pub const MAX_BODY: usize = 4095;
