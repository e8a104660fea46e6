//! The report of a job, with its verdict.

use serde::Serialize;

use super::on_chip::OnChipReport;
use super::{Finding, Outcome, Report};
use crate::{Error, Verdict};

/// What a job found. Its serialised form is the JSON report, schema 1.
///
/// A job that was cut short still gives one, with the results so far and an `error`.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct JobReport<Details = ()> {
    /// The vectors, and the verdict.
    #[serde(flatten)]
    pub sweep: Report,
    /// What only this kind of job has.
    #[serde(flatten)]
    pub details: Details,
    /// Faults and notes.
    pub findings: Vec<Finding>,
    /// What the verdict says nothing about.
    pub unchecked: Vec<String>,
    /// The lanes, if the vectors were made on the chip.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on_chip: Option<OnChipReport>,
    /// What cut the job short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Error>,
}

impl JobReport {
    /// The report on `sweep`, which `ended` as given.
    pub(crate) fn new(mut sweep: Report, ended: Result<(), Error>) -> Self {
        sweep.passed &= ended.is_ok();
        let (findings, unchecked) = Default::default();
        Self { sweep, details: (), findings, unchecked, on_chip: None, error: ended.err() }
    }

    /// Adds the results of a further run.
    pub(crate) fn absorb(&mut self, other: Self) {
        let (own, Report { passed, complete, board, boards, results, link, .. }) =
            (&mut self.sweep, other.sweep);
        (own.passed, own.complete) = (own.passed && passed, own.complete && complete);
        own.results.extend(results);
        own.link += link;
        if own.board.is_none() {
            (own.board, own.boards) = (board, boards);
        }
        self.error = self.error.take().or(other.error);
    }

    pub(crate) fn with<Details>(self, details: Details) -> JobReport<Details> {
        let Self { sweep, findings, unchecked, on_chip, error, .. } = self;
        JobReport { sweep, details, findings, unchecked, on_chip, error }
    }
}

impl<Details> JobReport<Details> {
    /// Whether everything that was planned ran, and nothing was wrong.
    pub fn passed(&self) -> bool {
        self.sweep.passed
    }

    /// The verdict on the whole job.
    pub fn verdict(&self) -> Verdict {
        match (self.sweep.complete && self.error.is_none(), self.passed()) {
            (false, _) => Verdict::Incomplete,
            (_, true) => Verdict::Passed,
            _ => Verdict::Failed,
        }
    }

    /// The verdict on entry `index` of the sweep's results.
    pub fn verdict_of(&self, index: usize) -> Verdict {
        let results = &self.sweep.results;
        let blames_no_vector = results.iter().all(|outcome| outcome.mismatches == 0);
        match &results[index] {
            outcome if outcome.mismatches > 0 => Verdict::Failed,
            outcome if !outcome.complete => Verdict::Incomplete,
            Outcome { is_faulty: Some(true), .. } => Verdict::Failed,
            Outcome { is_faulty: Some(false), .. }
                if results.iter().any(|other| other.is_faulty == Some(true)) =>
            {
                Verdict::Passed
            }
            _ if self.verdict() == Verdict::Failed && blames_no_vector => Verdict::Failed,
            outcome if outcome.vectors == 0 => Verdict::Empty,
            _ => Verdict::Passed,
        }
    }

    /// Adds `findings`, and holds them against the verdict. A `strict` job fails on a note too.
    pub(crate) fn judge(&mut self, findings: Vec<Finding>, strict: bool) {
        self.sweep.passed &= !findings.iter().any(|finding| finding.fails(strict));
        self.findings.extend(findings);
    }
}

impl<Details: Serialize> JobReport<Details> {
    /// The JSON report, as the program prints it.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key of a report is a string")
    }
}
