//! The tests that need only the gates, and what a tally of cases shows for the test plan.

use super::bench::{self, Context, Evidence};
use super::{BoundCore, digit};
use crate::check::Tally;
use crate::check::binding::{Meaning, Output};
use crate::check::contract::{Purpose, Rule};
use crate::check::findings::{Findings, Id};
use crate::check::plan::{self, Property, Scope, property_of};
use crate::code::{LinearCode, word};
use crate::sweep::{Checked, Sample, Words};

/// All that can be seen without a sweep.
pub struct Examination {
    pub evidence: Evidence,
    /// The interface that each half keeps to, if it has a clock.
    pub interfaces: Vec<Option<String>>,
}

impl BoundCore {
    /// With `demanded`, any other code is a fault.
    pub fn examine(&self, demanded: Option<&LinearCode>, context: Context<'_>) -> Examination {
        let mut evidence = Evidence { findings: self.statements(demanded), ..Evidence::default() };
        let halves = bench::judge_halves(self, context);
        let interfaces = halves.iter().map(|half| half.interface.clone()).collect();
        halves.into_iter().for_each(|half| evidence.append(half));
        self.memory
            .iter()
            .for_each(|it| evidence.append(super::memory::verify(it, self, context.seed)));
        Examination { evidence, interfaces }
    }

    /// All that is known before any word is sent.
    pub fn statements(&self, demanded: Option<&LinearCode>) -> Findings {
        let mut findings = self.findings.clone();
        findings.append(self.judge_contract(demanded));
        findings.append(self.unknowns());
        findings
    }

    /// Stops checking each flag or syndrome that is wrong, if the user accepts that. Its fault is
    /// still reported.
    pub fn excuse(&mut self, allowed: &[String]) {
        let is_allowed = |id: Id| allowed.iter().any(|name| name == id.name());
        if !is_allowed(Id::WrongFlag) && !is_allowed(Id::WrongSyndrome) {
            return;
        }
        let tally = self.tally(&self.sample(Words::Usual));
        let mut causes = self.diagnose(&tally);
        causes.list.retain(|cause| Id::named(cause.id).is_some_and(is_allowed));
        self.findings.append(causes);
        for (field, output) in self.outputs().to_vec().iter().enumerate() {
            let id =
                if output.meaning == Meaning::Syndrome { Id::WrongSyndrome } else { Id::WrongFlag };
            if !output.is_word() && is_allowed(id) && tally.is_wrong(field) {
                self.rules[field] = Rule::ANYTHING;
                self.findings.unchecked.push(format!("output `{}`", output.bus));
            }
        }
    }

    /// What `tally` shows of each port. Where it has cases and none failed, that is `passed`.
    pub fn evidence_of(&self, tally: &Tally, passed: &plan::Evidence) -> Findings {
        let mut findings = Findings::default();
        let mut show =
            |property, scope, score: crate::check::Score| match (score.cases, score.wrong) {
                (0, _) => {}
                (_, 0) => findings.show(property, scope, passed.clone()),
                _ => findings.show(property, scope, plan::Evidence::Refuted),
            };
        if let Some(encoder) = &self.encoder {
            show(Property::Encoding, Scope::module(&encoder.half.name), tally.encoder());
        }
        if let (Some(decoder), Some(unit)) = (&self.decoder, &self.entry.decoder) {
            let name = &decoder.half.name;
            let mut flipped = crate::check::Score::default();
            for (field, output) in self.outputs().iter().enumerate() {
                for (flips, score) in (0..).zip(tally.by_flips(field)) {
                    show(property_of(flips), Scope::port(name, &output.bus), score);
                    flipped.cases += score.cases * u64::from(flips == 1);
                }
            }
            let input =
                unit.ports.iter().find(|port| port.role == crate::check::contract::Role::Received);
            // In a bypass mode, nothing is owed for an error.
            if flipped.cases == 0 && self.entry.promise.corrects == 0 {
                flipped = tally.by_flips(0)[0];
            }
            input.inspect(|input| {
                show(Property::SingleErrors, Scope::port(name, &input.port), flipped)
            });
        }
        findings
    }

