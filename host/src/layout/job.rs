//! `layout`, as one call.

use std::path::PathBuf;
use std::sync::Arc;

use super::block::Block;
use super::closure::{ATTEMPTS, Verified};
use super::design::Source;
use super::scoreboard::{self, Reading};
use super::simulation::{self, Batch, Chip};
use super::stimulus::Clocking;
use super::synthesis::Netlist;
use super::{Design, Layout, LayoutDetails, files, gds, waveform};
use crate::code::BitNames;
use crate::error::{InputError, LayoutError};
use crate::io::output;
use crate::sweep::{Coverage, Finding, JobReport, Outcome, Report, Severity, Shard, Suite};
use crate::threads;
use crate::{Result, Session};

/// Lays a design out in sky130, checks the layout, and sweeps its transistors in ngspice.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LayoutJob {
    /// What to lay out.
    pub design: Design,
    /// Where the files go. It is created if need be.
    pub directory: PathBuf,
    /// GDS files to check and sweep in place of those that the flow would make.
    pub gds: Vec<PathBuf>,
    /// The data words and the error patterns. The serial lab always has each word with each error.
    pub coverage: Coverage,
    /// One part of them, if not all.
    pub shard: Option<Shard>,
    /// Where to write the vectors as a VCD waveform.
    pub trace: Option<PathBuf>,
}

impl LayoutJob {
    /// The most standard cells in one module.
    pub const MOST_CELLS: usize = 150;
    /// The most vectors in one job. They would take ngspice hours.
    pub const MOST_VECTORS: u128 = 100_000;

    /// `design`, with every single-bit error.
    pub fn new(design: Design, directory: impl Into<PathBuf>) -> Self {
        let (directory, coverage) = (directory.into(), Coverage::default());
        Self { design, directory, gds: Vec::new(), coverage, shard: None, trace: None }
    }

    /// Runs it. A layout that does not close is the `error` of a report, and its files are written.
    pub async fn run(&self, session: &Session) -> Result<JobReport<LayoutDetails>> {
        let packages = super::programs::missing_packages();
        if !packages.is_empty() {
            return Err(LayoutError::MissingPackages { packages }.into());
        }
        let mut source = Source::read(&self.design, session).await?;
        if let Some(core) = source.user().filter(|core| core.is_malformed()) {
            let outcome = Outcome { complete: true, ..Outcome::named(&core.name) };
            return Ok(self.report(outcome, core.findings(), Default::default(), Ok(())));
        }
        let blocks = source.blocks();
        let given = gds::read(&self.gds, &blocks)?;
        let netlists = synthesise(blocks.clone(), session).await?;
        let suite = source.suite(&self.coverage)?;
        let batches = Arc::new(self.plan(&suite, &blocks)?);
        let outputs = files::prepare(&self.directory, &blocks, |it| given.contains_key(it.name))?;
        let inputs = [source.user().map_or(&[][..], |core| &core.files), &self.gds].concat();
        output::try_paths(outputs.iter().chain(&self.trace), &inputs)?;

        let (directory, planned) = (self.directory.clone(), batches.clone());
        let lay_out = move |tools: &_| {
            let parts: Vec<_> = blocks.into_iter().zip(netlists).enumerate().collect();
            threads::map(&parts, |(index, (block, netlist))| {
                let given = given.get(block.name);
                let layout = match given {
                    Some(given) => Verified::given(given.gds.clone(), netlist, tools)?,
                    None => Verified::close(netlist, tools)?,
                };
                let own = planned.iter().filter(|batch| batch.chip == *index);
                let clocking = Clocking::of(block, netlist, own.flat_map(|it| &it.cases), tools)?;
                let chip =
                    Chip { block: block.clone(), netlist: netlist.clone(), layout, clocking };
                Ok((files::save(&directory, &chip, given, tools)?, chip))
            })
        };
        let (layouts, chips): (_, Vec<_>) = session.blocking(lay_out).await?.into_iter().unzip();
        let (chips, mut details) = (Arc::new(chips), LayoutDetails { layouts, waveform: None });

        let simulated = simulate(batches.clone(), chips.clone(), session).await;
        let readings = scoreboard::readings(&batches, &chips);
        let traced = self.trace.iter().try_for_each(|it| files::save_trace(it, &chips, &readings));
        let mut ended = simulated.and(traced);
        if ended.is_ok() {
            ended = self.plot(&readings, session).await.map(|path| details.waveform = path);
        }
        for (layout, chip) in details.layouts.iter_mut().zip(&*chips) {
            let own = readings.iter().filter(|it| it.chip.block.name == chip.block.name);
            layout.slowest_ns = own.map(|it| it.delay_ns).reduce(f64::max);
        }

        let mut findings = layout_faults(&details.layouts, &chips);
        if let Some(core) = source.user() {
            // What a faulty layout gets wrong says nothing about the core.
            if findings.is_empty() {
                readings.iter().for_each(|it| core.record(it.checked()));
            }
            findings.extend(core.findings());
        }
        findings.extend(scoreboard::undefined_level(&readings));
        Ok(self.report(self.outcome(&suite, &batches, &readings), findings, details, ended))
    }

