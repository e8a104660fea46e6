//! Proves that a machine's `bad` net is low for all time, or finds inputs that raise it.
//!
//! No one method does that for every core, so these take turns within one budget:
//!
//! 1. `symbolic` follows one symbolic word through every state of the control logic. That settles
//!    most cores at once, however wide they are.
//! 2. `random` runs for long, and finds what takes thousands of clocks.
//! 3. ABC's `bmc3` searches clock by clock over all data, while its `pdr` looks for an invariant.

mod random;
mod shrink;
mod symbolic;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hamming_hil_gateware::Error;

pub use super::abc::Inputs;
use super::abc::{self, Status};
use super::budget::Budget;
use crate::gates::{Machine, Net, Simulator};

/// ABC's commands that shrink the gates, and merge those that are always equal.
const SIMPLIFY: &str = "dc2; scorr; dc2";

/// A core with a driver and a monitor around it. Any inputs are legal, at any clock.
pub struct Problem {
    /// Its outputs are those of [`output`]. It starts at power-up.
    pub machine: Machine,
    /// The inputs of one bit that steer the run, such as a stall. Low is the undisturbed case.
    /// All the other inputs are data.
    pub controls: Vec<usize>,
    /// The input of one bit that makes the monitor watch the data of this clock. Whatever can go
    /// wrong has to show in some run in which this is high for at most one clock.
    pub watch: usize,
}

/// The outputs of a [`Problem`]'s machine, by index. Each is one bit.
pub mod output {
    pub const BAD: usize = 0;
    /// Something that must be possible for the proof to mean anything.
    pub const COVER: usize = 1;
    /// High from the clock of `watch` for as long as that data may still raise `BAD`.
    pub const WATCHING: usize = 2;
}

#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    /// `BAD` is low for all time, and `COVER` can be reached.
    Proved,
    /// With these inputs from power-up, `BAD` is high at the last clock.
    Refuted(Vec<Inputs>),
    /// `BAD` is low in every run of this many clocks, which may be none.
    Bounded(usize),
}

impl Problem {
    pub fn solve(&self, budget: Budget<'_>) -> Result<Answer, Error> {
        let symbolic = symbolic::explore(self, budget.share(3))?;
        let mut status = symbolic.status;
        if let Status::NotWithin(clocks) = status {
            status = match self.search(output::BAD, budget)? {
                Status::NotWithin(more) => Status::NotWithin(more.max(clocks)),
                decided => decided,
            };
        }
        Ok(match status {
            Status::Reached(trace) if self.first_failure(&trace).is_none() => {
                return Err(abc::unexpected(
                    "a solver's case does not fail",
                    format!("{trace:x?}"),
                ));
            }
            Status::Reached(trace) => Answer::Refuted(shrink::shrink(self, trace)),
            Status::NotWithin(clocks) => Answer::Bounded(clocks),
            Status::Never if symbolic.is_covered => Answer::Proved,
            Status::Never => match self.search(output::COVER, budget)? {
                Status::Reached(_) => Answer::Proved,
                _ => Answer::Bounded(0),
            },
        })
    }

    fn net(&self, output: usize) -> Net {
        self.machine.outputs[output].nets[0]
    }

    /// The first clock at which `trace` raises `BAD`.
    pub fn first_failure(&self, trace: &[Inputs]) -> Option<usize> {
        let mut simulator = Simulator::new(&self.machine);
        trace.iter().position(|inputs| {
            inputs.iter().enumerate().for_each(|(input, &value)| simulator.set(input, value));
            simulator.settle();
            let is_bad = simulator.lanes(self.net(output::BAD)) != 0;
            simulator.clock();
            is_bad
        })
    }

    /// Whether `output` can rise. ABC starts only if short random runs find nothing.
    fn search(&self, output: usize, budget: Budget<'_>) -> Result<Status, Error> {
        let machine = self.machine.giving(&[self.net(output)]);
        if let Some(trace) = random::run(self, &machine, random::SHORT, budget.share(4)) {
            return Ok(Status::Reached(trace));
        }
        let is_decided = Arc::new(AtomicBool::new(false));
        let (decided, outer) = (is_decided.clone(), budget.toolchain.clone());
        let stop = move || decided.load(Ordering::Relaxed) || outer.is_stopped();
        let toolchain = budget.toolchain.clone().stopped_when(stop);
        let budget = Budget::new(budget.left(), &toolchain);
        let conclude = |result: Result<Status, Error>| match result {
            Err(Error::Stopped) if is_decided.load(Ordering::Relaxed) => Ok(Status::NotWithin(0)),
            Ok(Status::NotWithin(_)) => result,
            _ => {
                is_decided.store(true, Ordering::Relaxed);
                result
            }
        };
        let (bounded, unbounded) = std::thread::scope(|scope| {
            let hunt = scope.spawn(|| conclude(self.hunt(&machine, budget)));
            let unbounded = conclude(abc::solve(
                &machine,
                &format!("{SIMPLIFY}; pdr"),
                budget.left(),
                &toolchain,
            ));
            (hunt.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), unbounded)
        });
        Ok(match (bounded?, unbounded?) {
            // Only the search clock by clock gives a bound.
            (found @ Status::Reached(_), _) | (found, Status::NotWithin(_)) => found,
            (_, decided) => decided,
        })
    }

    /// The methods that find a failure sooner than an invariant does.
    fn hunt(&self, machine: &Machine, budget: Budget<'_>) -> Result<Status, Error> {
        let seconds = budget.share(2).limit.as_secs().clamp(1, u32::MAX.into());
        let commands = format!("{SIMPLIFY}; bmc3 -T {seconds} -F {}", random::SHORT);
        let status = abc::solve(machine, &commands, budget.left(), budget.toolchain)?;
        if let Status::NotWithin(_) = status
            && let Some(trace) = random::run(self, machine, random::LONG, budget)
        {
            return Ok(Status::Reached(trace));
        }
        Ok(status)
    }
}

#[cfg(test)]
mod tests;
