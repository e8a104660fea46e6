//! Turns the test plan of a core into marks.

use serde::Serialize;

use crate::check::contract::{Assignment, CoreEntry, Purpose, Role, Weights};
use crate::check::plan::{Conclusion, Evidence, PlanItem, Property};
use crate::check::report::CoreResult;
use crate::check::verify::BoundCore;

/// What one part of a submission has earned.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mark {
    /// As in `encoder`, or `flag double_error`.
    pub part: String,
    /// What it has earned.
    pub score: f64,
    /// What it could earn. These add up to 100.
    pub max_score: f64,
}

/// A core of a submission, and what its tests gave.
#[derive(Clone, Copy)]
pub struct Tested<'a> {
    pub core: &'a BoundCore,
    pub result: &'a CoreResult,
}

/// The marks for the core that `wanted` describes, before they are scaled.
pub fn of(wanted: &[CoreEntry], weights: &Weights, tested: Option<Tested<'_>>) -> Vec<Mark> {
    let (core, mut marks) = (&wanted[0], Vec::new());
    let mut add = |part: &str, weight: u16, share: Option<f64>| {
        let max_score = f64::from(weight);
        let mark = Mark { part: part.into(), score: max_score * share.unwrap_or(0.0), max_score };
        marks.extend(Some(mark).filter(|_| weight > 0));
    };
    let encoded = tested.and_then(Tested::encoding);
    let corrected = tested.and_then(Tested::corrections);
    let holds = |is_meant: &dyn Fn(&PlanItem) -> bool| tested.and_then(|it| it.holds(is_meant));
    let outputs: Vec<_> = core.decoder.iter().flat_map(|unit| &unit.ports).collect();
    let gives_word = outputs.iter().any(|port| is_word(port.role));

    if core.encoder.is_some() {
        add("encoder", weights.encoder, encoded);
    }
    // Wires alone get clean words through, and keep to any timing.
    let work =
        if gives_word && core.promise.corrects > 0 { corrected } else { encoded.or(Some(1.0)) };
    let unless_idle = |share: Option<f64>| share.filter(|_| work > Some(0.0));
    if gives_word {
        let is_clean = |item: &PlanItem| {
            item.property == Property::CleanWords && item.role.is_some_and(is_word)
        };
        add(
            "clean words",
            weights.clean_words,
            unless_idle(holds(&|item| item.purpose == Purpose::Core && is_clean(item))),
        );
        add("corrected errors", weights.corrected_errors, corrected);
    }
    let mut own: Vec<_> =
        tested.iter().flat_map(|it| &it.core.entry.decoder).flat_map(|unit| &unit.ports).collect();
    for port in outputs.iter().filter(|port| port.role.is_result() && !is_word(port.role)) {
        let found = take_counterpart(port, &mut own).and_then(|found| {
            holds(&|item| {
                item.purpose == Purpose::Core
                    && item.scope.port.as_ref() == Some(&found.port)
                    && (item.role.is_some() || item.property == Property::Ports)
            })
        });
        match port.role {
            Role::Syndrome => add(&format!("syndrome {}", port.port), weights.syndrome, found),
            _ => add(&format!("flag {}", port.port), weights.flag, found),
        }
    }
    if core.units().flat_map(|unit| &unit.ports).any(|port| port.role == Role::Clock) {
        let is_timing =
            |item: &PlanItem| item.property == Property::Sequences && item.purpose == Purpose::Core;
        let is_clocked = tested.is_some_and(|it| {
            it.core.halves().any(|bound| !bound.half.machine.registers.is_empty())
        });
        add("timing", weights.timing, unless_idle(holds(&is_timing)).filter(|_| is_clocked));
    }
    if wanted.iter().any(|entry| entry.purpose == Purpose::Wiring) {
        add("top", weights.top, tested.and_then(|it| it.top(wanted)));
    }

    // A fault that belongs to no one part, such as an `x` on an output, still costs something.
    let has_failed = tested.is_some_and(|it| it.result.plan.conclusion() == Conclusion::Failed);
    if has_failed && marks.iter().all(|mark| mark.score == mark.max_score) {
        marks.iter_mut().for_each(|mark| mark.score *= 0.75);
    }
    marks
}