    fn plan(&self, suite: &Suite, blocks: &[Block]) -> Result<Vec<Batch>> {
        let steps = suite.series.iter().map(|series| simulation::steps(series.steps, self.shard));
        let most = Self::MOST_VECTORS;
        match steps.map(|steps| steps.end - steps.start).sum() {
            0 => Err(InputError::EmptyShard.into()),
            vectors if vectors > most => Err(LayoutError::TooManyVectors { vectors, most }.into()),
            _ => Ok(Batch::plan(suite, self.shard, blocks)),
        }
    }

    async fn plot(&self, readings: &[Reading<'_>], session: &Session) -> Result<Option<PathBuf>> {
        let Some(step) = waveform::step(readings) else { return Ok(None) };
        let [svg] = session.blocking(move |tools| step.run(tools, [files::WAVEFORM])).await?;
        let path = self.directory.join(files::WAVEFORM);
        output::save(&path, &svg).map(|()| Some(path))
    }

    fn outcome(&self, suite: &Suite, batches: &[Batch], readings: &[Reading<'_>]) -> Outcome {
        let complete = batches.iter().all(|batch| batch.measured.get().is_some());
        let exhaustive = suite.exhaustive && complete && self.shard.is_none();
        let mut outcome = Outcome { complete, exhaustive, ..Outcome::named(&suite.name) };
        for reading in readings {
            outcome.record(reading.role(), reading.checked());
        }
        if let Design::Code(code) = &self.design {
            outcome.name_bits(&BitNames::default().with_positions(code.linear()));
        }
        outcome
    }

    fn report(
        &self,
        outcome: Outcome,
        findings: Vec<Finding>,
        details: LayoutDetails,
        ended: Result<()>,
    ) -> JobReport<LayoutDetails> {
        let sweep = Report::new(vec![outcome], &[], self.coverage.seed, self.shard);
        let mut report = JobReport::new(sweep, ended);
        report.judge(findings, false);
        report.with(details)
    }
}

async fn synthesise(blocks: Vec<Block>, session: &Session) -> Result<Vec<Netlist>> {
    session.blocking(move |tools| Netlist::synthesise(&blocks, tools)).await
}

/// Nothing is simulated unless the flow closed every layout that it made.
async fn simulate(
    batches: Arc<Vec<Batch>>,
    chips: Arc<Vec<Chip>>,
    session: &Session,
) -> Result<()> {
    if let Some(chip) = chips.iter().find(|it| it.layout.attempts > 0 && !it.layout.is_clean()) {
        let module = chip.block.module.clone();
        return Err(LayoutError::NotClosed { module, attempts: ATTEMPTS }.into());
    }
    let display = session.clone();
    session.blocking(move |tools| simulation::run(&batches, &chips, &display, tools)).await
}

fn layout_faults(layouts: &[Layout], chips: &[Chip]) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (layout, chip) in layouts.iter().zip(chips) {
        for (id, fault) in chip.layout.faults() {
            let report = if id == "drc" { &layout.drc_report } else { &layout.lvs_report };
            let message = format!("{} {fault}; see {}", layout.gds.display(), report.display());
            findings.push(Finding::new(Severity::Fault, id, message));
        }
    }
    findings
}
