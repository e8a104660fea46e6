//! What the contract's own figures show, before any word is sent: a code that cannot keep the
//! promise, and a syndrome or a status that cannot tell two cases apart.

use std::collections::BTreeMap;

use super::BoundCore;
use crate::check::binding::{Flag, Meaning, Output};
use crate::check::contract::{Basis, Rule};
use crate::check::findings::{Findings, Id};
use crate::check::plan::{Evidence, Property, Scope};
use crate::code::word::set_bits;
use crate::code::{BitNames, LinearCode};
use crate::phrase::{count, list, shorten};
use crate::{Code, Word};

const SHOWN_GROUPS: usize = 3;

impl BoundCore {
    /// With `demanded`, any other code is a fault.
    pub fn judge_contract(&self, demanded: Option<&LinearCode>) -> Findings {
        let (mut findings, names) = (Findings::default(), self.bit_names());
        let subject = if self.encoder.is_some() { "the encoder" } else { "the decoder's code" };
        if let Some(sentence) = demanded.and_then(|wanted| difference(subject, &self.code, wanted))
        {
            findings.report(Id::OtherCode, None, sentence);
        }
        let mut weaknesses = weaknesses(&self.code, &names);
        if weaknesses.is_empty() {
            weaknesses.extend(self.broken_promise());
        }
        let evidence = if weaknesses.is_empty() { Evidence::Proved } else { Evidence::Refuted };
        findings.show(Property::Distance, Scope::module(&self.entry.name()), evidence);
        weaknesses.into_iter().for_each(|why| findings.report(Id::LowDistance, None, why));

        let Some(decoder) = &self.decoder else { return findings };
        for (output, rule) in self.outputs().iter().zip(&self.rules) {
            let (id, faults) = match output.meaning {
                Meaning::Syndrome => {
                    (Id::WrongSyndrome, self.shared_syndromes(output, rule, &names))
                }
                Meaning::Flag { flag: Flag::Status, .. } => {
                    (Id::WrongFlag, shared_status(output, rule))
                }
                _ => continue,
            };
            for fault in faults {
                let scope = Scope::port(&decoder.half.name, &output.bus);
                findings.show(Property::SingleErrors, scope, Evidence::Refuted);
                findings.report(id, output.bus.place().filter(|_| id == Id::WrongFlag), fault);
            }
        }
        findings
    }

    /// Why a code that corrects one error cannot do the rest.
    fn broken_promise(&self) -> Option<String> {
        let (code, promise) = (&self.code, &self.entry.promise);
        if let Some((one, other)) = promise.clash(code) {
            let [one, other] = [one, other].map(|error| match error {
                Word::ZERO => "no error".into(),
                _ => format!("an error in {}", list("bit", set_bits(error))),
            });
            let errors = count(promise.corrects, "error");
            return Some(format!(
                "the code cannot correct {errors}: {other} has the syndrome of {one}"
            ));
        }
        let needs_four = promise.corrects <= 1 && promise.detects == 2 && !promise.adjacent;
        (needs_four && code.distance() == 3).then(|| short_distance(code, promise.basis))
    }

    fn shared_syndromes(&self, output: &Output, rule: &Rule, names: &BitNames) -> Vec<String> {
        let (bus, mut bits_of) = (&output.bus, BTreeMap::<_, Vec<_>>::new());
        for (bit, value) in (0..).zip(&rule.singles) {
            value.inspect(|&value| bits_of.entry(value).or_default().push(bit));
        }
        // What the code itself cannot tell apart is the encoder's fault, and is reported as that.
        bits_of.retain(|_, bits| !self.code.weak_bits().contains(bits));
        // A position that counts from zero may leave it to a flag to say that there is an error.
        let is_single = |meaning| matches!(meaning, Meaning::Flag { flag, .. } if !matches!(flag, Flag::Double | Flag::Parity));
        let may_be_zero =
            output.expect.flagged && self.outputs().iter().any(|it| is_single(it.meaning));
        let fault =
            |(value, bits): (Word, Vec<u32>)| match Some(value) == rule.clean {
                true if bits.len() == 1 && may_be_zero => None,
                true if value == 0 => Some(names.sentence(&bits, |bits| {
                    format!("the syndrome is zero for an error in {bits}")
                })),
                true => Some(names.sentence(&bits, |bits| {
                    format!("`{bus}` shows no error for an error in {bits}")
                })),
                false if bits.len() == 1 => None,
                false => Some(names.sentence(&bits, |bits| {
                    format!("the decoder gives {bits} the same syndrome, {value:#x}")
                })),
            };
        bits_of.into_iter().filter_map(fault).collect()
    }
}

