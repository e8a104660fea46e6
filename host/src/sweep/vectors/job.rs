//! A table on a board, as one call.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

use super::diagnosis::diagnose;
use super::{MAX_LINES, ReadOptions, TableSuite};
use crate::board::Boards;
use crate::code::NamedCode;
use crate::design::on_demand;
use crate::io::output::{Kind, Outputs};
use crate::sweep::{Checked, Coverage, Failure, FailureMap, JobReport, Sweep};
use crate::{Result, Session, Word};

/// The mismatches that are kept bit by bit. Of any more, only the line is given.
const DETAILED: usize = 100;

/// Runs a file of stimuli and expected values through the board's encoder and decoder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VectorsJob {
    /// The table.
    pub file: PathBuf,
    /// The code that it is for.
    pub code: NamedCode,
    /// How to read it.
    pub reading: ReadOptions,
    /// The boards.
    pub boards: Boards,
    /// Where to write a VCD waveform.
    pub trace: Option<PathBuf>,
}

/// What a [`VectorsJob`] adds to its report.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TableDetails {
    /// The number of rows.
    pub rows: usize,
    /// The lines with a mismatch, in order.
    pub mismatched_lines: Vec<usize>,
    /// For a spreadsheet, the sheet and the cell of the first mismatches.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub mismatched_cells: Vec<String>,
    /// Whether the file or the board is at fault, and how.
    pub diagnosis: Vec<String>,
}

impl VectorsJob {
    /// `file`, on the board that is on USB.
    pub fn new(file: impl Into<PathBuf>, code: impl Into<NamedCode>) -> Self {
        let (reading, boards) = Default::default();
        Self { file: file.into(), code: code.into(), reading, boards, trace: None }
    }

    /// Runs it. An error means that no vector was sent.
    pub async fn run(&self, session: &Session) -> Result<JobReport<TableDetails>> {
        Outputs::default().and(&self.trace, Kind::Trace).claim(std::slice::from_ref(&self.file))?;
        let (file, code, reading) = (self.file.clone(), self.code, self.reading.clone());
        let load = move || TableSuite::load(&file, code.name(), Arc::new(code), &reading);
        let TableSuite { suite, unchecked, rows, reader } =
            session.blocking(move |_| Ok(load()?)).await?;
        let mut sweep = Sweep::plan(vec![suite], None)?;
        let mut boards = on_demand::open(code, &self.boards, session).await?;

        let (mut failures, mut has_failed) = (BTreeMap::new(), vec![false; MAX_LINES + 1]);
        let mut map = FailureMap::default();
        let observer = |checked: Checked<'_>| {
            if !checked.passed() {
                let line = checked.case.line.unwrap_or_default();
                has_failed[line] = true;
                let (data, error) = cause(code, checked);
                map.mark(data, error);
                // Tables side by side have several vectors on a line.
                let key = (line, checked.unit.number, checked.case.inputs[0]);
                failures.insert(key, Failure::of(checked));
                if failures.len() > DETAILED {
                    failures.pop_last();
                }
            }
        };
        let ended = sweep
            .run_in(session, &mut boards, self.trace.as_deref().map(Into::into), observer)
            .await;

        let mut report = JobReport::new(sweep.report(&boards, Coverage::default().seed), ended);
        report.sweep.results[0].failures = failures.into_values().collect();
        reader.locate(&mut report.sweep.results[0].failures);
        report.sweep.results[0].map = map;
        // A table may ask for a wrong correction, so these counts would say nothing.
        report.sweep.results[0].double_errors = None;
        report.unchecked = unchecked;
        let mismatched_lines: Vec<_> = (0..=MAX_LINES).filter(|&line| has_failed[line]).collect();
        let is_explained = report.sweep.complete && !mismatched_lines.is_empty();
        let diagnosis = is_explained.then(|| diagnose(&reader, code, &mismatched_lines));
        let diagnosis = diagnosis.into_iter().flatten().collect();
        let failures = report.sweep.results[0].failures.iter();
        let mut mismatched_cells: Vec<_> =
            failures.filter_map(|failure| failure.place.clone()).collect();
        mismatched_cells.dedup();
        Ok(report.with(TableDetails { rows, mismatched_lines, mismatched_cells, diagnosis }))
    }
}

/// The data word and the flipped bits of a row. Where it does not give them, the model does.
fn cause(code: NamedCode, Checked { unit, case, .. }: Checked<'_>) -> (Word, Word) {
    if unit.inputs[0].name == "data" || case.error != 0 {
        return (case.data, case.error);
    }
    let data = code.linear().decode(case.inputs[0]).data;
    (data, code.linear().encode(data) ^ case.inputs[0])
}
