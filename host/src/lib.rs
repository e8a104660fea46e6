//! Tests Hamming ECC cores on a Tang Nano 9K, real or virtual, and uses the board as a coprocessor.
//!
//! A job is one call: options go in, and a report with its verdict comes out.
//!
//! | Job | Does |
//! |---|---|
//! | [`sweep::SweepJob`] | Compares the board's encoders and decoders with the model |
//! | [`check::CheckJob`] | Tests a user's own core |
//! | [`sweep::vectors::VectorsJob`] | Runs a table of stimuli and expected values |
//! | [`layout::LayoutJob`] | Makes a chip layout, and sweeps its transistors |
//! | [`board::ProgramJob`] | Loads an image into a board |
//! | [`proof::ProveJob`] | Proves the gateware with a solver |
//!
//! Each runs in a [`Session`], which passes progress on and can stop it. [`Code`] is the model, and
//! [`coprocessor`] encodes and decodes words and streams.
//!
//! The library prints nothing. It runs on tokio, and needs a runtime with I/O and time enabled.

// Each layer uses only those above it.
mod phrase;
mod threads;

pub mod error;

mod job;

pub mod code;

pub mod generate;
pub mod io;

pub mod board;

pub mod design;

mod gates;

pub mod proof;

pub mod sweep;

pub mod coprocessor;

pub mod check;

pub mod layout;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

mod compat;

pub use board::{Board, BoardKind, Options, Target};
pub use code::word::Word;
pub use code::{Code, Decoded, Status};
#[doc(hidden)]
pub use compat::paths::*;
pub use error::{Error, LinkError, LoadError, Result};
pub use hamming_hil_gateware as gateware;
pub use hamming_hil_protocol as protocol;
pub use job::{Progress, Session, Verdict};