/// Any values will do for a status, as long as they tell the cases apart.
fn shared_status(Output { bus, .. }: &Output, rule: &Rule) -> Vec<String> {
    let single = rule.singles.iter().find_map(|value| *value);
    let cases = [
        ("a clean word", rule.clean),
        ("a single error", single),
        ("a double error", rule.detected),
    ];
    let (width, mut faults) = (bus.width() as usize, Vec::new());
    for (index, (case, value)) in cases.iter().enumerate() {
        let earlier = cases[..index].iter().find(|(_, other)| other == value);
        if let (Some((other, _)), Some(value)) = (earlier, value) {
            faults.push(format!("`{bus}` is {value:0width$b} both for {other} and for {case}"));
        }
    }
    faults
}

/// Why no decoder could correct every single error.
fn weaknesses(code: &LinearCode, names: &BitNames) -> Vec<String> {
    let rows = (0..).zip(code.generator());
    let lost: Vec<u32> = rows.filter(|(_, row)| **row == 0).map(|(bit, _)| bit).collect();
    let say = |bits: &str| match code.distance() {
        1 => format!("no check bit covers {bits}, so the distance is 1"),
        _ => format!("{bits} share a syndrome, so the distance is 2"),
    };
    let mut sentences = match code.distance() {
        0 if lost.is_empty() => vec!["the encoder gives two data words the same codeword".into()],
        0 => vec![format!("the encoder ignores {}", list("data bit", lost))],
        _ => code.weak_bits().iter().map(|group| names.sentence(group, say)).collect(),
    };
    shorten(&mut sentences, SHOWN_GROUPS, |more| {
        format!("{more} more groups of bits share a syndrome")
    });
    sentences
}

/// Why a code that is to detect double errors cannot.
fn short_distance(code: &LinearCode, basis: Basis) -> String {
    let odd = (0_u32..).zip(code.generator()).filter(|(_, row)| row.count_ones() % 2 == 1);
    let odd: Vec<_> = odd.map(|(bit, _)| bit).collect();
    let is_hamming_without = |bit: &u32| {
        let rows = code.generator().iter().map(|row| row & !(Word::ONE << bit)).collect();
        LinearCode::new(code.code_bits(), Word::ZERO, rows).distance() == 3
    };
    let mut text = match basis {
        Basis::User => "the contract promises",
        _ => "the code has the bits and the flag",
    }
    .to_owned();
    text += " to detect double errors, but its distance is only 3";
    if !odd.is_empty() {
        let verb = if odd.len() == 1 { "feeds" } else { "feed" };
        let bits = list("data bit", &odd);
        text += &format!(
            ": {bits} {verb} an even number of check bits, and each has to feed an odd number"
        );
        let checks = code.check_positions();
        if checks.first().into_iter().chain(checks.last()).any(is_hamming_without) {
            text += ". An overall parity bit does that if it covers every other bit";
        }
    }
    text
}

/// How `code`, which is that of `subject`, differs from the one that is `wanted`.
pub fn difference(subject: &str, code: &LinearCode, wanted: &LinearCode) -> Option<String> {
    let built_in = Code::ALL.iter().find(|built_in| built_in.linear() == wanted);
    let name = built_in.map_or("the code that was asked for", |built_in| built_in.name());
    let (n, k) = (code.code_bits(), code.data_bits());
    if (n, k) != (wanted.code_bits(), wanted.data_bits()) {
        return Some(format!("{subject} is not {name}: its code is ({n},{k})"));
    }
    let mut words = [Word::ZERO].into_iter().chain((0..k).map(|bit| Word::ONE << bit));
    let data = words.find(|&data| code.encode(data) != wanted.encode(data))?;
    let (got, expected) = (code.encode(data), wanted.encode(data));
    Some(format!("{subject} is not {name}: data {data:#x} gives {got:#x}, not {expected:#x}"))
}
