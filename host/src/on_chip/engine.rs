//! Shares a plan among boards, polls them, and has each first mismatch repeated.

use std::ops::Range;
use std::sync::Mutex;

use futures::future::join_all;

use super::driver::{Driver, Tally};
use super::{Lanes, Plan, trial};
use crate::sweep::{Checked, Failure, Outcome, Reference, Report, lock};
use crate::word::{self, Word};
use crate::{Board, Error, Result};

/// A mismatch that the core's ordinary units did not repeat.
///
/// The fault is then in one lane's copy, or shows only when words follow each other at every clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Unrepeated {
    /// The lane that reported it, from 0.
    pub lane: u32,
    /// The data word.
    #[serde(serialize_with = "word::serialize")]
    pub data: Word,
    /// The codeword bits that were flipped.
    #[serde(serialize_with = "word::serialize")]
    pub error: Word,
}

struct Ledger {
    /// The numbers of the vectors that nobody has started on, lowest last.
    waiting: Vec<Range<u64>>,
    /// For each board, what is left of its share.
    taken: Vec<Range<u64>>,
    outcome: Outcome,
    unrepeated: Option<Unrepeated>,
}

/// A sweep on the chip, and its results so far.
pub struct OnChip<'a> {
    reference: &'a dyn Reference,
    lanes: &'a Lanes,
    plan: Plan,
    ledger: Mutex<Ledger>,
    dropouts: Vec<Option<String>>,
}

type Observer<'a> = dyn Fn(u64) + Sync + 'a;

impl<'a> OnChip<'a> {
    /// A sweep of `lanes` against `reference`, called `name` in the report.
    pub fn new(name: &str, reference: &'a dyn Reference, lanes: &'a Lanes, plan: Plan) -> Self {
        let (waiting, outcome) = (vec![plan.part.clone()], Outcome::named(name));
        let ledger = Mutex::new(Ledger { waiting, taken: Vec::new(), outcome, unrepeated: None });
        Self { reference, lanes, plan, ledger, dropouts: Vec::new() }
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
        self.dropouts = vec![None; boards.len()];
        let mut last_error = Error::Input("a sweep needs a board".into());
        while self.remaining() > 0 {
            lock(&self.ledger).take_back(boards.len());
            let alive: Vec<_> = (0..boards.len()).filter(|&b| self.dropouts[b].is_none()).collect();
            if alive.is_empty() {
                return Err(last_error);
            }
            let workers = boards.iter_mut().enumerate().filter(|(index, _)| alive.contains(index));
            let workers = workers.map(|(index, board)| self.work(index, board, observer));
            for (result, &index) in join_all(workers).await.into_iter().zip(&alive) {
                match result {
                    Ok(()) => {}
                    // What this board has counted so far is in doubt too.
                    Err(error @ Error::Lanes(_)) => return Err(error),
                    Err(error) => {
                        self.dropouts[index] = Some(error.to_string());
                        last_error = error;
                    }
                }
            }
        }
        Ok(())
    }

    /// The results so far. `boards` are those that [`OnChip::run`] was given.
    pub fn report(&self, boards: &[Board]) -> Report {
        let Plan { exhaustive, seed, shard, resumed_at, .. } = self.plan;
        let mut outcome = lock(&self.ledger).outcome.clone();
        (outcome.encoded, outcome.decoded) = (outcome.vectors, outcome.vectors);
        outcome.complete = self.remaining() == 0;
        outcome.exhaustive =
            exhaustive && outcome.complete && shard.is_none() && resumed_at.is_none();
        let mut report = Report::new(vec![outcome], boards, seed, shard);
        report.resumed_at = resumed_at;
        report.with_dropouts(&self.dropouts)
    }

    async fn work(&self, index: usize, board: &mut Board, observer: &Observer<'_>) -> Result<()> {
        let mut driver = Driver::new(board, self.lanes);
        trial::comparators_object(&mut driver, self.reference).await?;
        for failure in trial::encoder_failures(&mut driver, self.reference, self.plan.seed).await? {
            let outcome = &mut lock(&self.ledger).outcome;
            outcome.mismatches += 1;
            outcome.keep(failure);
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
                let (more, ledger) = (tally.vectors - known.vectors, &mut lock(&self.ledger));
                ledger.taken[index].start += more;
                ledger.outcome.vectors += more;
                ledger.outcome.mismatches += tally.mismatches.saturating_sub(known.mismatches);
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
                lock(&self.ledger).outcome.keep(Failure::of(checked));
                return Ok(());
            }
        }
        let lane = (word % u64::from(self.lanes.count())) as u32;
        lock(&self.ledger).unrepeated.get_or_insert(Unrepeated { lane, data, error });
        Ok(())
    }
}

impl Ledger {
    fn unfinished(&self) -> impl Iterator<Item = &Range<u64>> {
        self.waiting.iter().chain(&self.taken).filter(|part| !part.is_empty())
    }

    fn take_back(&mut self, boards: usize) {
        self.waiting = self.unfinished().cloned().collect();
        self.waiting.sort_by_key(|part| std::cmp::Reverse(part.start));
        self.taken = vec![0..0; boards];
    }

    /// What is left of a board's share, or else the rest of the next error pattern.
    fn share_of(&mut self, board: usize, plan: &Plan) -> Option<Range<u64>> {
        if self.taken[board].is_empty() {
            let next = self.waiting.pop()?;
            let (_, words) = plan.first_pattern(&next);
            let end = next.start + (words.end - words.start);
            self.waiting.extend((end < next.end).then_some(end..next.end));
            self.taken[board] = next.start..end;
        }
        Some(self.taken[board].clone())
    }
}
