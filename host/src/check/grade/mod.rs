//! Marks a class: each submission is held to one contract, and its test plan gives its marks.

mod class;
mod marks;

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

use std::time::Duration;

use class::{Sandbox, Submission};
use futures::{FutureExt, StreamExt, TryStreamExt, stream};
pub use marks::Mark;
use marks::Tested;
use serde::Serialize;

use super::contract::{Contract, CoreEntry, Purpose};
use super::dut::{Dut, Specification};
use super::findings::Id;
use super::plan::{Evidence, Property};
use super::report::CoreResult;
use super::{CheckDetails, CheckJob, Confinement, FIX_TIME, Request};
use crate::error::{DutError, InputError};
use crate::sweep::{Failure, Finding, JobReport, Severity};
use crate::{Error, Progress, Result, Session, threads};

/// Marks submissions against a reference solution, or against a contract.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GradeJob {
    /// The teacher's solution. It has to pass.
    pub reference: Request,
    /// A contract file, to use in place of the contract of the reference.
    pub contract: Option<PathBuf>,
    /// A directory or a zip, with a folder, a zip or a file for each student.
    pub submissions: PathBuf,
    /// Whether `submissions` is the work of one student.
    pub is_single: bool,
    /// Directories with the teacher's files, which a submission may use.
    pub provided: Vec<PathBuf>,
    /// Whether to search for a fix, for the feedback to show.
    pub finds_fixes: bool,
    /// When to give up on one submission.
    pub time_limit: Duration,
}

/// The marks of one submission, and the reasons for them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Grade {
    /// The student, or the name of the folder or the file.
    pub submission: String,
    /// From 0 to 100.
    pub score: f64,
    /// The same parts for each submission of a class.
    pub marks: Vec<Mark>,
    /// Why it, or some file of it, could not be tested.
    pub problems: Vec<String>,
    /// The faults and the notes. Their paths are those within the submission.
    pub findings: Vec<Finding>,
    /// The first cases that fail.
    pub failures: Vec<Failure>,
}

/// One way to understand a submission, and how it fares.
struct Attempt {
    marks: Vec<Mark>,
    report: JobReport<CheckDetails>,
    has_the_names: bool,
}

impl GradeJob {
    /// With no reference yet, and two minutes for each submission.
    pub fn new(submissions: impl Into<PathBuf>) -> Self {
        Self {
            reference: Request::default(),
            contract: None,
            submissions: submissions.into(),
            is_single: false,
            provided: Vec::new(),
            finds_fixes: false,
            time_limit: Duration::from_secs(120),
        }
    }

    /// Runs it on every processor core. The grades are in the order of their names.
    pub async fn run(&self, session: &Session) -> Result<Vec<Grade>> {
        let (_export, submissions) = self.class()?;
        let (contract, quiet) = (self.contract(session).await?, session.unobserved());
        session.tell(Progress::Marking { submissions: submissions.len() });
        let grade = async |submission: &Submission| {
            let grade = self.grade(submission, &contract, &quiet).await;
            session.tell(Progress::Advanced(1));
            grade
        };
        let grades = stream::iter(submissions.iter().enumerate())
            .map(|(index, submission)| grade(submission).map(move |it| it.map(|it| (index, it))))
            .buffer_unordered(threads::cores().get());
        let grades = session.until_stopped(grades.try_collect::<Vec<_>>()).await;
        session.tell(Progress::Idle);
        let mut grades = grades?;
        grades.sort_by_key(|(index, _)| *index);
        Ok(grades.into_iter().map(|(_, grade)| grade).collect())
    }

    /// The submissions, and the directory that holds them if they came in a zip.
    fn class(&self) -> Result<(Option<Sandbox>, Vec<Submission>)> {
        let path = &self.submissions;
        let cannot_read = |cause| InputError::CannotRead { path: path.clone(), cause };
        let whole = path.canonicalize().map_err(cannot_read)?;
        if self.is_single {
            let name = whole.file_name().unwrap_or_default().to_string_lossy().into_owned();
            return Ok((
                None,
                vec![Submission { name: name.clone(), entries: vec![(whole, name)] }],
            ));
        }
        let export =
            path.is_file().then(|| Sandbox::of_export(path)).transpose().map_err(cannot_read)?;
        let submissions = class::submissions_in(export.as_ref().map_or(path, Sandbox::path))?;
        if submissions.is_empty() {
            return Err(cannot_read(std::io::Error::other("it holds no submission")).into());
        }
        Ok((export, submissions))
    }

