//! Shares the cases of some suites among boards, and tallies the replies.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use futures::TryFutureExt;
use futures::future::join_all;

use super::{Case, Checked, Outcome, Report, Series, Shard, Suite};
use crate::link::Batch;
use crate::unit::Unit;
use crate::{Board, Error, Result};

/// Some steps of one series.
#[derive(Clone)]
struct Slice {
    suite: usize,
    series: usize,
    steps: Range<u128>,
}

/// What has been done, and what is left.
struct Ledger {
    waiting: VecDeque<Slice>,
    /// For each board, what it has been sent and has not answered, oldest first.
    taken: Vec<VecDeque<Slice>>,
    /// Why each board dropped out, if it did.
    dropouts: Vec<Option<String>>,
    outcomes: Vec<Outcome>,
}

type Observer<'a> = dyn FnMut(Checked<'_>) + Send + 'a;

struct Shared<'a, 'b> {
    ledger: &'a mut Ledger,
    observer: &'a mut Observer<'b>,
}

/// A sweep and its results so far.
pub struct Sweep {
    suites: Vec<Suite>,
    shard: Option<Shard>,
    ledger: Ledger,
}

impl Sweep {
    /// Plans `suites`, or one shard of them. A plan with no cases is an error.
    pub fn new(suites: Vec<Suite>, shard: Option<Shard>) -> Result<Self> {
        let mut waiting = VecDeque::new();
        for (suite, Suite { series, .. }) in suites.iter().enumerate() {
            for (series, &Series { steps, .. }) in series.iter().enumerate() {
                let steps = shard.map_or(0..steps, |shard| shard.of(steps));
                waiting.extend((!steps.is_empty()).then_some(Slice { suite, series, steps }));
            }
        }
        if waiting.is_empty() {
            let advice = shard.map_or("", |_| " in this shard; use fewer shards");
            return Err(Error::Input(format!("there is nothing to check{advice}")));
        }
        let outcomes = suites.iter().map(|suite| Outcome::named(&suite.name)).collect();
        let ledger = Ledger { waiting, taken: Vec::new(), dropouts: Vec::new(), outcomes };
        Ok(Self { suites, shard, ledger })
    }

    /// The units under test.
    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.suites.iter().flat_map(|suite| &suite.series).map(|series| &series.unit)
    }

    /// The number of cases that are left, and the bytes that they take in each direction.
    pub fn remaining(&self) -> (u128, u128) {
        self.ledger.unfinished().fold((0, 0), |(cases, bytes), slice| {
            let series = &self.suites[slice.suite].series[slice.series];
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
        self.ledger.enlist(boards.len());
        let mut last_error = Error::Input("a sweep needs a board".into());
        loop {
            let alive: Vec<_> =
                (0..boards.len()).filter(|&b| self.ledger.dropouts[b].is_none()).collect();
            if self.ledger.waiting.is_empty() {
                return Ok(());
            }
            if alive.is_empty() {
                return Err(last_error);
            }
            let shared = Mutex::new(Shared { ledger: &mut self.ledger, observer });
            let workers = boards.iter_mut().enumerate().filter(|(index, _)| alive.contains(index));
            let workers = workers.map(|(index, board)| {
                work(&self.suites, &shared, index, board).inspect_err({
                    let shared = &shared;
                    move |error| lock(shared).ledger.drop_out(index, error)
                })
            });
            last_error =
                join_all(workers).await.into_iter().find_map(Result::err).unwrap_or(last_error);
        }
    }

    /// The results so far. `boards` are those that [`Sweep::run`] was given.
    pub fn report(&self, boards: &[Board], seed: u64) -> Report {
        let mut outcomes = self.ledger.outcomes.clone();
        for (index, (outcome, suite)) in outcomes.iter_mut().zip(&self.suites).enumerate() {
            outcome.complete = self.ledger.unfinished().all(|slice| slice.suite != index);
            outcome.exhaustive = suite.exhaustive && outcome.complete && self.shard.is_none();
        }
        Report::new(outcomes, boards, seed, self.shard).with_dropouts(&self.ledger.dropouts)
    }
}

impl Ledger {
    fn unfinished(&self) -> impl Iterator<Item = &Slice> {
        self.waiting.iter().chain(self.taken.iter().flatten())
    }

    /// Starts afresh with this many boards.
    fn enlist(&mut self, boards: usize) {
        (0..self.taken.len()).rev().for_each(|board| self.take_back(board));
        (self.taken, self.dropouts) = (vec![VecDeque::new(); boards], vec![None; boards]);
    }

    fn drop_out(&mut self, board: usize, error: &Error) {
        self.dropouts[board] = Some(error.to_string());
        self.take_back(board);
    }

    /// Puts what `board` has not answered first in line.
    fn take_back(&mut self, board: usize) {
        while let Some(slice) = self.taken[board].pop_back() {
            self.waiting.push_front(slice);
        }
    }

    /// Hands one batch's worth of steps to `board`.
    fn take(&mut self, suites: &[Suite], board: usize) -> Option<Slice> {
        let rest = self.waiting.front_mut()?;
        let unit = &suites[rest.suite].series[rest.series].unit;
        let length = if unit.clocked { 1 } else { Batch::best_length(unit.access()) as u128 };
        let end = rest.steps.end.min(rest.steps.start + length);
        let slice = Slice { steps: rest.steps.start..end, ..rest.clone() };
        rest.steps.start = end;
        if rest.steps.is_empty() {
            self.waiting.pop_front();
        }
        self.taken[board].push_back(slice.clone());
        Some(slice)
    }
}

/// Feeds one board until nothing is waiting.
async fn work(
    suites: &[Suite],
    shared: &Mutex<Shared<'_, '_>>,
    index: usize,
    board: &mut Board,
) -> Result<()> {
    let mut pipeline = board.pipeline();
    let mut sent = VecDeque::new();
    loop {
        while pipeline.has_room() {
            let Some(slice) = lock(shared).ledger.take(suites, index) else { break };
            let series = &suites[slice.suite].series[slice.series];
            let cases: Vec<Case> = slice.steps.flat_map(&series.cases).collect();
            let (unit, mut vectors) = (&series.unit, Vec::new());
            cases.iter().for_each(|case| unit.pack(&case.inputs, &mut vectors));
            pipeline.push(Batch { access: unit.access(), vectors, indivisible: unit.clocked })?;
            sent.push_back((slice.suite, series, cases));
        }
        let outputs = pipeline.next().await?;
        let Some((outputs, (suite, series, cases))) = outputs.zip(sent.pop_front()) else {
            return Ok(());
        };
        let Shared { ledger, observer } = &mut *lock(shared);
        ledger.taken[index].pop_front();
        for (case, slot) in cases.iter().zip(outputs.chunks(series.unit.access().slot.into())) {
            let checked = Checked { unit: &series.unit, case, got: &series.unit.unpack(slot) };
            ledger.outcomes[suite].record(series.role, checked);
            observer(checked);
        }
    }
}

pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
