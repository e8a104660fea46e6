//! The table, the failures and the verdict.

use crate::sweep::{BoardReport, JobReport, Outcome, Severity};
use crate::{BoardKind, Verdict};
use console::style;
use indicatif::HumanCount;

use super::mismatch::mismatch;
use super::{Wording, findings};
use crate::cli::ui::terminal::{counted, table};

/// More would push the table off the screen. The JSON report has more.
const SHOWN_FAILURES: usize = 3;
const SHOWN_ROWS: usize = 5;

pub const HEADING: [&str; 6] = ["name", "coverage", "encoded", "decoded", "mismatches", "result"];

pub fn text<D>(job: &JobReport<D>, wording: &impl Wording<D>) -> String {
    text_with(&findings::faults(&job.findings), job, wording)
}

/// For a report whose faults follow its verdict, once their lines are found.
pub fn text_before_faults<D>(job: &JobReport<D>, wording: &impl Wording<D>) -> String {
    text_with("", job, wording)
}

fn text_with<D>(faults: &str, job: &JobReport<D>, wording: &impl Wording<D>) -> String {
    let report = &job.sweep;
    let boards = report.boards.iter().filter(|it| it.kind != BoardKind::Netlist).map(|board| {
        let dropout = board.error.as_ref().map(|error| format!("  dropped out: {error}\n"));
        format!(
            "Board: {}, build {}\n{}",
            source(board),
            board.build_id,
            dropout.unwrap_or_default()
        )
    });
    let mut blocks = vec![wording.introduction(job), boards.collect()];

    if has_run(job, wording) {
        let mut rows = vec![HEADING.map(|cell| style(cell).bold().to_string()).to_vec()];
        rows.extend((0..report.results.len()).map(|index| row(job, index)));
        blocks.push(table(&rows, &[2, 3, 4]));
    }
    for outcome in &report.results {
        blocks.extend(miscorrections(outcome).map(|sentence| sentence + "\n"));
        // Each row of a table is the user's own question, so a handful all get their answer.
        let is_table = outcome.failures.iter().all(|failure| failure.line.is_some());
        let shown = if is_table && outcome.failures.len() <= SHOWN_ROWS {
            SHOWN_ROWS
        } else {
            SHOWN_FAILURES
        };
        let failures = outcome.failures.iter().take(shown);
        blocks.extend(failures.map(|it| mismatch(it, &wording.repeat(outcome, it))));
    }
    blocks.retain(|block| !block.is_empty());
    let text = blocks.join("\n") + &findings::paragraphs_with(faults, job, wording);
    format!("{}\n{}\n", text.trim_start_matches('\n'), verdict_line(job, wording))
}

pub fn verdict_line<D>(job: &JobReport<D>, wording: &impl Wording<D>) -> String {
    let verdict = verdict(job, wording);
    let word = match job.verdict() {
        Verdict::Passed if verdict == "PASSED" => style(verdict).green(),
        Verdict::Failed => style(verdict).red(),
        _ => style(verdict).yellow(),
    };
    let (summary, unchecked) = (summary(job, wording), findings::unchecked(&job.unchecked));
    format!("{} {summary}{unchecked}", word.bold())
}

/// A core with a fault such as a latch never reaches a board.
pub fn has_run<D>(job: &JobReport<D>, wording: &impl Wording<D>) -> bool {
    let has_vectors = job.sweep.results.iter().any(|it| it.vectors > 0);
    job.sweep.board.is_some() || wording.simulator().is_some() && has_vectors
}

pub fn miscorrections(outcome: &Outcome) -> Option<String> {
    let doubles = outcome.double_errors.filter(|doubles| doubles.miscorrected > 0)?;
    Some(format!(
        "{} took {} of {} double errors for single ones, and corrected the wrong bit.",
        outcome.name,
        HumanCount(doubles.miscorrected),
        HumanCount(doubles.miscorrected + doubles.flagged),
    ))
}

pub fn source(board: &BoardReport) -> String {
    match board.kind {
        BoardKind::Virtual => "virtual (the decoded bitstream, not hardware)".into(),
        BoardKind::Netlist => "none (the synthesised netlist, not placed or routed)".into(),
        _ => format!("{} at {} baud", board.port, board.baud),
    }
}

