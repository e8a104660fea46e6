//! The report of a check: the results of its cores, put together, and the verdict of the test plan.

use std::collections::BTreeMap;

use serde::Serialize;

use super::explain::Inquiry;
use super::findings::Findings;
use super::plan::{Conclusion, Demands, Plan, PlanItem};
use super::verify::BoundCore;
use super::{CoreSize, ModuleRoles, Tally};
use crate::code::LinearCode;
use crate::code::profile::{Counts, StuckWords};
use crate::sweep::{JobReport, Outcome, Report};

/// What a [`CheckJob`](super::CheckJob) adds to its report.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CheckDetails {
    /// The role of each port of the `encoder` and of the `decoder` of the first core. One may be missing.
    pub binding: BTreeMap<&'static str, ModuleRoles>,
    /// The code of the first core.
    pub code: Option<LinearCode>,
    /// Each core, in the order of the report's results.
    pub cores: Vec<CoreDetails>,
    /// The error profile of the first core, if the job asks for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<Vec<Counts>>,
    /// What had to be shown, and how far it was.
    pub plan: Vec<PlanItem>,
    /// What the plan adds up to.
    pub conclusion: Conclusion,
    /// The faults, as sentences.
    pub diagnosis: Vec<String>,
    /// The notes, and then the remarks.
    pub notes: Vec<String>,
    /// How the core was understood, and how far the tests went. None is a reason for doubt.
    pub remarks: Vec<String>,
    /// The size and the speed of the first core, if they were measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<CoreSize>,
    /// The failures by output and by flipped bit, of the first core that has any.
    #[serde(skip)]
    pub tally: Option<Tally>,
    /// For [`JobReport::locate`] and [`JobReport::find_fix`].
    #[serde(skip)]
    pub(super) inquiry: Option<Box<Inquiry>>,
}

/// One of the cores among the files.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CoreDetails {
    /// Its name among the results.
    pub name: String,
    /// The role of each port of its `encoder` and of its `decoder`. One may be missing.
    pub binding: BTreeMap<&'static str, ModuleRoles>,
    /// Its code, unless a fault of structure hides that.
    pub code: Option<LinearCode>,
    /// The errors that it is held to, as in "corrects 1 error, and detects 2".
    pub promise: String,
    /// What its decoder makes of each class of error, if the job asks for that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<Vec<Counts>>,
    /// What it makes of the all-zero and the all-one word, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stuck_words: Option<StuckWords>,
    /// What its own part of the plan adds up to.
    pub conclusion: Conclusion,
}

/// All that the tests of one core gave.
pub struct CoreResult {
    pub details: CoreDetails,
    pub report: JobReport,
    pub findings: Findings,
    pub plan: Plan,
    pub tally: Option<Tally>,
}

impl CoreDetails {
    /// `interfaces` has an entry for each half that is bound.
    pub(super) fn of(name: &str, core: &BoundCore, interfaces: &[Option<String>]) -> Self {
        let (mut binding, mut interfaces) = (BTreeMap::new(), interfaces.iter().cloned());
        let units = [
            ("encoder", &core.entry.encoder, &core.encoder),
            ("decoder", &core.entry.decoder, &core.decoder),
        ];
        for (key, unit, bound) in units {
            let Some(unit) = unit else { continue };
            let roles = ModuleRoles::of(unit, bound.as_ref());
            let interface = roles
                .interface
                .clone()
                .or(bound.as_ref().and_then(|_| interfaces.next().flatten()));
            binding.insert(key, ModuleRoles { interface, ..roles });
        }
        let code = Some(core.code.clone()).filter(|_| !core.findings.has_fault());
        Self {
            name: name.into(),
            binding,
            code,
            promise: core.entry.promise.describe(),
            profile: None,
            stuck_words: None,
            conclusion: Conclusion::Failed,
        }
    }
}

/// The report of a core to which no vector was sent.
pub fn unswept(name: &str, seed: u64) -> JobReport {
    let outcome = Outcome { complete: true, ..Outcome::named(name) };
    JobReport::new(Report::new(vec![outcome], &[], seed, None), Ok(()))
}

/// Joins `results`, and `general`, which are the findings that belong to no one core.
pub fn conclude(
    mut results: Vec<CoreResult>,
    general: Findings,
    demands: Demands,
    seed: u64,
) -> JobReport<CheckDetails> {
    let (mut findings, mut plan, are_several) =
        (Findings::default(), Plan::default(), results.len() > 1);
    for result in &mut results {
        result.details.conclusion = result.plan.conclusion();
        let outcome = &mut result.report.sweep.results[0];
        // These words would promise too much beside a fault in time.
        if result.findings.faults().any(|fault| !fault.timing.is_empty()) {
            (outcome.exhaustive, outcome.proved) = (false, false);
        }
        if are_several {
            outcome.is_faulty = Some(result.details.conclusion == Conclusion::Failed);
            let named =
                |text: &mut String| text.insert_str(0, &format!("{}: ", result.details.name));
            result.findings.list.iter_mut().map(|finding| &mut finding.message).for_each(named);
            result.findings.remarks.iter_mut().for_each(named);
        }
        findings.append(std::mem::take(&mut result.findings));
        plan.0.append(&mut result.plan.0);
    }
    let mut rest = Plan::default();
    rest.record(&general, "the files");
    plan.0.append(&mut rest.0);
    findings.append(general);
    let passes = plan.passes(&mut findings, demands);

    let cores: Vec<_> = results.iter().map(|result| result.details.clone()).collect();
    let tallies = || results.iter().filter_map(|result| result.tally.as_ref());
    let tally = tallies().find(|tally| tally.has_failures()).or(tallies().next()).cloned();
    let mut reports = results.into_iter().map(|result| result.report);
    let mut report = reports.next().unwrap_or_else(|| unswept("the files", seed));
    reports.for_each(|other| report.absorb(other));
    // The sweep's own verdict covers a table of vectors, and a run that was cut short.
    report.sweep.passed &=
        passes && report.sweep.results.iter().all(|outcome| outcome.mismatches == 0);

    let ((diagnosis, notes), Findings { list, remarks, unchecked, .. }) =
        (findings.sentences(), findings);
    report.findings.extend(list);
    report.unchecked.extend(unchecked);
    let (binding, code) =
        cores.first().map(|core| (core.binding.clone(), core.code.clone())).unwrap_or_default();
    let (conclusion, profile) =
        (plan.conclusion(), cores.first().and_then(|core| core.profile.clone()));
    report.with(CheckDetails {
        binding,
        code,
        cores,
        profile,
        plan: plan.0,
        conclusion,
        diagnosis,
        notes,
        remarks,
        size: None,
        tally,
        inquiry: None,
    })
}
