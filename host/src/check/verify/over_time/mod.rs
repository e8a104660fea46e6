//! A proof over time: for any words, gaps, stalls and resets, each word comes out once, in order,
//! right and with its own flags. It holds still while it waits, and a word that is owed does come.
//!
//! Each `half` gets a `driver` and a `monitor` made of gates, and goes to `proof::engine`.

mod automaton;
mod driver;
mod half;
mod monitor;
mod rest;

use half::Verdict;

use super::bench::{Evidence, is_timeless};
use crate::Result;
use crate::check::findings::{Findings, Id};
use crate::check::plan::{self, Property, Scope};
use crate::check::verify::{BoundCore, Harnessed};
use crate::phrase::count;
use crate::proof::budget::Budget;
use crate::sweep::Role;

/// Tries to prove each half that has passed on the bench. It returns `findings` with what that
/// showed, and the recording of any failure. It blocks.
pub fn prove(core: &BoundCore, mut findings: Findings, budget: Budget<'_>) -> Result<Evidence> {
    let halves = [(Role::Encode, &core.encoder), (Role::Decode, &core.decoder)];
    let mut open: Vec<(Role, &Harnessed)> = Vec::new();
    for (role, tested) in halves {
        let tested = tested.as_ref().filter(|tested| !is_timeless(&tested.half));
        let tested = tested.filter(|tested| bound_of(&mut findings, &tested.half.name).is_some());
        open.extend(tested.map(|tested| (role, tested)));
    }
    // For each half that is left open, the length of the runs that were all covered.
    let mut bounds: Vec<(&str, usize)> = Vec::new();
    for (index, &(role, tested)) in open.iter().enumerate() {
        let name = &tested.half.name;
        match half::prove(core, role, tested, budget.share((open.len() - index) as u32))? {
            Verdict::Proved => {}
            Verdict::Bounded(clocks) => bounds.push((name, clocks)),
            // The bench makes no more than a note of a register that has no reset.
            Verdict::Refuted(found)
                if has(&found.findings, Id::SurvivesReset) && has(&findings, Id::MissingReset) =>
            {
                bounds.push((name, 0));
            }
            Verdict::Refuted(found) => {
                findings.remark("the simulations passed; the proof over time found a failing run");
                findings.append(found.findings);
                return Ok(Evidence { findings, ..found });
            }
        }
    }
    // One module may be both halves.
    open.dedup_by_key(|(_, tested)| &tested.half.name);
    for name in open.iter().map(|(_, tested)| &tested.half.name) {
        let own = bounds.iter().filter(|(module, _)| module == name);
        record(&mut findings, name, own.map(|&(_, clocks)| clocks).min());
    }
    Ok(Evidence { findings, ..Evidence::default() })
}

/// With no `bound`, the module was proved.
fn record(findings: &mut Findings, module: &str, bound: Option<usize>) {
    let Some(clocks) = bound else {
        findings.show(Property::Sequences, Scope::module(module), plan::Evidence::Proved);
        return findings.remark(format!(
            "`{module}` is proved for all time: any words, and any timing that its interface allows"
        ));
    };
    let mut text = format!("the proof of `{module}` for all time did not finish");
    if let Some(bound) = bound_of(findings, module).filter(|_| clocks > 0) {
        let runs = format!("every run of up to {}", count(clocks, "clock"));
        *bound += &format!(", and {runs}");
        text += &format!("; it covers {runs}");
    }
    findings.remark(text);
}

/// How far the bench has tested the sequences of `module`.
fn bound_of<'a>(findings: &'a mut Findings, module: &str) -> Option<&'a mut String> {
    let scope = Scope::module(module);
    findings.shown.iter_mut().find_map(|shown| match &mut shown.evidence {
        plan::Evidence::Bounded(bound)
            if shown.property == Property::Sequences && shown.scope == scope =>
        {
            Some(bound)
        }
        _ => None,
    })
}

fn has(findings: &Findings, id: Id) -> bool {
    findings.list.iter().any(|finding| finding.id == id.name())
}
