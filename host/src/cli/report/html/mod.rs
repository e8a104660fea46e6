//! One page that needs no network and runs no script. maud escapes every text that goes in.

mod cause;
pub(super) mod grades;
mod grids;
mod profile;
mod waveform;

use crate::check::ModuleRoles;
use crate::code::LinearCode;
use crate::sweep::{Finding, JobReport, Outcome, Severity};
use console::strip_ansi_codes;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{Wording, core, findings, mismatch, text};
use crate::cli::args;

const PROGRAM: &str = concat!("hamming-hil ", env!("CARGO_PKG_VERSION"));
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
const SHOWN_FAILURES: usize = 3;

pub fn html<D>(job: &JobReport<D>, wording: &impl Wording<D>) -> String {
    let (results, halves) = (&job.sweep.results, wording.halves(&job.details));
    let subject = match &results[..] {
        [only] => only.name.clone(),
        several => format!("{} tests", several.len()),
    };
    let mut remarks = wording.remarks(&job.details);
    remarks.extend(results.iter().filter_map(text::miscorrections));
    remarks.extend(job.on_chip.iter().map(findings::lanes));
    let code = |outcome| wording.code(&job.details, outcome);
    let mut codes: Vec<_> = results.iter().filter_map(|it| Some((it, code(it)?))).collect();
    codes.dedup_by(|later, earlier| later.1 == earlier.1);

    let summary = html! {
        p { @if text::has_run(job, wording) { "Tested " } @else { "Ended " } (text::summary(job, wording)) }
        @if let Some(error) = &job.error { p { "The run was cut short: " (error) } }
    };
    let body = html! {
        @if !job.unchecked.is_empty() {
            h2 { "Not checked" }
            ul #unchecked { @for item in &job.unchecked { li { (sentence(item)) } } }
        }
        @if !job.findings.is_empty() { (findings_list(&job.findings)) }
        @if text::has_run(job, wording) { (results_table(job)) }
        @for remark in &remarks { p { (sentence(remark)) } }
        @if let Some(rows) = first_failing_sequence(job) {
            h2 { "First failing sequence" }
            (waveform::diagram(rows))
        }
        @for outcome in results.iter().filter(|it| !it.failures.is_empty()) {
            (failures(outcome, code(outcome).as_ref(), wording))
        }
        @for core in wording.cores(&job.details) { (profile::chart(core)) }
        @if !wording.plan(&job.details).is_empty() { (plan_table(wording.plan(&job.details))) }
        @if !halves.is_empty() { (binding(&halves)) }
        @if !codes.is_empty() { (matrices(&codes)) }
    };
    page(text::verdict(job, wording), &subject, summary, body)
}

/// What stands in the file when the run has no report.
pub fn html_of_error(message: &str) -> String {
    page("INCOMPLETE", "no result", html! { pre { (message) } }, html! {})
}

fn page(verdict: &str, subject: &str, summary: Markup, body: Markup) -> String {
    let style = verdict.to_lowercase().replace("passed in part", "incomplete");
    frame(
        &style,
        verdict,
        subject,
        summary,
        body,
        html! { " for " code { (args::command_line()) } },
    )
}

fn frame(
    style: &str,
    verdict: &str,
    subject: &str,
    summary: Markup,
    body: Markup,
    origin: Markup,
) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="generator" content=(PROGRAM);
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (verdict) ": " (subject) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header class=(style) {
                    h1 { strong { (verdict) } " " (subject) }
                    (summary)
                }
                main { (body) }
                footer { "Written by " (PROGRAM) (origin) }
            }
        }
    };
    page.into_string() + "\n"
}

/// Messages put the user's names between backticks.
fn sentence(text: &str) -> Markup {
    html! {
        @for (index, part) in text.split('`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

fn findings_list(all: &[Finding]) -> Markup {
    let mut findings = Vec::from_iter(all.iter().filter(|finding| !finding.same_cause));
    findings.sort_by_key(|it| it.severity != Severity::Fault);
    html! {
        h2 { "Findings" }
        ul #findings {
            @for finding in findings {
                li class=(findings::label(finding)) {
                    strong { (findings::label(finding)) } " " (sentence(&findings::sentence(finding))) " "
                    small { "[" (finding.id) "]" }
                    (cause::cause(finding, all))
                }
            }
        }
    }
}

fn plan_table(plan: &[crate::check::PlanItem]) -> Markup {
    html! {
        h2 { "Test plan" }
        .scrolls {
            table #plan {
                tr { th { "subject" } th { "property" } th { "evidence" } }
                @for item in plan {
                    tr { td { code { (item.subject) } } td { (item.property) } td { (super::plan::evidence(item)) } }
                }
            }
        }
    }
}

fn results_table<D>(job: &JobReport<D>) -> Markup {
    html! {
        h2 { "Results" }
        .scrolls {
            table #results {
                tr { @for cell in text::HEADING { th { (cell) } } }
                @for index in 0..job.sweep.results.len() {
                    tr { @for cell in text::row(job, index) { td { (strip_ansi_codes(&cell)) } } }
                }
            }
        }
        @for board in &job.sweep.boards {
            p {
                "Board: " (text::source(board)) ", build " code { (board.build_id) }
                @if let Some(error) = &board.error { ". It dropped out: " (error) }
            }
        }
    }
}

/// A fault in time shows the core's own ports, so it says more than a list of vectors.
fn first_failing_sequence<D>(job: &JobReport<D>) -> Option<&[Vec<String>]> {
    let faults = job.findings.iter().filter(|it| it.severity == Severity::Fault);
    let tables = faults.map(|it| &it.timing).chain(job.sweep.results.iter().map(|it| &it.timing));
    tables.map(Vec::as_slice).find(|rows| !rows.is_empty())
}

fn failures<D>(outcome: &Outcome, code: Option<&LinearCode>, wording: &impl Wording<D>) -> Markup {
    html! {
        h2 { "Failures of " (outcome.name) }
        @if !outcome.map.words.is_empty() { (grids::failure_map(&outcome.map, code)) }
        @for failure in outcome.failures.iter().take(SHOWN_FAILURES) {
            h3 { (mismatch::heading(failure)) }
            pre.scrolls { (strip_ansi_codes(&mismatch::bits(failure))) }
            p { "To repeat it: " code { (wording.repeat(outcome, failure)) } }
        }
    }
}

fn binding(halves: &[(&str, &ModuleRoles)]) -> Markup {
    html! {
        h2 { "How the ports were understood" }
        #binding {
            @for (title, half) in halves {
                section {
                    h3 { (title) " " code { (half.module) } }
                    p { (core::timing(half)) }
                    table { @for it in &half.ports { tr { th { (it.role) } td { code { (it.port) } } } } }
                }
            }
        }
    }
}

fn matrices(codes: &[(&Outcome, LinearCode)]) -> Markup {
    html! {
        h2 { "Check matrix" }
        p { "Each row is one parity check. Each column is the syndrome of an error in that bit." }
        @for (outcome, code) in codes {
            details open[codes.len() == 1 || outcome.mismatches > 0] {
                summary { (code) }
                (grids::check_matrix(code))
            }
        }
    }
}
