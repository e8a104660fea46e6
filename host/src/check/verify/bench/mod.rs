//! One bench and one scoreboard, for every protocol.
//!
//! A driver has to react to `ready`, so it runs against the gates here. What it did is recorded,
//! and is then replayed on the netlist or on a board.
//!
//! [`Bench`] takes any machine. At each clock, a driver gives it inputs with [`Bench::tick`], tells
//! it of a result that is now owed with [`Bench::owe`], and says what the outputs claim with
//! [`Bench::judge`]. [`verify`] does that for an encoder or a decoder.

mod recording;
pub mod scenario;
mod scoreboard;
mod sequences;
#[cfg(test)]
mod tests;
pub mod traffic;

pub use recording::{Clock, Recorder, Recording};
use scoreboard::Scoreboard;
pub use scoreboard::{Expected, Transfer, Violation};
pub use sequences::{Context, Evidence, is_timeless, judge_halves, verify_inputs};

use crate::Word;
use crate::check::gates::{Machine, Value};
use crate::check::protocol::Claim;

/// A machine under test, from power-up. A clone goes on from the same moment.
#[derive(Clone)]
pub struct Bench<'a> {
    pub recorder: Recorder<'a>,
    scoreboard: Scoreboard,
    run: Run,
}

/// What a bench saw.
#[derive(Clone, Default)]
pub struct Run {
    pub clocks: Vec<Clock>,
    /// The first one.
    pub failure: Option<Failure>,
    /// Each result that left.
    pub results: Vec<Delivery>,
    /// The most results that were owed at once.
    pub most_owed: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Failure {
    pub violation: Violation,
    pub clock: usize,
    /// The results that were owed just before that clock was judged.
    pub owed: usize,
}

#[derive(Clone)]
pub struct Delivery {
    pub clock: usize,
    pub transfer: Transfer,
}

impl<'a> Bench<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let (scoreboard, run) = Default::default();
        Self { recorder: Recorder::new(machine), scoreboard, run }
    }

    /// Sets the inputs and gives one edge. It returns the outputs from just before that edge.
    pub fn tick(&mut self, inputs: Vec<Word>) -> Vec<Value> {
        self.recorder.tick(inputs)
    }

    /// Adds a result to those that have to come, in this order.
    pub fn owe(&mut self, transfer: Transfer) {
        self.scoreboard.owed.push_back(transfer);
        self.run.most_owed = self.run.most_owed.max(self.scoreboard.owed.len());
    }

    /// The results that have yet to come, the oldest first.
    pub fn owed(&self) -> impl Iterator<Item = &Transfer> {
        self.scoreboard.owed.iter()
    }

    /// Forgets what is owed, as after a reset.
    pub fn clear(&mut self) {
        self.scoreboard = Scoreboard::default();
    }

    /// Holds the outputs of the last tick to `claim`.
    pub fn judge(&mut self, claim: Claim) -> Option<Violation> {
        let clock = self.recorder.clocks.len().checked_sub(1)?;
        let owed = self.scoreboard.owed.len();
        if let (Claim::Delivered, Some(oldest)) = (claim, self.scoreboard.owed.front()) {
            self.run.results.push(Delivery { clock, transfer: oldest.clone() });
        }
        let violation = self.scoreboard.judge(claim, &self.recorder.clocks[clock].outputs)?;
        self.run.failure.get_or_insert(Failure { violation, clock, owed });
        Some(violation)
    }

    /// Records a violation at the last tick that only the driver can see, such as an endless wait.
    pub fn fail(&mut self, violation: Violation) {
        let (clock, owed) = (self.recorder.clocks.len().saturating_sub(1), self.owed().count());
        self.run.failure.get_or_insert(Failure { violation, clock, owed });
    }

    pub fn failure(&self) -> Option<Failure> {
        self.run.failure
    }

    /// Ends the run. A result that is still owed is lost.
    pub fn finish(mut self) -> Run {
        if self.owed().any(|transfer| !transfer.is_filler) {
            self.fail(Violation::Lost);
        }
        Run { clocks: self.recorder.clocks, ..self.run }
    }
}

impl Run {
    pub fn passed(&self) -> bool {
        self.failure.is_none()
    }
}
