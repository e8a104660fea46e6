//! `sweep` and `check`. Their arguments have the names of the program's options.

#![allow(clippy::too_many_arguments, reason = "they are keyword arguments")]

use std::path::PathBuf;
use std::time::Duration;

use console::strip_ansi_codes;
use hamming_hil::board::Boards;
use hamming_hil::check::grade::GradeJob;

use hamming_hil::check::{CheckDetails, CheckJob, FIX_TIME, PlanItem};
use hamming_hil::io::output::{Kind, Outputs};

use hamming_hil::sweep::{Coverage, Failure, JobReport, Outcome, SweepJob};
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use crate::arguments::{OneOrMany, boards, each, entries, parse, to_word};
use crate::code::CodeLike;
use crate::exceptions::{bad_input, of_job};
use crate::runner::Runner;
use hamming_hil::cli::wording::{self, Sheets, Wording};

type Value<'py> = Bound<'py, PyAny>;

/// Compares the board's encoders and decoders with the model. A failure is a report, and raises nothing.
#[pyfunction]
#[pyo3(signature = (
    code=None, *, lab=None, bitstream=None, errors=None, words=None, seed=1, only=None,
    on_chip=false, r#virtual=false, port=None, baud=None, jtag=None,
))]
pub fn sweep<'py>(
    py: Python<'py>,
    code: Option<OneOrMany<CodeLike>>,
    lab: Option<OneOrMany<String>>,
    bitstream: Option<PathBuf>,
    errors: Option<Value<'py>>,
    words: Option<Value<'py>>,
    seed: u64,
    only: Option<(Value<'py>, Value<'py>)>,
    on_chip: bool,
    r#virtual: bool,
    port: Option<&str>,
    baud: Option<u32>,
    jtag: Option<&str>,
) -> PyResult<Value<'py>> {
    let mut job = SweepJob::on(boards(r#virtual, port, baud, jtag)?);
    job.codes = each(code).into_iter().map(CodeLike::get).collect::<PyResult<_>>()?;
    job.labs = each(lab).iter().map(parse).collect::<PyResult<_>>()?;
    (job.bitstream, job.options.on_chip) = (bitstream, on_chip);
    job.options.coverage = coverage(errors, words, seed, only)?;
    let ended = Runner::job(py, async |session| job.run(session).await)?;
    deliver(py, ended, &job.options.boards)
}

/// Tests your own core. A faulty core is a report with findings, and raises nothing.
#[pyfunction]
#[pyo3(signature = (
    files, *, quick=false, encoder=None, decoder=None, top=None, param=None, define=None,
    include=None, bind=None, tie=None, code=None, vectors=None, strict=false, allow=None,
    contract=None, save_contract=None, corrects=None, require_proof=false, testbench=None,
    profile=false, size=false,
    proof_timeout=Some(60.0), errors=None, words=None, seed=1, only=None, on_chip=false,
    r#virtual=false, port=None, baud=None, jtag=None, explain="fix", fix_timeout=None, patch=None,
))]
pub fn check<'py>(
    py: Python<'py>,
    files: OneOrMany<PathBuf>,
    quick: bool,
    encoder: Option<String>,
    decoder: Option<String>,
    top: Option<String>,
    param: Option<Bound<'py, PyMapping>>,
    define: Option<Bound<'py, PyMapping>>,
    include: Option<OneOrMany<PathBuf>>,
    bind: Option<Bound<'py, PyMapping>>,
    tie: Option<Bound<'py, PyMapping>>,
    code: Option<CodeLike>,
    vectors: Option<PathBuf>,
    strict: bool,
    allow: Option<OneOrMany<String>>,
    contract: Option<PathBuf>,
    save_contract: Option<PathBuf>,
    corrects: Option<u32>,
    require_proof: bool,
    testbench: Option<PathBuf>,
    profile: bool,
    size: bool,
    proof_timeout: Option<f64>,
    errors: Option<Value<'py>>,
    words: Option<Value<'py>>,
    seed: u64,
    only: Option<(Value<'py>, Value<'py>)>,
    on_chip: bool,
    r#virtual: bool,
    port: Option<&str>,
    baud: Option<u32>,
    jtag: Option<&str>,
    explain: &str,
    fix_timeout: Option<f64>,
    patch: Option<PathBuf>,
) -> PyResult<Value<'py>> {
    if !["none", "line", "fix"].contains(&explain) {
        return Err(bad_input(r#"explain is "none", "line" or "fix""#));
    }
    let budget =
        fix_timeout.map_or(Ok(FIX_TIME), Duration::try_from_secs_f64).map_err(bad_input)?;
    if quick && (on_chip || port.or(jtag).is_some()) {
        return Err(bad_input("quick=True uses no board; leave port, jtag and on_chip out"));
    }
    let mut job = CheckJob::new(each(Some(files)));
    let request = &mut job.request;
    (request.encoder, request.decoder, request.top) = (encoder, decoder, top);
    (request.parameters, request.defines) = (entries(param)?, entries(define)?);
    (request.binds, request.ties) = (entries(bind)?, entries(tie)?);
    request.include_directories = each(include);
    job.code = code.map(CodeLike::get).transpose()?.map(|it| it.linear().clone());
    (job.quick, job.table, job.strict, job.allowed) = (quick, vectors, strict, each(allow));
    (job.contract, job.save_contract) = (contract, save_contract);
    (job.corrects, job.require_proof) = (corrects, require_proof);
    (job.testbench, job.profile, job.size) = (testbench, profile, size);
    job.proof_time =
        proof_timeout.map(Duration::try_from_secs_f64).transpose().map_err(bad_input)?;
    (job.options.boards, job.options.on_chip) = (boards(r#virtual, port, baud, jtag)?, on_chip);
    job.options.coverage = coverage(errors, words, seed, only)?;
    let ended = Runner::job(py, async |session| {
        Outputs::default().and(&patch, Kind::Patch).claim(&job.request.files)?;
        let mut report = job.run(session).await?;
        if explain == "fix" || patch.is_some() {
            let fix = report.find_fix(budget, session).await?;
            fix.zip(patch.as_ref()).map(|(fix, path)| fix.save(path)).transpose()?;
        } else if explain == "line" {
            report.locate(session).await?;
        }
        Ok(report)
    })?;
    deliver(py, ended, &job.options.boards)
}

/// Marks each submission against a reference solution or a contract.
#[pyfunction]
#[pyo3(signature = (
    submissions, *, reference=None, contract=None, output=None, param=None, include=None,
    fixes=false, gradescope=false, time_limit=120.0,
))]
pub fn grade<'py>(
    py: Python<'py>,
    submissions: PathBuf,
    reference: Option<OneOrMany<PathBuf>>,
    contract: Option<PathBuf>,
    output: Option<PathBuf>,
    param: Option<Bound<'py, PyMapping>>,
    include: Option<OneOrMany<PathBuf>>,
    fixes: bool,
    gradescope: bool,
    time_limit: f64,
) -> PyResult<Value<'py>> {
    if reference.is_none() && contract.is_none() {
        return Err(bad_input("give a reference or a contract"));
    }
    let mut job = GradeJob::new(submissions);
    (job.reference.files, job.reference.parameters) = (each(reference), entries(param)?);
    (job.contract, job.provided) = (contract, each(include));
    (job.finds_fixes, job.is_single) = (fixes, gradescope);
    job.time_limit = Duration::try_from_secs_f64(time_limit).map_err(bad_input)?;
    let ended = Runner::job(py, async |session| {
        let sheets = output.as_ref().map(|output| Sheets::claim(output, &job)).transpose()?;
        let class = job.run(session).await?;
        sheets.map_or(Ok(()), |sheets| sheets.save(&class)).map(|()| class)
    })?;
    let class = ended.map_err(|error| of_job(&error, &Boards::default()))?;
    let json = serde_json::to_string(&class).map_err(bad_input)?;
    py.import("hamming_hil._report")?.call_method1("read_grades", (json,))
}