    async fn contract(&self, session: &Session) -> Result<Contract> {
        let written = self.contract.as_deref().map(Contract::read).transpose()?;
        let mut contract = match written {
            Some(contract) if self.reference.files.is_empty() => contract,
            contract => {
                let mut request = self.reference.clone();
                request.include_directories.extend(self.provided.iter().cloned());
                let job = quick(request).with_allowances_of(contract.as_ref())?;
                let dut =
                    read(&job, Specification { contract, ..Specification::default() }, session)
                        .await?;
                let report = job.judge(dut.clone(), session).await?;
                if !report.passed() {
                    let fault = report.details.diagnosis.first().cloned().unwrap_or_default();
                    return Err(DutError::FaultyReference(fault).into());
                }
                dut.contract
            }
        };
        // They are doubts about the reference, and would tell of it.
        contract.cores.iter_mut().for_each(|core| core.notes.clear());
        Ok(contract)
    }

    /// Whatever a submission does is its own problem. Only a broken tool stops the class.
    async fn grade(
        &self,
        submission: &Submission,
        contract: &Contract,
        session: &Session,
    ) -> Result<Grade> {
        let (mut problems, mut root, mut attempt) = (Vec::new(), String::new(), None);
        match Sandbox::of(submission) {
            Err(cause) => problems.push(format!("the submission cannot be unpacked: {cause}")),
            Ok(mut sandbox) => {
                problems.append(&mut sandbox.omissions);
                root = sandbox.path().display().to_string();
                let work = AssertUnwindSafe(self.best_attempt(sandbox.path(), contract, session))
                    .catch_unwind();
                match tokio::time::timeout(self.time_limit, work).await {
                    Ok(Ok(Ok(best))) => attempt = Some(best),
                    Ok(Ok(Err(error))) if is_ours(&error) => return Err(error),
                    Ok(Ok(Err(error))) => problems.push(error.to_string()),
                    Ok(Err(_)) => problems.push("hamming-hil failed on it; mark it by hand".into()),
                    Err(_) => {
                        problems.push(format!("its test took over {} s", self.time_limit.as_secs()))
                    }
                }
            }
        }
        let (mut marks, mut findings, failures) = match attempt {
            Some(Attempt { marks, report, .. }) => {
                let failures = report
                    .sweep
                    .results
                    .iter()
                    .flat_map(|it| it.failures.first())
                    .cloned()
                    .collect();
                (marks, report.findings, failures)
            }
            None => (marks_of(contract, &[]), Vec::new(), Vec::new()),
        };
        findings.retain(|finding| finding.severity == Severity::Fault || finding.file.is_some());
        let texts = findings.iter_mut().flat_map(texts_of).chain(&mut problems);
        for text in texts.filter(|_| !root.is_empty()) {
            *text = text.replace(&format!("{root}/"), "").replace(&root, "the submission");
        }
        let score = marks::scale(&mut marks);
        Ok(Grade {
            submission: submission.name.clone(),
            score,
            marks,
            problems,
            findings,
            failures,
        })
    }

