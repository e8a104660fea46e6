//! What a core is held to, as plain data.

mod framing;
pub mod memory;
mod protocol;

pub use framing::{Frame, Framing, Level, Pace, Readout, Wire};
pub use protocol::{
    Capture, Command, Done, FixedLatency, Gate, Held, Interface, Moment, Protocol, Side, Start,
    Stream,
};
