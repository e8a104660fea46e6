//! A design as sky130 standard cells and a chip layout, swept at transistor level.
//!
//! ```no_run
//! use hamming_hil::layout::{Design, LayoutJob};
//! use hamming_hil::{Code, Session};
//!
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! let job = LayoutJob::new(Design::Code(Code::Hamming7_4), "layout");
//! let report = job.run(&Session::default()).await?;
//! for layout in &report.details.layouts {
//!     println!("{}: {} transistors", layout.gds.display(), layout.transistors);
//! }
//! # Ok::<(), hamming_hil::Error>(()) }).unwrap();
//! ```
//!
//! The Python in `flow/` draws, runs the other programs and measures. Every verdict is made here.
//! The result is for teaching, and is not ready for tape-out.

mod block;
mod closure;
mod design;
mod files;
mod flow;
mod gds;
mod job;
mod report;
mod scoreboard;
mod simulation;
mod stimulus;
mod synthesis;
mod user_core;
mod verification;
mod waveform;

pub use design::Design;
pub use job::LayoutJob;
pub use report::{Layout, LayoutDetails};

use crate::board::doctor::layout_programs as programs;
