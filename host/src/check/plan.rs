//! The test plan: what has to be shown about a core, how far it was, and the verdict that follows.
//!
//! Every item starts as untested. Only a test's own result changes that.

use serde::Serialize;

use super::contract::{Assignment, Purpose, Role, Rule, Unit};
use super::findings::{Findings, Id};
use super::verify::BoundCore;
use crate::phrase::quoted;

/// Something that a sound core does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Property {
    /// It compiles to gates with no latch, loop, conflict or `x`.
    Structure,
    /// Each port is there, and has a role.
    Ports,
    /// The code can correct and detect what the core promises.
    Distance,
    /// The encoder gives the code's codewords.
    Encoding,
    /// An output is right for a word with no error.
    CleanWords,
    /// It is right for each flipped bit.
    SingleErrors,
    /// It is right for two flipped bits, where the core promises something for them.
    DoubleErrors,
    /// The same for three or more.
    MoreErrors,
    /// Words stay right whatever comes before and after them.
    Sequences,
    /// It works at the other levels of its mode inputs.
    Modes,
    /// A module around the parts joins them rightly.
    Wiring,
}

/// How far a property was shown. Of two results, the later in this list counts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(tag = "evidence", content = "bound", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Evidence {
    /// No test reached it.
    Untested,
    /// It held within this bound, as in "5,000 clocks".
    Bounded(String),
    /// Every case was simulated.
    Exhaustive,
    /// A solver or an argument covers every case.
    Proved,
    /// A case was found in which it does not hold.
    Refuted,
}

/// A module, or one of its ports.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    pub module: String,
    pub port: Option<String>,
}

/// The result of a test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shown {
    pub property: Property,
    pub scope: Scope,
    pub evidence: Evidence,
}

/// One thing that has to be shown, and how far it was.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlanItem {
    /// What has to hold.
    pub property: Property,
    /// The module or the port that it is about, as in `dec.data[3:0]`.
    pub subject: String,
    /// How far it was shown.
    #[serde(flatten)]
    pub evidence: Evidence,
    /// Whether words depend on it. A pass that leaves such an item untested is a pass in part.
    pub carries_code: bool,
    #[serde(skip)]
    pub(crate) scope: Scope,
    #[serde(skip)]
    pub(crate) role: Option<Role>,
    #[serde(skip)]
    pub(crate) purpose: Purpose,
}

/// What the plan adds up to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Conclusion {
    /// Every item that carries the code is proved or exhaustive.
    Passed,
    /// Some hold only within a bound.
    Bounded,
    /// Some are untested.
    PassedInPart,
    /// Some item is refuted.
    Failed,
}

/// What a job demands beyond the absence of faults.
#[derive(Clone, Copy, Debug, Default)]
pub struct Demands {
    pub strict: bool,
    pub proof: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Plan(pub Vec<PlanItem>);

impl Scope {
    /// The module, with all its ports.
    pub fn module(name: &str) -> Self {
        Self { module: name.into(), port: None }
    }

    pub fn port(module: &str, port: impl ToString) -> Self {
        Self { module: module.into(), port: Some(port.to_string()) }
    }

    fn covers(&self, other: &Self) -> bool {
        self.module == other.module && (self.port.is_none() || self.port == other.port)
    }
}

impl std::fmt::Display for Property {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = serde_json::to_value(self).unwrap_or_default();
        f.pad(&name.as_str().unwrap_or_default().replace('-', " "))
    }
}

impl PlanItem {
    pub(crate) fn untested(property: Property, scope: Scope, carries_code: bool) -> Self {
        let subject = match &scope.port {
            Some(port) if port.starts_with('{') || scope.module.contains(' ') => {
                format!("{port} of {}", scope.module)
            }
            Some(port) => format!("{}.{port}", scope.module),
            None => scope.module.clone(),
        };
        Self {
            property,
            subject,
            evidence: Evidence::Untested,
            carries_code,
            scope,
            role: None,
            purpose: Purpose::Core,
        }
    }
}

impl Plan {
    /// An item for each module of `core`, and at least one for each of its ports.
    pub fn of(core: &BoundCore) -> Self {
        let (mut plan, entry) = (Self::default(), &core.entry);
        if entry.purpose != Purpose::Wiring {
            plan.add(Property::Distance, Scope::module(&entry.name()), None);
        }
        for unit in entry.units() {
            for module in unit.own_modules() {
                plan.add(Property::Structure, Scope::module(module), None);
            }
            plan.add(Property::Sequences, Scope::module(&unit.name()), None);
            unit.ports.iter().for_each(|port| plan.add_port(core, unit, port));
        }
        for item in &mut plan.0 {
            item.purpose = entry.purpose;
            if !entry.setting.is_empty() && item.property != Property::Structure {
                item.subject += &format!(" with {}", entry.setting.replace('`', ""));
            }
        }
        plan
    }

    fn add_port(&mut self, core: &BoundCore, unit: &Unit, port: &Assignment) {
        let scope = Scope::port(&unit.name(), &port.port);
        let properties = match port.role {
            Role::DataIn | Role::Codeword => vec![Property::Encoding],
            Role::Received => vec![Property::SingleErrors],
            // These count only if verification finds that a word depends on them.
            Role::Held | Role::Unchecked | Role::Tied | Role::Spare => {
                return self.0.push(PlanItem::untested(Property::Ports, scope, false));
            }
            role if role.is_result() => {
                let rule = Rule::of(port, core.code.code_bits(), core.entry.promise.corrects > 0);
                let is_asked =
                    |error: &&crate::Word| rule.expected(&core.classes, **error).is_some();
                let mut asked: Vec<_> = core
                    .patterns
                    .iter()
                    .filter(is_asked)
                    .map(|&error| property_of(error.count_ones()))
                    .collect();
                asked.dedup();
                asked
            }
            _ => vec![Property::Sequences],
        };
        properties
            .into_iter()
            .for_each(|property| self.add(property, scope.clone(), Some(port.role)));
    }

