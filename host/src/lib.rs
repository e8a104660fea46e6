//! Tests Hamming ECC cores on a Tang Nano 9K, real or virtual, and uses the board as a coprocessor.
//!
//! - [`Code`] is the model: the eight built-in codes, computed on the CPU.
//! - [`Board`] is an open board: found on USB, behind a port, or virtual.
//! - [`sweep`] compares a board with the model, as [`lab`], [`vectors`] and [`on_chip`] do in their ways.
//! - [`coprocessor`] encodes and decodes words and streams, and [`blocking`] does so without async.
//! - [`check`] tests a user's own core, and [`proof`] proves the built-in ones.
//!
//! The library prints nothing. It runs on tokio, and needs a runtime with I/O and time enabled.

pub mod area;
pub mod blocking;
mod board;
pub mod check;
pub mod coprocessor;
pub mod core_image;
pub mod discovery;
mod error;
pub mod lab;
pub mod link;
pub mod loader;
mod model;
pub mod on_chip;
pub mod output;
mod package;
pub mod proof;
pub mod serve;
pub mod speed;
pub mod sweep;
pub mod text;
pub mod trace;
pub mod unit;
pub mod vectors;
pub mod word;

pub use board::{Board, BoardKind, Options, Target};
pub use error::{Error, LinkError, LoadError, Result};
pub use hamming_hil_gateware as gateware;
pub use hamming_hil_protocol as protocol;
pub use model::{Code, Decoded, Status};
pub use word::Word;
