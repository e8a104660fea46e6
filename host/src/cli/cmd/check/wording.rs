//! The parts of the report that are particular to `check`.

use crate::check::{CheckDetails, CoreDetails, ModuleRoles, PlanItem};
use crate::code::{LinearCode, word};
use crate::sweep::on_chip::Lanes;
use crate::sweep::{Failure, JobReport, Outcome};

use super::Args;
use crate::cli::args::coverage::only_flag;
use crate::cli::report::{Wording, core, size};
use crate::cli::ui::terminal::shell_word;

impl Wording<CheckDetails> for Args {
    fn introduction(&self, report: &JobReport<CheckDetails>) -> String {
        core::binding(&report.details)
    }

    fn explanation(&self, report: &JobReport<CheckDetails>) -> String {
        core::explanation(&report.details)
    }

    fn plan<'a>(&self, details: &'a CheckDetails) -> &'a [PlanItem] {
        &details.plan
    }

    fn halves<'a>(&self, details: &'a CheckDetails) -> Vec<(&'static str, &'a ModuleRoles)> {
        core::halves(details)
    }

    fn cores<'a>(&self, details: &'a CheckDetails) -> &'a [CoreDetails] {
        &details.cores
    }

    fn remarks(&self, details: &CheckDetails) -> Vec<String> {
        details
            .remarks
            .iter()
            .cloned()
            .chain(details.size.iter().flat_map(size::sentences))
            .collect()
    }

    fn code(&self, details: &CheckDetails, outcome: &Outcome) -> Option<LinearCode> {
        details
            .cores
            .iter()
            .find(|core| core.name == outcome.name)
            .map_or(details.code.clone(), |core| core.code.clone())
    }

    fn repeat(&self, _: &Outcome, failure: &Failure) -> String {
        if let Some(table) = self.vectors.as_ref().filter(|_| failure.line.is_some()) {
            let table = shell_word(&table.to_string_lossy());
            return format!("{} --vectors {table} --quick", self.command(&Default::default()));
        }
        // The solver may find a word that the lanes cannot reach.
        let is_reached = word::width(failure.data) <= Lanes::MAX_WORD_BITS;
        let lanes = if self.common.on_chip.on_chip && is_reached { " --on-chip" } else { "" };
        let place = if self.quick { " --quick".into() } else { self.common.target.as_flags() };
        format!("{}{lanes}{}{place}", self.command(&Default::default()), only_flag(failure))
    }
}
