//! What one board does: it takes runs, polls them, and repeats each pattern's first mismatch.

use std::ops::Range;
use std::sync::Mutex;

use super::driver::{Driver, Expectation, Run, Tally};
use super::engine::{Observer, OnChip};
use crate::sweep::scheduler::{Slice, WorkQueue, Worker};
use crate::threads::lock;
use crate::{Board, Result, Word};

/// From this many clocks of work, racks are quicker than the one virtual board.
const FEWEST_CLOCKS_FOR_RACKS: u64 = 1 << 16;
/// What a board of a rack is given at once. A stop loses that work, and each start costs some thousand clocks.
const MOST_CLOCKS_ON_A_RACK: u64 = 1 << 19;

pub struct Poller<'a> {
    pub sweep: &'a OnChip<'a>,
    pub observer: &'a Observer<'a>,
}

impl Worker for Poller<'_> {
    fn queue(&self) -> &Mutex<WorkQueue> {
        &self.sweep.queue
    }

    async fn work(&self, index: usize, board: &mut Board) -> Result<()> {
        let Self { sweep, observer } = *self;
        let mut driver = Driver::new(board, sweep.lanes);
        sweep.self_test(&mut driver).await?;
        Shift { sweep, observer, index, driver, last_failed: None }.work().await
    }
}

struct Shift<'a> {
    sweep: &'a OnChip<'a>,
    observer: &'a Observer<'a>,
    index: usize,
    driver: Driver<'a>,
    /// The error pattern whose first mismatch was repeated last.
    last_failed: Option<Word>,
}

impl<'a> Shift<'a> {
    async fn work(mut self) -> Result<()> {
        let group = u64::from(self.sweep.lanes.count());
        loop {
            let (boards, clocks) =
                (self.driver.board.rack_boards(), self.sweep.remaining() / group);
            if boards > 0 && clocks >= FEWEST_CLOCKS_FOR_RACKS {
                // Rounds of one size, so that the last is not nearly empty.
                let rounds = clocks.div_ceil(boards as u64 * MOST_CLOCKS_ON_A_RACK);
                let most = clocks.div_ceil(rounds * boards as u64) * group;
                let runs: Vec<_> = (0..boards).map_while(|_| self.take(most)).collect();
                if runs.is_empty() {
                    return Ok(());
                }
                self.run_on_racks(runs).await?;
            } else {
                let Some((run, pattern)) = self.take(u64::MAX) else { return Ok(()) };
                self.run(run, pattern).await?;
            }
        }
    }

    /// The next run, of at most `most` vectors.
    fn take(&self, most: u64) -> Option<(Run, &'a Expectation)> {
        let first_run = |slice: &Slice| {
            let steps = slice.steps.start as u64..slice.steps.end as u64;
            let (pattern, Range { start, end }) = self.sweep.plan.first_pattern(&steps);
            (Run::over(start..end.min(start.saturating_add(most)), self.sweep.lanes), pattern)
        };
        let slice = lock(&self.sweep.queue).take(self.index, |it| first_run(it).0.vectors().into());
        slice.as_ref().map(first_run)
    }

    async fn run(&mut self, run: Run, pattern: &Expectation) -> Result<()> {
        self.driver.start(run.words, pattern).await?;
        let mut known = Tally::default();
        while !known.finished {
            let tally = self.driver.poll().await?;
            self.record(pattern, known, tally).await?;
            (self.observer)(tally.vectors - known.vectors);
            known = tally;
        }
        Ok(())
    }

    async fn run_on_racks(&mut self, mut runs: Vec<(Run, &Expectation)>) -> Result<()> {
        let tallies = self.driver.run_on_racks(&mut runs, self.observer).await?;
        for ((_, pattern), tally) in runs.into_iter().zip(tallies) {
            self.record(pattern, Tally::default(), tally).await?;
        }
        Ok(())
    }

    async fn record(&mut self, pattern: &Expectation, before: Tally, now: Tally) -> Result<()> {
        if let Some(data) = now.first_failure
            && self.last_failed.replace(pattern.error) != Some(pattern.error)
        {
            self.sweep.repeat(self.driver.board, data, pattern.error).await?;
        }
        self.sweep.count(self.index, before, now);
        Ok(())
    }
}
