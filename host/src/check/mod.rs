//! Tests a user's own core, and says what is wrong with it.
//!
//! [`CheckJob::run`] takes these steps, each in a module of its own:
//!
//! 1. `sources` and `elaborate` compile the files to gates, and `circuit` gives those their ports.
//! 2. `recognise` proposes a `contract`, unless the user gives one. It says what is expected.
//! 3. `verify` binds the contract to the gates and tests it: clock by clock, in a sweep, and by proof.
//! 4. `explain` names the cause of each failure.
//! 5. The `plan` lists what had to be shown and how far it was, and gives the verdict.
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
mod design;
pub(crate) mod dut;
mod elaborate;
mod explain;
pub(crate) mod findings;
pub mod grade;
mod job;
mod parameter;
mod plan;
mod protocol;
mod recognise;
mod report;
mod request;
mod roles;
mod size;
mod sources;
mod testbench;
pub(crate) mod top;
pub(crate) mod verify;

use crate::gates;

pub use binding::{Bind, Tie};
pub use explain::{FIX_TIME, Score, Scores, Tally};
pub use job::CheckJob;
pub use parameter::{Define, Parameter};
pub use plan::{Conclusion, Evidence, PlanItem, Property};
pub use report::{CheckDetails, CoreDetails};
pub use request::{Confinement, Request};
pub use roles::{ModuleRoles, PortRole};
pub use size::CoreSize;
pub use sources::Watch;
pub use top::{BuildJob, BuildReport, Comparison};
#[doc(hidden)]
pub use verify::netlist_board::NetlistBoard;
#[doc(hidden)]
pub use verify::proving::Proof;

#[doc(hidden)]
pub use crate::compat::check::*;
