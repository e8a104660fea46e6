//! The pages of `grade`. They have no command line, which would name the reference.

use std::collections::{BTreeMap, BTreeSet};

use console::strip_ansi_codes;
use maud::html;

use super::{findings_list, frame, sentence};
use crate::check::grade::Grade;
use crate::cli::report::grades::first_reason;
use crate::cli::report::mismatch;
use crate::sweep::Severity;

pub fn feedback_page(grade: &Grade) -> String {
    let body = html! {
        h2 { "Marks" }
        table #marks {
            tr { th { "part" } th { "earned" } th { "of" } }
            @for mark in &grade.marks { tr { td { (mark.part) } td { (mark.score) } td { (mark.max_score) } } }
        }
        @if !grade.problems.is_empty() {
            h2 { "Not tested" }
            @for problem in &grade.problems { pre.scrolls { (problem) } }
        }
        @if !grade.findings.is_empty() { (findings_list(&grade.findings)) }
        @for failure in &grade.failures {
            h2 { "A case that fails" }
            p { (mismatch::heading(failure)) }
            pre.scrolls { (strip_ansi_codes(&mismatch::bits(failure))) }
        }
    };
    let style = match grade.score {
        100.0.. => "passed",
        50.0.. => "incomplete",
        _ => "failed",
    };
    frame(style, &format!("{} of 100", grade.score), &grade.submission, html! {}, body, html! {})
}

pub fn class_page(class: &[Grade], pages: &[String]) -> String {
    let mean = class.iter().map(|grade| grade.score).sum::<f64>() / class.len().max(1) as f64;
    let body = html! {
        h2 { "Commonest mistakes" }
        table #mistakes {
            tr { th { "students" } th { "mistake" } th { "example" } }
            @for (id, (students, example)) in mistakes(class) {
                tr { td { (students) } td { code { (id) } } td { (sentence(example)) } }
            }
        }
        h2 { "Students" }
        table #students {
            tr { th { "submission" } th { "score" } th { "first reason" } }
            @for (grade, page) in class.iter().zip(pages) {
                tr { td { a href=(page) { (grade.submission) } } td { (grade.score) } td { (sentence(&first_reason(grade))) } }
            }
        }
    };
    let subject = format!("{} submissions", class.len());
    frame("incomplete", &format!("Mean {mean:.1}"), &subject, html! {}, body, html! {})
}

/// Each kind of fault, with the number of students who have it, the commonest first.
fn mistakes(class: &[Grade]) -> Vec<(&str, (usize, &str))> {
    let mut counts = BTreeMap::new();
    for grade in class {
        let faults =
            grade.findings.iter().filter(|it| it.severity == Severity::Fault && !it.same_cause);
        let problem = grade
            .problems
            .first()
            .filter(|_| grade.score == 0.0)
            .map(|text| ("not tested", &**text));
        let mut seen = BTreeSet::new();
        let own = faults.map(|fault| (fault.id, &*fault.message)).chain(problem);
        for (id, example) in own.filter(|(id, _)| seen.insert(*id)) {
            counts.entry(id).or_insert((0, example)).0 += 1;
        }
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|(_, (students, _))| std::cmp::Reverse(*students));
    counts
}
