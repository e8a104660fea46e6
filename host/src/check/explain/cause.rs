//! The two steps that may follow a failed check: to find the line, and to find a fix.
//!
//! Both only add to the findings. Neither changes the verdict, a count or the user's files.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::edits::{self, Edit};
use super::patch;
use super::search::{self, Search};
use super::subject::{Subject, Workshop};
use super::suspects::{Ground, Lead, Suspect};
use super::text::{File, StatementId};
use crate::check::CheckDetails;
use crate::check::findings::Id;
use crate::check::plan::Property;
use crate::sweep::{Excerpt, Finding, Fix, JobReport, Severity};
use crate::{Error, Result, Session, Word};

/// The usual budget of [`JobReport::find_fix`].
pub const FIX_TIME: Duration = Duration::from_secs(12);
/// A large core gets the best line that was found by then.
const LOCATING_TIME: Duration = Duration::from_secs(20);
/// A suspect that costs this much more than the first is not worth the reader's time.
const CLOSE_COST: f32 = 2.1;
const MOST_PLACES: usize = 3;

/// What a report keeps, so that it can be explained.
#[derive(Clone, Debug)]
pub struct Inquiry {
    subject: Subject,
    suspects: Option<Vec<Suspect>>,
}

impl Inquiry {
    pub fn new(job: &crate::check::CheckJob, dut: &crate::check::dut::Dut) -> Box<Self> {
        Box::new(Self { subject: Subject { job: job.clone(), dut: dut.clone() }, suspects: None })
    }
}

impl JobReport<CheckDetails> {
    /// Whether [`Self::locate`] and [`Self::find_fix`] have anything to work on.
    pub fn has_fault_to_explain(&self) -> bool {
        self.error.is_none() && self.details.inquiry.is_some() && self.findings.iter().any(is_fault)
    }

    /// Points the faults at the statement that most likely causes them. No fix is given away.
    ///
    /// The first fault gets the [`places`](Finding::places), and the others of that cause become
    /// its symptoms. It runs yosys once.
    pub async fn locate(&mut self, session: &Session) -> Result<()> {
        let Some(inquiry) = self.details.inquiry.as_ref().filter(|_| self.has_fault_to_explain())
        else {
            return Ok(());
        };
        if inquiry.suspects.is_some() {
            return Ok(());
        }
        let mut workshop = Workshop::open(inquiry.subject.clone(), failing_words(self));
        let leads = leads(&self.findings, &workshop.files);
        let locating = session.blocking(move |tools| {
            let suspects =
                workshop.suspects(&Vec::new(), &leads, Instant::now() + LOCATING_TIME, tools)?;
            Ok((suspects, workshop.files))
        });
        let (suspects, files) = locating.await?;
        let shown = shown(&suspects);
        let places = shown.iter().map(|suspect| suspected(&files, suspect, &shown));
        self.blame(places.collect(), |fault| !is_of_structure(fault));
        self.details
            .inquiry
            .iter_mut()
            .for_each(|inquiry| inquiry.suspects = Some(suspects.clone()));
        Ok(())
    }

