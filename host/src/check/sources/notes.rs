//! What the report has to say about the files. Nothing that the user gave vanishes without a word.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::index::UnitId;
use super::project::Origin;
use super::selection::Selection;
use super::{Lessons, Sources};
use crate::check::findings::{Findings, Id};
use crate::phrase::joined;

pub const OUTSIDE: &str = "it is outside the directories that may be read";

#[derive(Debug)]
pub enum Omission {
    /// An entry of a list that has no meaning here.
    Option(String),
    Unread {
        path: PathBuf,
        reason: String,
    },
    /// A hidden directory or a tool's own, with sources in it.
    Skipped(PathBuf),
}

impl Omission {
    pub fn unread(path: &Path, reason: impl Display) -> Self {
        Self::Unread { path: path.into(), reason: reason.to_string() }
    }

    pub fn outside(path: &Path) -> Self {
        Self::unread(path, OUTSIDE)
    }
}

pub fn about(sources: &Sources, used: &[UnitId]) -> Findings {
    let mut findings = omissions(&sources.project.omissions);
    for &top in used {
        let selection = sources.select(top, &Lessons::default());
        note_outside_reads(sources, &selection, &mut findings);
        for &unit in &selection.units {
            note_choice(sources, unit, &mut findings);
        }
        for loan in selection.loans.values().flatten().filter(|loan| loan.is_switch) {
            let lender = sources.files[loan.lender].path.display();
            findings.remark(format!("the macro `{}` is taken from {lender}", loan.name));
        }
    }
    findings
}

fn omissions(omissions: &[Omission]) -> Findings {
    let (mut findings, mut options, mut skipped) = (Findings::default(), Vec::new(), Vec::new());
    for omission in omissions {
        match omission {
            Omission::Option(option) if options.contains(&format!("`{option}`")) => {}
            Omission::Option(option) => options.push(format!("`{option}`")),
            Omission::Skipped(path) => skipped.push(path.display()),
            Omission::Unread { path, reason } => {
                let why = format!("{} was not read: {reason}", path.display());
                findings.leave_out(Id::UnreadFile, [format!("file {}", path.display())], why);
            }
        }
    }
    if !options.is_empty() {
        findings.remark(format!("ignored in the list of files: {}", options.join(", ")));
    }
    if !skipped.is_empty() {
        findings.remark(format!("not read, as hidden or made by a tool: {}", joined(skipped)));
    }
    findings
}

fn note_outside_reads(sources: &Sources, selection: &Selection, findings: &mut Findings) {
    let mut paths = BTreeSet::new();
    for file in selection.all_files(&sources.index).into_iter().map(|file| &sources.files[file]) {
        paths.extend((file.origin != Origin::Named).then_some(&file.path));
        let references = file.directives.references.iter();
        paths.extend(references.filter_map(|name| file.targets.get(&name.name)?.data()));
    }
    for path in paths.into_iter().filter(|path| !sources.project.boundary.contains(path)) {
        let message = format!(
            "the core reads {}, which is outside the directories that were given",
            path.display()
        );
        findings.report(Id::ReadsOutside, None, message);
    }
}

/// Says which definition of a unit was compiled, where that may surprise.
fn note_choice(sources: &Sources, unit: UnitId, findings: &mut Findings) {
    let (own, text) = (&sources.index.units[unit], sources.text(unit));
    let mut namesakes = sources.index.called(&own.name).iter();
    let label = &sources.text(sources.index.original(unit)).name;
    let differs = |&other: &UnitId| !sources.index.is_same_text(unit, other, &sources.files);
    if *label != own.name || namesakes.any(differs) {
        findings.remark(format!("`{label}` is the version at {}", sources.place_of(unit)));
    }
    if text.has_ports && sources.files[own.file].is_model(text.span.start) {
        let message = format!(
            "synthesis sees `{}` as a black box, so it was built from its simulation model",
            own.name
        );
        findings.report(Id::SimulationModel, Some(&sources.place_of(unit)), message);
    }
}
