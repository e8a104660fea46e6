//! One test case for each row of the table.

use crate::Verdict;
use crate::sweep::{JobReport, Severity};
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::mismatch::{heading, mismatch};
use super::text::{coverage, source};
use super::{Wording, findings};
use crate::cli::ui::problem::Problem;

pub fn junit<D>(report: &JobReport<D>, wording: &impl Wording<D>) -> Result<String, Problem> {
    let mut suite = TestSuite::new("hamming-hil");
    for board in &report.sweep.boards {
        suite.add_property(("board", source(board).as_str()));
        suite.add_property(("build_id", board.build_id.as_str()));
    }
    suite.add_property(("seed", report.sweep.seed.to_string().as_str()));
    for item in wording.plan(&report.details) {
        let line =
            format!("{} of {}: {}", item.property, item.subject, super::plan::evidence(item));
        suite.add_property(("plan", line.as_str()));
    }
    for item in &report.unchecked {
        suite.add_property(("unchecked", item.as_str()));
    }

    let paragraphs = console::strip_ansi_codes(&findings::paragraphs(report, wording)).into_owned();
    let fault = report.findings.iter().find(|it| it.severity == Severity::Fault);
    let cause = fault.or(report.findings.iter().find(|it| !it.allowed));
    let place = fault.and_then(|fault| fault.places.first());
    let place = place.map(|place| format!("{}:{}: {}; ", place.file, place.line, place.message));
    let place = place.unwrap_or_default();
    for (index, outcome) in report.sweep.results.iter().enumerate() {
        let status = match (report.verdict_of(index), outcome.failures.first()) {
            (Verdict::Passed, _) => TestCaseStatus::success(),
            (Verdict::Empty, _) => TestCaseStatus::skipped(),
            (Verdict::Incomplete, _) => {
                not_passed(NonSuccessKind::Error, "incomplete", &paragraphs)
            }
            (_, Some(first)) => {
                let details =
                    outcome.failures.iter().map(|it| mismatch(it, &wording.repeat(outcome, it)));
                let message =
                    format!("{} wrong; the first is {}", outcome.mismatches, heading(first));
                not_passed(
                    NonSuccessKind::Failure,
                    &(place.clone() + &message),
                    &(details.collect::<String>() + &paragraphs),
                )
            }
            (_, None) => {
                let message = cause.map_or("faulty".into(), ToString::to_string);
                not_passed(NonSuccessKind::Failure, &(place.clone() + &message), &paragraphs)
            }
        };
        let mut case = TestCase::new(outcome.name.as_str(), status);
        case.set_classname("hamming-hil");
        // CI servers show a failure at the place that these two give.
        let place = fault.and_then(|fault| fault.file.as_ref().zip(fault.line));
        if let Some((file, line)) = place.filter(|_| report.verdict_of(index) == Verdict::Failed) {
            case.extra.insert("file".into(), file.into());
            case.extra.insert("line".into(), line.to_string().into());
        }
        let (coverage, unchecked) =
            (coverage(report, outcome), findings::unchecked(&report.unchecked));
        case.set_system_out(format!(
            "{} vectors, {coverage}.{unchecked}\n{paragraphs}",
            outcome.vectors
        ));
        suite.add_test_case(case);
    }
    suite.add_test_cases(report.error.iter().map(|error| ended_early(&error.to_string())));
    document(suite)
}

/// What stands in the file when the run has no report.
pub fn junit_of_error(message: &str) -> Result<String, Problem> {
    let mut suite = TestSuite::new("hamming-hil");
    suite.add_test_case(ended_early(message));
    document(suite)
}

fn ended_early(message: &str) -> TestCase {
    TestCase::new("run", not_passed(NonSuccessKind::Error, message, message))
}

fn not_passed(kind: NonSuccessKind, message: &str, description: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(message).set_description(description);
    status
}

fn document(suite: TestSuite) -> Result<String, Problem> {
    let mut document = quick_junit::Report::new("hamming-hil");
    document.add_test_suite(suite);
    let mut xml = document.to_string().map_err(Problem::system)?;
    // Jenkins's schema allows `skipped` on a `<testsuite>`, but not on the `<testsuites>` before it.
    let skipped = format!(r#" skipped="{}""#, document.skipped);
    if let Some(start) = xml[..xml.find("<testsuite ").unwrap_or(0)].find(&skipped) {
        xml.replace_range(start..start + skipped.len(), "");
    }
    Ok(xml)
}
