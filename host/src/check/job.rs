//! `check`, as one call.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;

use super::binding::Half;
use super::dut::{Dut, Examination};
use super::explain::Inquiry;
use super::findings::{Findings, Id, Waiver};
use super::verify::bench::Evidence;
use super::verify::run::Run;
use super::{ModuleRoles, Request, Tally};
use crate::code::LinearCode;
use crate::error::DutError;
use crate::io::output::{self, Kind, Outputs};
use crate::sweep::{Errors, JobReport, Outcome, Report, SweepOptions};
use crate::{Result, Session};

/// Tests a user's own core, and says what is wrong with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckJob {
    /// The files, and what the user says about them.
    pub request: Request,
    /// Whether to stop at the synthesised netlist, with no place and route and no board.
    pub quick: bool,
    /// A code whose exact codewords are demanded too.
    pub code: Option<LinearCode>,
    /// When to give up proving what a sample leaves out. `None` leaves it unproved.
    pub proof_time: Option<Duration>,
    /// A table of vectors to run too, as a lab's testbench would.
    pub table: Option<PathBuf>,
    /// Where to save the code that is inferred, as JSON.
    pub save_code: Option<PathBuf>,
    /// Whether a note, or anything unchecked, fails the core.
    pub strict: bool,
    /// The IDs of findings that are intended.
    pub allowed: Vec<String>,
    /// The cases and the boards.
    pub options: SweepOptions,
}

/// What a [`CheckJob`] adds to its report.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CheckDetails {
    /// The role of each port of the `encoder` and of the `decoder`. One may be missing.
    pub binding: BTreeMap<&'static str, ModuleRoles>,
    /// The code that was inferred.
    pub code: Option<LinearCode>,
    /// The faults, as sentences.
    pub diagnosis: Vec<String>,
    /// The notes, and then the remarks.
    pub notes: Vec<String>,
    /// How the core was understood, and how far the tests went. None is a reason for doubt.
    pub remarks: Vec<String>,
    /// The failures by output and by flipped bit.
    #[serde(skip)]
    pub tally: Option<Tally>,
    /// For [`JobReport::locate`] and [`JobReport::find_fix`].
    #[serde(skip)]
    pub(super) inquiry: Option<Box<Inquiry>>,
}

impl CheckJob {
    /// `files`, on the board that is on USB.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            request: Request::new(files),
            quick: false,
            code: None,
            proof_time: Some(Duration::from_secs(60)),
            table: None,
            save_code: None,
            strict: false,
            allowed: Vec::new(),
            options: SweepOptions::default(),
        }
    }

    /// The IDs that [`CheckJob::allowed`] may hold. A wrong data word has none of them.
    pub fn allowable() -> impl Iterator<Item = &'static str> {
        Id::ALL.iter().filter(|id| id.row().waiver != Waiver::Never).map(|id| id.name())
    }

    /// Runs it.
    pub async fn run(&self, session: &Session) -> Result<JobReport<CheckDetails>> {
        if let Some(id) = self.allowed.iter().find(|id| !Self::allowable().any(|it| it == *id)) {
            return Err(DutError::NotAllowable(id.clone()).into());
        }
        if self.options.on_chip && self.table.is_some() {
            return Err(crate::error::InputError::OnChipOptions.into());
        }
        let outputs = Outputs::default()
            .and(&self.options.trace, Kind::Trace)
            .and(&self.save_code, Kind::Code);
        // Once before anything can fail, and again when all the sources are known.
        outputs.claim(&[&self.request.files[..], self.table.as_slice()].concat())?;
        let (request, code) = (self.request.clone(), self.code.clone());
        let mut dut =
            session.blocking(move |tools| Dut::read(&request, code.as_ref(), tools)).await?;
        outputs.claim(&dut.files())?;
        dut.excuse(&self.allowed);
        let inquiry = Some(Inquiry::new(self, &dut));
        if dut.findings.faults().next().is_some() {
            let halves = [dut.shape.encoder.as_ref(), dut.shape.decoder.as_ref()];
            let details = CheckDetails { inquiry, ..CheckDetails::new(halves, &[]) };
            return Ok(self.conclude(self.unswept(&dut.name), dut.findings, details));
        }
        if !self.quick {
            self.options.boards.require_port(session).await?;
        }

        let (name, mut findings) = (dut.name.clone(), dut.findings.clone());
        let (code, seed) = (self.code.clone(), self.options.coverage.seed);
        let examining = session.blocking(move |_| {
            let inferred = dut.infer(code.as_ref())?;
            Ok((dut.examine(&inferred, seed), Arc::new(inferred)))
        });
        let (Examination { evidence, interfaces }, inferred) = examining.await?;
        if self.options.coverage.errors == Errors::Two && !inferred.judges_doubles() {
            return Err(DutError::DoublesUndefined.into());
        }
        if let Some(path) = &self.save_code {
            output::save(path, &format!("{:#}\n", serde_json::json!(inferred.code)))?;
        }
        let Evidence { findings: seen, recordings, .. } = evidence;
        findings.append(seen);
        let core = inferred.core();
        let tally = Tally::new(&core);
        let mut run =
            Run { job: self, session, name: &name, inferred, core, recordings, findings, tally };
        let mut report =
            if self.options.on_chip { run.on_chip().await? } else { run.sweep().await? };
        run.prove(&mut report.sweep.results[0]).await?;

        let Run { inferred, mut findings, tally, .. } = run;
        findings.append(inferred.diagnose(&tally));
        let halves =
            [&inferred.encoder, &inferred.decoder].map(|it| it.as_ref().map(|it| &it.half));
        let (code, tally) = (Some(inferred.code.clone()), Some(tally));
        let details =
            CheckDetails { code, tally, inquiry, ..CheckDetails::new(halves, &interfaces) };
        Ok(self.conclude(report, findings, details))
    }

    pub(super) fn unswept(&self, name: &str) -> JobReport {
        let outcome = Outcome { complete: true, ..Outcome::named(name) };
        JobReport::new(Report::new(vec![outcome], &[], self.options.coverage.seed, None), Ok(()))
    }

    fn conclude(
        &self,
        mut report: JobReport,
        mut findings: Findings,
        details: CheckDetails,
    ) -> JobReport<CheckDetails> {
        findings.allow(&self.allowed);
        let outcome = &mut report.sweep.results[0];
        report.sweep.passed &= outcome.mismatches == 0;
        // These words would promise too much beside a fault in time.
        if findings.faults().any(|it| !it.timing.is_empty()) {
            (outcome.exhaustive, outcome.proved) = (false, false);
        }
        let (diagnosis, notes) = findings.sentences();
        let Findings { list, remarks, unchecked, .. } = findings;
        report.judge(list, self.strict);
        report.unchecked.extend(unchecked);
        report.with(CheckDetails { diagnosis, notes, remarks, ..details })
    }
}

impl CheckDetails {
    fn new(halves: [Option<&Half>; 2], interfaces: &[Option<String>]) -> Self {
        let halves = [("encoder", "data"), ("decoder", "received word")].into_iter().zip(halves);
        let halves =
            halves.filter_map(|((key, input), half)| Some((key, ModuleRoles::of(half?, input))));
        let mut interfaces = interfaces.iter().cloned();
        let binding = halves.map(|(key, roles)| {
            let interface = roles.interface.clone().or(interfaces.next().flatten());
            (key, ModuleRoles { interface, ..roles })
        });
        let (diagnosis, notes, remarks) = Default::default();
        Self {
            binding: binding.collect(),
            code: None,
            diagnosis,
            notes,
            remarks,
            tally: None,
            inquiry: None,
        }
    }
}