    /// By the contract's names first. If some are missing, the submission's own may do better.
    async fn best_attempt(
        &self,
        directory: &Path,
        contract: &Contract,
        session: &Session,
    ) -> Result<Attempt> {
        let mut request = Request::new([directory]);
        request.include_directories.clone_from(&self.provided);
        let directories = self.provided.iter().map(PathBuf::as_path).chain([directory]);
        request.confinement = Some(Confinement::to(directories));
        let job = quick(request).with_allowances_of(Some(contract))?;
        let as_named =
            Specification { contract: Some(contract.clone()), ..Specification::default() };
        let mut best = attempt(&job, as_named, contract, session).await;

        let lacks_port =
            |it: &Attempt| it.report.findings.iter().any(|it| it.id == Id::MissingPort.name());
        // The wires inside a top are the student's own to name.
        let may_rename =
            !contract.marks.exact_names || best.as_ref().is_ok_and(|it| it.has_the_names);
        if may_rename && best.as_ref().map_or(true, lacks_port) {
            let code =
                Some(contract.cores[0].code.linear()).filter(|_| contract.groups().count() == 1);
            let job = CheckJob {
                code: code.clone(),
                request: job.request.with_settings_of(contract)?,
                ..job
            };
            let own = attempt(
                &job,
                Specification { code, ..Specification::default() },
                contract,
                session,
            )
            .await;
            let sum = |it: &Result<Attempt>| {
                it.as_ref().map_or(-1.0, |it| it.marks.iter().map(|mark| mark.score).sum())
            };
            if sum(&own) > sum(&best) {
                best = own;
            }
        }
        let mut best = best?;
        // The marks stand, even if no line is found.
        _ = match self.finds_fixes {
            true => best.report.find_fix(FIX_TIME, session).await.map(drop),
            false => best.report.locate(session).await,
        };
        Ok(best)
    }
}

fn quick(request: Request) -> CheckJob {
    CheckJob {
        request,
        quick: true,
        proof_time: Some(Duration::from_secs(20)),
        ..CheckJob::new([""; 0])
    }
}

async fn read(job: &CheckJob, specification: Specification, session: &Session) -> Result<Dut> {
    let request = job.request.clone();
    session.blocking(move |tools| Dut::read(&request, &specification, tools)).await
}

async fn attempt(
    job: &CheckJob,
    specification: Specification,
    contract: &Contract,
    session: &Session,
) -> Result<Attempt> {
    let dut = read(job, specification, session).await?;
    let results = job.test_each(&dut, session).await?;
    let tested =
        dut.groups.iter().zip(&results).map(|(group, result)| Tested { core: &group.core, result });
    let marks = marks_of(contract, &Vec::from_iter(tested));
    let is_missing = |result: &CoreResult| {
        let mut refuted = result.plan.0.iter().filter(|item| item.evidence == Evidence::Refuted);
        refuted.any(|item| {
            item.purpose == Purpose::Core
                && matches!(item.property, Property::Ports | Property::Structure)
        })
    };
    let has_the_names = !results.iter().any(is_missing);
    Ok(Attempt { marks, report: job.conclude(dut, results), has_the_names })
}

/// Each core of `contract` is marked by its namesake, or else by another core of its size.
fn marks_of(contract: &Contract, tested: &[Tested<'_>]) -> Vec<Mark> {
    let (mut left, mut all) = (tested.to_vec(), Vec::new());
    let size = |entry: &CoreEntry| (entry.code.bits, entry.code.linear().data_bits());
    for wanted in contract.groups() {
        let own = |tested: Option<Tested<'_>>| marks::of(wanted, &contract.marks, tested);
        let rank = |it: &Tested<'_>| {
            let score = own(Some(*it)).iter().map(|mark| mark.score).sum::<f64>();
            (it.core.entry.name() == wanted[0].name(), (score * 100.0) as u64)
        };
        let alike = left
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, it)| size(&it.core.entry) == size(&wanted[0]));
        let at = alike.max_by_key(|(_, it)| rank(it)).map(|(at, _)| at);
        let mut marks = own(at.map(|at| left.remove(at)));
        for mark in marks.iter_mut().filter(|_| contract.groups().count() > 1) {
            mark.part = format!("{}: {}", wanted[0].name(), mark.part);
        }
        all.append(&mut marks);
    }
    all
}

/// Whether no submission can have caused `error`.
fn is_ours(error: &Error) -> bool {
    use crate::gateware::Error::{Cache, Install};
    matches!(error, Error::Stopped | Error::Gateware(Cache { .. } | Install(_)))
}

/// The texts of `finding` that may hold a path.
fn texts_of(finding: &mut Finding) -> impl Iterator<Item = &mut String> {
    let places = finding.places.iter_mut().flat_map(|place| [&mut place.file, &mut place.message]);
    let fix = finding.fix.iter_mut().map(|fix| &mut fix.diff);
    [&mut finding.message]
        .into_iter()
        .chain(&mut finding.file)
        .chain(&mut finding.symptoms)
        .chain(places)
        .chain(fix)
}
