//! The gateware of `hamming-hil`, and everything that builds and runs it.
//!
//! - [`Image`] is a bitstream with the netlist decoded from it. Two are embedded: [`Prebuilt`].
//! - [`VirtualBoard`] clocks that netlist at its UART pins.
//! - [`Design`] turns RTL into an image with the [`Toolchain`], which installs itself.
//!
//! ```
//! use hamming_hil_gateware::{Prebuilt, VirtualBoard};
//! use hamming_hil_protocol::{Access, Reply, Request, unit};
//!
//! let mut board = VirtualBoard::new(&Prebuilt::Bridge.image()?)?;
//! let access = Access { unit: unit::encoder(0), slot: 1, first_output: 0 };
//! let mut request = Vec::new();
//! Request { sequence: 1, access, vectors: &[0xb] }.encode(&mut request);
//!
//! let heard = board.exchange(&request);
//! let (reply, _) = Reply::find(&heard, |_| true).unwrap();
//! assert_eq!(reply.outputs, [0x55]);
//! # Ok::<(), hamming_hil_gateware::Error>(())
//! ```

mod bitstream;
mod design;
mod error;
mod gzip;
mod image;
pub mod netlist;
mod pins;
mod routing;
mod sim;
pub mod sources;
mod standalone;
pub mod toolchain;
// For `hamming-hil` alone, and no part of the stable API.
#[doc(hidden)]
pub mod yosys;

pub use bitstream::{Bitstream, Rejection};
pub use design::{Build, Design};
pub use error::Error;
pub use image::{Image, Prebuilt};
pub use pins::{Pin, PinUse, UartPins};
#[doc(hidden)]
pub use sim::{Instructions, VirtualRack};
pub use sim::{Simulator, VirtualBoard};
#[doc(hidden)]
pub use standalone::Standalone;
pub use toolchain::Toolchain;

/// The frequency of the board's one clock.
pub const CLOCK_HZ: u32 = 27_000_000;

/// The baud rates that the gateware follows.
pub const BAUD_RATES: std::ops::RangeInclusive<u32> = 9600..=3_000_000;
