//! Shares a plan among boards, polls them, and has each first mismatch repeated.

use std::sync::Mutex;

use futures::future::try_join_all;

use super::driver::{Driver, Tally};
use super::ledger::{Ledger, Unrepeated};
use super::{Lanes, Plan, trial};
use crate::sweep::{Checked, Failure, Reference, Report, lock};
use crate::{Board, Error, Result, Word};

/// A sweep on the chip, and its results so far.
pub struct OnChip<'a> {
    reference: &'a dyn Reference,
    lanes: &'a Lanes,
    plan: Plan,
    ledger: Mutex<Ledger>,
}

type Observer<'a> = dyn Fn(u64) + Sync + 'a;

impl<'a> OnChip<'a> {
    /// A sweep of `lanes` against `reference`, called `name` in the report.
    pub fn new(name: &str, reference: &'a dyn Reference, lanes: &'a Lanes, plan: Plan) -> Self {
        let ledger = Mutex::new(Ledger::new(name, plan.part.clone()));
        Self { reference, lanes, plan, ledger }
    }

    /// The number of vectors that are left.
    pub fn remaining(&self) -> u64 {
        lock(&self.ledger).unfinished().map(|part| part.end - part.start).sum()
    }

    /// The number of the first vector that is left, for [`Plan::resume_at`].
    pub fn position(&self) -> Option<u64> {
        lock(&self.ledger).unfinished().map(|part| part.start).min()
    }

    /// The first mismatch that only the lanes showed.
    pub fn unrepeated(&self) -> Option<Unrepeated> {
        lock(&self.ledger).unrepeated
    }

    /// Runs what is left on `boards`, which have [`Lanes::design`] loaded. `observer` is told how
    /// many more vectors are done.
    ///
    /// If a board drops out the others take over, and only the loss of all is an error. After an
    /// error, or if the future is dropped, the results so far remain.
    pub async fn run(&mut self, boards: &mut [Board], observer: &Observer<'_>) -> Result<()> {
        lock(&self.ledger).enlist(boards.len());
        let mut last_error = Error::Input("a sweep needs a board".into());
        while self.remaining() > 0 {
            let is_alive = |(index, _): &(usize, _)| lock(&self.ledger).dropouts[*index].is_none();
            let alive: Vec<_> = boards.iter_mut().enumerate().filter(is_alive).collect();
            if alive.is_empty() {
                return Err(last_error);
            }
            let workers =
                alive.into_iter().map(|(index, board)| self.shift(index, board, observer));
            last_error =
                try_join_all(workers).await?.into_iter().flatten().next().unwrap_or(last_error);
        }
        Ok(())
    }

    /// The results so far. `boards` are those that [`OnChip::run`] was given.
    pub fn report(&self, boards: &[Board]) -> Report {
        let Plan { exhaustive, seed, shard, resumed_at, .. } = self.plan;
        let (complete, ledger) = (self.remaining() == 0, lock(&self.ledger));
        let mut outcome = ledger.outcome.clone();
        if outcome.mismatches == 0 {
            outcome.mismatches = ledger.trial_mismatches;
        }
        (outcome.encoded, outcome.decoded) = (outcome.vectors, outcome.vectors);
        outcome.complete = complete;
        outcome.exhaustive =
            exhaustive && outcome.complete && shard.is_none() && resumed_at.is_none();
        let mut report = Report::new(vec![outcome], boards, seed, shard);
        report.resumed_at = resumed_at;
        report.with_dropouts(&ledger.dropouts)
    }

    /// Works until nothing is waiting, or returns why the board dropped out.
    async fn shift(
        &self,
        index: usize,
        board: &mut Board,
        observer: &Observer<'_>,
    ) -> Result<Option<Error>> {
        match self.work(index, board, observer).await {
            // What this board has counted so far is in doubt too, so nobody goes on.
            Err(error @ Error::Lanes(_)) => Err(error),
            ended => Ok(ended.inspect_err(|error| lock(&self.ledger).drop_out(index, error)).err()),
        }
    }

    async fn work(&self, index: usize, board: &mut Board, observer: &Observer<'_>) -> Result<()> {
        let mut driver = Driver::new(board, self.lanes);
        let tally = trial::comparators_object(&mut driver, self.reference).await?;
        lock(&self.ledger).trial_mismatches += tally.mismatches;
        if let Some(data) = tally.first_failure {
            self.repeat(driver.board, data, trial::ERROR).await?;
        }
        for failure in trial::encoder_failures(&mut driver, self.reference, self.plan.seed).await? {
            let ledger = &mut lock(&self.ledger);
            ledger.trial_mismatches += 1;
            ledger.keep(failure);
        }

        loop {
            let Some(share) = lock(&self.ledger).share_of(index, &self.plan) else { return Ok(()) };
            let (pattern, words) = self.plan.first_pattern(&share);
            driver.start(words, pattern).await?;
            let mut known = Tally::default();
            while !known.finished {
                let tally = driver.poll().await?;
                if let (None, Some(data)) = (known.first_failure, tally.first_failure) {
                    self.repeat(driver.board, data, pattern.error).await?;
                }
                let more = tally.vectors - known.vectors;
                lock(&self.ledger).advance(
                    index,
                    more,
                    tally.mismatches.saturating_sub(known.mismatches),
                );
                observer(more);
                known = tally;
            }
        }
    }

    /// Sends a vector that failed in a lane through the ordinary units, to learn what came out.
    async fn repeat(&self, board: &mut Board, word: u64, error: Word) -> Result<()> {
        let (core, data) = (self.lanes.core(), Word::from(word));
        for (unit, case) in [
            (core.encoder(), self.reference.encoder_case(data)),
            (core.decoder(), self.reference.decoder_case(data, error)),
        ] {
            let got = board.run(&unit, &[&case.inputs]).await?.concat();
            let checked = Checked::new(&unit, &case, &got);
            if !checked.passed() {
                lock(&self.ledger).keep(Failure::of(checked));
                return Ok(());
            }
        }
        let lane = (word % u64::from(self.lanes.count())) as u32;
        lock(&self.ledger).unrepeated.get_or_insert(Unrepeated { lane, data, error });
        Ok(())
    }
}
