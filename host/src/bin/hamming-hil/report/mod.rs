//! A sweep's report, for people and for CI servers.

mod junit;
mod mismatch;
mod text;

use hamming_hil::sweep::{Failure, Outcome, Report};

pub use junit::{junit, unfinished_junit};
pub use text::{source, text};

/// Gives the command that runs a failure again.
type Repeat<'a> = &'a dyn Fn(&Outcome, &Failure) -> String;

/// Whether the run failed though no vector was wrong, as it does for a latch or a shared syndrome.
fn fails_without_mismatch(report: &Report) -> bool {
    !report.passed && report.complete && report.results.iter().all(|it| it.mismatches == 0)
}