    /// Searches for small edits after which the whole check passes, and gives the first fault that
    /// [`fix`](Finding::fix). It locates the fault first, if that has not been done.
    ///
    /// The search ends after `budget`. A whole check that has begun by then is finished.
    pub async fn find_fix(&mut self, budget: Duration, session: &Session) -> Result<Option<&Fix>> {
        self.locate(session).await?;
        let inquiry = self.details.inquiry.as_deref().filter(|_| self.has_fault_to_explain());
        let Some(Inquiry { subject, suspects: Some(suspects) }) = inquiry.cloned() else {
            return Ok(None);
        };
        let workshop = Workshop::open(subject, failing_words(self));
        let (leads, ranked) = (leads(&self.findings, &workshop.files), suspects.clone());
        let deadline = Instant::now() + budget.min(Duration::from_secs(u32::MAX.into()));
        let mut search =
            session.blocking(move |_| Ok(Search::new(workshop, leads, &ranked, deadline))).await?;
        while search.has_time() {
            let (edits, rest) =
                session.blocking(move |tools| Ok((search.next(tools)?, search))).await?;
            search = rest;
            let Some(edits) = edits else { break };
            let texts = search::texts(&search.workshop.files, &edits);
            match search.workshop.whole_check(&texts, session).await {
                Ok(patched) if patched.passed() && !self.checks_more_than(&patched) => {
                    self.accept(&search.workshop.files, &edits, &suspects);
                    break;
                }
                Ok(JobReport { error: Some(error @ Error::Stopped), .. }) => return Err(error),
                Ok(patched) => search.workshop.words.extend(failing_words(&patched)),
                Err(error) if error.is_bad_input() => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.fix())
    }

    /// The fix that [`Self::find_fix`] found.
    pub fn fix(&self) -> Option<&Fix> {
        self.findings.iter().find_map(|finding| finding.fix.as_ref())
    }

    /// An edit must not pass by hiding something from the check.
    fn checks_more_than(&self, patched: &Self) -> bool {
        let roles = |report: &Self| -> Vec<_> {
            let halves = report.details.binding.iter();
            let ports =
                halves.flat_map(|(half, roles)| roles.ports.iter().map(move |port| (*half, port)));
            let checked = ports.filter(|(_, port)| port.role != "not checked");
            checked
                .map(|(half, port)| (half, port.port.split('[').next().map(String::from)))
                .collect()
        };
        let tried_doubles = self
            .details
            .tally
            .iter()
            .flat_map(|tally| &tally.outputs)
            .any(|scores| scores.doubles.cases > 0);
        let has_run = self.details.code.is_some();
        let is_new = |item: &String| {
            !self.unchecked.contains(item) && (tried_doubles || item != "double errors")
        };
        let outcome = &patched.sweep.results[0];
        !(outcome.exhaustive || outcome.proved)
            || has_run && patched.unchecked.iter().any(is_new)
            || roles(self).iter().any(|role| !roles(patched).contains(role))
    }

    fn accept(&mut self, files: &[File], edits: &[Edit], suspects: &[Suspect]) {
        let (mut bytes, mut applies) = (Vec::new(), true);
        for (number, text) in search::texts(files, edits) {
            let (diff, fits) = patch::diff(&files[number].path, &files[number].text, &text);
            bytes.extend(diff);
            applies &= fits;
        }
        let side = |id: StatementId| suspects.iter().find(|suspect| suspect.statement == id)?.side;
        let (own_side, shown) = (side(edits[0].statement), shown(suspects));
        let is_rival = |suspect: &&&Suspect| {
            edits.len() == 1
                && own_side.is_some()
                && suspect.side != own_side
                && suspect.ground == Ground::MendsAll
        };
        let rival = shown.iter().find(is_rival).map(|suspect| suspected(files, suspect, &shown));
        let edits: Vec<_> = edits.iter().map(|edit| mended(files, edit)).collect();
        self.blame(edits[..1].iter().cloned().chain(rival).collect(), |_| true);
        let diff = crate::io::text::decode(&bytes).unwrap_or_default();
        self.findings[0].fix = Some(Fix { edits, diff, applies, bytes });
    }

    /// Puts the faults that `places` explain first, with one finding for each ID.
    fn blame(&mut self, places: Vec<Excerpt>, is_explained: impl Fn(&Finding) -> bool) {
        let Some(first) = places.first() else { return };
        let (mut faults, mut others) = (Vec::<Finding>::new(), Vec::new());
        for mut finding in std::mem::take(&mut self.findings) {
            if !is_fault(&finding) || !is_explained(&finding) {
                others.push(finding);
                continue;
            }
            if !is_of_structure(&finding) || finding.line.is_none() {
                (finding.file, finding.line) = (Some(first.file.clone()), Some(first.line));
            }
            let is_twin =
                |known: &&mut Finding| known.id == finding.id && finding.timing.is_empty();
            match faults.iter_mut().find(is_twin) {
                Some(twin) => {
                    twin.symptoms.extend([finding.message].into_iter().chain(finding.symptoms))
                }
                None => faults.push(Finding {
                    same_cause: !faults.is_empty(),
                    places: Vec::new(),
                    ..finding
                }),
            }
        }
        if let Some(fault) = faults.first_mut() {
            fault.places = places;
        }
        self.findings = faults.into_iter().chain(others).collect();
    }
}

fn is_fault(finding: &Finding) -> bool {
    finding.severity == Severity::Fault
}

fn is_of_structure(finding: &Finding) -> bool {
    Id::named(finding.id).is_some_and(|id| id.row().property == Property::Structure)
}

fn failing_words(report: &JobReport<CheckDetails>) -> Vec<Word> {
    let failures = report.sweep.results.iter().flat_map(|outcome| &outcome.failures);
    failures.map(|failure| failure.data).collect()
}

/// The lines of the faults, and the signals that their sentences name.
fn leads(findings: &[Finding], files: &[File]) -> Vec<Lead> {
    let name = |text: &str| {
        let last = text.split(['[', '(']).next().unwrap_or_default().rsplit('.').next();
        Lead::Signal(last.unwrap_or_default().trim().into())
    };
    let mut leads = Vec::new();
    for fault in findings.iter().filter(|finding| is_fault(finding)) {
        let file =
            files.iter().position(|file| fault.file == Some(file.path.display().to_string()));
        leads.extend(file.zip(fault.line).map(|(file, line)| Lead::Line { file, line }));
        leads.extend((!fault.timing.is_empty()).then_some(Lead::InTime));
        leads.extend(fault.message.split('`').skip(1).step_by(2).map(name));
    }
    leads
}

/// The likeliest suspect, and those that are close behind it on other lines.
fn shown(suspects: &[Suspect]) -> Vec<&Suspect> {
    let Some(first) = suspects.first().filter(|first| first.ground != Ground::None) else {
        return Vec::new();
    };
    let is_close = |suspect: &&Suspect| {
        suspect.cost < first.cost + CLOSE_COST
            && (suspect.ground == first.ground || suspect.ground == Ground::MendsAll)
    };
    let mut shown: Vec<_> = suspects.iter().filter(is_close).collect();
    // If the other side could be the wrong one, it comes second, however unlikely that is.
    let is_rival = |other: &&Suspect| {
        first.side.is_some() && other.side != first.side && other.ground == Ground::MendsAll
    };
    if let Some(rival) = suspects.iter().find(is_rival) {
        shown.retain(|suspect| suspect.statement != rival.statement);
        shown.insert(1, rival);
    }
    shown.truncate(MOST_PLACES);
    shown
}

fn suspected(files: &[File], suspect: &Suspect, all: &[&Suspect]) -> Excerpt {
    let file = &files[suspect.statement.file];
    let statement = &file.statements[suspect.statement.index];
    let subject = edits::subject(file, statement);
    let rival = all.iter().filter_map(|other| other.side).find(|side| Some(*side) != suspect.side);
    let sentence = match (suspect.ground, suspect.side.zip(rival)) {
        (Ground::MendsAll, Some((side, other))) => {
            format!(
                "{subject} in the {side} does not agree with the {other}, and either could be the wrong one"
            )
        }
        (Ground::MendsAll, _) => {
            format!("another value of {subject} would put every failing case right")
        }
        (Ground::MendsSome, _) => {
            format!("another value of {subject} would put some failing cases right")
        }
        (Ground::Runs, _) => format!("{subject} gets its value here in the cases that fail"),
        (Ground::Repeats, _) => "two arms of the `case` have this label".into(),
        (Ground::Named, _) => format!("{subject} gets its value here"),
        _ => format!("the wrong value depends on {subject}"),
    };
    excerpt(file, file.span(&statement.value), sentence)
}

fn mended(files: &[File], edit: &Edit) -> Excerpt {
    let file = &files[edit.statement.file];
    let statement = &file.statements[edit.statement.index];
    let span = Some(edit.splices[0].span.clone()).filter(|span| !span.is_empty());
    let mut span = span.unwrap_or_else(|| file.span(&statement.value));
    span.start = span.end - file.text[span.clone()].trim_start().len();
    span.end = span.start + file.text[span.clone()].trim_end().len();
    excerpt(file, span, edit.sentence(file))
}

fn excerpt(file: &File, span: Range<usize>, message: String) -> Excerpt {
    let ((line, column), (end_line, end_column)) =
        (file.position(span.start), file.position(span.end));
    let source = file.text[file.lines_around(&span)].into();
    Excerpt {
        file: file.path.display().to_string(),
        line,
        column,
        end_line,
        end_column,
        source,
        message,
    }
}
