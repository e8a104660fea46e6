//! What a job says besides its counts: the lanes, the findings, and what it left out.

use crate::sweep::on_chip::OnChipReport;
use crate::sweep::{Finding, JobReport, Severity};
use console::style;
use indicatif::HumanCount;

use super::Wording;
use crate::cli::ui::terminal::table;

/// The verdict is one line. JSON and JUnit have them all.
const SHOWN_UNCHECKED: usize = 8;

/// The paragraphs between the failures and the verdict.
pub fn paragraphs<D>(report: &JobReport<D>, wording: &impl Wording<D>) -> String {
    let of_severity = |severity| {
        report.findings.iter().filter(|it| it.severity == severity).map(finding).collect::<String>()
    };
    let all = [
        report.on_chip.as_ref().map(lanes).unwrap_or_default(),
        wording.explanation(report),
        of_severity(Severity::Fault),
        of_severity(Severity::Note),
    ];
    all.iter().filter(|it| !it.is_empty()).map(|it| format!("\n{}\n", it.trim_end())).collect()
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

fn finding(finding: &Finding) -> String {
    let label = style(format!("{}:", label(finding)));
    let label = if finding.severity == Severity::Fault { label.red() } else { label.cyan() };
    let timing = table(&finding.timing, &[]);
    let timing: String = timing.lines().map(|row| format!("    {row}\n")).collect();
    format!("{} {finding} [{}]\n{timing}", label.bold(), finding.id)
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
