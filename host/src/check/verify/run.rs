//! The sweep, the replay and the proofs of one job.

use std::io::BufWriter;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::replay::Replay;
use super::{gate_board, over_time};
use crate::board::Load;
use crate::check::findings::{Findings, Id};
use crate::check::verify::BoundCore;
use crate::check::verify::bench::{Evidence, Recording};
use crate::check::{CheckJob, Proof, Tally};
use crate::design::Core;
use crate::error::DutError;
use crate::io::output::{self, Kind};
use crate::proof::budget::Budget;
use crate::sweep::trace::{Trace, Tracing};
use crate::sweep::vectors::{ReadOptions, Reader, TableSuite};
use crate::sweep::{JobReport, Outcome, Suite, Sweep, Words, on_chip};
use crate::{Board, BoardKind, Error, Result, Session};

/// A job under way, from the moment that the code is known.
pub struct Run<'a> {
    pub job: &'a CheckJob,
    pub session: &'a Session,
    pub name: &'a str,
    pub inferred: Arc<BoundCore>,
    pub core: Core,
    pub recordings: Vec<Recording>,
    pub findings: Findings,
    pub tally: Tally,
}

impl Run<'_> {
    pub async fn sweep(&mut self) -> Result<JobReport> {
        let (options, session) = (&self.job.options, self.session);
        let suite = self.inferred.suite(self.name, &options.coverage)?;
        let mut suites = vec![suite];
        let (table, reader) = self.table().await?.unzip();
        suites.extend(table);
        let mut sweep = Sweep::plan(suites, options.shard)?;
        let replay = Replay::of(&self.recordings);
        let mut boards = self.open(replay.as_ref()).await?;
        let tracing = options
            .trace
            .as_deref()
            .map(|path| Tracing { path, waves: Recording::waves(&self.recordings) });
        let mut ended = sweep
            .run_in(session, &mut boards, tracing, |it| {
                if it.case.line.is_none() {
                    self.tally.record(it)
                }
            })
            .await;
        if let (Ok(()), Some(replay)) = (&ended, replay) {
            ended = session.until_stopped(self.replay(&replay, &mut boards)).await;
        }
        let mut report = JobReport::new(sweep.report(&boards, options.coverage.seed), ended);
        if let (Some(reader), Some(table)) = (reader, report.sweep.results.last_mut()) {
            reader.locate(&mut table.failures);
        }
        Ok(report)
    }

    async fn table(&mut self) -> Result<Option<(Suite, Reader)>> {
        let Some(path) = self.job.table.clone() else { return Ok(None) };
        let (name, reference) = (path.display().to_string(), self.inferred.clone());
        let options = ReadOptions { strict: self.job.strict, ..ReadOptions::default() };
        let load = move |_: &_| Ok(TableSuite::load(&path, &name, reference, &options)?);
        let TableSuite { suite, unchecked, reader, .. } = self.session.blocking(load).await?;
        self.findings.unchecked.extend(unchecked);
        Ok(Some((suite, reader)))
    }

    pub async fn on_chip(&mut self) -> Result<JobReport> {
        let (inferred, options) = (self.inferred.clone(), &self.job.options);
        self.tally = inferred.tally(&inferred.sample(Words::Usual));
        let has_lanes = inferred.decoder.is_some() && self.core.latency.is_some();
        // A fault is a verdict, even where there can be no lanes.
        if !has_lanes && (self.findings.faults().next().is_some() || self.tally.has_failures()) {
            return Ok(self.job.unswept(self.name));
        }
        if inferred.decoder.is_none() {
            return Err(DutError::LanesNeedDecoder.into());
        }
        let report =
            on_chip::run(self.name, self.core.clone(), inferred, options, self.session).await?;
        if let Some(replay) = Replay::of(&self.recordings) {
            let mut boards = self.open(Some(&replay)).await?;
            self.replay(&replay, &mut boards).await?;
        }
        Ok(report)
    }

    /// The boards, with the core on them. Where they have no part or hold the lanes, its gates.
    async fn open(&self, replay: Option<&Replay>) -> Result<Vec<Board>> {
        let (options, pins) = (&self.job.options, replay.map(|replay| &replay.pins));
        let design = pins.map_or_else(|| self.core.design(), |pins| pins.design(&self.core));
        if self.job.quick || options.on_chip {
            let (core, pins) = (self.inferred.clone(), pins.map(|pins| pins.joined.clone()));
            return Ok(vec![gate_board::open(core, pins, design.build_id()).await?]);
        }
        let build = self.session.blocking(move |tools| Ok(design.build(tools)?)).await?;
        options.boards.open(Some((&build.bitstream, Load::IfNeeded)), self.session).await
    }

    /// Repeats the recordings on every board. As in the sweep, one that still answers is enough.
    async fn replay(&mut self, replay: &Replay, boards: &mut [Board]) -> Result<()> {
        let (mut counts, mut lost) = (Vec::new(), None);
        for board in &mut *boards {
            match replay.run(&self.recordings, board, &mut self.findings).await {
                Ok(clocks) => counts.push(clocks),
                Err(error) => lost = Some(error),
            }
        }
        let Some(repeated) = counts.iter().min() else { return lost.map_or(Ok(()), Err) };
        let place = match counts.len() {
            _ if boards[0].kind() == BoardKind::Netlist => "the netlist".into(),
            1 if boards.len() == 1 => "the board".into(),
            answered => format!("{answered} of the {} boards", boards.len()),
        };
        let all: usize = self.recordings.iter().map(|recording| recording.clocks.len()).sum();
        let failing = self.recordings.iter().filter(|recording| recording.fails);
        let failing: usize = failing.map(|recording| recording.clocks.len()).sum();
        if failing == 0 {
            self.findings.remark(format!(
                "driven clock by clock for {all} clocks, of which {repeated} were repeated on {place}"
            ));
        } else if *repeated >= failing && boards[0].kind() != BoardKind::Netlist {
            self.findings.remark(format!("the {failing} failing clocks were repeated on {place}"));
        }
        Ok(())
    }

    /// Covers what simulation left out, if it found nothing: first single words, then sequences.
    pub async fn prove(&mut self, outcome: &mut Outcome) -> Result<()> {
        let (options, started) = (&self.job.options, Instant::now());
        let mut findings = self.findings.clone();
        findings.allow(&self.job.allowed);
        let is_sound = outcome.mismatches == 0 && findings.faults().next().is_none();
        if !is_sound || !outcome.complete || options.coverage.only.is_some() {
            return Ok(());
        }
        if !outcome.exhaustive || options.on_chip {
            self.prove_words(outcome).await?;
        }
        // A fault that is allowed would only be found again.
        let is_right = outcome.mismatches == 0 && !self.findings.has_fault();
        match self.job.proof_time.filter(|_| is_right) {
            Some(limit) => self.prove_sequences(limit.saturating_sub(started.elapsed())).await,
            None => Ok(()),
        }
    }

    async fn prove_words(&mut self, outcome: &mut Outcome) -> Result<()> {
        let (inferred, limit) = (self.inferred.clone(), self.job.proof_time);
        let proving = move |tools: &_| limit.map(|it| inferred.prove(it, tools)).transpose();
        let rest = ["the data words beyond the sample".to_owned()];
        match self.session.blocking(proving).await? {
            Some(Proof::Holds) => {
                outcome.proved = true;
                self.findings.remark(
                    "a SAT solver proved the source right for every data word, taken one at a time",
                );
            }
            Some(Proof::Counterexample { data, error }) => {
                self.inferred.try_case(data, error, |role, checked| {
                    outcome.record(role, checked);
                    self.tally.record(checked);
                });
                self.findings.remark("the sample passed; a SAT solver found a failing case");
                if outcome.mismatches == 0 {
                    let case = format!("data {data:#x} with error {error:#x}");
                    return Err(Error::Unrepeatable(case));
                }
            }
            Some(_) => {
                self.findings.leave_out(Id::Unproved, rest, "only sampled: the proof was stopped")
            }
            None => {
                self.findings.leave_out(Id::Unproved, rest, "only sampled: no proof was asked for")
            }
        }
        Ok(())
    }

    async fn prove_sequences(&mut self, limit: Duration) -> Result<()> {
        let (core, known) = (self.inferred.clone(), self.findings.clone());
        let proving = move |tools: &_| over_time::prove(&core, known, Budget::new(limit, tools));
        let Evidence { findings, recordings, .. } = self.session.blocking(proving).await?;
        self.findings = findings;
        if recordings.is_empty() {
            return Ok(());
        }
        // The others stay, so that the image is the one that was swept.
        self.recordings.iter_mut().for_each(|recording| recording.clocks.clear());
        self.recordings.extend(recordings);
        if let Some(path) = &self.job.options.trace {
            save_trace(path, &self.recordings)?;
        }
        let Some(replay) = Replay::of(&self.recordings) else { return Ok(()) };
        let (session, mut boards) = (self.session, self.open(Some(&replay)).await?);
        session.until_stopped(self.replay(&replay, &mut boards)).await
    }
}

/// Puts the runs that fail in place of a trace in which everything passed.
fn save_trace(path: &Path, recordings: &[Recording]) -> Result<()> {
    let waves = recordings.iter().filter(|recording| recording.fails).map(Recording::wave);
    let mut file = output::create_as(path, Kind::Trace)?;
    let written =
        Trace::with_waves(BufWriter::new(&mut file), [], waves.collect()).and_then(Trace::finish);
    written.and_then(|()| file.commit()).map_err(|cause| Error::Write { path: path.into(), cause })
}
