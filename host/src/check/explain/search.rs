//! Tries edits, the cheapest first, until a quick look finds nothing wrong with a copy.
//!
//! An edit that mends a part of the failures is kept as the start of a longer attempt, whose
//! suspects are found anew. The attempts take turns.

use std::collections::{HashSet, VecDeque};
use std::time::Instant;

use hamming_hil_gateware::Toolchain;

use super::edits::{self, Edit, Splice};
use super::subject::{Misfit, Texts, Workshop};
use super::suspects::{Lead, Suspect};
use super::text::File;
use crate::Result;

const MOST_EDITS: usize = 3;
/// A solved edit is mostly among the first few, and should not wait for a large batch.
const FIRST_BATCH: usize = 8;
const MOST_BATCH: usize = 72;
/// One mistake is likelier than two, so single edits get this start.
const HEAD_START: usize = 32;
/// A statement further down the list gets no edits.
const MOST_SUSPECTS: usize = 120;

/// Some edits that are kept, and those that may follow.
struct Attempt {
    kept: Vec<Edit>,
    misfit: Option<Misfit>,
    waiting: VecDeque<Edit>,
    tried: usize,
    /// The best edit that was tried, if the next attempt does not start from it yet.
    promising: Option<Edit>,
    least_misfit: Option<Misfit>,
}

pub struct Search {
    pub workshop: Workshop,
    leads: Vec<Lead>,
    /// Each has one more edit than the one before.
    attempts: Vec<Attempt>,
    turn: usize,
    batch: usize,
    candidates: VecDeque<Vec<Edit>>,
    deadline: Instant,
}

impl Search {
    pub fn new(
        workshop: Workshop,
        leads: Vec<Lead>,
        suspects: &[Suspect],
        deadline: Instant,
    ) -> Self {
        let first = Attempt::new(&workshop.files, Vec::new(), workshop.own_misfit(), suspects);
        let (attempts, candidates) = (vec![first], VecDeque::new());
        Self { workshop, leads, attempts, turn: 0, batch: FIRST_BATCH, candidates, deadline }
    }

    /// The next edits that are worth the whole check.
    pub fn next(&mut self, tools: &Toolchain) -> Result<Option<Vec<Edit>>> {
        let has_work =
            |attempt: &Attempt| !attempt.waiting.is_empty() || attempt.promising.is_some();
        while self.candidates.is_empty() && self.has_time() && self.attempts.iter().any(has_work) {
            let depth = self.turn % self.attempts.len();
            self.try_batch(depth, tools)?;
            if self.candidates.is_empty() {
                self.extend(depth, tools)?;
            }
            self.turn = depth + 1;
        }
        Ok(self.candidates.pop_front())
    }

    pub fn has_time(&self) -> bool {
        Instant::now() < self.deadline
    }

    fn try_batch(&mut self, depth: usize, tools: &Toolchain) -> Result<()> {
        let attempt = &mut self.attempts[depth];
        let size =
            if attempt.tried == 0 { FIRST_BATCH } else { self.batch }.min(attempt.waiting.len());
        let with_kept = |edit| attempt.kept.iter().cloned().chain([edit]).collect();
        let batch: Vec<Vec<Edit>> = attempt.waiting.drain(..size).map(with_kept).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let started = Instant::now();
        let misfits = self.screen(&batch, tools)?;
        // A run of yosys is dear, so batches grow, for as long as two more would fit.
        let left = self.deadline.saturating_duration_since(Instant::now());
        let fitting = left.div_duration_f32(started.elapsed()) / 2.0 * size as f32;
        self.batch = (fitting as usize).min(self.batch * 3).clamp(FIRST_BATCH, MOST_BATCH);

        for (mut edits, misfit) in batch.into_iter().zip(misfits) {
            let attempt = &mut self.attempts[depth];
            attempt.tried += 1;
            if misfit == Some(Misfit::default()) {
                let edits = self.without_spare_edits(edits, tools)?;
                self.candidates.push_back(edits);
            } else if misfit.is_some() && misfit < attempt.least_misfit.or(attempt.misfit) {
                (attempt.promising, attempt.least_misfit) = (edits.pop(), misfit);
            }
        }
        Ok(())
    }

