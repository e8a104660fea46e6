//! Tests a user's own core, and says what is wrong with it.
//!
//! [`CheckJob::run`] takes these steps, each in a module of its own:
//!
//! 1. `sources` and `elaborate` compile the files to gates, and `circuit` looks for faults of
//!    structure.
//! 2. `shapes` finds the encoder and the decoder, and `binding` the role of each port.
//! 3. `inference` finds the code, and what it asks of the decoder.
//! 4. The `bench` drives the core clock by clock, by its `protocol`.
//! 5. The `image` goes on a board, or into a netlist. The ordinary sweep runs there, and `replay`
//!    repeats the clocks.
//! 6. `proving` covers the words that a sample leaves out, and `diagnosis` names the causes.
//!
//! ```no_run
//! use hamming_hil::Session;
//! use hamming_hil::check::CheckJob;
//!
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! let mut job = CheckJob::new(["enc.v", "dec.v"]);
//! job.quick = true;
//! let report = job.run(&Session::default()).await?;
//! report.findings.iter().for_each(|finding| println!("{finding}"));
//! assert!(report.passed());
//! # Ok::<(), hamming_hil::Error>(()) }).unwrap();
//! ```

mod adapter;
mod binding;
mod circuit;
mod contract;
pub(crate) mod dut;
mod elaborate;
mod explain;
pub(crate) mod findings;
pub(crate) mod inference;
mod job;
mod parameter;
#[allow(dead_code, reason = "the job does not conclude from it yet")]
mod plan;
mod protocol;
mod recognise;
mod request;
mod roles;
mod sources;
mod verify;

use crate::gates;

pub use binding::{Bind, Tie};
pub use explain::{FIX_TIME, Score, Scores, Tally};
pub use job::{CheckDetails, CheckJob};
pub use parameter::{Define, Parameter};
pub use request::{Confinement, Request};
pub use roles::{ModuleRoles, PortRole};
#[doc(hidden)]
pub use verify::netlist_board::NetlistBoard;
#[doc(hidden)]
pub use verify::proving::Proof;

#[doc(hidden)]
pub use crate::compat::check::*;