pub fn coverage<D>(job: &JobReport<D>, outcome: &Outcome) -> String {
    let report = &job.sweep;
    match (outcome, report.shard) {
        (Outcome { complete: false, .. }, _) => "incomplete".into(),
        _ if report.resumed_at.is_some() => "resumed".into(),
        (_, Some(shard)) => format!("shard {shard}"),
        (Outcome { exhaustive: true, .. }, _) => "exhaustive".into(),
        (Outcome { proved: true, .. }, _) => "proved".into(),
        // Every word may have been swept, but only one at a time.
        _ if job
            .findings
            .iter()
            .any(|it| it.severity == Severity::Fault && !it.timing.is_empty()) =>
        {
            "partial".into()
        }
        _ => "sampled".into(),
    }
}

pub fn row<D>(job: &JobReport<D>, index: usize) -> Vec<String> {
    let outcome = &job.sweep.results[index];
    let result = match job.verdict_of(index) {
        Verdict::Passed => style("pass").green(),
        Verdict::Failed => style("FAIL").red().bold(),
        _ => style("-"),
    };
    let counts = [outcome.encoded, outcome.decoded, outcome.mismatches];
    let mut row = vec![outcome.name.clone(), coverage(job, outcome)];
    row.extend(counts.map(|count| HumanCount(count).to_string()));
    row.push(result.to_string());
    row
}

pub fn verdict<D>(job: &JobReport<D>, wording: &impl Wording<D>) -> &'static str {
    match job.verdict() {
        Verdict::Passed if super::plan::is_in_part(wording.plan(&job.details)) => "PASSED IN PART",
        Verdict::Passed => "PASSED",
        Verdict::Failed => "FAILED",
        _ => "INCOMPLETE",
    }
}

/// The rest of the verdict's sentence: where it ran, and the counts that apply there.
pub fn summary<D>(job: &JobReport<D>, wording: &impl Wording<D>) -> String {
    let report = &job.sweep;
    let kind = report.board.as_ref().map(|board| board.kind);
    let place = match (kind, wording.simulator()) {
        _ if !has_run(job, wording) => return "before any vector was sent.".into(),
        (_, Some(simulator)) => &format!("on {simulator}"),
        (Some(BoardKind::Virtual), _) => "on a virtual board",
        (Some(BoardKind::Netlist), _) => "on the synthesised netlist only, with no place and route",
        (Some(BoardKind::Network), _) => "over the network",
        (Some(BoardKind::Replay), _) => "in a replay, with no board",
        _ => "over a serial port",
    };
    let total = |count: fn(&Outcome) -> u64| report.results.iter().map(count).sum();
    let mut counts = vec![
        counted(total(|outcome| outcome.vectors), "vector"),
        format!("{} wrong", HumanCount(total(|outcome| outcome.mismatches))),
    ];
    let faults = job.findings.iter().filter(|it| it.severity == Severity::Fault).count();
    if faults > 0 && total(|outcome| outcome.mismatches) == 0 {
        counts.push(format!("but {}", counted(faults as u64, "fault")));
    }
    let has_link = !matches!(kind, None | Some(BoardKind::Virtual | BoardKind::Netlist));
    if has_link || report.link.retries > 0 {
        counts.push(counted(report.link.retries, "link retry"));
    }
    let is_sampled = report.results.iter().any(|outcome| !outcome.exhaustive);
    if is_sampled && kind.is_some() && wording.is_seeded() {
        counts.push(format!("seed {}", report.seed));
    }
    let bounds =
        if faults == 0 { super::plan::bounds(wording.plan(&job.details)) } else { String::new() };
    let is_faulty = |index: &usize| job.verdict_of(*index) == Verdict::Failed;
    let mut faulty: Vec<_> = (0..report.results.len())
        .filter(is_faulty)
        .map(|index| &*report.results[index].name)
        .collect();
    faulty.retain(|_| report.results.len() > 1 && !wording.plan(&job.details).is_empty());
    let faulty =
        if faulty.is_empty() { String::new() } else { format!(" Failed: {}.", faulty.join(", ")) };
    format!("{place}: {}.{faulty}{bounds}", counts.join(", "))
}