/// Scales `marks` to 100, and returns their sum. Both are rounded to a tenth.
pub fn scale(marks: &mut [Mark]) -> f64 {
    let total = marks.iter().map(|mark| mark.max_score).sum::<f64>().max(1.0);
    let percent = |score: f64| (score / total * 1000.0).round() / 10.0;
    let sum = percent(marks.iter().fold(0.0, |sum, mark| sum + mark.score));
    for mark in marks {
        (mark.score, mark.max_score) = (percent(mark.score), percent(mark.max_score));
    }
    sum
}

fn is_word(role: Role) -> bool {
    matches!(role, Role::DataOut | Role::Corrected)
}

/// The port that does the work of `wanted`: its namesake, or else one of the same kind.
fn take_counterpart<'a>(
    wanted: &Assignment,
    ports: &mut Vec<&'a Assignment>,
) -> Option<&'a Assignment> {
    let kind =
        |role: Role| (role.flag().is_some(), role == Role::DoubleFlag, role == Role::Syndrome);
    let alike = ports.iter().enumerate().filter(|(_, port)| kind(port.role) == kind(wanted.role));
    let (at, _) =
        alike.min_by_key(|(_, port)| (port.port != wanted.port, port.role != wanted.role))?;
    Some(ports.remove(at))
}

impl Tested<'_> {
    /// 1 if the plan has such items, and all of them hold.
    fn holds(self, is_meant: &dyn Fn(&PlanItem) -> bool) -> Option<f64> {
        let mut items =
            self.result.plan.0.iter().filter(|item| item.carries_code && is_meant(item)).peekable();
        items.peek()?;
        items
            .all(|item| !matches!(item.evidence, Evidence::Refuted | Evidence::Untested))
            .then_some(1.0)
    }

    /// The share of the check bits that are right for every word.
    fn encoding(self) -> Option<f64> {
        let is_encoding = |item: &PlanItem| {
            item.purpose == Purpose::Core
                && matches!(item.property, Property::Encoding | Property::Distance)
        };
        self.core.encoder.as_ref()?;
        let wrong = self.result.tally.as_ref()?.encoder().wrong_bits();
        let checks = self.core.code.code_bits() - self.core.code.data_bits();
        let share = f64::from(checks.saturating_sub(wrong)) / f64::from(checks);
        self.holds(&is_encoding).or(Some(if wrong > 0 { share } else { 0.0 }))
    }

    /// The share of the single errors that are corrected, of those that wires alone get wrong.
    fn corrections(self) -> Option<f64> {
        let (tally, code) = (self.result.tally.as_ref()?, &self.core.code);
        let words = self.core.outputs().iter().enumerate().filter(|(_, output)| output.is_word());
        let share = |(field, output): (usize, &crate::check::binding::Output)| {
            let needed = if output.assignment().role == Role::Corrected {
                code.code_bits()
            } else {
                code.data_bits()
            };
            f64::from(needed.saturating_sub(tally.wrong_positions(field))) / f64::from(needed)
        };
        let shares: Vec<_> = words.map(share).collect();
        let wanted = self
            .core
            .entry
            .decoder
            .iter()
            .flat_map(|unit| &unit.ports)
            .filter(|port| is_word(port.role));
        let share = shares.iter().sum::<f64>() / wanted.count().max(1) as f64;
        let is_correction = |item: &PlanItem| {
            item.purpose == Purpose::Core
                && item.role.is_some_and(is_word)
                && item.property != Property::CleanWords
        };
        // All single errors may be right, and heavier ones or a rare word wrong.
        Some(if share == 1.0 && self.holds(&is_correction).is_none() { 0.5 } else { share })
    }

    /// The share of the reference's LEDs and digits that this top has, and has right.
    fn top(self, wanted: &[CoreEntry]) -> Option<f64> {
        let units = wanted
            .iter()
            .filter(|entry| entry.purpose == Purpose::Wiring)
            .flat_map(CoreEntry::units);
        let wanted =
            units.flat_map(|unit| &unit.ports).filter(|port| port.role.is_result()).count();
        let is_output = |item: &&PlanItem| {
            item.purpose == Purpose::Wiring && item.role.is_some_and(Role::is_result)
        };
        let mut subjects: Vec<_> =
            self.result.plan.0.iter().filter(is_output).map(|item| &item.subject).collect();
        subjects.dedup();
        let right = subjects.iter().filter(|&&subject| {
            self.holds(&|item| item.purpose == Purpose::Wiring && item.subject == *subject)
                .is_some()
        });
        Some(right.count() as f64 / wanted.max(subjects.len()).max(1) as f64)
    }
}
