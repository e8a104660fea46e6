//! Who has which vectors, and what has come of them.

use std::cmp::Reverse;
use std::ops::Range;

use super::Plan;
use crate::Error;
use crate::sweep::{Failure, Outcome};
use crate::word::{self, Word};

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
pub struct Ledger {
    /// The numbers of the vectors that nobody has started on, lowest last.
    waiting: Vec<Range<u64>>,
    /// For each board, what is left of its share.
    taken: Vec<Range<u64>>,
    /// Why each board dropped out, if it did.
    pub dropouts: Vec<Option<String>>,
    pub outcome: Outcome,
    /// Mismatches in the trials before the sweep, whose vectors it may or may not run again.
    pub trial_mismatches: u64,
    pub unrepeated: Option<Unrepeated>,
}

impl Ledger {
    pub fn new(name: &str, vectors: Range<u64>) -> Self {
        Self { waiting: vec![vectors], outcome: Outcome::named(name), ..Self::default() }
    }

    pub fn unfinished(&self) -> impl Iterator<Item = &Range<u64>> {
        self.waiting.iter().chain(&self.taken).filter(|part| !part.is_empty())
    }

    /// Starts afresh with this many boards.
    pub fn enlist(&mut self, boards: usize) {
        (0..self.taken.len()).for_each(|board| self.take_back(board));
        (self.taken, self.dropouts) = (vec![0..0; boards], vec![None; boards]);
    }

    pub fn drop_out(&mut self, board: usize, error: &Error) {
        self.dropouts[board] = Some(error.to_string());
        self.take_back(board);
    }

    /// What is left of a board's share, or else the rest of the next error pattern.
    pub fn share_of(&mut self, board: usize, plan: &Plan) -> Option<Range<u64>> {
        if self.taken[board].is_empty() {
            let next = self.waiting.pop()?;
            let (_, words) = plan.first_pattern(&next);
            let end = next.start + (words.end - words.start);
            self.waiting.extend((end < next.end).then_some(end..next.end));
            self.taken[board] = next.start..end;
        }
        Some(self.taken[board].clone())
    }

    pub fn advance(&mut self, board: usize, vectors: u64, mismatches: u64) {
        self.taken[board].start += vectors;
        self.outcome.vectors += vectors;
        self.outcome.mismatches += mismatches;
    }

    /// Keeps `failure`, unless another board or a trial has shown the same.
    pub fn keep(&mut self, failure: Failure) {
        let is_same = |kept: &Failure| (&kept.unit, &kept.sent) == (&failure.unit, &failure.sent);
        if !self.outcome.failures.iter().any(is_same) {
            self.outcome.keep(failure);
        }
    }

    fn take_back(&mut self, board: usize) {
        let share = std::mem::take(&mut self.taken[board]);
        self.waiting.extend((!share.is_empty()).then_some(share));
        self.waiting.sort_by_key(|part| Reverse(part.start));
    }
}
