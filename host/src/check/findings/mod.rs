//! What `check` has to say about a core, gathered as it goes.

mod id;

pub use id::{Id, Waiver};

use super::plan::{Evidence, Property, Scope, Shown};
use super::sources::Place;
use crate::sweep::{Finding, Severity};

#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// Faults and notes.
    pub list: Vec<Finding>,
    /// How the core was understood. These are no reason for doubt, even in a strict job.
    pub remarks: Vec<String>,
    /// What the verdict says nothing about.
    pub unchecked: Vec<String>,
    /// What the tests showed, for the test plan.
    pub shown: Vec<Shown>,
}

impl Id {
    /// A finding of this kind, with the severity that the table gives it.
    pub fn finding(self, place: Option<&Place>, message: impl Into<String>) -> Finding {
        Finding {
            file: place.map(|place| place.path.clone()),
            line: place.map(|place| place.line),
            ..Finding::new(self.row().severity, self.name(), message)
        }
    }
}

impl Findings {
    pub fn report(&mut self, id: Id, place: Option<&Place>, message: impl Into<String>) {
        self.push(id.finding(place, message));
    }

    pub fn remark(&mut self, sentence: impl Into<String>) {
        add_new(&mut self.remarks, [sentence.into()]);
    }

    /// Lists `items` as unchecked, with a note that says why.
    pub fn leave_out(
        &mut self,
        id: Id,
        items: impl IntoIterator<Item = String>,
        why: impl Into<String>,
    ) {
        add_new(&mut self.unchecked, items);
        self.report(id, None, why);
    }

    /// Records how far `property` was shown for `scope`. Without this, its items stay untested.
    pub fn show(&mut self, property: Property, scope: Scope, evidence: Evidence) {
        add_new(&mut self.shown, [Shown { property, scope, evidence }]);
    }

    pub fn push(&mut self, finding: Finding) {
        add_new(&mut self.list, [finding]);
    }

    pub fn append(&mut self, other: Self) {
        add_new(&mut self.list, other.list);
        add_new(&mut self.remarks, other.remarks);
        add_new(&mut self.unchecked, other.unchecked);
        add_new(&mut self.shown, other.shown);
    }

    /// Accepts the findings with these IDs as intended, where their kind permits that.
    pub fn allow(&mut self, names: &[String]) {
        for finding in self.list.iter_mut().filter(|it| names.iter().any(|name| name == it.id)) {
            finding.allowed = match Id::named(finding.id).map(|id| id.row().waiver) {
                Some(Waiver::Always) => true,
                Some(Waiver::IfDataIsRight) => finding.leaves_data_right,
                Some(Waiver::Never) | None => false,
            };
            if finding.allowed {
                finding.severity = Severity::Note;
            }
        }
    }

    pub fn faults(&self) -> impl Iterator<Item = &Finding> {
        self.list.iter().filter(|finding| finding.fails(false))
    }

    pub fn has_fault(&self) -> bool {
        self.faults().next().is_some()
    }

    /// The faults as sentences, and then the notes and remarks.
    pub fn sentences(&self) -> (Vec<String>, Vec<String>) {
        let notes = self.list.iter().filter(|finding| !finding.fails(false));
        let notes = notes.map(Finding::to_string).chain(self.remarks.iter().cloned());
        (self.faults().map(Finding::to_string).collect(), notes.collect())
    }
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    for item in items {
        if !list.contains(&item) {
            list.push(item);
        }
    }
}
