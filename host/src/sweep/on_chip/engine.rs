//! Shares a plan among boards, and keeps what they find.

use std::sync::Mutex;

use super::driver::{Driver, Tally};
use super::poller::Poller;
use super::{Lanes, Plan, self_test};
use crate::code::word;
use crate::sweep::scheduler::{self, Slice, WorkQueue};
use crate::sweep::{Checked, Failure, Outcome, Reference, Report};
use crate::threads::lock;
use crate::{Board, Result, Word};

/// A sweep on the chip, and its results so far.
pub struct OnChip<'a> {
    reference: &'a dyn Reference,
    pub(super) lanes: &'a Lanes,
    pub(super) plan: Plan,
    pub(super) queue: Mutex<WorkQueue>,
    results: Mutex<Results>,
}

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

#[derive(Default)]
struct Results {
    outcome: Outcome,
    /// Mismatches in the self-test, whose vectors the sweep may or may not run again.
    self_test_mismatches: u64,
    unrepeated: Option<Unrepeated>,
}

impl Results {
    /// Keeps `failure`, unless another board or the self-test has shown the same.
    fn keep(&mut self, failure: Failure) {
        let is_same = |kept: &Failure| (&kept.unit, &kept.sent) == (&failure.unit, &failure.sent);
        if !self.outcome.failures.iter().any(is_same) {
            self.outcome.keep(failure);
        }
    }
}

pub(super) type Observer<'a> = dyn Fn(u64) + Sync + 'a;

impl<'a> OnChip<'a> {
    /// A sweep of `lanes` against `reference`, called `name` in the report.
    pub fn new(name: &str, reference: &'a dyn Reference, lanes: &'a Lanes, plan: Plan) -> Self {
        let steps = plan.part.start.into()..plan.part.end.into();
        let queue = WorkQueue::new([Slice { series: 0, steps }]).into();
        let results = Results { outcome: Outcome::named(name), ..Results::default() }.into();
        Self { reference, lanes, plan, queue, results }
    }

    /// The number of vectors that are left.
    pub fn remaining(&self) -> u64 {
        lock(&self.queue).unfinished().map(|it| (it.steps.end - it.steps.start) as u64).sum()
    }

    /// The number of the first vector that is left, from which another run can go on.
    pub fn position(&self) -> Option<u64> {
        lock(&self.queue).unfinished().map(|it| it.steps.start as u64).min()
    }

    /// The first mismatch that only the lanes showed.
    pub fn unrepeated(&self) -> Option<Unrepeated> {
        lock(&self.results).unrepeated
    }

    /// Runs what is left on `boards`, which have [`Lanes::design`] loaded. `observer` is told how
    /// many more vectors are done.
    ///
    /// If a board drops out the others take over, and only the loss of all is an error. After an
    /// error, or if the future is dropped, the results so far remain.
    pub async fn run(&mut self, boards: &mut [Board], observer: &Observer<'_>) -> Result<()> {
        scheduler::share(&Poller { sweep: self, observer }, boards).await
    }

    /// The results so far. `boards` are those that [`OnChip::run`] was given.
    pub fn report(&self, boards: &[Board]) -> Report {
        let Plan { exhaustive, seed, shard, resumed_at, .. } = self.plan;
        let results = lock(&self.results);
        let mut outcome = results.outcome.clone();
        if outcome.mismatches == 0 {
            outcome.mismatches = results.self_test_mismatches;
        }
        (outcome.encoded, outcome.decoded) = (outcome.vectors, outcome.vectors);
        outcome.complete = self.remaining() == 0;
        outcome.exhaustive =
            exhaustive && outcome.complete && shard.is_none() && resumed_at.is_none();
        let mut report = Report::new(vec![outcome], boards, seed, shard);
        report.resumed_at = resumed_at;
        report.with_dropouts(&lock(&self.queue).dropouts)
    }

    /// Records what `board` has done since its tally was `before`.
    pub(super) fn count(&self, board: usize, before: Tally, now: Tally) {
        let more = now.vectors - before.vectors;
        lock(&self.queue).finish(board, more.into());
        let outcome = &mut lock(&self.results).outcome;
        outcome.vectors += more;
        outcome.mismatches += now.mismatches.saturating_sub(before.mismatches);
    }

    pub(super) async fn self_test(&self, driver: &mut Driver<'_>) -> Result<()> {
        let tally = self_test::test_comparators(driver, self.reference).await?;
        lock(&self.results).self_test_mismatches += tally.mismatches;
        if let Some(data) = tally.first_failure {
            self.repeat(driver.board, data, self_test::ERROR).await?;
        }
        for failure in self_test::encoder_failures(driver, self.reference, self.plan.seed).await? {
            let results = &mut lock(&self.results);
            results.self_test_mismatches += 1;
            results.keep(failure);
        }
        Ok(())
    }

    /// Sends a vector that failed in a lane through the ordinary units, to learn what came out.
    pub(super) async fn repeat(&self, board: &mut Board, word: u64, error: Word) -> Result<()> {
        let (core, data) = (self.lanes.core(), Word::from(word));
        for (unit, case) in [
            (core.encoder(), self.reference.encoder_case(data)),
            (core.decoder(), self.reference.decoder_case(data, error)),
        ] {
            let got = board.run(&unit, &[&case.inputs]).await?.concat();
            let checked = Checked::new(&unit, &case, &got);
            if !checked.passed() {
                lock(&self.results).keep(Failure::of(checked));
                return Ok(());
            }
        }
        let lane = (word % u64::from(self.lanes.count())) as u32;
        lock(&self.results).unrepeated.get_or_insert(Unrepeated { lane, data, error });
        Ok(())
    }
}