    fn add(&mut self, property: Property, scope: Scope, role: Option<Role>) {
        if !self.0.iter().any(|item| item.property == property && item.scope == scope) {
            self.0.push(PlanItem { role, ..PlanItem::untested(property, scope, true) });
        }
    }

    /// Takes in what the tests showed. Each fault refutes an item, and one that is allowed leaves it open.
    pub fn record(&mut self, findings: &Findings, name: &str) {
        for Shown { property, scope, evidence } in &findings.shown {
            if !self.0.iter().any(|item| item.property == *property && scope.covers(&item.scope)) {
                self.0.push(PlanItem::untested(*property, scope.clone(), true));
            }
            for item in self
                .0
                .iter_mut()
                .filter(|item| item.property == *property && scope.covers(&item.scope))
            {
                item.evidence = item.evidence.clone().max(evidence.clone());
                item.carries_code = true;
            }
        }
        let is_refuted = |item: &PlanItem| item.evidence == Evidence::Refuted;
        for id in findings.faults().filter_map(|fault| Id::named(fault.id)) {
            let property = id.row().property;
            let is_word =
                |property| (Property::CleanWords..=Property::MoreErrors).contains(&property);
            let is_alike = |item: &PlanItem| {
                item.property == property || is_word(item.property) && is_word(property)
            };
            if !self.0.iter().any(|item| is_refuted(item) && is_alike(item)) {
                let item = PlanItem::untested(property, Scope::module(name), true);
                self.0.push(PlanItem { evidence: Evidence::Refuted, ..item });
            }
        }
    }

    /// Leaves open the items that only allowed findings refute.
    pub fn waive(&mut self) {
        let refuted = self.0.iter_mut().filter(|item| item.evidence == Evidence::Refuted);
        refuted.for_each(|item| item.evidence = Evidence::Untested);
    }

    pub fn conclusion(&self) -> Conclusion {
        let of_item = |item: &PlanItem| match item.evidence {
            Evidence::Refuted => Conclusion::Failed,
            Evidence::Untested if item.carries_code => Conclusion::PassedInPart,
            Evidence::Bounded(_) => Conclusion::Bounded,
            _ => Conclusion::Passed,
        };
        self.0.iter().map(of_item).max().unwrap_or(Conclusion::Failed)
    }

    /// The one place where a check passes. It adds a note for whatever is short of the demands, and
    /// has none yet, so that no item is left out in silence.
    pub fn passes(&self, findings: &mut Findings, demands: Demands) -> bool {
        let conclusion = self.conclusion();
        let is_explained = |item: &PlanItem| {
            let mut ids = findings
                .list
                .iter()
                .filter_map(|finding| Some((Id::named(finding.id)?, finding.allowed)));
            ids.any(|(id, is_allowed)| is_allowed || id.row().property == item.property)
        };
        let open =
            self.0.iter().filter(|item| item.carries_code && item.evidence == Evidence::Untested);
        let silent: Vec<_> = open.filter(|item| !is_explained(item)).collect();
        if conclusion == Conclusion::PassedInPart && !silent.is_empty() {
            let items =
                silent.iter().map(|item| format!("{} of `{}`", item.property, item.subject));
            let why =
                format!("no test reached {}", quoted(silent.iter().map(|item| &item.subject)));
            findings.leave_out(Id::Untested, items, why);
        }
        let is_proof_short = demands.proof && conclusion != Conclusion::Passed;
        conclusion != Conclusion::Failed
            && !is_proof_short
            && !findings.list.iter().any(|it| it.fails(demands.strict))
    }
}

/// The property of the cases with this many flipped bits.
pub fn property_of(flips: u32) -> Property {
    [Property::CleanWords, Property::SingleErrors, Property::DoubleErrors]
        .get(flips as usize)
        .copied()
        .unwrap_or(Property::MoreErrors)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan(evidence: Evidence) -> Plan {
        let item = PlanItem::untested(Property::Sequences, Scope::module("dec"), true);
        let spare = PlanItem::untested(Property::Ports, Scope::port("dec", "led"), false);
        Plan(vec![PlanItem { evidence, ..item }, spare])
    }

    #[test]
    fn the_weakest_item_decides() {
        let demands = [(false, false), (true, false), (false, true)]
            .map(|(strict, proof)| Demands { strict, proof });
        for (evidence, passes) in [
            (Evidence::Refuted, [false, false, false]),
            (Evidence::Untested, [true, false, false]),
            (Evidence::Bounded("8 clocks".into()), [true, true, false]),
            (Evidence::Proved, [true, true, true]),
        ] {
            let plan = plan(evidence);
            assert_eq!(
                demands.map(|demands| plan.passes(&mut Findings::default(), demands)),
                passes,
                "{plan:?}"
            );
        }
    }

    #[test]
    fn a_fault_refutes_an_item_though_no_test_said_which() {
        let (mut plan, mut findings) = (plan(Evidence::Proved), Findings::default());
        findings.report(Id::WordLost, None, "a word is lost");
        plan.record(&findings, "dec");
        assert_eq!(plan.conclusion(), Conclusion::Failed);
    }
}
