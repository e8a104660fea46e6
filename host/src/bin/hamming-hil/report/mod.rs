//! A sweep's report, for people and for CI servers.

mod junit;
mod mismatch;
mod text;

use hamming_hil::sweep::{Failure, Outcome};

pub use junit::{junit, unfinished_junit};
pub use text::{source, text};

/// Gives the command that runs a failure again.
type Repeat<'a> = &'a dyn Fn(&Outcome, &Failure) -> String;
