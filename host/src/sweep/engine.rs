//! Sends the cases of some suites to boards, and tallies the replies.

use std::collections::VecDeque;
use std::sync::Mutex;

use super::scheduler::{self, Slice, WorkQueue, Worker};
use super::{Case, Checked, Outcome, Report, Series, Shard, Suite, lead_up};
use crate::board::link::Batch;
use crate::board::unit::Unit;
use crate::error::InputError;
use crate::threads::lock;
use crate::{Board, Result};

type Observer<'a> = dyn FnMut(Checked<'_>) + Send + 'a;

/// A sweep and its results so far.
pub struct Sweep {
    /// Every series, with the index of its suite.
    series: Vec<(usize, Series)>,
    /// One for each suite.
    outcomes: Vec<Outcome>,
    shard: Option<Shard>,
    queue: Mutex<WorkQueue>,
}

impl Sweep {
    /// Plans `suites`, or one shard of them.
    pub(crate) fn plan(suites: Vec<Suite>, shard: Option<Shard>) -> Result<Self, InputError> {
        let (mut series, mut outcomes) = (Vec::new(), Vec::new());
        for (index, suite) in suites.into_iter().enumerate() {
            series.extend(suite.series.into_iter().map(|series| (index, series)));
            outcomes.push(Outcome { exhaustive: suite.exhaustive, ..Outcome::named(&suite.name) });
        }
        let queue = WorkQueue::new(series.iter().enumerate().map(|(index, (_, it))| Slice {
            series: index,
            steps: shard.map_or(0..it.steps, |shard| shard.of(it.steps)),
        }));
        if queue.unfinished().next().is_none() {
            return Err(shard.map_or(InputError::NothingToCheck, |_| InputError::EmptyShard));
        }
        Ok(Self { series, outcomes, shard, queue: queue.into() })
    }

    /// The units under test.
    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.series.iter().map(|(_, series)| &series.unit)
    }

    /// The number of cases that are left, and the bytes that they take in each direction.
    pub fn remaining(&self) -> (u128, u128) {
        lock(&self.queue).unfinished().fold((0, 0), |(cases, bytes), slice| {
            let series = &self.series[slice.series].1;
            let more: u128 = if series.unit.clocked {
                slice.steps.clone().map(|step| (series.cases)(step).len() as u128).sum()
            } else {
                slice.steps.end - slice.steps.start
            };
            (cases + more, bytes + more * u128::from(series.unit.access().slot))
        })
    }

    /// Runs what is left, and shows each case to `observer`.
    ///
    /// If a board drops out the others take over, and only the loss of all is an error. After an
    /// error, or if the future is dropped, the results so far remain and `run` may be called again.
    pub async fn run(&mut self, boards: &mut [Board], observer: &mut Observer<'_>) -> Result<()> {
        let Self { series, outcomes, queue, .. } = self;
        let results = Mutex::new((&mut outcomes[..], observer));
        scheduler::share(&Feeder { series, queue, results }, boards).await
    }

    /// The results so far. `boards` are those that [`Sweep::run`] was given.
    pub fn report(&self, boards: &[Board], seed: u64) -> Report {
        let (mut outcomes, queue) = (self.outcomes.clone(), lock(&self.queue));
        for (index, outcome) in outcomes.iter_mut().enumerate() {
            outcome.complete = queue.unfinished().all(|slice| self.series[slice.series].0 != index);
            outcome.exhaustive &= outcome.complete && self.shard.is_none();
        }
        Report::new(outcomes, boards, seed, self.shard).with_dropouts(&queue.dropouts)
    }
}

struct Feeder<'a, 'b> {
    series: &'a [(usize, Series)],
    queue: &'a Mutex<WorkQueue>,
    results: Mutex<(&'a mut [Outcome], &'a mut Observer<'b>)>,
}

impl Worker for Feeder<'_, '_> {
    fn queue(&self) -> &Mutex<WorkQueue> {
        self.queue
    }

    async fn work(&self, index: usize, board: &mut Board) -> Result<()> {
        let mut pipeline = board.pipeline();
        let mut sent = VecDeque::new();
        let most = |it: &Slice| match &self.series[it.series].1.unit {
            unit if unit.clocked => 1,
            unit => Batch::best_length(unit.access()) as u128,
        };
        loop {
            while pipeline.has_room() {
                let Some(slice) = lock(self.queue).take(index, most) else { break };
                let series = &self.series[slice.series].1;
                let cases: Vec<Case> = slice.steps.clone().flat_map(&series.cases).collect();
                let (unit, mut vectors) = (&series.unit, Vec::new());
                cases.iter().for_each(|case| unit.pack(&case.inputs, &mut vectors));
                pipeline.push(Batch {
                    access: unit.access(),
                    vectors,
                    indivisible: unit.clocked,
                })?;
                sent.push_back((slice, cases));
            }
            let reply = pipeline.next().await?;
            let Some((reply, (slice, cases))) = reply.zip(sent.pop_front()) else {
                return Ok(());
            };
            lock(self.queue).finish(index, slice.steps.end - slice.steps.start);
            let (suite, series) = &self.series[slice.series];
            let (outcomes, observer) = &mut *lock(&self.results);
            let slots = reply.chunks(series.unit.access().slot.into());
            for (at, (case, slot)) in cases.iter().zip(slots).enumerate() {
                let checked = Checked { unit: &series.unit, case, got: &series.unit.unpack(slot) };
                if outcomes[*suite].record(series.role, checked) {
                    outcomes[*suite].timing = lead_up::table(&series.unit, &cases[..=at], &reply);
                }
                observer(checked);
            }
        }
    }
}
