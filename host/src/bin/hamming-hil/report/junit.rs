//! One test case for each row of the table.

use hamming_hil::sweep::Report;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::mismatch::{heading, mismatch};
use super::text::{coverage, source};
use super::{Repeat, fails_without_mismatch};
use crate::problem::Problem;

pub fn junit(report: &Report, extra: &str, repeat: Repeat<'_>) -> Result<String, Problem> {
    let mut suite = TestSuite::new("hamming-hil");
    for board in &report.boards {
        suite.add_property(("board", source(board).as_str()));
        suite.add_property(("build_id", board.build_id.as_str()));
    }
    suite.add_property(("seed", report.seed.to_string().as_str()));

    for outcome in &report.results {
        let not_passed = |kind, message: String, description: String| {
            let mut status = TestCaseStatus::non_success(kind);
            status.set_message(message).set_description(description + extra);
            status
        };
        let status = match outcome.failures.first() {
            Some(first) => {
                let details = outcome.failures.iter().map(|f| mismatch(f, &repeat(outcome, f)));
                let message =
                    format!("{} wrong; the first is {}", outcome.mismatches, heading(first));
                not_passed(NonSuccessKind::Failure, message, details.collect())
            }
            None if !outcome.complete => {
                not_passed(NonSuccessKind::Error, "incomplete".into(), String::new())
            }
            None if fails_without_mismatch(report) || outcome.mismatches > 0 => {
                not_passed(NonSuccessKind::Failure, "faulty".into(), String::new())
            }
            None if outcome.vectors == 0 => TestCaseStatus::skipped(),
            None => TestCaseStatus::success(),
        };
        let mut case = TestCase::new(outcome.name.as_str(), status);
        case.set_classname("hamming-hil");
        case.set_system_out(format!("{} vectors, {}", outcome.vectors, coverage(report, outcome)));
        suite.add_test_case(case);
    }
    document(suite)
}

/// What stands in the file until the run has a report.
pub fn unfinished_junit() -> Result<String, Problem> {
    let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
    status.set_message("the run ended without a result; see its log");
    let mut suite = TestSuite::new("hamming-hil");
    suite.add_test_case(TestCase::new("run", status));
    document(suite)
}

fn document(suite: TestSuite) -> Result<String, Problem> {
    let mut document = quick_junit::Report::new("hamming-hil");
    document.add_test_suite(suite);
    document.to_string().map_err(Problem::system)
}
