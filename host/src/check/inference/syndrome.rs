//! What a syndrome, or the position of an error, has to be: its own value for each bit.

use std::collections::BTreeMap;

use crate::Word;
use crate::check::binding::Bus;
use crate::check::findings::{Findings, Id};
use crate::code::{BitNames, LinearCode, word};

/// The value for a clean word. A position may have one that is past the end, and `seen` is it.
pub fn no_error(bus: &Bus, seen: Word, code: &LinearCode) -> Word {
    let is_past_the_end = seen == word::ones(bus.width()) || seen >= Word::from(code.code_bits());
    if bus.name().is_position() && is_past_the_end { seen } else { Word::ZERO }
}

pub struct Syndromes<'a> {
    pub bus: &'a Bus,
    /// For an error in each bit.
    pub values: &'a [(u32, Word)],
    pub code: &'a LinearCode,
    pub names: &'a BitNames,
}

impl Syndromes<'_> {
    pub fn judge(&self, clean: Word, has_flag: bool, findings: &mut Findings) {
        let (bus, place) = (self.bus, self.bus.place());
        let is_position = bus.name().is_position();
        let mut bits_of = BTreeMap::<_, Vec<_>>::new();
        self.values.iter().for_each(|&(bit, value)| bits_of.entry(value).or_default().push(bit));
        // What the code itself cannot tell apart is the encoder's fault, and is reported as that.
        bits_of.retain(|_, bits| !self.code.weak_bits().contains(bits));
        for (value, bits) in bits_of {
            let fault = match value == clean {
                true if bits.len() == 1 && is_position && has_flag => {
                    findings.remark(format!("`{bus}` is a position only while a flag is raised"));
                    continue;
                }
                true if clean == 0 => self
                    .names
                    .sentence(&bits, |it| format!("the syndrome is zero for an error in {it}")),
                true => self
                    .names
                    .sentence(&bits, |it| format!("`{bus}` shows no error for an error in {it}")),
                false if bits.len() == 1 => continue,
                false => self.names.sentence(&bits, |it| {
                    format!("the decoder gives {it} the same syndrome, {value:#x}")
                }),
            };
            findings.report(Id::WrongSyndrome, None, fault);
        }
        let reversed = |value: Word| value.reverse_bits() >> (Word::BITS - bus.width());
        if is_position && !self.count_bits(|value| value) && self.count_bits(reversed) {
            let text = format!("`{bus}` has its bits in reverse order, so it names the wrong bit");
            findings.report(Id::PositionReversed, place, text);
        }
    }

    /// Whether the values, each `read` so, go up or down by one from bit to bit.
    fn count_bits(&self, read: impl Fn(Word) -> Word) -> bool {
        let numbers: Vec<_> = self.values.iter().map(|&(_, value)| read(value)).collect();
        let steps = || numbers.windows(2).map(|pair| pair[1].wrapping_sub(pair[0]));
        steps().all(|step| step == 1) || steps().all(|step| step == Word::MAX)
    }
}
