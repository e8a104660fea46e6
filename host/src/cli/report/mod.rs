//! A sweep's report, for people and for CI servers.

pub mod bitstream;
pub mod core;
pub mod excerpts;
pub mod findings;
mod github;
pub mod grades;
mod html;
mod junit;
mod mismatch;
mod plan;
pub mod profile;
pub mod size;
mod text;

use crate::check::{CoreDetails, ModuleRoles, PlanItem};
use crate::code::LinearCode;
use crate::sweep::{Failure, JobReport, Outcome};

pub use github::annotate;
pub use html::{html, html_of_error};
pub use junit::{junit, junit_of_error};
pub use text::{source, text, text_before_faults, verdict_line};

/// What each command adds to the report that all jobs have.
pub trait Wording<Details> {
    /// What runs the vectors of a job that has no board.
    fn simulator(&self) -> Option<&'static str> {
        None
    }

    /// Goes before everything else.
    fn introduction(&self, _: &JobReport<Details>) -> String {
        String::new()
    }

    /// Goes between the failures and the findings.
    fn explanation(&self, _: &JobReport<Details>) -> String {
        String::new()
    }

    /// Whether the seed can have chosen any case.
    fn is_seeded(&self) -> bool {
        true
    }

    /// For a page: the user's modules, each after its title.
    fn halves<'a>(&self, _: &'a Details) -> Vec<(&'static str, &'a ModuleRoles)> {
        Vec::new()
    }

    /// The test plan, for a job that has one.
    fn plan<'a>(&self, _: &'a Details) -> &'a [PlanItem] {
        &[]
    }

    /// For a page: the user's cores.
    fn cores<'a>(&self, _: &'a Details) -> &'a [CoreDetails] {
        &[]
    }

    /// For a page: the sentences of the explanation.
    fn remarks(&self, _: &Details) -> Vec<String> {
        Vec::new()
    }

    /// For a page: the code that an outcome is about.
    fn code(&self, _: &Details, _: &Outcome) -> Option<LinearCode> {
        None
    }

    /// The command that runs `failure` again.
    fn repeat(&self, outcome: &Outcome, failure: &Failure) -> String;
}