    /// Starts the next attempt from the best edit of this one.
    fn extend(&mut self, depth: usize, tools: &Toolchain) -> Result<()> {
        let attempt = &mut self.attempts[depth];
        let has_had_start = attempt.tried >= HEAD_START || attempt.waiting.is_empty();
        let Some(edit) = attempt.promising.take_if(|_| has_had_start) else { return Ok(()) };
        let (kept, misfit) = ([&attempt.kept[..], &[edit]].concat(), attempt.least_misfit);
        if kept.len() < MOST_EDITS && self.has_time() {
            let texts = texts(&self.workshop.files, &on_their_lines(&kept));
            let suspects = self.workshop.suspects(&texts, &self.leads, self.deadline, tools)?;
            self.attempts.truncate(depth + 1);
            self.attempts.push(Attempt::new(&self.workshop.files, kept, misfit, &suspects));
        }
        Ok(())
    }

    /// The last edit may have made an earlier one needless.
    fn without_spare_edits(&mut self, edits: Vec<Edit>, tools: &Toolchain) -> Result<Vec<Edit>> {
        if edits.len() == 1 || !self.candidates.is_empty() {
            return Ok(edits);
        }
        let without = |index: usize| [&edits[..index], &edits[index + 1..]].concat();
        let shorter: Vec<_> = (0..edits.len() - 1).map(without).collect();
        let misfits = self.screen(&shorter, tools)?;
        match misfits.iter().position(|misfit| *misfit == Some(Misfit::default())) {
            Some(index) => self.without_spare_edits(shorter[index].clone(), tools),
            None => Ok(edits),
        }
    }

    fn screen(&mut self, batch: &[Vec<Edit>], tools: &Toolchain) -> Result<Vec<Option<Misfit>>> {
        let files = &self.workshop.files;
        let unit =
            |edit: &Edit| files[edit.statement.file].statements[edit.statement.index].unit.clone();
        let copy = |edits: &Vec<Edit>| (texts(files, edits), edits.iter().map(unit).collect());
        self.workshop.screen(&Vec::from_iter(batch.iter().map(copy)), self.deadline, tools)
    }
}

impl Attempt {
    fn new(files: &[File], kept: Vec<Edit>, misfit: Option<Misfit>, suspects: &[Suspect]) -> Self {
        let mut waiting = Vec::new();
        for suspect in suspects.iter().take(MOST_SUSPECTS) {
            let own = edits::propose(files, suspect.statement, &suspect.differences);
            waiting.extend(
                own.into_iter().map(|edit| Edit { cost: edit.cost + suspect.cost, ..edit }),
            );
        }
        waiting.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut seen = HashSet::new();
        waiting.retain(|edit| {
            let is_new = seen.insert((edit.statement.file, edit.splices.clone()));
            is_new && !kept.iter().any(|other| overlap(edit, other))
        });
        Self {
            kept,
            misfit,
            waiting: waiting.into(),
            tried: 0,
            promising: None,
            least_misfit: None,
        }
    }
}

fn overlap(one: &Edit, other: &Edit) -> bool {
    let meet =
        |a: &Splice, b: &Splice| a == b || a.span.start < b.span.end && b.span.start < a.span.end;
    one.statement.file == other.statement.file
        && one.splices.iter().any(|a| other.splices.iter().any(|b| meet(a, b)))
}

/// The same edits with no new line, so that the compiler's places are still those of the files.
fn on_their_lines(edits: &[Edit]) -> Vec<Edit> {
    let mut edits = edits.to_vec();
    for splice in
        edits.iter_mut().flat_map(|edit| &mut edit.splices).filter(|splice| splice.span.is_empty())
    {
        splice.text = splice.text.replace('\n', " ");
    }
    edits
}

/// The files that `edits` change.
pub fn texts(files: &[File], edits: &[Edit]) -> Texts {
    let edited = |(number, file): (usize, &File)| {
        let own = edits.iter().filter(|edit| edit.statement.file == number);
        let splices: Vec<_> = own.flat_map(|edit| edit.splices.clone()).collect();
        (!splices.is_empty()).then(|| (number, edits::spliced(&file.text, &splices)))
    };
    files.iter().enumerate().filter_map(edited).collect()
}