    /// The whole test of another mode, or of a module around a core. It runs on the gates alone, and
    /// its first fault is told as one of the mode or of the wiring.
    pub fn judge_beside(&self, context: Context<'_>) -> Evidence {
        let (k, is_wiring) = (self.code.data_bits(), self.entry.purpose == Purpose::Wiring);
        let words = self.sample(Words::Usual);
        let is_exhaustive =
            Sample::choose(k, Words::Usual, 1).is_ok_and(|sample| sample.is_exhaustive());
        let bound = format!("{} of 2^{k} data words", words.len());
        let passed =
            if is_exhaustive { plan::Evidence::Exhaustive } else { plan::Evidence::Bounded(bound) };
        let (tally, mut evidence) = (self.tally(&words), Evidence::default());
        let findings = &mut evidence.findings;
        findings.append(if is_wiring { self.findings.clone() } else { self.statements(None) });
        findings.append(self.evidence_of(&tally, &passed));
        match self.first_wrong_case(&words).filter(|_| is_wiring) {
            Some((id, text)) => {
                findings.report(id, self.halves().find_map(|it| it.half.place.as_ref()), text)
            }
            None => findings.append(self.diagnose(&tally)),
        }
        if is_wiring {
            self.describe_wiring(findings);
        } else if !findings.has_fault() {
            bench::judge_halves(self, context).into_iter().for_each(|half| evidence.append(half));
        }

        let (findings, setting) = (&mut evidence.findings, &self.entry.setting);
        findings.unchecked.retain(|item| is_wiring || item != "double errors");
        let first = findings.faults().next().cloned();
        findings.list.retain(|finding| {
            !finding.fails(false) && (is_wiring || finding.id != Id::DoublesUntried.name())
        });
        match first {
            Some(fault) if is_wiring => findings.push(fault),
            Some(fault) => {
                let message = format!("with {setting}, {}", fault.message);
                findings.push(crate::sweep::Finding { id: Id::OtherMode.name(), message, ..fault });
            }
            None if is_wiring => {}
            None => findings
                .remark(format!("with {setting} the core {}", self.entry.promise.describe())),
        }
        evidence
    }

    /// Says what each switch, LED and digit turned out to be.
    fn describe_wiring(&self, findings: &mut Findings) {
        let setting = Some(&self.entry.setting).filter(|setting| !setting.is_empty());
        let setting = setting.map(|setting| format!(", with {setting}")).unwrap_or_default();
        for half in self.halves().map(|bound| &bound.half) {
            let evidence = match half.machine.registers.is_empty() {
                true => plan::Evidence::Proved,
                false => plan::Evidence::Bounded(format!("one word at a time in `{}`", half.name)),
            };
            findings.show(Property::Sequences, Scope::module(&half.name), evidence);
            for output in half.outputs.iter().filter(|_| !findings.has_fault()).collect::<Vec<_>>()
            {
                let shown = match output.meaning {
                    Meaning::Codeword => format!("has the codeword of `{}`", half.input),
                    Meaning::Syndrome if output.digit.is_some() => {
                        "shows the error position".into()
                    }
                    Meaning::Data => "shows the corrected data".into(),
                    meaning => format!("shows the {}", meaning.role().describe()),
                };
                let manner = output.assignment().manner();
                findings.remark(format!(
                    "in `{}`, `{}` {shown}{manner}{setting}",
                    half.name, output.bus
                ));
            }
        }
    }

    fn first_wrong_case(&self, words: &[crate::Word]) -> Option<(Id, String)> {
        let mut first = None;
        let cases = [self.encoder_cases(words), self.decoder_cases(words)];
        self.try_cases(cases, |_, Checked { case, got, .. }| {
            let is_wrong = |field: &usize| {
                case.expected[*field].is_some_and(|expected| expected != got[*field])
            };
            if let (None, Some(field)) = (&first, (0..case.expected.len()).find(is_wrong)) {
                first = Some((case.clone(), field, got[field]));
            }
        });
        let (case, field, got) = first?;
        let half = &self.halves().last()?.half;
        let (Output { bus, digit, .. }, expected) = (&half.outputs[field], case.expected[field]?);
        let flips: Vec<_> = word::set_bits(case.error).collect();
        let mut when = format!("with data {:#x}", case.data);
        if !flips.is_empty() {
            when += &self.bit_names().sentence(&flips, |bits| format!(" and {bits} flipped"));
        }
        Some(match digit {
            Some(_) => {
                let [got, expected] =
                    [got, expected].map(|value| digit::describe(value, bus.width()));
                (
                    Id::WrongDigit,
                    format!(
                        "in `{}`, the digit `{bus}` shows {expected} as {got}, {when}",
                        half.name
                    ),
                )
            }
            None => {
                let wrong = format!("{when}, `{bus}` stands for {got:#x} and not {expected:#x}");
                (
                    Id::TopMiswired,
                    format!(
                        "the halves are right, but `{}` joins them wrongly: {wrong}",
                        half.name
                    ),
                )
            }
        })
    }
}
