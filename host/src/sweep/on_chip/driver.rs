//! One board's lanes: starting a run, and reading how it goes.

use std::ops::Range;

use super::Lanes;
use crate::code::word::{self, Word};
use crate::sweep::Reference;
use crate::{Board, Error, Result};

/// An error pattern, and what the decoder should make of it whatever the data word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expectation {
    pub error: Word,
    /// `data` is given XOR the data word, and `corrected` XOR the received word.
    pub outputs: Vec<Option<Word>>,
}

impl Expectation {
    pub fn of(reference: &dyn Reference, data: Word, error: Word) -> Self {
        let case = reference.decoder_case(data, error);
        let fields = reference.decoder().outputs;
        let outputs = fields.iter().zip(case.expected).map(|(field, value)| match field.name {
            "data" => value.map(|value| value ^ data),
            "corrected" => value.map(|value| value ^ case.inputs[0]),
            _ => value,
        });
        Self { error, outputs: outputs.collect() }
    }
}

/// What the board has counted in the present run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub finished: bool,
    pub vectors: u64,
    pub mismatches: u64,
    /// One bit for each lane.
    pub failed_lanes: u32,
    /// The data word of the first mismatch.
    pub first_failure: Option<u64>,
}

/// Whole groups of one word for each lane, or a part of one group, with one error pattern.
#[derive(Default)]
pub struct Run {
    pub words: Range<u64>,
    group: u64,
    counted: u64,
}

impl Run {
    /// As many of `words` as one run can take.
    pub fn over(words: Range<u64>, lanes: &Lanes) -> Self {
        let group = u64::from(lanes.count());
        let first = words.start - words.start % group;
        let end = if first == words.start && words.end >= first + group {
            words.end - words.end % group
        } else {
            words.end.min(first + group)
        };
        Self { words: words.start..end, group, counted: 0 }
    }

    pub fn vectors(&self) -> u64 {
        self.words.end - self.words.start
    }

    fn first_group(&self) -> u64 {
        self.words.start - self.words.start % self.group
    }

    /// The inputs of [`Lanes::run_unit`] that start it.
    pub fn order(&self, expected: &Expectation) -> Vec<Word> {
        let (first, Range { start, end }) = (self.first_group(), self.words.clone());
        let lanes_below = |word: u64| word::ones((word - first).min(self.group) as u32);
        let enabled = lanes_below(end) ^ lanes_below(start);
        let cares = expected.outputs.iter().rev().map(|value| Word::from(value.is_some()));
        let care = cares.fold(Word::ZERO, |care, bit| care << 1 | bit);
        let mut inputs = vec![first.into(), (end - 1).into(), enabled, expected.error, care];
        inputs.extend(expected.outputs.iter().map(|value| value.unwrap_or_default()));
        inputs
    }

    /// Reads the outputs of [`Lanes::tally_unit`]. Thousands of clocks pass in a poll, so a busy
    /// board must have moved on.
    pub fn read(&mut self, row: &[Word]) -> Result<Tally> {
        let [busy, vectors, mismatches, failed_lanes, before_first, first_failed] =
            std::array::from_fn(|field| row[field].as_u64());
        let (finished, planned) = (busy == 0, self.vectors());
        let is_plausible = match finished {
            true => vectors == planned,
            false => (self.counted + 1..=planned).contains(&vectors),
        };
        if !is_plausible || mismatches > vectors || (mismatches == 0) != (failed_lanes == 0) {
            return Err(Error::Lanes(format!(
                "they counted {vectors} vectors and {mismatches} mismatches in a run of {planned}"
            )));
        }
        self.counted = vectors;
        let first_failure = (mismatches > 0)
            .then(|| self.first_group() + before_first + u64::from(first_failed.trailing_zeros()));
        let failed_lanes = failed_lanes as u32;
        Ok(Tally { finished, vectors, mismatches, failed_lanes, first_failure })
    }
}

pub struct Driver<'a> {
    pub board: &'a mut Board,
    pub lanes: &'a Lanes,
    run: Run,
}

impl<'a> Driver<'a> {
    pub fn new(board: &'a mut Board, lanes: &'a Lanes) -> Self {
        Self { board, lanes, run: Run::default() }
    }

    /// Starts on as many of `words` as one run can take.
    pub async fn start(&mut self, words: Range<u64>, expected: &Expectation) -> Result<()> {
        self.run = Run::over(words, self.lanes);
        self.board.run(&self.lanes.run_unit(), &[self.run.order(expected)]).await.map(drop)
    }

    /// The counts so far.
    pub async fn poll(&mut self) -> Result<Tally> {
        self.run.read(&self.board.run(&self.lanes.tally_unit(), &[[Word::ZERO]]).await?.concat())
    }

    /// Gives each board of the racks one of `runs`, and polls them to the end. `observer` is
    /// told how many more vectors are done.
    pub async fn run_on_racks(
        &mut self,
        runs: &mut [(Run, &Expectation)],
        observer: impl Fn(u64),
    ) -> Result<Vec<Tally>> {
        let silent = || Error::Lanes("a virtual board in a rack did not answer".into());
        let orders: Vec<_> = runs.iter().map(|(run, expected)| run.order(expected)).collect();
        self.board.run_on_racks(&self.lanes.run_unit(), &orders).await.ok_or_else(silent)?;
        let (unit, polls) = (self.lanes.tally_unit(), vec![vec![Word::ZERO]; runs.len()]);
        let mut known = 0;
        loop {
            let rows = self.board.run_on_racks(&unit, &polls).await.ok_or_else(silent)?;
            let tallies = runs.iter_mut().zip(rows).map(|((run, _), row)| run.read(&row));
            let tallies = tallies.collect::<Result<Vec<_>>>()?;
            let done = tallies.iter().map(|tally| tally.vectors).sum();
            observer(done - std::mem::replace(&mut known, done));
            if tallies.iter().all(|tally| tally.finished) {
                return Ok(tallies);
            }
        }
    }

    /// Runs the one group whose word in lane 0 is `first`.
    pub async fn run_group(&mut self, first: u64, expected: &Expectation) -> Result<Tally> {
        self.start(first..first + u64::from(self.lanes.count()), expected).await?;
        loop {
            let tally = self.poll().await?;
            if tally.finished {
                return Ok(tally);
            }
        }
    }

    /// What each lane's decoder is given, now that the last run has stopped on its last group.
    pub async fn received_words(&mut self) -> Result<Vec<Word>> {
        let shown: Vec<_> = (0..self.lanes.count()).map(|lane| [Word::ONE << lane]).collect();
        let rows = self.board.run(&self.lanes.tally_unit(), &shown).await?;
        Ok(rows.iter().filter_map(|row| row.last().copied()).collect())
    }
}
