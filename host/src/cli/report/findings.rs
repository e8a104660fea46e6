//! What a job says besides its counts: the lanes, the findings, and what it left out.

use crate::sweep::on_chip::OnChipReport;
use crate::sweep::{Excerpt, Finding, JobReport, Severity};
use console::style;
use indicatif::HumanCount;

use super::{Wording, excerpts};
use crate::cli::ui::terminal::table;

/// The verdict is one line. JSON and JUnit have them all.
const SHOWN_UNCHECKED: usize = 8;

/// The paragraphs between the failures and the verdict.
pub fn paragraphs<D>(report: &JobReport<D>, wording: &impl Wording<D>) -> String {
    paragraphs_with(&faults(&report.findings), report, wording)
}

/// The same, with any text in place of the faults.
pub fn paragraphs_with<D>(
    faults: &str,
    report: &JobReport<D>,
    wording: &impl Wording<D>,
) -> String {
    let notes = report.findings.iter().filter(|note| note.severity == Severity::Note);
    let all = [
        report.on_chip.as_ref().map(lanes).unwrap_or_default(),
        wording.explanation(report),
        super::plan::text(wording.plan(&report.details)),
        faults.into(),
        notes.map(finding).collect(),
    ];
    all.iter()
        .filter(|text| !text.is_empty())
        .map(|text| format!("\n{}\n", text.trim_end()))
        .collect()
}

/// Each fault. One with a known cause has its lines of source, and then its other symptoms.
pub fn faults(findings: &[Finding]) -> String {
    let faults = findings
        .iter()
        .filter(|fault| fault.severity == Severity::Fault && !excerpts::is_symptom(fault));
    faults.map(|fault| finding(fault) + &excerpts::places(fault, findings)).collect()
}

/// A finding's sentence, after its line unless an excerpt shows that.
pub fn sentence(finding: &Finding) -> String {
    let is_shown = |place: &Excerpt| finding.line == Some(place.line);
    if finding.places.first().is_some_and(is_shown) {
        finding.message.clone()
    } else {
        finding.to_string()
    }
}

/// A sentence with a space before it, or nothing.
pub fn unchecked(items: &[String]) -> String {
    match items.split_at(items.len().min(SHOWN_UNCHECKED)) {
        ([], _) => String::new(),
        (shown, []) => format!(" Not checked: {}.", shown.join(", ")),
        (shown, more) => {
            format!(" Not checked: {} and {} more.", shown.join(", "), crate::phrase::total(more))
        }
    }
}

pub fn label(finding: &Finding) -> &'static str {
    match finding.severity {
        Severity::Fault => "fault",
        _ if finding.allowed => "allowed",
        _ => "note",
    }
}

pub fn finding(finding: &Finding) -> String {
    let label = style(format!("{}:", label(finding)));
    let label = if finding.severity == Severity::Fault { label.red() } else { label.cyan() };
    let timing = table(&finding.timing, &[]);
    let timing: String = timing.lines().map(|row| format!("    {row}\n")).collect();
    format!("{} {} [{}]\n{timing}", label.bold(), sentence(finding), finding.id)
}

pub fn lanes(report: &OnChipReport) -> String {
    let OnChipReport { lanes, luts, fmax_mhz, words, unrepeated, .. } = report;
    let mut text = format!(
        "On the chip: {lanes} lanes, {} LUTs, Fmax {fmax_mhz:.1} MHz, data words {:#x} to {:#x}.\n",
        HumanCount(*luts as u64),
        words.start,
        words.end - 1,
    );
    if let Some(it) = unrepeated {
        text += &format!(
            "Lane {} failed for data {:#x} with error mask {:#x}, and the ordinary units did \
             not. The fault is in that copy, or shows only with a new word at every clock.\n",
            it.lane, it.data, it.error
        );
    }
    text
}
