//! `check`, as one call.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::contract::Contract;
use super::dut::{Dut, Group, Specification};
use super::explain::Inquiry;
use super::findings::{Findings, Id, Waiver};
use super::plan::{Demands, Evidence, Plan};
use super::report::{self, CheckDetails, CoreDetails, CoreResult};
use super::sources::Sources;
use super::testbench::{self, Destination, Verdict};
use super::verify::bench::Context;
use super::verify::run::Run;
use super::verify::{BoundCore, Examination};
use super::{Request, Tally};
use crate::code::LinearCode;
use crate::error::{DutError, InputError};
use crate::io::output::{self, Kind, Outputs};
use crate::sweep::{Errors, JobReport, Outcome, Sample, SweepOptions};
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
    /// Where to write a self-checking testbench. Its extension chooses the language.
    pub testbench: Option<PathBuf>,
    /// Whether to measure the core even in a quick job, and to time the generated one too.
    pub size: bool,
    /// Whether a note, or anything unchecked, fails the core.
    pub strict: bool,
    /// The IDs of findings that are intended.
    pub allowed: Vec<String>,
    /// A contract file to hold the core to. Nothing is then guessed.
    pub contract: Option<PathBuf>,
    /// Where to save the contract that the core was held to, as TOML.
    pub save_contract: Option<PathBuf>,
    /// The number of errors that the decoder has to correct, if that is not to be inferred.
    pub corrects: Option<u32>,
    /// Whether anything that is only bounded, or untested, fails the core.
    pub require_proof: bool,
    /// Whether to count what the decoder makes of each class of error.
    pub profile: bool,
    /// The cases and the boards.
    pub options: SweepOptions,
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
            testbench: None,
            size: false,
            strict: false,
            contract: None,
            save_contract: None,
            corrects: None,
            require_proof: false,
            profile: false,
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
        if self.options.on_chip && self.table.is_some() {
            return Err(InputError::OnChipOptions.into());
        }
        self.testbench.as_deref().map(Destination::new).transpose()?;
        let outputs = Outputs::default()
            .and(&self.testbench, Kind::Testbench)
            .and(&self.options.trace, Kind::Trace)
            .and(&self.save_code, Kind::Code)
            .and(&self.save_contract, Kind::Contract);
        // Once before anything can fail, and again when all the sources are known.
        outputs.claim(
            &[&self.request.files[..], self.table.as_slice(), self.contract.as_slice()].concat(),
        )?;
        let contract = self.contract.as_deref().map(Contract::read).transpose()?;
        let job = self.with_allowances_of(contract.as_ref())?;
        let request = self.request.clone();
        let specification =
            Specification { contract, code: self.code.clone(), corrects: self.corrects };
        let dut = session.blocking(move |tools| Dut::read(&request, &specification, tools)).await?;
        outputs.claim(&dut.files())?;
        job.save(&dut)?;
        let mut with_pins = dut.clone();
        with_pins.findings.append(super::top::check_pins(&dut.sources, session).await?);
        let mut report = job.judge(with_pins, session).await?;
        if report.error.is_none() && report.details.code.is_some() {
            report.details.size = job.size_of(&dut, session).await?;
        }
        Ok(report)
    }

    /// The same job, which also allows the findings that `contract` does.
    pub(super) fn with_allowances_of(&self, contract: Option<&Contract>) -> Result<Self> {
        let allowed =
            [&self.allowed[..], contract.map_or(&[], |contract| &contract.allow)].concat();
        match allowed.iter().find(|id| !Self::allowable().any(|known| known == *id)) {
            Some(id) => Err(DutError::NotAllowable(id.clone()).into()),
            None => Ok(Self { allowed, ..self.clone() }),
        }
    }

    fn save(&self, dut: &Dut) -> Result<()> {
        let Some(first) = dut.groups.first() else { return Ok(()) };
        if let Some(path) = self.save_code.as_ref().filter(|_| !first.core.findings.has_fault()) {
            output::save(path, &format!("{:#}\n", serde_json::json!(first.core.code)))?;
        }
        if let Some(path) = &self.save_contract {
            let cores =
                dut.groups.iter().flat_map(|group| [&group.core].into_iter().chain(&group.others));
            let cores = cores.map(|core| core.entry.clone()).collect();
            let contract = Contract { cores, allow: self.allowed.clone(), ..dut.contract.clone() };
            output::save_as(path, Kind::Contract, &contract.to_toml())?;
        }
        Ok(())
    }

    pub(super) async fn judge(
        &self,
        dut: Dut,
        session: &Session,
    ) -> Result<JobReport<CheckDetails>> {
        let results = self.test_each(&dut, session).await?;
        Ok(self.conclude(dut, results))
    }

    /// Tests each core of `dut`. The table, the trace and the testbench are for the first.
    pub(super) async fn test_each(&self, dut: &Dut, session: &Session) -> Result<Vec<CoreResult>> {
        let Dut { sources, groups, .. } = dut;
        let (mut job, mut results) = (self.clone(), Vec::<CoreResult>::new());
        let names: Vec<_> = groups.iter().map(|group| group.core.entry.name()).collect();
        for (group, name) in groups.iter().cloned().zip(&names) {
            let name = match names.iter().filter(|other| *other == name).count() {
                1 => name.clone(),
                _ => format!("{name} with {}", group.core.entry.setting.replace('`', "")),
            };
            results.push(job.judge_group(&name, group, sources, session).await?);
            if results.iter().any(|result| result.report.error.is_some()) {
                break;
            }
            (job.table, job.options.trace, job.testbench) = (None, None, None);
        }
        Ok(results)
    }

    pub(super) fn conclude(&self, dut: Dut, results: Vec<CoreResult>) -> JobReport<CheckDetails> {
        let mut findings = dut.findings.clone();
        let unwritten = self.testbench.as_deref().filter(|_| results.is_empty());
        testbench::explain_absence(unwritten, &mut findings);
        findings.allow(&self.allowed);
        let demands = Demands { strict: self.strict, proof: self.require_proof };
        let mut report = report::conclude(results, findings, demands, self.options.coverage.seed);
        let is_failed = |core: &CoreDetails| core.conclusion == super::Conclusion::Failed;
        let failed = report.details.cores.iter().position(is_failed);
        report.details.inquiry = Some(Inquiry::new(self, &dut.only(failed.unwrap_or(0))));
        report
    }

    async fn judge_group(
        &self,
        name: &str,
        group: Group,
        sources: &Arc<Sources>,
        session: &Session,
    ) -> Result<CoreResult> {
        let Group { core, others } = group;
        let mut result = self.judge_core(name, core, sources, session).await?;
        let (sources, seed) = (sources.clone(), self.options.coverage.seed);
        // After a fault of the core, a module around it would only show the same again.
        let is_sound = result.plan.conclusion() != super::Conclusion::Failed;
        let beside = move |_: &_| {
            let judged = |other: &BoundCore| {
                is_sound.then(|| other.judge_beside(Context { sources: &sources, seed }).findings)
            };
            Ok(Vec::from_iter(
                others.iter().map(|other| (Plan::of(other), judged(other).unwrap_or_default())),
            ))
        };
        for (plan, mut findings) in session.blocking(beside).await? {
            result.plan.0.extend(self.recorded(plan, &mut findings, name).0);
            result.findings.append(findings);
        }
        Ok(result)
    }

    async fn judge_core(
        &self,
        name: &str,
        mut core: BoundCore,
        sources: &Arc<Sources>,
        session: &Session,
    ) -> Result<CoreResult> {
        let plan = Plan::of(&core);
        // With a contract, the half that is sound is still worth its test.
        if core.halves().next().is_none() || core.findings.has_fault() && core.is_recognised {
            let (details, mut findings) = (CoreDetails::of(name, &core, &[]), core.findings);
            testbench::explain_absence(self.testbench.as_deref(), &mut findings);
            let plan = self.recorded(plan, &mut findings, name);
            return Ok(CoreResult {
                details,
                report: self.unswept(name),
                findings,
                plan,
                tally: None,
            });
        }
        if self.options.coverage.errors == Errors::Two && !core.judges_doubles() {
            return Err(DutError::DoublesUndefined.into());
        }
        if !self.quick {
            self.options.boards.require_port(session).await?;
        }
        let (job, own_sources) = (self.clone(), sources.clone());
        let examining = session.blocking(move |_| {
            core.excuse(&job.allowed);
            let context = Context { sources: &own_sources, seed: job.options.coverage.seed };
            Ok((core.examine(job.code.as_ref(), context), Arc::new(core)))
        });
        let (Examination { evidence, interfaces }, inferred) = examining.await?;

        let (core, findings, recordings) =
            (inferred.core(), evidence.findings, evidence.recordings);
        let tally = Tally::new(&core);
        let mut run = Run { job: self, session, name, inferred, core, recordings, findings, tally };
        let mut report =
            if self.options.on_chip { run.on_chip().await? } else { run.sweep().await? };
        run.prove(&mut report.sweep.results[0]).await?;

        let Run { inferred: core, mut findings, tally, recordings, .. } = run;
        findings.append(core.diagnose(&tally));
        let (failures, has_fault) =
            (report.sweep.results[0].failures.clone(), findings.has_fault());
        let verdict = Verdict {
            sources: sources.clone(),
            core: core.clone(),
            recordings,
            failures,
            has_fault,
        };
        let file = self.testbench.as_deref().map(Destination::new).transpose()?;
        findings.append(session.blocking(move |tools| verdict.second_opinion(file, tools)).await?);
        findings.append(core.evidence_of(&tally, &self.coverage(&core, &report.sweep.results[0])));
        let mut details = CoreDetails::of(name, &core, &interfaces);
        if self.profile {
            let counting =
                session.blocking(move |_| Ok((core.profile(&mut findings).unzip(), findings)));
            ((details.profile, details.stuck_words), findings) = counting.await?;
        }
        let plan = self.recorded(plan, &mut findings, name);
        Ok(CoreResult { details, report, findings, plan, tally: Some(tally) })
    }

    /// How far a sweep with no failure goes.
    fn coverage(&self, core: &BoundCore, outcome: &Outcome) -> Evidence {
        let (coverage, k) = (&self.options.coverage, core.code.data_bits());
        let words =
            Sample::choose(k, coverage.words, coverage.seed).map_or(0, |sample| sample.count());
        match self.options.shard {
            _ if outcome.proved => Evidence::Proved,
            _ if outcome.exhaustive && !self.options.on_chip => Evidence::Exhaustive,
            _ if !outcome.complete => Evidence::Bounded("the cases before the run ended".into()),
            _ if coverage.only.is_some() => Evidence::Bounded("one case".into()),
            Some(shard) => Evidence::Bounded(format!("shard {shard}")),
            None => Evidence::Bounded(format!("{words} of 2^{k} data words")),
        }
    }

    fn recorded(&self, mut plan: Plan, findings: &mut Findings, name: &str) -> Plan {
        findings.allow(&self.allowed);
        plan.record(findings, name);
        if !findings.has_fault() && findings.list.iter().any(|finding| finding.allowed) {
            plan.waive();
        }
        plan
    }

    pub(super) fn unswept(&self, name: &str) -> JobReport {
        report::unswept(name, self.options.coverage.seed)
    }
}
