//! The sweep, the replay and the proofs of one job.

use std::sync::Arc;

use hamming_hil_gateware::Design;

use super::gate_board;
use super::replay::Replay;
use crate::board::Load;
use crate::check::findings::{Findings, Id};
use crate::check::inference::BoundCore;
use crate::check::verify::bench::Recording;
use crate::check::{CheckJob, Proof, Tally};
use crate::design::Core;
use crate::error::DutError;
use crate::sweep::trace::Tracing;
use crate::sweep::vectors::{ReadOptions, TableSuite};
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
        suites.extend(self.table().await?);
        let mut sweep = Sweep::plan(suites, options.shard)?;
        let replay = Replay::of(&self.recordings);
        let design = self.design(replay.as_ref());
        let mut boards = if self.job.quick {
            vec![self.netlist(replay.as_ref(), &design).await?]
        } else {
            let build = session.blocking(move |tools| Ok(design.build(tools)?)).await?;
            options.boards.open(Some((&build.bitstream, Load::IfNeeded)), session).await?
        };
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
        Ok(JobReport::new(sweep.report(&boards, options.coverage.seed), ended))
    }

    async fn table(&mut self) -> Result<Option<Suite>> {
        let Some(path) = self.job.table.clone() else { return Ok(None) };
        let (name, reference) = (path.display().to_string(), self.inferred.clone());
        let options = ReadOptions { strict: self.job.strict, ..ReadOptions::default() };
        let load = move |_: &_| Ok(TableSuite::load(&path, &name, reference, &options)?);
        let TableSuite { suite, unchecked, .. } = self.session.blocking(load).await?;
        self.findings.unchecked.extend(unchecked);
        Ok(Some(suite))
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
            let netlist = self.netlist(Some(&replay), &self.design(Some(&replay))).await?;
            self.replay(&replay, &mut [netlist]).await?;
        }
        Ok(report)
    }

    fn design(&self, replay: Option<&Replay>) -> Design {
        replay.map_or_else(|| self.core.design(), |replay| replay.pins.design(&self.core))
    }

    /// The gates that `design` is made from, in place of a board.
    async fn netlist(&self, replay: Option<&Replay>, design: &Design) -> Result<Board> {
        let pins = replay.map(|replay| replay.pins.joined.clone());
        gate_board::open(self.inferred.clone(), pins, design.build_id()).await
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
        if !self.recordings.iter().any(|recording| recording.fails) {
            self.findings.remark(format!(
                "driven clock by clock for {all} clocks, of which {repeated} were repeated on {place}"
            ));
        }
        Ok(())
    }

    /// Covers what the sweep left out, if it found nothing.
    pub async fn prove(&mut self, outcome: &mut Outcome) -> Result<()> {
        let options = &self.job.options;
        let covers_all = outcome.exhaustive && !options.on_chip;
        let mut findings = self.findings.clone();
        findings.allow(&self.job.allowed);
        let is_sound = outcome.mismatches == 0 && findings.faults().next().is_none();
        if covers_all || !is_sound || !outcome.complete || options.coverage.only.is_some() {
            return Ok(());
        }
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
}
