//! The jobs and their reports, as c6eaf5d released them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use hamming_hil::check::{Bind, CheckDetails, CheckJob, Define, ModuleRoles, Parameter, PortRole};
use hamming_hil::check::{Request, Score, Scores, Tally, Tie};
use hamming_hil::code::LinearCode;
use hamming_hil::gateware::Toolchain;
use hamming_hil::sweep::{Finding, JobReport, Outcome, Severity, SweepJob, SweepOptions};
use hamming_hil::{Error, Progress, Result, Session, Verdict};

implements!(CheckJob: Clone, std::fmt::Debug, Send, Sync);
implements!(CheckDetails: Clone, std::fmt::Debug, serde::Serialize, Send, Sync);
implements!(Request: Clone, std::fmt::Debug, Default, Send, Sync);
implements!(Tally: Clone, std::fmt::Debug, Send, Sync);
implements!(Session: Default, Send, Sync);

fn check_job(
    job: CheckJob,
) -> (
    Request,
    [bool; 2],
    Option<LinearCode>,
    Option<Duration>,
    [Option<PathBuf>; 2],
    Vec<String>,
    SweepOptions,
) {
    let CheckJob {
        request,
        quick,
        code,
        proof_time,
        table,
        save_code,
        strict,
        allowed,
        options,
        ..
    } = job;
    (request, [quick, strict], code, proof_time, [table, save_code], allowed, options)
}

fn request(
    request: Request,
) -> ([Vec<PathBuf>; 2], [Option<String>; 3], Vec<Parameter>, Vec<Define>, Vec<Bind>, Vec<Tie>) {
    let _: Result<String> = request.template(&Toolchain::for_user());
    let Request {
        files,
        include_directories,
        encoder,
        decoder,
        top,
        parameters,
        defines,
        binds,
        ties,
        ..
    } = request;
    ([files, include_directories], [encoder, decoder, top], parameters, defines, binds, ties)
}

fn details(
    details: CheckDetails,
) -> (BTreeMap<&'static str, ModuleRoles>, Option<LinearCode>, [Vec<String>; 3], Option<Tally>) {
    let CheckDetails { binding, code, diagnosis, notes, remarks, tally, .. } = details;
    (binding, code, [diagnosis, notes, remarks], tally)
}

fn roles(
    roles: ModuleRoles,
    port: PortRole,
) -> ([String; 3], Option<u32>, Option<String>, Vec<PortRole>) {
    ([roles.module, port.role, port.port], roles.latency, roles.interface, roles.ports)
}

fn scores(tally: &Tally) -> Option<(&'static str, [Score; 2], &Vec<Score>, [u64; 2])> {
    let Scores { name, clean, singles, doubles, .. } = tally.failing_outputs().next()?;
    Some((name, [*clean, *doubles], singles, [clean.cases, clean.wrong]))
}

fn finding(
    finding: Finding,
) -> (&'static str, Severity, String, Option<String>, Option<usize>, bool, Vec<Vec<String>>) {
    let Finding { id, severity, message, file, line, allowed, timing, .. } = finding;
    (id, severity, message, file, line, allowed, timing)
}

fn report(
    report: JobReport<CheckDetails>,
) -> (bool, Verdict, String, Vec<Outcome>, Vec<Finding>, Vec<String>, Option<Error>, CheckDetails) {
    let (passed, verdict, json) = (report.passed(), report.verdict(), report.to_json());
    (
        passed,
        verdict,
        json,
        report.sweep.results,
        report.findings,
        report.unchecked,
        report.error,
        report.details,
    )
}

/// A program may spawn them.
fn jobs_can_be_sent(check: &CheckJob, sweep: &SweepJob) {
    fn is_send<T>(_: impl Future<Output = Result<JobReport<T>>> + Send) {}
    let session = Session::default().on_progress(|_: Progress| ());
    is_send::<CheckDetails>(check.run(&session));
    is_send::<()>(sweep.run(&session));
    session.stop();
}

#[test]
fn a_job_starts_with_the_released_defaults() {
    let job = CheckJob::new(["a.v"]);
    assert_eq!(
        (job.quick, job.strict, job.proof_time),
        (false, false, Some(Duration::from_secs(60)))
    );
    assert!(CheckJob::allowable().any(|id| id == "wrong-flag"));
}