fn coverage(
    errors: Option<Value<'_>>,
    words: Option<Value<'_>>,
    seed: u64,
    only: Option<(Value<'_>, Value<'_>)>,
) -> PyResult<Coverage> {
    let mut coverage = Coverage::default();
    coverage.errors = errors.map_or(Ok(coverage.errors), parse)?;
    coverage.words = words.map_or(Ok(coverage.words), parse)?;
    coverage.seed = seed;
    if let Some((data, error)) = only {
        let word = |value| to_word(value, hamming_hil::Word::BITS, "a word of `only`");
        coverage.only = Some((word(&data)?, word(&error)?));
    }
    Ok(coverage)
}

/// A run that was cut short raises, so that it cannot be taken for a fault of the core.
fn deliver<'py, Details: serde::Serialize>(
    py: Python<'py>,
    ended: hamming_hil::Result<JobReport<Details>>,
    boards: &Boards,
) -> PyResult<Value<'py>>
where
    ForPython: Wording<Details>,
{
    let report = ended.map_err(|error| of_job(&error, boards))?;
    if let Some(error) = &report.error {
        return Err(of_job(error, boards));
    }
    let text = strip_ansi_codes(&wording::text(&report, &ForPython)).into_owned();
    py.import("hamming_hil._report")?.call_method1("read", (report.to_json(), text))
}

struct ForPython;

impl Wording<()> for ForPython {
    fn repeat(&self, outcome: &Outcome, failure: &Failure) -> String {
        match outcome.name.parse::<hamming_hil::sweep::lab::Lab>() {
            Ok(lab) => format!("with lab=\"{lab}\" and the same seed"),
            Err(_) => format!("with code={:?}, {}", outcome.name, only(failure)),
        }
    }
}

impl Wording<CheckDetails> for ForPython {
    fn introduction(&self, report: &JobReport<CheckDetails>) -> String {
        wording::binding(&report.details)
    }

    fn explanation(&self, report: &JobReport<CheckDetails>) -> String {
        wording::explanation(&report.details)
    }

    fn plan<'a>(&self, details: &'a CheckDetails) -> &'a [PlanItem] {
        &details.plan
    }

    fn repeat(&self, _: &Outcome, failure: &Failure) -> String {
        failure.line.map_or(format!("with {}", only(failure)), |_| "with the same vectors".into())
    }
}

fn only(failure: &Failure) -> String {
    format!("only=({:#x}, {:#x})", failure.data, failure.error)
}
