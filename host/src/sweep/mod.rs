//! Cases go to the board, and its replies are compared with what a model expects.
//!
//! ```
//! use hamming_hil::sweep::SweepJob;
//! use hamming_hil::{Code, Session, Target};
//!
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! let mut job = SweepJob::on(Target::Virtual);
//! job.codes = vec![Code::Hamming7_4.into()];
//! let report = job.run(&Session::default()).await?;
//! assert!(report.passed());
//! assert_eq!(report.sweep.results[0].vectors, 144);
//! # Ok::<(), hamming_hil::Error>(()) }).unwrap();
//! ```
//!
//! Below the job, a [`Suite`] says what to test, and is one row of a [`Report`]. Its cases are
//! numbered and made on demand, so a sweep can be cut anywhere and its memory is flat.

mod codes;
mod engine;
mod failure_map;
mod findings;
mod job;
mod job_report;
pub mod lab;
mod lead_up;
pub mod on_chip;
mod report;
mod runner;
mod scheduler;
mod shard;
pub mod speed;
pub mod trace;
pub mod vectors;
mod words;

pub use codes::{Coverage, Errors, Reference};
pub use engine::Sweep;
pub use failure_map::{FailedFlips, FailureMap};
pub use findings::{Excerpt, Finding, Fix, Severity};
pub use job::{SweepJob, SweepOptions};
pub use job_report::JobReport;
pub use report::{BoardReport, DoubleErrors, Failure, Outcome, Report, Values};
pub use shard::Shard;
pub use words::{Sample, Words};

use crate::Word;
use crate::board::unit::Unit;

/// One vector, and what the unit should make of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Case {
    /// The data word that the case is about.
    pub data: Word,
    /// The codeword bits that were flipped.
    pub error: Word,
    /// A value for each of the unit's input fields.
    pub inputs: Vec<Word>,
    /// A value for each of its output fields, or `None` where any will do.
    pub expected: Vec<Option<Word>>,
    /// The line of the file that the case came from.
    pub line: Option<usize>,
    /// The clock edge, from 0, within the stimulus of a clocked unit.
    pub clock: Option<usize>,
}

/// Which of a report's counts a series adds to, besides `vectors`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// `encoded`.
    Encode,
    /// `decoded`.
    Decode,
}

/// Numbered steps for one unit. A step is one case, or a whole stimulus if the unit is clocked.
pub struct Series {
    /// The unit under test.
    pub unit: Unit,
    /// What it does.
    pub role: Role,
    /// The number of steps.
    pub steps: u128,
    /// Makes the cases of a step.
    pub cases: Box<dyn Fn(u128) -> Vec<Case> + Send + Sync>,
}

/// The tests of one code or design.
pub struct Suite {
    /// Its name in the report.
    pub name: String,
    /// Whether its cases are all that there are of their kind, rather than a sample.
    pub exhaustive: bool,
    /// Its cases.
    pub series: Vec<Series>,
}

/// A case that has been through the board.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Checked<'a> {
    /// The unit that ran it.
    pub unit: &'a Unit,
    /// The stimulus and the expectation.
    pub case: &'a Case,
    /// A value for each output field, from the board.
    pub got: &'a [Word],
}

impl<'a> Checked<'a> {
    /// `case`, for which `unit` gave `got`.
    pub fn new(unit: &'a Unit, case: &'a Case, got: &'a [Word]) -> Self {
        Self { unit, case, got }
    }

    /// Whether every expectation was met.
    pub fn passed(&self) -> bool {
        let mut pairs = self.case.expected.iter().zip(self.got);
        pairs.all(|(expected, got)| expected.is_none_or(|expected| expected == *got))
    }
}
