//! Shares work among boards. When one drops out, the others take over what it had.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Mutex;

use futures::future::try_join_all;

use crate::threads::lock;
use crate::{Board, Error, Result};

/// Some steps of one series.
#[derive(Clone, Debug)]
pub struct Slice {
    pub series: usize,
    pub steps: Range<u128>,
}

/// What is left to do, and who has what.
#[derive(Default)]
pub struct WorkQueue {
    waiting: VecDeque<Slice>,
    /// For each board, what it has taken and not finished, oldest first.
    taken: Vec<VecDeque<Slice>>,
    /// Why each board dropped out, if it did.
    pub dropouts: Vec<Option<String>>,
}

impl WorkQueue {
    pub fn new(slices: impl IntoIterator<Item = Slice>) -> Self {
        let waiting = slices.into_iter().filter(|slice| !slice.steps.is_empty()).collect();
        Self { waiting, ..Self::default() }
    }

    pub fn unfinished(&self) -> impl Iterator<Item = &Slice> {
        self.waiting.iter().chain(self.taken.iter().flatten())
    }

    /// Hands `board` the first steps that are waiting. `most` says how many of them it can take.
    pub fn take(&mut self, board: usize, most: impl FnOnce(&Slice) -> u128) -> Option<Slice> {
        let length = most(self.waiting.front()?);
        let slice = cut(&mut self.waiting, length)?;
        self.taken[board].push_back(slice.clone());
        Some(slice)
    }

    /// Records that `board` has done this many steps of its oldest slice.
    pub fn finish(&mut self, board: usize, steps: u128) {
        cut(&mut self.taken[board], steps);
    }

    /// Puts what `board` has not finished back in line.
    fn take_back(&mut self, board: usize) {
        self.waiting.append(&mut self.taken[board]);
        self.waiting.make_contiguous().sort_by_key(|slice| (slice.series, slice.steps.start));
    }
}

/// Removes up to `length` steps from the first of `slices`.
fn cut(slices: &mut VecDeque<Slice>, length: u128) -> Option<Slice> {
    let Slice { series, steps } = slices.pop_front()?;
    let end = steps.end.min(steps.start.saturating_add(length));
    if end < steps.end {
        slices.push_front(Slice { series, steps: end..steps.end });
    }
    Some(Slice { series, steps: steps.start..end })
}

/// What each board does.
pub trait Worker: Sync {
    fn queue(&self) -> &Mutex<WorkQueue>;

    /// Takes slices as board number `index`, and works through them until none is waiting.
    fn work(&self, index: usize, board: &mut Board) -> impl Future<Output = Result<()>> + Send;
}

/// Runs `worker` on every board until the work is done. Only the loss of all boards is an error.
///
/// After an error, or if the future is dropped, it may be called again for what is left.
pub async fn share(worker: &impl Worker, boards: &mut [Board]) -> Result<()> {
    {
        let queue = &mut *lock(worker.queue());
        (0..queue.taken.len()).for_each(|board| queue.take_back(board));
        queue.taken = vec![VecDeque::new(); boards.len()];
        queue.dropouts = vec![None; boards.len()];
    }
    let mut last_error = Error::Input("a sweep needs a board".into());
    while !lock(worker.queue()).waiting.is_empty() {
        let mut shifts = Vec::new();
        for (index, board) in boards.iter_mut().enumerate() {
            if lock(worker.queue()).dropouts[index].is_none() {
                shifts.push(shift(worker, index, board));
            }
        }
        if shifts.is_empty() {
            return Err(last_error);
        }
        last_error = try_join_all(shifts).await?.into_iter().flatten().next().unwrap_or(last_error);
    }
    Ok(())
}

/// Works until nothing is waiting, or returns why the board dropped out.
async fn shift(worker: &impl Worker, index: usize, board: &mut Board) -> Result<Option<Error>> {
    match worker.work(index, board).await {
        Ok(()) => Ok(None),
        // What such lanes have counted is in doubt, and no other board would take such a core.
        Err(error @ (Error::Lanes(_) | Error::Dut(_))) => Err(error),
        Err(error) => {
            let mut queue = lock(worker.queue());
            queue.dropouts[index] = Some(error.to_string());
            queue.take_back(index);
            Ok(Some(error))
        }
    }
}
